"""Other libraries' polynomials mean what they print, and n = 0 is never lost."""

from array import array
from pathlib import Path

import flint
import numpy as np
import pandas as pd
import pytest
import sympy
from cypari import pari
from numpy.polynomial import Chebyshev, Polynomial

import stormer

EULER = "n^2+n+41"
x, y, nn = sympy.symbols("x y nn")


class Backwards:
    """An unknown library's polynomial."""

    def __len__(self):
        return 3

    def __iter__(self):
        return iter([41, 1, 1])


@pytest.mark.parametrize(
    "poly",
    [
        *(kind([1, 1, 41]) for kind in (list, tuple, np.array, pd.Series, np.poly1d, pari)),
        array("i", [1, 1, 41]),
        Polynomial([41, 1, 1]),
        Polynomial([41, 1, 1, 0], domain=[0, 5], window=[0, 5]),
        x**2 + x + 41,
        nn * (nn + 1) + 41,
        sympy.Poly([1, 1, 41], x),
        sympy.ring("t", sympy.ZZ)[0].from_list([1, 1, 41]),
        flint.fmpz_poly([41, 1, 1]),
        flint.fmpq_poly([41, 1, 1]),
        pari("x^2+x+41"),
        pari("Pol([1, 1, 41], 'z1)"),
    ],
    ids=repr,
)
def test_each_is_eulers(poly):
    assert stormer.count(1000, only="prime", poly=poly) == 581


@pytest.mark.parametrize(
    "poly",
    [Polynomial([-7, -3, 2]), flint.fmpz_poly([-7, -3, 2]), pari("2*x^2-3*x-7")],
    ids=repr,
)
def test_signs_are_kept(poly):
    assert stormer.factor_arrays(1, poly=poly).poly == "2n^2-3n-7"


@pytest.mark.parametrize(
    ("poly", "words"),
    [
        (Polynomial([41, 1, 1], domain=[0, 1]), "mapped domain"),
        (Chebyshev([41, 1, 1]), "another basis"),
        (Polynomial([41.5, 1, 1]), "a fraction"),
        (Polynomial([2**60 + 1, 1, 1]), "may be rounded"),
        (np.poly1d([1, 0, 1, 41]), "three coefficients"),
        (x**2 + y, "one variable"),
        (sympy.pi**2 + 1, "one variable"),
        (sympy.Poly(x**2 + x + 3, modulus=7), "residues"),
        (x**2 + sympy.Float(41), "floats"),
        (x**2 / 2 + 1, "whole numbers"),
        (nn + 1, "not quadratic"),
        (flint.nmod_poly([3, 1, 1], 7), "residues"),
        (flint.fmpz_mod_poly_ctx(7)([3, 1, 1]), "residues"),
        (flint.arb_poly([41, 1, 1]), "floats"),
        (flint.fmpz_series([41, 1, 1]), "one variable"),
        (pari("Mod(1, 7)*(x^2+x+3)"), "residues"),
        (pari("41+x+x^2+O(x^3)"), "one variable"),
        (Backwards(), "expected a text"),
        ({1, 2, 41}, "expected a text"),
    ],
    ids=repr,
)
def test_what_cannot_be_read_exactly_is_refused(poly, words):
    with pytest.raises((TypeError, ValueError), match=words):
        stormer.count(10, poly=poly)


def test_zero_is_counted_and_factored():
    assert stormer.count(0, 39, only="prime", poly=EULER) == 40
    assert stormer.count(39, only="prime", poly=EULER) == 39
    assert stormer.count(0, 44, only="prime", poly="36n^2-810n+2753") == 45
    assert stormer.gives_prime(0, 40, poly=EULER).tolist() == [True] * 40 + [False]
    assert stormer.factor(0, poly=EULER) == [41]
    assert list(stormer.factors(0, 1, poly="n^2-12")) == [(0, [2, 2, 3]), (1, [11])]
    assert stormer.factor_arrays(0, 1, poly=EULER).largest.tolist() == [41, 43]
    assert (stormer.count(0, 100), next(stormer.factors(0, 1))) == (70, (1, [2]))


@pytest.mark.parametrize(
    "call",
    [
        stormer.count,
        stormer.is_stormer,
        stormer.stats,
        lambda start, to, poly: stormer.run("a.stormer", to, start=start, poly=poly),
    ],
)
def test_zero_is_refused_with_the_shifted_polynomial(call):
    with pytest.raises(ValueError, match=r"n\^2-n\+41 from 1 to 40"):
        call(0, 39, poly=EULER)
    assert not list(Path().iterdir())
