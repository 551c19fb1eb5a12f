"""Statistics of the factors."""

from __future__ import annotations

import html
from collections.abc import Iterable
from typing import Any, Literal, cast

from . import _native
from ._arguments import Integer, Path, choice, ends, is_path, optional
from ._options import Memory, Progress, settings, warn
from ._poly import Poly, quadratic
from ._tables import read, shape


class Sheet(list[dict[str, Any]]):
    """Rows that print as a command's table."""

    def __new__(cls, counts: object = None) -> Any:  # noqa: ANN401
        """Make a plain list of anything but counts, as when `dataclasses.asdict` copies this."""
        if isinstance(counts, Iterable):
            return list(counts)
        return super().__new__(cls)

    def __init__(self, counts: _native.Stats | _native.Gaps) -> None:
        super().__init__(_rows(counts))
        self._counts = counts

    def _current(self) -> Any:  # noqa: ANN401
        if self != _rows(self._counts):
            raise ValueError("the rows have been changed; show them with pandas.DataFrame(rows)")
        return self._counts

    def format(self, form: Literal["text", "csv", "json", "markdown", "latex"] = "text") -> str:
        """Return the rows as the command prints them with `--format`."""
        forms = ("text", "csv", "json", "markdown", "latex")
        return str(self._current().text(choice("form", form, forms)))

    def __str__(self) -> str:
        try:
            return self.format().rstrip("\n")
        except ValueError:
            return repr(self)

    def __reduce_ex__(self, protocol: object) -> tuple[Any, ...]:
        return list, (list(self),)

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(str(self))}</pre>"


def _rows(counts: _native.Stats | _native.Gaps) -> list[dict[str, Any]]:
    names = counts.names()
    return [dict(zip(names, cells)) for cells in counts.rows()]


class Stats(Sheet):
    """A list of rows, which `pandas.DataFrame` takes as it is. It prints as `stormer stats` does.

    Each row is a dictionary with the columns of the CSV. A prediction that the model lacks is None.
    `format` and `plot` refuse a list that has been changed. A copy or a pickle is a plain list.
    """

    _counts: _native.Stats

    @property
    def no_prediction(self) -> str | None:
        """Why a prediction is None, if one is."""
        return self._counts.no_prediction()


def stats(
    a: Integer | Path,
    b: Integer | None = None,
    /,
    *,
    by: Literal["omega", "big_omega", "big-omega", "largest"] | None = None,
    mod: Integer | None = None,
    every: Integer | None = None,
    blocks: bool = False,
    poly: Poly = None,
    prove: bool = False,
    threads: Integer | None = None,
    memory: Memory | None = None,
    progress: Progress | None = None,
) -> Stats:
    """Return statistics of the factors of n²+1 from 1 to `a`, or from `a` to `b`.

    The rows lie as those of `table`. Each counts the Størmer numbers, the primes and the squarefree
    values up to its n, and adds up μ, λ, ω and Ω of the values. With `by` they are a histogram of
    the whole range, and with `mod`, up to 1000, its residue classes. The limits are as for `count`.

    `a` may also name a file from `run(..., stats=True)`. `b` is then a block edge to end at,
    which `by` and `mod` need if the run is unfinished.

    >>> row = stats(1000)[-1]
    >>> row["stormer"], row["primes"], row["squarefree"]
    (720, 112, 895)
    >>> stats(5, by="omega")
    [{'value': 1, 'count': 3}, {'value': 2, 'count': 2}]
    """
    if by is not None:
        choice("by", by, ("omega", "big_omega", "big-omega", "largest"))
    modulus, rows = (
        optional("mod", mod, _native.MODULUS_LIMIT),
        shape(every, blocks, "stormer", False),
    )
    if sum(map(bool, (by, modulus, rows.every or rows.blocks))) > 1:
        raise ValueError("only one of by, mod, every and blocks can be used")
    wanted, given = (by, modulus, rows), quadratic(poly)
    if not is_path(a):
        first, last = ends(cast(Integer, a), b, _native.FACTOR_LIMIT)
        options = settings(threads, memory, progress, prove)
        return Stats(_native.stats((given, first, last), wanted, options))
    saved = read_of(cast(Path, a), poly, b is None, "statistics")
    return Stats(_native.saved_stats(saved, optional("b", b, _native.COUNT_LIMIT), wanted))


def read_of(path: Path, poly: Poly, to_end: bool, what: str) -> _native.Status:
    """Read a run, which must be of `poly` if that is given."""
    saved, given = read(path), quadratic(poly)
    if poly is not None and str(given) != saved.poly:
        raise ValueError(f"the file is a run of {saved.poly}, not of {given}")
    if to_end and saved.missing:
        warn(f"the run is unfinished, so its {what} end before n = {saved.missing[0][0]}")
    return saved
