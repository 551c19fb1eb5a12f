"""The answers, against plain Python, published counts and the command."""

import dataclasses
import gc
import io
import json
import math
import pickle
import xml.etree.ElementTree as ET
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import stormer

RANGES = [(1, 1), (1, 70_001), (2**32 - 300, 2**32 + 300), (10**18 - 40, 10**18)]


def by_trial(value):
    primes, divisor = [], 2
    while divisor * divisor <= value:
        while value % divisor == 0:
            primes.append(divisor)
            value //= divisor
        divisor += 1
    return primes + [value] * (value > 1)


def test_counts_are_the_published_ones():
    assert stormer.count(10**9) == 700_184_485
    assert stormer.count(10**6 + 1, 10**7) == 7_026_559 - 704_537
    assert [stormer.count(n, n) for n in (1, 2, 3)] == [1, 1, 0]
    assert stormer.count(0, 100) == 70


def test_factors_agree_with_trial_division():
    plain = [(n, by_trial(n * n + 1)) for n in range(1, 2001)]
    assert list(stormer.factors(2000)) == plain
    assert [(n, stormer.factor(n)) for n in range(1, 2001)] == plain


@pytest.mark.parametrize(("a", "b"), RANGES)
def test_the_arrays_hold_what_the_iterator_gives(a, b):
    lines = list(stormer.factors(a, b, prove=True))
    assert [n for n, _ in lines] == list(range(a, b + 1))
    assert all(math.prod(primes) == n * n + 1 for n, primes in lines)

    found = stormer.factor_arrays(a, b, threads=3)
    assert [(n, found.primes_of(n)) for n in found.n] == lines
    assert found.offsets[-1] == len(found.low) == len(found.high)
    verdicts = stormer.is_stormer(a, b)
    assert verdicts.dtype == np.bool_
    assert verdicts.tolist() == [primes[-1] >= 2 * n for n, primes in lines]
    assert stormer.count(a, b) == verdicts.sum()


@pytest.mark.parametrize("poly", [(1, 0, 1), (1, 0, -2), (1, 1, 2), (1, -79, 1601), (97, 3, -500)])
def test_any_quadratic_agrees_with_the_definitions(poly):
    a, b, c = poly
    plain = [(n, by_trial(abs(a * n * n + b * n + c))) for n in range(1, 501)]
    first_hits = {prime: n for n, primes in reversed(plain) for prime in primes}
    assert list(stormer.factors(500, poly=poly)) == plain
    assert [(n, stormer.factor(n, poly=poly)) for n, _ in plain] == plain

    found = stormer.factor_arrays(500, poly=poly)
    assert [(n, found.primes_of(n)) for n in found.n] == plain
    assert found.largest.tolist() == [max(primes, default=1) for _, primes in plain]
    primitive = [n in first_hits.values() for n, _ in plain]
    assert stormer.is_stormer(500, poly=found.poly).tolist() == primitive
    assert stormer.gives_prime(500, poly=poly).tolist() == [len(primes) == 1 for _, primes in plain]
    prime = [n for n, primes in plain if len(primes) == 1]
    assert list(stormer.primes(500, poly=poly)) == prime
    assert stormer.prime_array(500, poly=poly).tolist() == prime
    gaps = np.diff(prime).tolist()
    found = [(row["gap"], row["count"], row["first"]) for row in stormer.gaps(500, poly=poly)]
    assert found == [(gap, gaps.count(gap), prime[gaps.index(gap)]) for gap in sorted(set(gaps))]


def test_gaps_print_and_too_many_primes_are_refused(tmp_path):
    path = tmp_path / "gaps.stormer"
    assert stormer.run(path, 10**5, gaps=True)[-1]["count"] == 6656
    assert (stormer.gaps(path), stormer.gaps(path, 300)) == (stormer.gaps(10**5), stormer.gaps(300))
    assert "Twins, at n and n+2: 5," in str(stormer.gaps(100))
    assert stormer.hardy_littlewood("n^2+n+2") == 0
    with pytest.raises(MemoryError, match="in parts"):
        stormer.prime_array(10**15)


def test_another_quadratic_has_its_own_limits():
    assert stormer.factor_arrays(1, poly="n^2-2").largest.tolist() == [1]
    wide = stormer.factor_arrays(10**9, 10**9 + 100, poly="10000n^2+1")
    assert all(math.prod(wide.primes_of(n)) == 10_000 * n * n + 1 for n in wide.n)
    with pytest.raises(OverflowError, match="above 2\\^64"):
        _ = wide.largest
    for call in stormer.factor, stormer.factors, stormer.factor_arrays, stormer.gives_prime:
        with pytest.raises(ValueError, match="the limit is 10\\^16"):
            call(10**16 + 1, poly="10000n^2+1")


@pytest.mark.parametrize("poly", [None, "n^2+n+41"])
def test_one_n_has_the_verdict_of_its_range(poly):
    for a, b in [(1, 300), (10**18 - 5, 10**18)]:
        verdicts = [stormer.is_stormer_number(n, poly=poly) for n in range(a, b + 1)]
        assert verdicts == stormer.is_stormer(a, b, poly=poly).tolist()
    assert stormer.is_stormer_number(3) is False


