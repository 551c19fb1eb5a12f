"""Tables of counts and densities."""

from __future__ import annotations

import copy
import html
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypedDict, Union, cast

from . import _arguments, _native
from ._arguments import Integer, Path, choice, optional, positive
from ._options import Memory, Progress, settings, warn
from ._poly import Poly, quadratic

# A notebook shows so many rows at each end of a longer table.
SHOWN_ROWS = 15

FIELDS = ("n", "count", "density", "excess", "predicted", "z")

# A union, since stubtest cannot match a bare Literal of several values.
Only = Union[Literal["stormer", "primitive"], Literal["prime"]]


class Row(TypedDict):
    """The figures from a table's start up to `n`.

    `excess` is the density less ln 2, `predicted` the count that the model expects, and `z` the
    count's distance from it in binomial standard deviations. A row of primes has no `excess`.
    For the Størmer numbers there always is a prediction. Where another count has none, `predicted`
    and `z` are None.
    """

    n: int
    count: int
    density: float
    excess: float
    predicted: int
    z: float


@dataclass(frozen=True)
class Fit:
    """The limit of the density, as the blocks of a table estimate it.

    Attributes:
        limit: The limit, if the model's shape is exact.
        error: Its standard error if the blocks were independent, which is cautious.
        loose_limit: The limit with the coefficient of 1/ln n free too.
        loose_error: The standard error that the counts give it.
        scatter: The scatter of the blocks about the first fit, in binomial σ.
        worst: The largest distance of a block from it, in its σ.
        blocks: How many blocks were used.
        verdict: "consistent" with ln 2, "other limit", or "other shape" if no limit fits.
        model_error: About how far the terms that the model lacks move `loose_limit`.
    """

    limit: float
    error: float
    loose_limit: float
    loose_error: float
    scatter: float
    worst: float
    blocks: int
    verdict: str
    model_error: float


class Table(list[Row]):
    """A list of rows, which `pandas.DataFrame` takes as it is. It prints as `stormer table` does.

    It stays a table when it is copied or pickled. `format` shows the rows that the list holds now.
    Its summary, `fit` and `plot` rest on the counts up to the largest n among them.
    """

    def __new__(cls, counts: object = None) -> Table:
        """Make a plain list of anything but counts, as when `dataclasses.asdict` copies a table."""
        if isinstance(counts, Iterable):
            return list(counts)  # type: ignore[return-value]
        return super().__new__(cls)

    def __init__(self, counts: _native.Table) -> None:
        super().__init__(_row(*cells) for cells in counts.rows())
        self._counts = counts

    def copy(self) -> Table:
        """Return a table with the same rows."""
        return copy.copy(self)

    def _current(self) -> _native.Table:
        try:
            return self._counts.with_rows([tuple(map(row.get, FIELDS)) for row in self])
        except (AttributeError, OverflowError, TypeError):
            cause = "each needs the whole numbers n and count, and a density"
            raise ValueError(f"the rows are no longer those of a table: {cause}") from None

    @property
    def fit(self) -> Fit | None:
        """The limit that the text ends with. Too few blocks have none, and nor have primes."""
        fit = self._current().fit()
        return None if fit is None else Fit(*fit)

    @property
    def no_prediction(self) -> str | None:
        """Why the last row that lacks a prediction has none, if there is such a row."""
        return self._current().no_prediction()

    def format(self, form: Literal["text", "csv", "json", "markdown", "latex"] = "text") -> str:
        """Return the table as `stormer table --format` prints it."""
        forms = ("text", "csv", "json", "markdown", "latex")
        return self._current().text(choice("form", form, forms))

    def __str__(self) -> str:
        try:
            return self.format().rstrip("\n")
        except ValueError:
            return repr(self)

    def _repr_html_(self) -> str:
        lines = str(self).splitlines()
        if len(self) > 2 * SHOWN_ROWS:
            lines[1 + SHOWN_ROWS : 1 + len(self) - SHOWN_ROWS] = ["..."]
        return "<pre>{}</pre>".format(html.escape("\n".join(lines)))


def _row(*cells: object) -> Row:
    row = dict(zip(FIELDS, cells))
    if row["excess"] is None:
        del row["excess"]
    return cast(Row, row)


def table(
    to: Integer,
    *,
    poly: Poly = None,
    only: Only = "stormer",
    every: Integer | None = None,
    blocks: bool = False,
    exclude_one: bool = False,
    threads: Integer | None = None,
    memory: Memory | None = None,
    device: str = "cpu",
    device_memory: Memory | None = None,
    progress: Progress | None = None,
) -> Table:
    """Count up to `to`, at most 10^15, and return a row for each power of ten from 100.

    With `every`, the rows are at the multiples of that step, and with `blocks` at the end of each
    block. There is always one at `to`. `poly`, `only="prime"` and `device` are as for `count`.
    `exclude_one` leaves out n = 1, which is a Størmer number by convention only.

    >>> [row["count"] for row in table(10**4)]
    [70, 720, 7102]
    """
    last, wanted = positive("to", to, _native.COUNT_LIMIT), shape(every, blocks, only, exclude_one)
    options = settings(threads, memory, progress, False, device, device_memory)
    return Table(_native.table(last, quadratic(poly), wanted, options))


class Shape(NamedTuple):
    """Which table is wanted."""

    every: int | None
    blocks: bool
    only: str
    exclude_one: bool


def shape(every: Integer | None, blocks: bool, only: str, exclude_one: bool) -> Shape:
    """The options of a table, checked."""
    step = optional("every", every, _native.FACTOR_LIMIT)
    if step and blocks:
        raise ValueError("every and blocks cannot be used together")
    kind = choice("only", only, ("stormer", "primitive", "prime"))
    return Shape(step, bool(blocks), kind, bool(exclude_one))


def read(path: Path) -> _native.Status:
    """A run file, with a warning if it is damaged."""
    saved = _native.status(_arguments.path(path))
    if saved.damage:
        warn(saved.damage)
    return saved
