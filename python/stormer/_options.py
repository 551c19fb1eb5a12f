"""The options of a long call: threads, memory, the device and progress."""

from __future__ import annotations

import sys
import warnings
from typing import Any, Callable, Protocol, Union

from . import _arguments, _native
from ._arguments import Integer, refusal


class Bar(Protocol):
    """A progress bar, as tqdm's are."""

    n: Any
    total: Any

    def update(self, n: Any, /) -> object:  # noqa: ANN401
        """Move on by `n`."""

    def refresh(self) -> object:
        """Draw the bar again."""


Memory = Union[Integer, str]
Progress = Union[Bar, Callable[[float], object]]

# The total of a bar that has none, so that it counts per cent.
STEPS = 100


def settings(
    threads: Integer | None,
    memory: Memory | None,
    progress: Progress | None,
    prove: bool = False,
    device: str = "cpu",
    device_memory: Memory | None = None,
) -> _native.Settings:
    """The options, checked."""
    host = _threads(threads), _bytes("memory", memory)
    card = _arguments.text("device", device), _bytes("device_memory", device_memory)
    return _native.Settings(*host, bool(prove), _teller(progress), warn, card)


def warn(message: str) -> None:
    """Warn in the name of the nearest caller outside this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)


def _threads(threads: Integer | None) -> int | None:
    if threads is None:
        return None
    number = _arguments.whole("threads", threads)
    if not 1 <= number <= _native.THREAD_LIMIT:
        raise ValueError(
            refusal("threads", threads, f"it must be from 1 to {_native.THREAD_LIMIT}")
        )
    return number


def _bytes(name: str, memory: Memory | None) -> int | None:
    if not isinstance(memory, str):
        return _arguments.optional(name, memory, _arguments.WORD)
    size = _arguments.text(name, memory)
    try:
        return _native.parse_size(size)
    except ValueError as error:
        raise ValueError(refusal(name, memory, str(error))) from None


def _is_bar(thing: object) -> bool:
    return all(hasattr(thing, name) for name in ("update", "refresh"))


def _teller(progress: Any) -> Callable[[float], object] | None:  # noqa: ANN401
    """A function that is told the share that is done."""
    if progress is None:
        return None
    # A bar's `update` takes steps, not shares, and its class takes an iterable.
    if getattr(progress, "__name__", "") == "update" and _is_bar(getattr(progress, "__self__", 0)):
        return _mover(progress.__self__)
    if _is_bar(progress) and isinstance(progress, type):
        cause = "it is a class of bars; make one, as in: with tqdm() as bar"
        raise TypeError(refusal("progress", progress.__name__, cause))
    if _is_bar(progress):
        return _mover(progress)
    if not callable(progress):
        raise TypeError(refusal("progress", progress, "expected a function, or a bar of tqdm"))
    return progress  # type: ignore[no-any-return]


def _mover(bar: Bar) -> Callable[[float], None]:
    """Move `bar` from 0 to its total."""
    if not bar.total:
        bar.total = STEPS

    def move(share: float) -> None:
        is_stepped = bar.total >= STEPS and share < 1
        bar.update((int(share * bar.total) if is_stepped else share * bar.total) - bar.n)
        if share == 1:
            bar.n = bar.total
            bar.refresh()

    return move