def test_a_long_range_of_verdicts_adds_up():
    verdicts = stormer.is_stormer(10**7)
    assert [verdicts[: 10**k].sum() for k in (5, 6, 7)] == [70_780, 704_537, 7_026_559]


def test_no_prime_is_cut_to_a_word():
    assert stormer.factor_arrays(2**32, 2**32).primes.tolist() == [274_177, 67_280_421_310_721]
    with pytest.raises(OverflowError, match="above 2\\^64"):
        _ = stormer.factor_arrays(2**32, 2**32 + 300).primes


def test_a_table_is_the_commands(command):
    rows = stormer.table(10**5, every=30_000, exclude_one=True)
    line = "table 1e5 --every 30000 --exclude-one"
    csv = io.StringIO(command(f"{line} --format csv"))
    pd.testing.assert_frame_equal(pd.DataFrame(rows), pd.read_csv(csv), rtol=1e-12, atol=0)
    assert f"{rows}\n" == command(line)
    for form in ("csv", "json", "markdown", "latex"):
        assert rows.format(form) == command(f"{line} --format {form}")


def test_a_notebook_shows_the_ends_of_a_long_table():
    lines = stormer.table(1000, every=1)._repr_html_().splitlines()
    assert [line.split()[0] for line in lines[15:18]] == ["15", "...", "986"]


def test_a_run_starts_extends_and_shares_its_file_with_the_command(command):
    path = Path("a.stormer")
    assert stormer.run(path, to=10**5) == stormer.table(10**5)
    command("run a.stormer --to 1e6")
    assert stormer.run(path)[-1]["count"] == 704_537
    assert stormer.run(b"a.stormer", to=1e7)[-1]["count"] == 7_026_559
    status = stormer.status(path, every=10**6)
    assert (status.start, status.to, status.state, status.missing) == (1, 10**7, "finished", [])
    assert len(status.rows) == 10
    assert f"{status}\n" == command("status a.stormer")
    assert stormer.run("b.stormer", start=101, to=1000)[-1]["count"] == 650


def test_a_shard_and_damage_are_warned_of(command):
    command("run a.stormer --to 1e7 --shard 2/2")
    assert stormer.status("a.stormer").shard == (2, 2)
    with pytest.warns(UserWarning, match="stormer merge"):
        stormer.run("a.stormer")

    stormer.run("b.stormer", to=10**6)
    data = bytearray(Path("b.stormer").read_bytes())
    data[len(data.rstrip(b"\0")) - 9] ^= 1
    Path("b.stormer").write_bytes(data)
    for call in (stormer.status, stormer.run):
        with pytest.warns(UserWarning, match="damaged") as caught:
            call("b.stormer")
        assert caught[0].filename == __file__
    assert stormer.status("b.stormer").rows[-1]["count"] == 704_537


@pytest.mark.parametrize("view", ["density", "limit"])
def test_a_plot_is_the_commands(command, view):
    rows = stormer.run("a.stormer", to=10**6)
    picture = stormer.plot(rows, view=view)
    assert picture == stormer.plot("a.stormer", view=view)
    assert picture._repr_svg_() == command(f"plot --run a.stormer --view {view} -o -")
    picture.save("a.svg")
    assert ET.parse("a.svg").getroot().tag.endswith("svg")
    with pytest.raises(ValueError, match="is an SVG"):
        picture.save("a.stormer")


def test_roots_and_squares():
    found = list(stormer.roots(10**5))
    assert [p for p, _ in found] == [p for p in range(5, 10**5, 4) if by_trial(p) == [p]]
    for p, root in [*found[:200], *stormer.roots(2**119, 2**119 + 1000)]:
        a, b = stormer.two_squares(p)
        assert (root * root + 1) % p == 0 and a * a + b * b == p
        assert stormer.root(p) == root < p / 2


def test_smooth_values():
    assert stormer.smooth({2, 3}, pairs=True) == [
        (1, [2]),
        (2, [2, 3]),
        (3, [2, 2, 3]),
        (8, [2, 2, 2, 3, 3]),
    ]
    assert stormer.smooth(np.array([2, 5, 13])) == stormer.smooth(np.int64(13))
    expected = [line for line in stormer.factors(10**5) if line[1][-1] <= 5000]
    assert stormer.smooth(5000, to=1e5) == expected
    assert len(stormer.smooth(10**6, to=10**6)) > 2**16 and gc.isenabled()


def test_formulas(command):
    reduction = stormer.arctan.reduce(18, 5)
    assert reduction.terms == [(1, 1), (-1, 2), (-1, 23), (-1, 136)]
    assert stormer.arctan.check(reduction)
    assert not stormer.arctan.check("pi/4 = 4 t(5) - t(240)")

    found = stormer.arctan.find(3, primes=100, by="lehmer", top=4)
    lines = command("arctan find --terms 3 --primes 100 --by lehmer --top 4").splitlines()
    assert [str(formula) for formula in found] == lines and found.primes == 100
    for formula in found:
        total = sum(c * math.atan(1 / x) for c, x in formula.terms)
        assert total == pytest.approx(formula.quarters * math.pi / 4)
        assert stormer.arctan.check(formula.latex).measure == formula.measure
    found = stormer.arctan.find(3, primes={5, 17})
    assert {tuple(formula.primes) for formula in found} == {(5, 17)} and found.primes == 17


