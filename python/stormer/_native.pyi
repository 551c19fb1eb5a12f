from collections.abc import Callable, Sequence
from typing import Any, final

import numpy as np
from numpy.typing import NDArray

from ._tables import Shape

__all__ = [
    "COUNT_LIMIT",
    "FACTOR_LIMIT",
    "MODULUS_LIMIT",
    "NORM_LIMIT",
    "THREAD_LIMIT",
    "VERSION",
    "Poly",
    "Settings",
    "Stats",
    "Status",
    "Stream",
    "Table",
    "check",
    "command",
    "count",
    "factor",
    "factor_arrays",
    "factors",
    "find",
    "format_number",
    "is_primitive",
    "parse_size",
    "reduce",
    "root",
    "roots",
    "run",
    "saved_stats",
    "smooth",
    "stats",
    "status",
    "table",
    "two_squares",
    "verdicts",
]

VERSION: str
COUNT_LIMIT: int
FACTOR_LIMIT: int
MODULUS_LIMIT: int
NORM_LIMIT: int
THREAD_LIMIT: int

@final
class Settings:
    def __new__(
        cls,
        threads: int | None,
        memory: int | None,
        prove: bool,
        progress: Callable[[float], object] | None,
        warn: Callable[[str], object],
        device: tuple[str, int | None],
    ) -> Settings: ...

@final
class Poly:
    def __new__(cls, written: str | tuple[int, int, int]) -> Poly: ...
    @property
    def least(self) -> int: ...
    @property
    def limit(self) -> int: ...

@final
class Stream:
    def __iter__(self) -> Stream: ...
    def __next__(self) -> Any: ...  # noqa: ANN401

@final
class Table:
    def __new__(cls, words: Sequence[int]) -> Table: ...
    def with_rows(self, rows: Sequence[tuple[object, ...]]) -> Table: ...
    def fit(self) -> tuple[float, float, float, float, float, float, int, str, float] | None: ...
    def no_prediction(self) -> str | None: ...
    def rows(self) -> list[tuple[int, int, float, float | None, int | None, float | None]]: ...
    def text(self, format: str) -> str: ...
    def svg(self, limit: bool) -> str: ...

@final
class Stats:
    def names(self) -> list[str]: ...
    def rows(self) -> list[list[Any]]: ...
    def no_prediction(self) -> str | None: ...
    def text(self, form: str) -> str: ...
    def svg(self) -> str: ...

@final
class Status:
    @property
    def ends(self) -> tuple[int, int]: ...
    @property
    def shard(self) -> tuple[int, int] | None: ...
    @property
    def state(self) -> str: ...
    @property
    def share_done(self) -> float: ...
    @property
    def seconds_spent(self) -> float: ...
    @property
    def seconds_left(self) -> float | None: ...
    @property
    def missing(self) -> list[tuple[int, int]]: ...
    @property
    def without_primes(self) -> list[tuple[int, int]]: ...
    @property
    def poly(self) -> str: ...
    @property
    def damage(self) -> str | None: ...
    @property
    def text(self) -> str: ...
    def table(self, last: int | None, shape: Shape) -> Table: ...

def command(arguments: Sequence[str], program: str) -> int: ...
def parse_size(text: str) -> int: ...
def format_number(n: int) -> str: ...
def count(first: int, last: int, poly: Poly, only: str, settings: Settings) -> int: ...
def factor(poly: Poly, n: int) -> list[int]: ...
def is_primitive(poly: Poly, n: int) -> bool: ...
def factors(poly: Poly, first: int, last: int, settings: Settings) -> Stream: ...
def verdicts(
    poly: Poly, prime: bool, first: int, last: int, settings: Settings
) -> NDArray[np.bool_]: ...
def factor_arrays(
    poly: Poly, first: int, last: int, settings: Settings
) -> tuple[NDArray[np.int64], NDArray[np.uint64], NDArray[np.uint64] | None]: ...
def table(last: int, poly: Poly, shape: Shape, settings: Settings) -> Table: ...
def stats(
    first: int,
    last: int,
    poly: Poly,
    wanted: tuple[str | None, int | None, Shape],
    settings: Settings,
) -> Stats: ...
def saved_stats(
    saved: Status, last: int | None, wanted: tuple[str | None, int | None, Shape]
) -> Stats: ...
def status(path: str) -> Status: ...
def run(
    path: str,
    first: int | None,
    last: int | None,
    asked: tuple[Poly | None, bool, int | None],
    shape: Shape,
    settings: Settings,
) -> Status: ...
def root(p: int) -> int: ...
def roots(first: int, last: int, settings: Settings) -> Stream: ...
def two_squares(p: int) -> tuple[int, int]: ...
def smooth(primes: int | list[int], to: int | None, pairs: bool, settings: Settings) -> Stream: ...
def reduce(a: int, b: int) -> tuple[str, list[tuple[int, int]], list[str]]: ...
def check(text: str) -> tuple[bool, str, float]: ...
def find(
    terms: int,
    primes: int | list[int] | None,
    to: int | None,
    by_lehmer: bool,
    top: int,
    settings: Settings,
) -> tuple[list[tuple[str, str, list[tuple[int, int]], int, list[int], float]], int, int]: ...
