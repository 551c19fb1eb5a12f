"""Times the package beside the binary, SymPy and python-flint, and prints bench-results/python.md.

    pip install . sympy python-flint
    python scripts/bench/python.py target/release/stormer > bench-results/python.md

Run it on an idle machine.
"""

import collections
import datetime
import importlib.metadata
import os
import platform
import statistics
import subprocess
import sys
import time
from collections.abc import Callable

import flint
import numpy as np
import sympy

import stormer

LEAST_ROUNDS, SECONDS = 3, 30
NEAR, FAR = (9 * 10**8, 10**9), (10**12, 10**12 + 10**5)

Work = Callable[[], object]


def seconds(work: Work) -> float:
    """The wall time of `work`, without the freeing of its result."""
    start = time.perf_counter()
    _result = work()
    return time.perf_counter() - start


def beside_the_binary(binary: str, call: Callable[..., object], name: str, *ends: int) -> str:
    """A row for a call and the command that does the same, timed by turns."""
    line = [binary, name, *map(str, ends), "--quiet"]
    pair = [
        lambda: call(*ends),
        lambda: subprocess.run(line, stdout=subprocess.DEVNULL, check=True),
    ]
    rounds, start = [], time.monotonic()
    while len(rounds) < LEAST_ROUNDS or time.monotonic() - start < SECONDS:
        rounds.append([seconds(work) for work in pair])
    ours, theirs = (statistics.median(times) for times in zip(*rounds))
    ratio = statistics.median(a / b for a, b in rounds)
    shown = ", ".join(f"{end:_}" for end in ends)
    return f"| `{call.__name__}({shown})` | {ours:.2f} | `{name}` | {theirs:.2f} | {ratio:.2f} |"


def first_touch() -> str:
    """What the memory of the largest result costs by itself, and that result in used memory."""
    found = stormer.factor_arrays(*NEAR)
    size = found.low.nbytes + found.offsets.nbytes
    del found
    again = statistics.median(seconds(lambda: stormer.factor_arrays(*NEAR)) for _ in range(3))
    time.sleep(10)
    fresh, used = (seconds(lambda: np.ones(size // 8)) for _ in range(2))
    return f"""The long arrays take {size / 1e9:.1f} GB.
`numpy.ones` of that size takes {fresh:.2f} s after a pause, and {used:.2f} s right after another.
A virtual machine may give idle memory back to its host, and then each round above pays the first.
Straight after another, the long `factor_arrays` takes {again:.2f} s."""


def beside_the_peers(first: int, last: int, sample: int) -> str:
    """A row of times for each n, on one thread. The peers factor a sample, and must agree."""
    tail = range(last - sample + 1, last + 1)
    expected = [primes for _, primes in stormer.factors(tail[0], last)]
    length = last - first + 1
    times = [
        seconds(lambda: stormer.factor_arrays(first, last, threads=1)) / length,
        seconds(lambda: collections.deque(stormer.factors(first, last, threads=1), 0)) / length,
    ]
    for factor in (
        stormer.factor,
        lambda n: sorted(int(p) for p, k in flint.fmpz(n * n + 1).factor() for _ in range(k)),
        lambda n: sympy.factorint(n * n + 1, multiple=True),
    ):
        start = time.perf_counter()
        found = [factor(n) for n in tail]
        times.append((time.perf_counter() - start) / sample)
        if found != expected:
            sys.exit(f"wrong answer: the factors up to {last} differ")
    return (
        f"| {first:_} to {last:_} | {sample} | "
        + " | ".join(f"{t * 1e6:.2f}" for t in times)
        + " |"
    )


def main(binary: str) -> None:
    """Print the report."""
    names = ("stormer-numbers", "numpy", "python-flint", "sympy")
    versions = ", ".join(f"{name} {importlib.metadata.version(name)}" for name in names)
    print(f"""# The speed of the Python package

Written by `scripts/bench/python.py` on {datetime.date.today()}, with {os.cpu_count()} cores.
Python {platform.python_version()}, {versions}.

## Beside the binary

The binary writes to the null device. The two take turns for {SECONDS} s or more.
Times are the medians, in wall seconds.

| call | time | command | its time | median ratio |
|---|--:|---|--:|--:|
{beside_the_binary(binary, stormer.count, "count", 10**9)}
{beside_the_binary(binary, stormer.is_stormer, "list", *NEAR)}
{beside_the_binary(binary, stormer.factor_arrays, "factor", *NEAR)}
{beside_the_binary(binary, stormer.factor_arrays, "factor", *FAR)}

{first_touch()}

## Beside peers

Times are wall microseconds for each n, with one working thread.
The last three columns factor a sample of n one by one.

| n | sample | `factor_arrays` | `factors` | `factor` | python-flint | SymPy |
|---|--:|--:|--:|--:|--:|--:|
{beside_the_peers(NEAR[1] - 10**7, NEAR[1], 2000)}
{beside_the_peers(*FAR, 200)}""")


if __name__ == "__main__":
    main(*sys.argv[1:])
