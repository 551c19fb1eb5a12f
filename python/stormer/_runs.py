"""Long counts that are saved as they go."""

from __future__ import annotations

from dataclasses import InitVar, dataclass, field

from . import _arguments, _native
from ._arguments import Integer, Path, ends, optional
from ._options import Memory, Progress, settings, warn
from ._poly import Poly, quadratic
from ._tables import Only, Table, read, shape


def run(
    path: Path,
    to: Integer | None = None,
    *,
    start: Integer | None = None,
    poly: Poly = None,
    stats: bool = False,
    mod: Integer | None = None,
    gaps: bool = False,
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
    """Start, continue or extend the run in a file, and return its rows, as `table` does.

    Every finished task is saved, so after Ctrl-C, a kill or a power cut the same call goes on. A
    larger `to` extends the run, up to 10^15. Without `to`, the file says what is left to do.
    `start` is the first n of a new run, and `poly` its polynomial. A run counts the primes too:
    `only` just chooses the table. The command line reads and writes the same files.

    With `stats`, and perhaps `mod`, a new run keeps all that `stats(path)` can give. With `gaps` it
    keeps only the primes and what `gaps(path)` gives, and its rows are those of the primes.
    `device` is as for `count`, and may change from one call to the next.
    """
    if to is None and start is not None:
        raise TypeError("start needs to")
    if mod is not None and not stats:
        raise TypeError("mod needs stats=True")
    first, last, names = None, None, ("start", "to")
    if to is not None and start is not None:
        first, last = ends(start, to, _native.COUNT_LIMIT, names)
    elif to is not None:
        _, last = ends(to, None, _native.COUNT_LIMIT, names)
    name, wanted = _arguments.path(path), shape(every, blocks, only, exclude_one)
    given = None if poly is None else quadratic(poly)
    asked = given, bool(stats), optional("mod", mod, _native.MODULUS_LIMIT), bool(gaps)
    options = settings(threads, memory, progress, False, device, device_memory)
    saved = _native.run(name, first, last, asked, wanted, options)
    if saved.missing:
        warn(f"{name} is a finished shard; join the shards with: stormer merge OUT FILE...")
    return Table(saved.table(None, wanted))


@dataclass(frozen=True)
class Status:
    """What a run file held at one moment. It prints as `stormer status` does.

    Attributes:
        start: The first n of the run.
        to: Its last n.
        shard: The pair (i, n) for shard i of n, and None for a whole run.
        state: "running", "stopped" or "finished".
        share_done: The share of the work that is saved, from 0 to 1.
        seconds_spent: The wall time of all the processes that have worked on the run.
        seconds_left: The wall time that the rest will take, once that is known.
        missing: The first and last n of each stretch whose counts are not final.
        rows: The table of the counts that are final.
        poly: The polynomial, such as "n^2+1".
        without_primes: The first and last n of each stretch whose primes the run does not count.
    """

    start: int
    to: int
    shard: tuple[int, int] | None
    state: str
    share_done: float
    seconds_spent: float
    seconds_left: float | None
    missing: list[tuple[int, int]]
    rows: Table = field(repr=False)
    _text: InitVar[str] = ""
    poly: str = "n^2+1"
    without_primes: list[tuple[int, int]] = field(default_factory=list)

    def __post_init__(self, _text: str) -> None:
        # As no field, it is no column of pandas.
        object.__setattr__(self, "_text", _text)

    def __str__(self) -> str:
        return self._text.rstrip("\n")  # type: ignore[attr-defined, no-any-return]


def status(
    path: Path,
    *,
    to: Integer | None = None,
    only: Only = "stormer",
    every: Integer | None = None,
    blocks: bool = False,
    exclude_one: bool = False,
) -> Status:
    """Read a run file, also while another process works on it.

    The options choose its `rows`, as for `table`. With `to` they end there, at any block edge.
    """
    last, wanted = optional("to", to, _native.COUNT_LIMIT), shape(every, blocks, only, exclude_one)
    saved = read(path)
    return Status(
        *saved.head,
        missing=saved.missing,
        rows=Table(saved.table(last, wanted)),
        _text=saved.text,
        poly=saved.poly,
        without_primes=saved.without_primes,
    )
