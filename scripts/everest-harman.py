"""Tests Everest and Harman's conjecture for every irreducible n²+c with |c| ≤ 20.

    pip install . matplotlib
    python scripts/everest-harman.py FOLDER [EXPONENT]

It counts each up to 10^EXPONENT, by default 10^10, and writes everest-harman.csv and
everest-harman.svg in the current folder. FOLDER keeps a run file for each c, so that after a stop
the same command goes on.
"""

import argparse
import csv
import math
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

import stormer

LN_2 = math.log(2)
CONSTANTS = [c for c in range(-20, 21) if c > 0 or math.isqrt(-c) ** 2 != -c]
FIRST_EXPONENT = 4

Row = dict[str, float]


def measure(folder: Path, c: int, last_exponent: int) -> list[Row]:
    """Return a row for each power of ten, with the limit that the blocks up to there give."""
    path = folder / f"n2{c:+}.stormer"
    stormer.run(path, 10**last_exponent, poly=(1, 0, c))
    rows: list[Row] = []
    for n in (10**k for k in range(FIRST_EXPONENT, last_exponent + 1)):
        table = stormer.status(path, to=n).rows
        last, fit = table[-1], table.fit
        assert fit is not None
        rows.append(
            {
                "c": c,
                "n": n,
                "count": last["count"],
                "primes": stormer.status(path, to=n, only="prime").rows[-1]["count"],
                "predicted": last["predicted"],
                "z": round(last["z"], 2),
                "limit": round(fit.loose_limit, 6),
                "error": round(fit.loose_error, 6),
                "model_error": round(fit.model_error, 6),
            }
        )
    return rows


def draw(tables: list[list[Row]], path: str) -> None:
    """Draw the densities against 1/ln n, and below them the limit that each gives."""
    figure, (curves, limits) = plt.subplots(
        2, figsize=(6.5, 7), height_ratios=(5, 2), layout="constrained"
    )
    colours = plt.cm.ScalarMappable(plt.Normalize(CONSTANTS[0], CONSTANTS[-1]), "viridis")
    for rows in tables:
        c = rows[0]["c"]
        n, count, predicted = (
            np.array([row[name] for row in rows]) for name in ("n", "count", "predicted")
        )
        x, colour = 1 / np.log(n), colours.to_rgba(c)
        # The model's density is ln 2 plus a series in x, which a cubic continues to x = 0.
        series = np.polynomial.Polynomial.fit(x, (predicted / n - LN_2) / x, 2)
        for ends, style in ((0, x[-1]), "--"), ((x[-1], x[0]), "-"):
            along = np.linspace(*ends, 20)
            curves.plot(along, LN_2 + along * series(along), style, color=colour, linewidth=0.6)
        curves.plot(x, count / n, ".", color=colour, markersize=4)
        limit, error = rows[-1]["limit"], rows[-1]["error"]
        limits.errorbar(c, limit, 2 * error, fmt=".", color=colour, linewidth=1)

    curves.plot([], "k.", label="counted, from 1 to $n$")
    curves.plot([], "k-", linewidth=0.6, label="the model")
    curves.plot([], "k--", linewidth=0.6, label=r"continued to its limit, $\ln 2$")
    curves.legend(loc="upper left")
    curves.set(xlim=(0, None), xlabel=r"$1/\ln n$", ylabel="share of $n$ with a new prime")
    curves.set_title("Every irreducible $n^2+c$ with $|c| \\leq 20$")
    top = curves.secondary_xaxis("top")
    labels = [f"$10^{{{math.log10(end):.0f}}}$" for end in n[::2]]
    top.set_ticks([*x[::2], 0], [*labels, r"$n=\infty$"])
    top.tick_params(labelsize=8)
    figure.colorbar(colours, ax=curves, label="$c$")
    model_error = np.mean([rows[-1]["model_error"] for rows in tables])
    limits.axhspan(LN_2, LN_2 + model_error, color="0.9", zorder=0)
    limits.axhline(LN_2, color="0.4", linewidth=0.8, zorder=0)
    limits.set(xlabel="$c$", ylabel="fitted limit")
    limits.ticklabel_format(useOffset=False)
    limits.set_title(
        r"Each limit with two standard errors, and $\ln 2$ with the model's error", size=10
    )

    plt.rcParams["svg.hashsalt"] = "stormer"
    figure.savefig(path, metadata={"Date": None})


def main() -> None:
    """Count, and write both files."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("exponent", type=int, nargs="?", default=10, choices=range(6, 16))
    arguments = parser.parse_args()
    arguments.folder.mkdir(parents=True, exist_ok=True)
    tables = [measure(arguments.folder, c, arguments.exponent) for c in CONSTANTS]
    with open("everest-harman.csv", "w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list(tables[0][0]), lineterminator="\n")
        writer.writeheader()
        writer.writerows(row for rows in tables for row in rows)
    draw(tables, "everest-harman.svg")


if __name__ == "__main__":
    main()
