"""Count Størmer numbers, and sieve and factor any quadratic, exactly and fast.

n is a Størmer number if n²+1 has a prime factor of at least 2n. Here n = 1 is one.

>>> import stormer
>>> stormer.count(10**6)
704537
>>> stormer.factor(70)
[13, 13, 29]

A range is given as `b`, for 1 to b, or as `a, b`. Both ends are included. An integer may be
anything with `__index__`, or a whole float up to 2^53.

Long calls release the GIL, stop on Ctrl-C, and take these options, which change no result:

    threads   The most threads to use. The default is the cores that this process may use.
    memory    A bound on the memory of the work, in bytes or as a text such as "8GiB". The result
              comes on top. The default is half of what is free.
    progress  A bar of tqdm, or a function that is told the share that is done, from 0 to 1.

Bad input raises ValueError or TypeError, and trouble with a file OSError.
"""

from . import _native, arctan
from ._arrays import FactorArrays, factor_arrays, gives_prime, is_stormer
from ._gaps import Gaps, gaps, hardy_littlewood, prime_array, primes
from ._plots import Plot, plot
from ._primes import root, roots, smooth, two_squares
from ._runs import Status, run, status
from ._sieve import count, factor, factors, is_stormer_number
from ._stats import Stats, stats
from ._tables import Fit, Row, Table, table

__version__: str = _native.VERSION

__all__ = [
    "FactorArrays",
    "Fit",
    "Gaps",
    "Plot",
    "Row",
    "Stats",
    "Status",
    "Table",
    "arctan",
    "count",
    "factor",
    "factor_arrays",
    "factors",
    "gaps",
    "gives_prime",
    "hardy_littlewood",
    "is_stormer",
    "is_stormer_number",
    "plot",
    "prime_array",
    "primes",
    "root",
    "roots",
    "run",
    "smooth",
    "stats",
    "status",
    "table",
    "two_squares",
]
