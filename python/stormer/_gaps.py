"""The n whose values are prime, their gaps, and their constant."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, cast

from . import _native
from ._arguments import Integer, Path, ends, is_path, optional
from ._options import Memory, Progress, settings
from ._poly import Poly, quadratic
from ._stats import Sheet, read_of

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


class Gaps(Sheet):
    """A list of rows, as `Stats` is, with the keys gap, count, first and record."""


def primes(
    a: Integer,
    b: Integer | None = None,
    /,
    *,
    poly: Poly = None,
    prove: bool = False,
    threads: Integer | None = None,
    memory: Memory | None = None,
    progress: Progress | None = None,
) -> Iterator[int]:
    """Iterate over each n from 1 to `a`, or from `a` to `b`, for which n²+1 is prime.

    All are proven, up to 10^18. With `poly` they are the n for which |f(n)| is prime, and those
    above 2^64 are proven only with `prove`. The range is sieved as by `factors`.

    >>> list(primes(20))
    [1, 2, 4, 6, 10, 14, 16, 20]
    """
    f = quadratic(poly)
    first, last = ends(a, b, f.limit, least=f.least)
    return _native.primes((f, first, last), settings(threads, memory, progress, prove))


def prime_array(
    a: Integer,
    b: Integer | None = None,
    /,
    *,
    poly: Poly = None,
    prove: bool = False,
    threads: Integer | None = None,
    memory: Memory | None = None,
    progress: Progress | None = None,
) -> NDArray[np.int64]:
    """Return what `primes` gives as an array, with no memory for the other n.

    >>> prime_array(39, 43, poly="n^2+n+41").tolist()
    [39, 42, 43]
    """
    import numpy  # noqa: F401

    f = quadratic(poly)
    first, last = ends(a, b, f.limit, least=f.least)
    return _native.prime_array((f, first, last), settings(threads, memory, progress, prove))


def gaps(
    a: Integer | Path,
    b: Integer | None = None,
    /,
    *,
    poly: Poly = None,
    prove: bool = False,
    threads: Integer | None = None,
    memory: Memory | None = None,
    progress: Progress | None = None,
) -> Gaps:
    """Return a row for each distance between consecutive `primes` of the range, ascending.

    `first` is the n before the first such gap, and `record` says that no earlier gap is as long.
    `a` may also name a file from `run(..., gaps=True)`. `b` is then a block edge to end at.

    >>> gaps(100)[-1]
    {'gap': 14, 'count': 1, 'first': 40, 'record': True}
    """
    if is_path(a):
        saved = read_of(cast(Path, a), poly, b is None, "gaps")
        return Gaps(_native.saved_gaps(saved, optional("b", b, _native.COUNT_LIMIT)))
    f = quadratic(poly)
    first, last = ends(cast(Integer, a), b, f.limit, least=f.least)
    return Gaps(_native.gaps((f, first, last), settings(threads, memory, progress, prove)))


def hardy_littlewood(poly: Poly = None, /) -> float:
    """Return the constant C for which n has the chance C/ln |f(n)| of giving a prime.

    It is good to about nine digits, and is 0 if every value is even.

    >>> round(hardy_littlewood(), 6), round(hardy_littlewood("n^2+n+41"), 6)
    (1.372813, 6.639546)
    """
    return _native.hardy_littlewood(quadratic(poly))
