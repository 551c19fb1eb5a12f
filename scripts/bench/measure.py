"""Times a program or a call, and writes tables of times."""

import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

# A figure is the median of so many rounds, unless they pass so many seconds.
ROUNDS, PATIENCE = 5, 2


class Time(NamedTuple):
    """Seconds, and what the work gave."""

    wall: float
    cpu: float = 0
    answer: object = None


Work = Callable[[], Time]


def program(line: Sequence[str], *, stdin: str = "", keep: bool = True) -> Time:
    """Run a program. Its output is the answer, or goes to the null device."""
    start, output = time.perf_counter(), subprocess.PIPE if keep else subprocess.DEVNULL
    with subprocess.Popen(
        line, stdin=subprocess.PIPE, stdout=output, stderr=subprocess.DEVNULL, text=True
    ) as child:
        child.stdin.write(stdin)
        child.stdin.close()
        answer = child.stdout.read().strip() if keep else None
        _, status, usage = os.wait4(child.pid, 0)
    if status:
        sys.exit(f"failed: {' '.join(line)}")
    cpu = usage.ru_utime + usage.ru_stime
    return Time(time.perf_counter() - start, cpu, answer)


def call(work: Callable[[], object]) -> Time:
    """Call a function in this process."""
    wall, cpu = time.perf_counter(), time.process_time()
    answer = work()
    return Time(time.perf_counter() - wall, time.process_time() - cpu, answer)


def in_turn(name: str, works: Sequence[Work]) -> list[Time]:
    """The median times of works that take turns. All the answers that are given must agree."""
    print(f"measuring: {name}", file=sys.stderr)
    rounds, start = [], time.monotonic()
    while len(rounds) < ROUNDS and time.monotonic() - start < PATIENCE * len(works):
        rounds.append([work() for work in works])
    answers = {str(time.answer) for times in rounds for time in times} - {"None"}
    if len(answers) > 1:
        sys.exit(f"wrong answer: {name} gave {sorted(answer[:60] for answer in answers)}")
    return [
        Time(*(statistics.median(time[field] for time in times) for field in range(2)))
        for times in zip(*rounds)
    ]


def seconds(value: float) -> str:
    """Two or three digits, with a unit."""
    units = ((1, "s"), (1e-3, "ms"), (1e-6, "µs"), (1e-9, "ns"))
    size, unit = next((each for each in units if value >= each[0]), units[-1])
    return f"{value / size:.{1 if value < 10 * size else 0}f} {unit}"


def table(heads: Sequence[str], rows: Iterable[Sequence[str]], texts: int = 1) -> str:
    """Markdown, with figures after so many columns of text."""
    rule = ["---"] * texts + ["--:"] * (len(heads) - texts)
    return "\n".join(f"| {' | '.join(row)} |" for row in [heads, rule, *rows])
