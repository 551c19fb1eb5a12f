"""stormer beside other programs, on one thread."""

import shutil
from collections.abc import Callable, Iterator
from functools import partial

import flint
from features import number
from measure import Time, call, in_turn, program, seconds, table

# It works on the n from the first to the last, and gives an answer that is cheap to compare.
Peer = Callable[[int, int], Time]


def pari(code: str) -> Peer:
    """A program of PARI/GP in a and b."""
    line = ["gp", "-q", "-f", "-s", "256M"]
    return lambda a, b: program(line, stdin=f"a={a};b={b};print({code})")


def flint_factor(a: int, b: int) -> Time:
    """The primes of all the values, with their repeats."""
    return call(lambda: sum(k for n in range(a, b + 1) for _, k in flint.fmpz(n * n + 1).factor()))


def gnu_factor(a: int, b: int) -> Time:
    """The same."""
    time = program(["factor", *(str(n * n + 1) for n in range(a, b + 1))])
    return time._replace(answer=time.answer.count(" "))


def recount(a: int, b: int) -> Time:
    """The values that pass a Fermat test."""
    line = ["env", "OMP_NUM_THREADS=1", "recount-primes", str(a - 1), str(b), str(b - a + 1)]
    time = program(line)
    return time._replace(answer=time.answer.split(",")[-1])


def spaces(text: str) -> int:
    """The primes in lines of factors, or the lines of roots."""
    return text.count(" ")


def lines(text: str) -> int:
    """The n of a list."""
    return len(text.split())


FACTORING = {
    "FLINT": flint_factor,
    "GNU `factor`": gnu_factor,
    "PARI/GP": pari("sum(n=a,b,bigomega(n^2+1))"),
}

# The command, its range, what to make of its output, and the peers with the n that they take.
CASES: list[tuple[str, str, str, Callable[[str], object], dict[str, Peer], int]] = [
    (
        "count",
        "1",
        "1e8",
        int,
        {"the textbook sieve": lambda _, b: program(["textbook", str(b)])},
        10**8,
    ),
    ("factor", "9.9e8", "1e9", spaces, FACTORING, 10**4),
    ("factor", "1e12", "1e12+1e5", spaces, FACTORING, 10**3),
    (
        "list --only prime",
        "1e12",
        "1e12+1e9",
        lines,
        {"PARI/GP": pari("sum(n=a,b,ispseudoprime(n^2+1))")},
        10**6,
    ),
    (
        "count --only prime",
        "1e12+1",
        "1e12+1e9",
        int,
        {"`recount-primes.c`, which proves nothing": recount},
        10**9,
    ),
    (
        "list --only prime --poly n^2+n+41",
        "1e12",
        "1e12+1e8",
        lines,
        {"PARI/GP": pari("sum(n=a,b,ispseudoprime(n^2+n+41))")},
        3 * 10**5,
    ),
    (
        "root",
        "1e12",
        "1e12+1e8",
        spaces,
        {"PARI/GP": pari("k=0;forprimestep(p=a,b,Mod(1,4),sqrt(Mod(-1,p));k++);k")},
        10**7,
    ),
]


def rows() -> Iterator[list[str]]:
    """A row for each peer. It takes the last n of the range, where stormer must agree."""
    for command, first, last, read, peers, sample in CASES:
        a, b, line = number(first), number(last), ["stormer", *command.split(), "-t1"]
        if "recount-primes" in str(peers) and not shutil.which("recount-primes"):
            continue
        answer = read(program([*line, str(b - sample + 1), str(b)]).answer)
        works = [
            lambda: program([*line, first, last], keep=False)._replace(answer=answer),  # noqa: B023
            *(partial(peer, b - sample + 1, b) for peer in peers.values()),
        ]
        own, *others = in_turn(command, works)
        ours = own.cpu / (b - a + 1)
        for index, (name, time) in enumerate(zip(peers, others)):
            shown = [f"`{command} {first} {last}`", seconds(ours)] if index == 0 else ["", ""]
            ratio = time.cpu / sample / ours
            ratio = f"{ratio:.{2 if ratio < 10 else 0}f}"
            yield [shown[0], name, shown[1], seconds(time.cpu / sample), ratio]
    own, other = in_turn(
        "pi",
        [
            lambda: program(["stormer", "arctan", "pi", "1e6", "-t1"]),
            lambda: pari('localprec(a+20);strjoin(["3.",floor((Pi-3)*10^a)])')(10**6, 0),
        ],
    )
    times = [seconds(time.cpu / 1e6) for time in (own, other)]
    yield ["`arctan pi 1e6`", "PARI/GP, by no arctangents", *times, f"{other.cpu / own.cpu:.2f}"]


def report() -> Iterator[str]:
    """The section."""
    yield """## Beside peers

CPU time for each number of the range, or each digit, on one thread. A peer that takes one
number at a time is timed on the last ones of the range. The textbook sieve divides out each
prime: it is the example `textbook` of `stormer-sieve`."""
    yield table(["command", "peer", "stormer", "the peer", "ratio"], rows(), texts=2)