def test_results_can_be_sent_to_another_process():
    rows = stormer.run("a.stormer", to=1000)
    found = stormer.arctan.find(2, primes=100)
    for result in (rows, stormer.status("a.stormer"), stormer.plot(rows), found):
        assert pickle.loads(pickle.dumps(result)) == result


def test_primes_and_other_polynomials_have_the_published_counts():
    # OEIS A206709, A143868 and A143835.
    assert stormer.count(10**6, only="prime") == 54_110
    assert stormer.count(10**5, only="reducible") == 10**5 - 70_780
    for poly in ("2x² - 1", (2, 0, -1), np.array([2, 0, -1])):
        assert stormer.count(10**5, poly=poly) == 77_250
        assert stormer.table(10**5, poly=poly, only="prime")[-1]["count"] == 17_185


@pytest.mark.parametrize("poly", ["n^2+1", "n^2+n+41", "36n^2-810n+2753"])
@pytest.mark.parametrize("only", ["stormer", "prime"])
def test_any_table_of_a_run_is_the_commands(command, poly, only):
    stormer.run("a.stormer", to=10**5, poly=poly)
    status = stormer.status("a.stormer", to=54_300, only=only, blocks=True)
    assert (status.poly, status.without_primes) == (poly, [])
    assert status.rows == stormer.table(54_300, poly=poly, only=only, blocks=True)
    printed = command(f"table --run a.stormer 54300 --only {only} --blocks --format json")
    is_default = (poly, only) == ("n^2+1", "stormer")
    subject = {} if is_default else {"poly": poly, "only": only.replace("stormer", "primitive")}
    assert [row | subject for row in status.rows] == json.loads(printed)
    assert (status.rows.no_prediction is None) == all(row["z"] is not None for row in status.rows)
    with pytest.raises(ValueError, match="not of n\\^2\\+2"):
        stormer.run("a.stormer", poly=(1, 0, 2))


def test_the_fit_can_be_redone_from_the_rows_of_the_record(root):
    record = root / "bench-results/1e13.stormer"
    rows = stormer.status(record, blocks=True).rows
    table = pd.DataFrame(rows).query("n >= 1000")
    sigma = np.sqrt(table.predicted * (1 - table.predicted / table.n))
    length, residual = np.diff(table.n), np.diff(table.z * sigma)
    assert rows.fit.blocks == len(length) == 9000
    assert rows.fit.limit == pytest.approx(math.log(2) + residual.sum() / length.sum(), abs=1e-11)
    x = 1 / np.log(table.n[1:] - length / 2)
    _, shift = np.polyfit(x, residual / length, 1, w=np.sqrt(length))
    assert rows.fit.loose_limit == pytest.approx(math.log(2) + shift, abs=1e-10)
    assert stormer.table(1000).fit is None
    with pytest.raises(ValueError, match="primes for n = 1 to 10\\^13"):
        stormer.status(record.with_name("1e13-check.stormer"), only="prime")


def test_findings_pass_through_asdict_and_pandas():
    found = stormer.arctan.find(2, primes=100)
    record = dataclasses.make_dataclass("Record", ["found"])(found)
    plain = [dataclasses.asdict(formula) for formula in found]
    assert dataclasses.asdict(record) == {"found": plain} and plain
    assert pd.DataFrame([record])["found"][0] == plain
    copy = pickle.loads(pickle.dumps(found))
    assert (type(copy), copy.primes, copy.to) == (type(found), 100, found.to)


@pytest.mark.parametrize(
    ("options", "flags"),
    [
        ({"every": 2000}, "--every 2000"),
        ({"by": "big_omega"}, "--by big-omega"),
        ({"mod": 5}, "--mod 5"),
    ],
)
def test_statistics_are_the_commands_in_memory_and_from_a_run(command, options, flags):
    rows = stormer.stats(1001, 30_000, poly="n^2-2", **options)
    line = f"stats 1001 30000 --poly n^2-2 {flags}"
    assert [row | {"poly": "n^2-2"} for row in rows] == json.loads(command(f"{line} --format json"))
    assert f"{rows}\n" == command(line)
    assert list(pd.DataFrame(rows)) == rows.format("csv").splitlines()[0].split(",")
    stormer.run("a.stormer", start=1001, to=10**5, poly="n^2-2", stats=True, mod=10)
    assert stormer.stats("a.stormer", 30_000, **options) == rows == pickle.loads(pickle.dumps(rows))
    picture = stormer.plot("a.stormer", view="largest")
    assert picture.svg == command("plot --run a.stormer --view largest -o -")
    with pytest.raises(ValueError, match="only one of"):
        stormer.stats(10, by="omega", mod=2)
