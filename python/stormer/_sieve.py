"""Counts and factors."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Literal

from . import _arguments, _native
from ._arguments import Integer, at_most, ends, positive
from ._options import Memory, Progress, settings
from ._poly import Poly, quadratic


def count(
    a: Integer,
    b: Integer | None = None,
    /,
    *,
    poly: Poly = None,
    only: Literal["stormer", "primitive", "reducible", "prime"] = "stormer",
    prove: bool = False,
    threads: Integer | None = None,
    memory: Memory | None = None,
    device: str = "cpu",
    device_memory: Memory | None = None,
    progress: Progress | None = None,
) -> int:
    """Count the Størmer numbers from 1 to `a`, or from `a` to `b`, with both ends included.

    The limit is 10^15, or 10^18 for a range of up to 10^8 numbers. Those are factored, and `prove`
    then proves the primes above 2^64. Nothing is saved on the way: for hours of work, use `run`.

    `only="prime"` counts the n for which n²+1 is prime. With `poly`, a text, (a, b, c) or a
    polynomial, the count is of the n at which that quadratic has a new prime, or is a prime. If
    f(0) has a prime, a range from 0 holds that n in a count of primes, and any other is refused.

    `device="gpu"`, or `"gpu:N"`, counts on an NVIDIA card. `device_memory` bounds its use there.

    >>> count(100), count(101, 1000)
    (70, 650)
    >>> count(100, only="prime"), count(100, poly="n^2+n+41", only="prime")
    (19, 86)
    """
    f = quadratic(poly)
    first, last = ends(a, b, _native.FACTOR_LIMIT, least=f.least)
    kind = _arguments.choice("only", only, ("stormer", "primitive", "reducible", "prime"))
    options = settings(threads, memory, progress, prove, device, device_memory)
    return _native.count((f, first, last), kind, options)


def factor(n: Integer, /, *, poly: Poly = None) -> list[int]:
    """Return the primes of n²+1, ascending and repeated, and all proven. n is at most 10^18.

    With `poly`, such as "n^2+n+41" or (1, 1, 41), they are the primes of |f(n)|, of which ±1 has
    none. Then n is at most 10^18/√a.

    >>> factor(70), factor(40, poly="n^2+n+41")
    ([13, 13, 29], [41, 41])
    """
    f = quadratic(poly)
    return _native.factor(f, (positive if f.least else at_most)("n", n, f.limit))


def is_stormer_number(n: Integer, /, *, poly: Poly = None) -> bool:
    """Return whether the one number `n` is a Størmer number. `is_stormer` is for a range.

    The limit and `poly` are as for `factor`. With `poly`, the question is whether f(n) has a prime
    that divides no earlier value.

    >>> is_stormer_number(3), is_stormer_number(10**12)
    (False, True)
    """
    f = quadratic(poly)
    return _native.is_primitive(f, positive("n", n, f.limit))


def factors(
    a: Integer,
    b: Integer | None = None,
    /,
    *,
    poly: Poly = None,
    prove: bool = False,
    threads: Integer | None = None,
    memory: Memory | None = None,
    progress: Progress | None = None,
) -> Iterator[tuple[int, list[int]]]:
    """Iterate over each n of a range, up to 10^18, with the primes of n²+1.

    The range is sieved in parallel, a little ahead of the reader, until the iterator is dropped.
    After Ctrl-C it can be read on. Without `prove`, a prime above 2^64 may have passed only the
    Baillie–PSW test. `poly` is as for `factor`.

    >>> list(factors(6, 7))
    [(6, [37]), (7, [2, 5, 5])]
    """
    f = quadratic(poly)
    first, last = ends(a, b, f.limit, least=f.least)
    return _native.factors((f, first, last), settings(threads, memory, progress, prove))
