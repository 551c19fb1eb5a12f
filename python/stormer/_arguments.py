"""Python's values as arguments, refused in the words of the command line."""

from __future__ import annotations

import numbers
import operator
import os
import reprlib
from collections.abc import Iterable, Sequence
from typing import Any, SupportsIndex, Union

from . import _native

Integer = Union[SupportsIndex, float]
Path = Union[str, bytes, "os.PathLike[str]", "os.PathLike[bytes]"]

# Above this, a float may not be the number that was written.
LARGEST_FLOAT = 2**53

# For an argument whose limit the library knows, and names in its refusal.
WORD = 2**64 - 1
WIDE = 2**128 - 1


def refusal(name: str, value: object, cause: str) -> str:
    """The message for a bad argument."""
    is_huge = isinstance(value, int) and value.bit_length() > 256
    shown = "" if is_huge else f" {reprlib.repr(value)}"
    return f"invalid value{shown} for {name}: {cause}"


def whole(name: str, value: Integer) -> int:
    """The integer that `value` is exactly, which is not negative."""
    number = signed(name, value)
    if number < 0:
        raise ValueError(refusal(name, value, "a number cannot be negative"))
    return number


def signed(name: str, value: Integer) -> int:
    """The integer that `value` is exactly."""
    try:
        return operator.index(value)  # type: ignore[arg-type]
    except TypeError:
        pass
    return _whole_real(name, value)


def _whole_real(name: str, value: object) -> int:
    if not isinstance(value, numbers.Real):
        cause = f"expected a whole number, not {type(value).__name__}"
        raise TypeError(refusal(name, value, cause))
    if value != value:
        raise ValueError(refusal(name, value, "it is not a number"))
    # A narrow float would overflow if it were compared with the limit as it is.
    size: Any = abs(value if isinstance(value, numbers.Rational) else float(value))
    if size > LARGEST_FLOAT:
        cause = "a float above 2^53 may be rounded; write it as an int, such as 10**18"
        raise ValueError(refusal(name, value, cause))
    number = int(float(value))
    if not isinstance(value, float) and number and not _has_successor(abs(value)):
        cause = f"a {type(value).__name__} this large may be rounded; write it as an int"
        raise ValueError(refusal(name, value, cause))
    if value != number:
        raise ValueError(refusal(name, value, "it is a fraction, not a whole number"))
    return number


def _has_successor(size: Any) -> bool:  # noqa: ANN401
    """Whether the type of `size` has the precision for the next whole number too."""
    one = size / size
    return bool(size + one - size == one) or size != int(size)


def at_most(name: str, value: Integer, limit: int) -> int:
    """The integer `value`, from 0 to `limit`."""
    number = whole(name, value)
    if number > limit:
        known = "" if limit in (WORD, WIDE) else f"; the limit is {_native.format_number(limit)}"
        raise ValueError(refusal(name, value, f"it is too large{known}"))
    return number


def positive(name: str, value: Integer, limit: int) -> int:
    """The integer `value`, from 1 to `limit`."""
    number = at_most(name, value, limit)
    if number == 0:
        raise ValueError(refusal(name, value, "it is zero, and must be at least 1"))
    return number


def optional(name: str, value: Integer | None, limit: int) -> int | None:
    """The same, or None."""
    return None if value is None else positive(name, value, limit)


def bound_or_set(primes: Any) -> int | list[int]:  # noqa: ANN401
    """A bound or a list. An integer of NumPy's or Sage's may look iterable too."""
    try:
        return at_most("primes", primes, WORD)
    except TypeError:
        if isinstance(primes, (str, bytes)) or not isinstance(primes, Iterable):
            raise
    return [at_most("primes", member, WORD) for member in primes]


def ends(
    a: Integer, b: Integer | None, limit: int, names: tuple[str, str] = ("a", "b"), least: int = 1
) -> tuple[int, int]:
    """The ends of the range from `a` to `b`, or from 1 to `a`. A given `b` is at least `least`."""
    if b is None:
        return 1, positive(names[1], a, limit)
    first = at_most(names[0], a, limit)
    last = (positive if least else at_most)(names[1], b, limit)
    if first > last:
        raise ValueError(f"{names[0]} = {first} is above {names[1]} = {last}")
    return first, last


def choice(name: str, value: str, choices: Sequence[str]) -> str:
    """One of the `choices`."""
    if not isinstance(value, str) or value not in choices:
        raise ValueError(refusal(name, value, f"it must be one of {', '.join(choices)}"))
    return value


def text(name: str, value: str) -> str:
    """A text that Rust can hold."""
    try:
        value.encode()
    except UnicodeEncodeError:
        raise ValueError(refusal(name, value, "it is not valid UTF-8")) from None
    return value


def is_path(value: object) -> bool:
    """Whether `value` is meant as the name of a file."""
    return isinstance(value, (str, bytes)) or hasattr(value, "__fspath__")


def path(value: Path) -> str:
    """The name of a file."""
    name = os.fsdecode(value)
    if b"\0" in os.fsencode(name):
        raise ValueError(refusal("path", value, "it holds a null character"))
    return name
