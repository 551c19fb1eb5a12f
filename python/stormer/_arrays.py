"""The verdicts and the factors of a range as NumPy's arrays.

NumPy is imported at the first call or fork, so that the command starts quickly.
"""

from __future__ import annotations

import importlib
import os
from dataclasses import dataclass
from typing import TYPE_CHECKING

from . import _native
from ._arguments import Integer, ends, refusal, whole
from ._options import Memory, Progress, settings
from ._poly import Poly, quadratic

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

# A pool imports NumPy on one thread, to receive an array, while it forks on another. The child
# would wait for ever for that import to end.
if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=lambda: importlib.import_module("numpy"))


def is_stormer(
    a: Integer,
    b: Integer | None = None,
    /,
    *,
    poly: Poly = None,
    prove: bool = False,
    threads: Integer | None = None,
    memory: Memory | None = None,
    progress: Progress | None = None,
) -> NDArray[np.bool_]:
    """Return a boolean for each n from 1 to `a`, or from `a` to `b`: whether it is Størmer's.

    The first is that of n = a, so `a` cannot be 0. For one n, ask `is_stormer_number`. On a long
    range nothing is factored. `prove` is as for `factors`. With `poly`, the question is whether
    f(n) has a prime that divides no earlier value.

    >>> is_stormer(1, 4).tolist()
    [True, True, False, True]
    """
    import numpy  # noqa: F401

    f = quadratic(poly)
    first, last = _indexed_ends(a, b, f)
    try:
        return _native.verdicts((f, first, last), False, settings(threads, memory, progress, prove))
    except MemoryError as error:
        if b is not None:
            raise
        raise MemoryError(f"{error}; to test one n, use is_stormer_number({last})") from None


def gives_prime(
    a: Integer,
    b: Integer | None = None,
    /,
    *,
    poly: Poly = None,
    prove: bool = False,
    threads: Integer | None = None,
    memory: Memory | None = None,
    progress: Progress | None = None,
) -> NDArray[np.bool_]:
    """Return a boolean for each n, as `is_stormer` does: whether n²+1, or |f(n)|, is prime.

    `a` can be 0 if f(0) has a prime.

    >>> gives_prime(1, 4).tolist(), gives_prime(39, 40, poly="n^2+n+41").tolist()
    ([True, True, False, True], [True, False])
    """
    import numpy  # noqa: F401

    f = quadratic(poly)
    first, last = _indexed_ends(a, b, f)
    return _native.verdicts((f, first, last), True, settings(threads, memory, progress, prove))


@dataclass(frozen=True, eq=False)
class FactorArrays:
    """The primes of the values of a range of n, one n after another, ascending and repeated.

    Attributes:
        n: The range.
        offsets: The primes of `n[i]` stand from `offsets[i]` up to `offsets[i + 1]`.
        low: Each prime modulo 2^64.
        high: Each prime divided by 2^64. Only the largest of a value above 2^64 can have any.
        poly: The polynomial.
    """

    n: range
    offsets: NDArray[np.int64]
    low: NDArray[np.uint64]
    high: NDArray[np.uint64]
    poly: str = "n^2+1"

    @property
    def primes(self) -> NDArray[np.uint64]:
        """The primes as one array. If one is above 2^64, this raises OverflowError."""
        if (self.n[-1] >= 2**32 or self.poly != "n^2+1") and self.high.any():
            raise OverflowError(
                "a prime is above 2^64, and fits no array: each is high * 2**64 + low, "
                "and primes_of(n) gives those of one n"
            )
        return self.low

    @property
    def largest(self) -> NDArray[np.uint64]:
        """The largest prime of each n, or 1 for a value of ±1. It raises as `primes` does."""
        import numpy as np

        has_primes = np.diff(self.offsets) > 0
        largest = np.ones(len(self.n), np.uint64)
        largest[has_primes] = self.primes[self.offsets[1:][has_primes] - 1]
        return largest

    def primes_of(self, n: Integer, /) -> list[int]:
        """Return the primes of one value, however large."""
        index = whole("n", n) - self.n.start
        if not 0 <= index < len(self.n):
            raise ValueError(refusal("n", n, f"the arrays hold n = {self.n[0]} to {self.n[-1]}"))
        places = range(self.offsets[index], self.offsets[index + 1])
        return [int(self.high[place]) << 64 | int(self.low[place]) for place in places]


def factor_arrays(
    a: Integer,
    b: Integer | None = None,
    /,
    *,
    poly: Poly = None,
    prove: bool = False,
    threads: Integer | None = None,
    memory: Memory | None = None,
    progress: Progress | None = None,
) -> FactorArrays:
    """Return what `factors` gives as flat arrays, with no Python object for each n.

    They take about 40 bytes for each n, and about 75 from 2^32 on. `a` can be 0 only if f(0)
    has a prime.

    >>> found = factor_arrays(6, 8)
    >>> found.primes.tolist(), found.offsets.tolist()
    ([37, 2, 5, 5, 5, 13], [0, 1, 4, 6])
    """
    import numpy as np

    f = quadratic(poly)
    first, last = _indexed_ends(a, b, f)
    options = settings(threads, memory, progress, prove)
    offsets, low, high = _native.factor_arrays((f, first, last), options)
    # Zeros take no memory until they are written to.
    high = np.zeros(len(low), np.uint64) if high is None else high
    return FactorArrays(range(first, last + 1), offsets, low, high, str(f))


def _indexed_ends(a: Integer, b: Integer | None, poly: _native.Poly) -> tuple[int, int]:
    """Passing over a 0 would shift every index by one."""
    if b is not None and whole("a", a) < poly.least:
        raise ValueError(refusal("a", a, "it is zero, and must be at least 1"))
    return ends(a, b, poly.limit, least=poly.least)
