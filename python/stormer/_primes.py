"""What primes give: roots of −1, two squares, and smooth values."""

from __future__ import annotations

import gc
from collections.abc import Iterable, Iterator
from itertools import islice

from . import _native
from ._arguments import WIDE, Integer, bound_or_set, ends, optional, positive
from ._options import Memory, Progress, settings

LARGEST_PRIME = _native.NORM_LIMIT - 1

# A list that is longer comes quickly. A search for a shorter one may take hours.
_MANY_ROWS = 1 << 16


def root(p: Integer, /) -> int:
    """Return S(p), the least root of −1 modulo a prime p ≡ 1 (mod 4) below 2^120.

    >>> root(13)
    5
    """
    return _native.root(positive("p", p, LARGEST_PRIME))


def roots(
    a: Integer,
    b: Integer | None = None,
    /,
    *,
    threads: Integer | None = None,
    memory: Memory | None = None,
    progress: Progress | None = None,
) -> Iterator[tuple[int, int]]:
    """Iterate over each prime p ≡ 1 (mod 4) of a range, with S(p). It may span 10^15 numbers.

    >>> list(roots(20))
    [(5, 2), (13, 5), (17, 4)]
    """
    first, last = ends(a, b, LARGEST_PRIME)
    return _native.roots(first, last, settings(threads, memory, progress))


def two_squares(p: Integer, /) -> tuple[int, int]:
    """Return the a ≥ b with a² + b² = p, for 2 or a prime p ≡ 1 (mod 4) below 2^120.

    >>> two_squares(13)
    (3, 2)
    """
    return _native.two_squares(positive("p", p, LARGEST_PRIME))


def smooth(
    primes: Integer | Iterable[Integer],
    /,
    *,
    to: Integer | None = None,
    pairs: bool = False,
    threads: Integer | None = None,
    memory: Memory | None = None,
    progress: Progress | None = None,
) -> list[tuple[int, list[int]]]:
    """Return each n whose n²+1 is made of given primes, ascending, with the primes of n²+1.

    `primes` is a bound on them, or a collection of them. With `pairs`, n(n+1) takes the place of
    n²+1. Without `to` the list is proven complete, and the bound may reach 373, or 151 for pairs.
    With it, the list is complete up to there: 10^30 for up to 36 primes, and 10^14 for more.

    >>> [n for n, _ in smooth(13)]
    [1, 2, 3, 5, 7, 8, 18, 57, 239]
    """
    options = settings(threads, memory, progress)
    allowed = bound_or_set(primes)
    found = _native.smooth(allowed, optional("to", to, WIDE), bool(pairs), options)
    rows = list(islice(found, _MANY_ROWS))
    # The rows hold no cycle, and searching millions for one takes three quarters of the time.
    is_collecting = gc.isenabled()
    try:
        gc.disable()
        rows.extend(found)
    finally:
        if is_collecting:
            gc.enable()
    return rows
