"""What is taken as an argument, and how the rest is refused."""

from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import stormer
from stormer import arctan


class Indexed:
    def __index__(self):
        return 1000


@pytest.mark.parametrize(
    "n", [Indexed(), np.int16(1000), np.uint64(1000), np.array(1000), 1e3, np.float32(1000)]
)
def test_integers_of_any_kind(n):
    assert stormer.count(n) == 720


def test_floats_end_at_2_to_the_53():
    assert stormer.factor(2.0**53) == stormer.factor(2**53)
    with pytest.raises(ValueError, match="above 2\\^53"):
        stormer.factor(2.0**53 + 2)


@pytest.mark.parametrize(("kind", "bits"), [(np.float16, 11), (np.float32, 24)])
def test_a_narrow_float_ends_where_it_may_be_rounded(kind, bits):
    for n in (1, 2**bits - 2, 2**bits - 1):
        assert stormer.factor(kind(n)) == stormer.factor(n)
    for n in (2**bits + 1, 2**bits + 2, 3 * 2**bits):
        with pytest.raises(ValueError, match=f"a {kind.__name__} this large may be rounded"):
            stormer.factor(kind(n))
    with pytest.raises(ValueError, match="a fraction"):
        stormer.factor(kind(1.1))


CALLS = [
    stormer.count,
    stormer.factor,
    stormer.factors,
    stormer.is_stormer,
    stormer.is_stormer_number,
    stormer.factor_arrays,
    stormer.table,
    stormer.root,
    stormer.roots,
    stormer.two_squares,
    stormer.smooth,
    arctan.reduce,
    arctan.find,
    lambda n: stormer.count(1, n),
    lambda n: stormer.count(10, threads=n),
    lambda n: stormer.table(10, every=n),
    lambda n: stormer.run("a.stormer", to=n),
    lambda n: stormer.smooth([2, n]),
    lambda n: stormer.smooth(13, to=n),
    lambda n: arctan.find(2, primes=n),
    lambda n: arctan.find(2, to=n),
    lambda n: arctan.find(2, top=n),
]


@pytest.mark.parametrize("call", CALLS)
def test_bad_numbers_are_refused_everywhere(call):
    for value in (0, -1, 1.5, Fraction(3, 2), 1e18, np.nan, np.inf, 2**128 - 1, 10**5000):
        with pytest.raises(ValueError):
            call(value)
    for value in ("100", 1j, Decimal(5), object()):
        with pytest.raises(TypeError, match="expected a whole number"):
            call(value)
    assert not list(Path().iterdir())


@pytest.mark.parametrize(
    ("call", "line"),
    [
        (lambda: stormer.count(0), "count 0"),
        (lambda: stormer.count(1.5), "count 1.5"),
        (lambda: stormer.count(-5), "count -5"),
        (lambda: stormer.count(10**16), "count 1e16"),
        (lambda: stormer.count(10, threads=0), "count 10 -t0"),
        (lambda: stormer.count(10, memory=1000), "count 10 --memory 1000"),
        (lambda: stormer.count(10, memory="lots"), "count 10 --memory lots"),
        (lambda: next(stormer.factors(10, memory="1K")), "factor 1 10 --memory 1K"),
        (lambda: stormer.factor(10**18 + 1), "factor 1e18+1"),
        (lambda: stormer.table(10**16), "table 1e16"),
        (lambda: stormer.table(10**9, every=1), "table 1e9 --every 1"),
        (lambda: stormer.root(7), "root 7"),
        (lambda: stormer.two_squares(21), "squares 21"),
        (lambda: stormer.smooth([4]), "smooth --primes 4"),
        (lambda: arctan.check("pi="), "arctan check pi="),
        (lambda: arctan.find(1), "arctan find --terms 1"),
    ],
)
def test_the_words_are_the_commands(command, call, line):
    with pytest.raises(ValueError) as caught:
        call()
    cause = str(caught.value).split(": ", 1)[-1]
    assert cause in command(line, code=2)


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: stormer.count(5, 3), ValueError, "a = 5 is above b = 3"),
        (lambda: stormer.is_stormer(0, 5), ValueError, "for a: it is zero"),
        (lambda: stormer.factor_arrays(5, 6).primes_of(4), ValueError, "n = 5 to 6"),
        (lambda: stormer.is_stormer(10**18), MemoryError, "in parts"),
        (lambda: stormer.is_stormer(10**18), MemoryError, r"is_stormer_number\(10{18}\)"),
        (lambda: stormer.factor_arrays(10**18), MemoryError, "in parts"),
        (lambda: stormer.smooth(1000), ValueError, "give to=N"),
        (lambda: stormer.count(5, progress=True), TypeError, "a function, or a bar"),
        (lambda: stormer.table(5).format("pdf"), ValueError, "one of text"),
        (lambda: stormer.plot(10**6), TypeError, "a run file, or a Table"),
        (lambda: stormer.run("a.stormer", start=5), TypeError, "start needs to"),
        (lambda: stormer.status("a\0"), ValueError, "null character"),
        (lambda: stormer.status(5), TypeError, "PathLike"),
        (lambda: arctan.check(5), TypeError, "expected a text"),
        (lambda: arctan.check("\ud800"), ValueError, "UTF-8"),
        (lambda: stormer.count(10, device="card"), ValueError, "cpu, gpu, or gpu:N"),
        (lambda: stormer.table(10, device_memory="1G"), ValueError, "needs a GPU"),
        (lambda: stormer.run("a", to=10, device="gpu:4000"), RuntimeError, "GPU"),
        (lambda: stormer.status("none"), FileNotFoundError, "cannot open none"),
        (lambda: stormer.run("none"), FileNotFoundError, "none"),
        (lambda: stormer.run("no/folder", to=10), FileNotFoundError, "no/folder"),
        (lambda: stormer.run(".", to=10), OSError, "folder"),
    ],
)
def test_a_refusal_names_its_cause(call, error, words):
    with pytest.raises(error, match=words):
        call()


def test_a_file_that_does_not_fit_is_left_alone():
    Path("notes").write_text("mine")
    for call in (stormer.status, stormer.plot, lambda path: stormer.run(path, to=10)):
        with pytest.raises(OSError, match="notes is not a stormer run file"):
            call("notes")
    assert Path("notes").read_text() == "mine"

    stormer.run("a.stormer", to=1000)
    before = Path("a.stormer").read_bytes()
    with pytest.raises(ValueError, match="is a run of n = 1 to 1000, not to 10"):
        stormer.run("a.stormer", to=10)
    assert Path("a.stormer").read_bytes() == before
