"""A quadratic from a text, from its coefficients, or from another library's polynomial.

Libraries disagree on the order of coefficients, so only a plain sequence is (a, b, c). None of them
is imported here.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any, Union

from . import _native
from ._arguments import WIDE, Integer, refusal, signed, text

# No type names the other libraries' polynomials.
Poly = Union[str, Sequence[Integer], object]

# Their objects print exactly, in a syntax that the command line reads.
ALGEBRAS = {"sympy", "flint", "cypari", "cypari2", "sage"}


def quadratic(value: Poly) -> _native.Poly:
    """The polynomial that `value` stands for. None is n²+1."""
    written = (1, 0, 1) if value is None else _written(value)
    try:
        return _native.Poly(written)
    except ValueError as error:
        raise ValueError(refusal("poly", value, str(error))) from None


def _written(value: Any) -> str | tuple[int, int, int]:  # noqa: ANN401
    if isinstance(value, str):
        return text("poly", value)
    kinds = {(kind.__module__.split(".")[0], kind.__name__) for kind in type(value).__mro__}
    if ("numpy", "poly1d") in kinds:
        terms = value.coeffs
    elif ("numpy", "ABCPolyBase") in kinds:
        if ("numpy", "Polynomial") not in kinds or list(value.domain) != list(value.window):
            cause = "it has a mapped domain or another basis, and converting it may round"
            raise ValueError(refusal("poly", value, cause))
        terms = value.trim().coef[::-1]
    elif any(library in ALGEBRAS for library, _ in kinds):
        if not re.fullmatch(r"[(\[][-\d, ]+,[-\d, ]+[)\]]", str(value)):
            return _printed(value)
        terms = list(value)
    elif isinstance(value, Sequence) or getattr(value, "ndim", None) == 1:
        terms = None if isinstance(value, (bytes, bytearray)) else value
    else:
        terms = None
    if terms is None:
        cause = 'expected a text such as "n^2+n+41", (a, b, c), or a polynomial'
        raise TypeError(refusal("poly", value, cause))
    if len(terms) != 3:
        raise ValueError(refusal("poly", value, "an²+bn+c has three coefficients"))
    a, b, c = (signed("poly", each) for each in terms)
    if max(abs(a), abs(b), abs(c)) > WIDE // 2:
        raise ValueError("invalid value for poly: a coefficient is far past its limit")
    return a, b, c


def _printed(value: Any) -> str:  # noqa: ANN401
    """What a polynomial of a computer algebra system prints, with n for its variable."""
    printed = str(value.as_expr() if hasattr(value, "as_expr") else value)
    names = set(re.findall(r"[^\W\d]\w*", printed))
    # A constant such as pi prints as a variable does.
    variables = getattr(value, "free_symbols", names)
    if hasattr(value, "base_ring"):
        is_modular = value.base_ring().characteristic() != 0
        variables = value.variables() if hasattr(value, "variables") else ()
    elif hasattr(value, "get_modulus"):
        is_modular = value.domain.is_FiniteField
    else:
        is_modular = "mod" in type(value).__name__ or "fq" in type(value).__name__
    if is_modular or re.search(r"\.|Mod\(", printed):
        cause = "its coefficients must be exact integers, not floats or residues"
        raise ValueError(refusal("poly", value, cause))
    if len(names) != 1 or not variables:
        raise ValueError(refusal("poly", value, "it must be a polynomial in one variable"))
    return printed.replace(names.pop(), "n")
