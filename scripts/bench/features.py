"""Each feature on a small and a large input, through the shell, Rust and Python."""

import os
import shlex
import tempfile
from collections.abc import Iterable, Iterator

from measure import Time, call, in_turn, program, seconds, table

import stormer
from stormer import arctan

USUAL, EULER, LOPSIDED = "n^2+1", "n^2+n+41", "3n^2+5n+7"
MACHIN = "pi/4 = 4 t(5) - t(239)"
LONG_FORMULA = str(arctan.reduce(123456789012345, 987654321))


def length(items: Iterable[object]) -> int:
    """How many there are."""
    return sum(1 for _ in items)


# For each call of benches/calls.rs: its command, and the same in Python.
CALLS = {
    "count": ("count {a} {b}", lambda a, b, f: stormer.count(a, b, poly=f)),
    "count_primes": (
        "count {a} {b} --only prime",
        lambda a, b, f: stormer.count(a, b, poly=f, only="prime"),
    ),
    "table": ("table {b}", lambda _, b, f: stormer.table(b)[-1]["count"]),
    "run": ("run {text} --to {b}", lambda _, b, path: stormer.run(path, to=b)[-1]["count"]),
    "plot": (
        "plot --run {text} -o x.svg",
        lambda a, b, path: len(stormer.plot(path).svg.encode()),
    ),
    "stats": (
        "stats {a} {b} --by omega",
        lambda a, b, f: len(stormer.stats(a, b, by="omega", poly=f)),
    ),
    "factor": ("factor {a} {b}", lambda a, b, _: len(stormer.factor_arrays(a, b).low)),
    "list": ("list {a} {b}", lambda a, b, _: int(stormer.is_stormer(a, b).sum())),
    "primes": ("list {a} {b} --only prime", lambda a, b, f: len(stormer.prime_array(a, b, poly=f))),
    "gaps": ("gaps {a} {b}", lambda a, b, f: len(stormer.gaps(a, b, poly=f))),
    "explain": ("explain {a}", lambda a, *_: stormer.factor(a)[-1]),
    "roots": ("root {a} {b}", lambda a, b, _: length(stormer.roots(a, b))),
    "squares": ("squares {a}", lambda a, *_: stormer.two_squares(a)[0]),
    "heuristic": ("heuristic {a}", None),
    "reduce": ("arctan reduce {a}/{b}", lambda a, b, _: len(str(arctan.reduce(a, b)))),
    "check": ("arctan check {text}", lambda a, b, text: int(arctan.check(text).is_true)),
    "pi": ("arctan pi {a}", None),
    "find": ("arctan find --terms {a}", lambda a, *_: len(arctan.find(a))),
    "smooth": ("smooth {a}", lambda a, b, _: len(stormer.smooth(a, to=b or None))),
}

CASES = [
    ("count", "1", "3e6", USUAL),
    ("count", "1", "3e9", USUAL),
    ("count", "1", "3e9", EULER),
    ("count", "1", "3e8", LOPSIDED),
    ("count", "3e13", "3e13+2e5", USUAL),
    ("count_primes", "1", "3e6", USUAL),
    ("count_primes", "3e13", "3e13+5e8", USUAL),
    ("table", "1", "3e6", USUAL),
    ("table", "1", "3e9", USUAL),
    ("run", "1", "3e6", "FILE"),
    ("run", "1", "3e9", "FILE"),
    ("plot", "0", "0", "bench-results/everest-harman/n2+1.stormer"),
    ("plot", "0", "0", "bench-results/1e13.stormer"),
    ("stats", "1", "3e6", USUAL),
    ("stats", "1", "3e8", USUAL),
    ("factor", "1", "3e4", USUAL),
    ("factor", "3e8", "3.2e8", USUAL),
    ("factor", "3e15", "3e15+1e4", USUAL),
    ("explain", "70", "0", USUAL),
    ("explain", "7e17+3", "0", USUAL),
    ("list", "1", "3e4", USUAL),
    ("list", "3e9", "3.2e9", USUAL),
    ("primes", "1", "3e4", USUAL),
    ("primes", "3e11", "3e11+5e8", USUAL),
    ("primes", "3e11", "3e11+1e8", EULER),
    ("gaps", "1", "3e6", USUAL),
    ("gaps", "1", "1e9", USUAL),
    ("gaps", "1", "5e8", EULER),
    ("roots", "5", "3e4", USUAL),
    ("roots", "3e11", "3e11+3e8", USUAL),
    ("squares", "13", "0", USUAL),
    ("squares", "1e30+57", "0", USUAL),
    ("heuristic", "3e2", "0", USUAL),
    ("heuristic", "9e4", "0", USUAL),
    ("reduce", "239", "1", USUAL),
    ("reduce", "7e17+3", "3e16+1", USUAL),
    ("check", "0", "0", MACHIN),
    ("check", "0", "0", LONG_FORMULA),
    ("pi", "3e3", "0", USUAL),
    ("pi", "1e6", "0", USUAL),
    ("find", "3", "0", USUAL),
    ("find", "9", "0", USUAL),
    ("smooth", "61", "0", USUAL),
    ("smooth", "233", "0", USUAL),
    ("smooth", "3e4", "3e8", USUAL),
]


def number(text: str) -> int:
    """A sum of numbers such as 3.2e8, exactly."""
    terms = (term.partition("e") for term in text.split("+"))
    return sum(
        round(10 * float(digits)) * 10 ** int(power or 0) // 10 for digits, _, power in terms
    )


def row(name: str, first: str, last: str, text: str, folder: str) -> list[str]:
    """The command, and its three times."""
    (command, function), a, b = CALLS[name], number(first), number(last)
    command += f" --poly {text}" * (text in (EULER, LOPSIDED))
    command += " --to {b}" * (name == "smooth" and b > 0)

    def argument() -> str:
        return os.path.join(tempfile.mkdtemp(dir=folder), "run") if text == "FILE" else text

    def shell() -> Time:
        line = shlex.split(command.format(a=first, b=last, text=shlex.quote(argument())))
        line = [os.path.join(folder, word) if word.endswith(".svg") else word for word in line]
        return program(["stormer", *line], keep=name.startswith("count"))

    def rust() -> Time:
        wall, answer = program(["calls", name, str(a), str(b), argument()]).answer.split()
        return Time(float(wall), answer=answer)

    def python() -> Time:
        third = argument()
        return call(lambda: function(a, b, third))

    terms = f"({text.count('t(')} terms)"
    shown = command.format(a=first, b=last, text=terms if name == "check" else text)
    times = in_turn(shown, [shell, rust, python] if function else [shell, rust])
    return [f"`{shown}`", *(seconds(time.wall) for time in times), *[""] * (not function)]


def report() -> Iterator[str]:
    """The section."""
    yield """## Every feature

Wall times with the default options. The shell's include starting the program and writing the
text to the null device. Rust and Python make the call that gives the same result in bulk, such
as `factor_chunks` and `factor_arrays`."""
    with tempfile.TemporaryDirectory() as folder:
        yield table(["command", "shell", "Rust", "Python"], (row(*case, folder) for case in CASES))
