"""Progress, threads, Ctrl-C and fork."""

import io
import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import time

import pytest
from tqdm import tqdm

import stormer

# Each is far more work than a test waits for.
ENDLESS = [
    "stormer.count(10**13, **options)",
    "stormer.count(10**18 - 10**7, 10**18, **options)",
    "stormer.table(10**13, **options)",
    "stormer.run('a.stormer', to=10**13, **options)",
    "list(stormer.factors(10**17, 10**18, **options))",
    "stormer.is_stormer(10**17, 10**17 + 10**7, **options)",
    "stormer.factor_arrays(10**17, 10**17 + 10**6, **options)",
    "stormer.gaps(10**12, **options)",
    "stormer.prime_array(10**17, 10**17 + 10**9, **options)",
    "max(stormer.roots(10**15, **options))",
    "stormer.smooth(373, **options)",
    "stormer.arctan.find(12, primes=2000, to=10**9, **options)",
    "stormer.arctan.find(8, primes=10**4, to=10**7, top=10**4, **options)",
]


@pytest.mark.parametrize("call", ENDLESS)
def test_a_real_sigint_interrupts_within_a_second(call):
    program = f"""
import numpy, signal, stormer
signal.signal(signal.SIGINT, signal.default_int_handler)
options = dict(threads=1, memory="1G")
print("ready", flush=True)
try:
    {call}
except KeyboardInterrupt:
    print("interrupted", flush=True)
print(stormer.count(100))
"""
    with subprocess.Popen([sys.executable, "-c", program], stdout=subprocess.PIPE) as child:
        try:
            assert child.stdout.readline() == b"ready\n"
            time.sleep(0.4)
            child.send_signal(signal.SIGINT)
            sent = time.monotonic()
            assert child.stdout.readline() == b"interrupted\n"
            assert time.monotonic() - sent < 1
            assert child.stdout.read() == b"70\n"
        finally:
            child.kill()


def test_an_interrupted_run_keeps_its_work_and_frees_its_file():
    def interrupt(_share):
        if stormer.status("a.stormer").rows:
            assert stormer.status("a.stormer").state == "running"
            signal.raise_signal(signal.SIGINT)

    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        stormer.run("a.stormer", to=10**9, threads=1, progress=interrupt)
    signal.signal(signal.SIGINT, usual)
    status = stormer.status("a.stormer")
    assert status.state == "stopped" and 0 < status.share_done < 1 and status.rows
    assert stormer.run("a.stormer")[-1]["count"] == 700_184_485


def test_an_iterator_loses_nothing_to_an_exception():
    def fail(_share):
        raise ZeroDivisionError

    first, seen, failures = 10**18 - 600, [], 0
    lines = stormer.factors(first, 10**18, threads=1, progress=fail)
    while True:
        try:
            seen.append(next(lines)[0])
            time.sleep(0.06 * (len(seen) == 1))
        except ZeroDivisionError:
            failures += 1
        except StopIteration:
            break
    assert seen == list(range(first, 10**18 + 1)) and failures > 1


def test_progress_rises_to_one_on_the_calling_thread():
    told = []
    stormer.count(3 * 10**8, threads=1, progress=lambda x: told.append((x, threading.get_ident())))
    shares, threads = zip(*told)
    assert len(shares) > 1 and list(shares) == sorted(set(shares)) and shares[-1] == 1
    assert set(threads) == {threading.get_ident()}


@pytest.mark.parametrize("total", [None, 1, 12345])
def test_a_bar_is_filled(total):
    for passed in (lambda bar: bar, lambda bar: bar.update):
        with tqdm(total=total, file=(shown := io.StringIO())) as bar:
            stormer.count(5 * 10**7, progress=passed(bar))
            assert bar.n == bar.total == (total or 100)
        assert "100%" in shown.getvalue()
    with pytest.raises(TypeError, match="make one"):
        stormer.count(10, progress=tqdm)


def test_other_threads_run_meanwhile():
    counter = threading.Thread(target=stormer.count, args=[5 * 10**8], kwargs={"threads": 1})
    counter.start()
    turns = 0
    while counter.is_alive():
        time.sleep(0.001)
        turns += 1
    assert turns > 20


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_a_dropped_iterator_ends_its_threads():
    def threads():
        return set(os.listdir("/proc/self/task"))

    before = threads()
    lines = stormer.factors(10**18)
    assert next(lines) == (1, [2]) and threads() - before
    del lines
    deadline = time.monotonic() + 5
    while threads() - before:
        assert time.monotonic() < deadline


def work(n):
    primes = stormer.factor_arrays(n).primes
    return stormer.count(n), int(stormer.is_stormer(n).sum()), int(primes[0]), stormer.smooth(5)


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_children_of_fork_work_while_the_parent_does():
    expected = work(10**5)
    lines = stormer.factors(10**12, 10**13)
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.map_async(work, [10**5] * 4).get(60) == [expected] * 4
    assert next(lines)[0] == 10**12


def test_an_iterator_does_not_cross_a_fork():
    program = """
import os, stormer
lines = stormer.factors(10**18)
if os.fork() == 0:
    try:
        next(lines)
    except RuntimeError as error:
        print(error)
    del lines
    print(next(stormer.factors(70, 10**9)))
else:
    os.wait()
    print(next(lines))
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, timeout=60)
    refusal, *lines = done.stdout.splitlines()
    assert b"before a fork" in refusal and lines == [b"(70, [13, 13, 29])", b"(1, [2])"]
