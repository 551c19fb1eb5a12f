"""Pictures."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal, cast

from . import _arguments
from ._arguments import Path, choice, is_path
from ._stats import Stats, stats
from ._tables import Table, read, shape


@dataclass(frozen=True)
class Plot:
    """A picture, which a notebook shows inline.

    Attributes:
        svg: The SVG document.
    """

    svg: str = field(repr=False)

    def save(self, path: Path) -> None:
        """Write the picture to a file, whose name must end in .svg."""
        name = _arguments.path(path)
        if not name.lower().endswith(".svg"):
            cause = "the picture is an SVG; name it .svg, and convert it with rsvg-convert"
            raise ValueError(f"cannot write {name!r}: {cause}")
        with open(name, "w", encoding="utf-8", newline="") as file:
            file.write(self.svg)

    def _repr_svg_(self) -> str:
        return self.svg


def plot(
    source: Table | Stats | Path, *, view: Literal["density", "limit", "largest"] = "density"
) -> Plot:
    """Draw a table from `table` or `run`, or the counts that are final in a run file.

    The view "density" shows the density up to n beside the model and ln 2. "limit" shows that of
    each stretch of n against 1/ln n, down to 0, where the model meets ln 2. For a run's primes,
    draw `status(path, only="prime").rows`.

    "largest" shows the share of n with a prime above n^θ beside Dickman's curve. It draws
    `stats(to, by="largest")`, or a run file that has statistics.
    """
    is_limit = choice("view", view, ("density", "limit", "largest")) == "limit"
    if view == "largest":
        found = source
        if is_path(source):
            # The picture names its n, so it may end where the final counts do.
            saved = read(cast(Path, source))
            gap = next((first for first, _ in saved.missing if first > saved.head[0]), None)
            found = stats(cast(Path, source), gap and gap - 1, by="largest")
        if isinstance(found, Stats):
            return Plot(found._current().svg())
        cause = 'expected a run file, or stats(to, by="largest")'
        raise TypeError(_arguments.refusal("source", source, cause))
    if isinstance(source, Table):
        return Plot(source._current().svg(is_limit))
    if is_path(source):
        return Plot(
            read(cast(Path, source)).table(None, shape(None, False, "stormer", False)).svg(is_limit)
        )
    cause = "expected a run file, or a Table, as in plot(table(10**9))"
    raise TypeError(_arguments.refusal("source", source, cause))
