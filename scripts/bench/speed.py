"""Prints bench-results/speed.md. scripts/bench.sh builds what it times, and starts it."""

import importlib.metadata
import os
import platform
import re
import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import features
import peers
from measure import in_turn, program, seconds, table


def output(line: str) -> str:
    """What a program prints."""
    return program(line.split()).answer


def head() -> Iterator[str]:
    """The commit, the machine and the programs."""
    processor = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30
    yardstick = in_turn("primesieve", [partial(program, ["primesieve", "3e10", "-t1", "-q"])])[0]
    commit = output("git describe --always --dirty --exclude *")
    name = processor[1] if processor else platform.machine()
    yield f"""# Speeds on a processor

`scripts/bench.sh` wrote this page at commit {commit}. Works that are compared take turns, and
their answers agree. Each figure is the median of up to five runs, or one run of over two seconds.
[The notes](README.md#reading-the-speeds) say how far to trust them, and explain our losses.

- Machine: {name}, {os.cpu_count()} cores, {memory:.1f} GiB, Linux.
  There `primesieve 3e10 -t1` takes {seconds(yardstick.wall)}.
- Programs: Rust {output("rustc -V").split()[1]}, Python {platform.python_version()},
  PARI/GP {output("gp --version-short")}, python-flint {importlib.metadata.version("python-flint")},
  coreutils {output("factor --version").split()[3]}."""


def machine() -> Iterator[str]:
    """Long counts, threads and kernels."""
    yield """## Long counts

Threads that outnumber the cores take turns, so there the CPU time is the figure to read."""
    rows = []
    for group in (
        ["count 1e10 -t1", "count 1e10 -t2", "count 1e10 -t16"],
        ["count 1e11 -t2"],
        *([f"count 1e10 -t2 --poly {poly}"] for poly in ("n^2+n+1", "n^2-2", "2n^2-1", "n^2+n+41")),
        ["stats 1e10 -t2"],
    ):
        lines = [["stormer", *line.split(), "--memory", "8G"] for line in group]
        for line, time in zip(group, in_turn(group[0], [partial(program, x) for x in lines])):
            each = seconds(time.cpu / float(line.split()[1]))
            rows.append([f"`{line}`", seconds(time.wall), each])
    yield table(["command, with `--memory 8G`", "wall time", "CPU time per n"], rows)

    yield """## Kernels

CPU time with `--simd`. `scalar` is plain integer code, for checks and small counts. `cargo
bench -p stormer-sieve` times the parts of each."""
    trial = partial(subprocess.run, capture_output=True, check=False)
    kernels = ["avx512", "avx2", "neon", "scalar"]
    kernels = [k for k in kernels if not trial(["stormer", "count", "1", "--simd", k]).returncode]
    rows = []
    for line in (
        "count 3e8",
        "stats 5e7",
        "factor 1e12 1e12+3e4",
        "gaps 1e12 1e12+5e7",
        "gaps 1e12 1e12+1e7 --poly n^2+n+41",
    ):
        works = [partial(program, ["stormer", *line.split(), "--simd", k]) for k in kernels]
        rows.append([f"`{line}`", *(seconds(time.cpu) for time in in_turn(line, works))])
    yield table(["command", *(f"`{kernel}`" for kernel in kernels)], rows)


def parts() -> Iterator[str]:
    """Samples of runs that are too long to time whole."""
    yield """## Where the time goes

One whole window and samples of the tail, from the top decade of a run on two threads, in ns of
CPU time for each n. The examples `parts` and `stats_parts` of `stormer-count` print such rows,
and [method.md](../docs/method.md) explains the terms."""
    plan, sums = ["memory", "cut", "window width"], ["total", "cost model"]
    work = ["small primes", "large hits", "windows' roots", "tail hits", "tail's roots"]
    yield table(["count to", *plan, *work, *sums], []) + "\n" + output("parts 12 8")
    heads = ["statistics to", *plan, "windows", "tail", *sums]
    yield table(heads, []) + "\n" + output("stats_parts 12 8")


SECTIONS = {"features": features.report, "peers": peers.report, "machine": machine, "parts": parts}

if __name__ == "__main__":
    for index, section in enumerate([head, *(SECTIONS[name] for name in sys.argv[1:] or SECTIONS)]):
        print("\n" * (index > 0) + "\n\n".join(section()), flush=True)
