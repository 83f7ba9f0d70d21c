"""Failing early, choosing tests, and other processes."""

import hashlib
import json
import multiprocessing
import pickle
import subprocess
import threading
import time
import zlib
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial
from pathlib import Path

import pytest
from qhfm_rs import analysis
from qhfm_rs.analysis import Hash
from support import QHFM, cli, optional, posix_only

CRC = Hash(zlib.crc32, bits=32)
PAPER = ["sensitivity", "diffusion", "uniformity", "collisions"]


def counting(calls, is_refused=lambda _: False):
    def function(message):
        calls.append(message)
        if is_refused(message):
            raise IndexError("no")
        return hashlib.md5(repr(message).encode())

    return function


@pytest.mark.parametrize(
    ("is_refused", "needing"),
    [
        (lambda bits: len(bits) % 2, ["sensitivity"]),
        (lambda bits: len(bits) < 64, ["by_length", "block_sum"]),
    ],
)
def test_an_awkward_message_fails_before_any_long_work(is_refused, needing):
    before, calls = [], []
    hashes = [counting(before), Hash(counting(calls, is_refused), takes_bits=True)]
    with pytest.raises(ValueError, match=f"Only the tests? {' and '.join(needing)} need") as caught:
        analysis.analyze(hashes)
    assert len(before) < 40 and len(calls) < 40
    advised = str(caught.value).split("--tests ")[1].split(", or")[0]
    result = analysis.analyze(hashes[1], draws=200, tests=advised).results[0]
    assert list(result.left_out) == needing and "message_bytes" in str(caught.value)


@pytest.mark.parametrize("size", [3, 99])
def test_the_shortest_and_the_longest_drawn_are_awkward(size):
    calls, corpus = [], [b"a" * 3, b"c" * 99, *(b"%019d" % n for n in range(30))]
    function = counting(calls, lambda message: len(message) == size)
    with pytest.raises(IndexError):
        analysis.analyze(function, corpus=corpus, draws=300, tests="diffusion")
    assert len(calls) < 10


def test_a_bare_function_keeps_its_exception_with_the_advice():
    with pytest.raises(IndexError) as caught:
        analysis.analyze(counting([], lambda data: len(data) == 1))
    assert "--tests" in caught.value.__notes__[-1] and "takes_bits" not in str(
        caught.value.__notes__
    )


@pytest.fixture(scope="module")
def whole():
    return analysis.analyze(CRC, draws=200)


@pytest.mark.parametrize(
    "tests", ["paper", "sensitivity", ["By length"], "block_sum,rank", "lookalikes", "determinism"]
)
def test_the_chosen_tests_find_the_same_and_the_rest_are_not_judged(whole, tests):
    report = analysis.analyze(CRC, draws=200, tests=tests)
    (result,) = report.results
    chosen = {"paper": PAPER, "['By length']": ["by_length"]}.get(str(tests)) or tests.split(",")
    assert list(result.passed) == chosen and len(result.not_judged) == 14 - len(chosen)
    assert all(result.findings[test] == whole.results[0].findings[test] for test in chosen)
    assert report.to_text().count("not judged") == 14 - len(chosen)
    assert (
        ("Table 2" in report.to_markdown())
        == ("tab:qhfm-2" in report.to_latex())
        == (tests == "paper")
    )
    assert "left out" in report.to_csv() and json.dumps(report.to_dict(), allow_nan=False)
    assert pickle.loads(pickle.dumps(report)) == report and "Summary" in report._repr_html_()


def test_a_test_that_is_left_out_costs_no_hashing():
    calls = []
    analysis.analyze(Hash(counting(calls), bits=128), tests="sensitivity")
    assert len(set(calls)) == 4 and len(calls) == 2 * 4  # Each is checked once more.
    analysis.analyze(Hash(counting(calls), bits=128), draws=100, tests="paper")
    assert len(set(calls)) <= 4 + 204 and len(calls) < 230 and min(map(len, calls)) > 32
    with pytest.raises(ValueError, match="unknown test 'poker': choose from sensitivity"):
        analysis.analyze(tests="poker")


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("method", [*multiprocessing.get_all_start_methods(), "threads"])
def test_an_executor_gives_the_same_report(whole, method):
    context = method != "threads" and multiprocessing.get_context(method)
    with ProcessPoolExecutor(2, context) if context else ThreadPoolExecutor(2) as executor:
        assert analysis.analyze(CRC, draws=200, executor=executor) == whole
        if context:
            with pytest.raises((pickle.PicklingError, AttributeError), match="top of a module"):
                analysis.analyze(counting([]), draws=200, executor=executor)


class TwoArguments(Exception):
    def __init__(self, length, advice):
        super().__init__(f"{length} bytes: {advice}")


class Locked(Exception):
    def __init__(self, length, advice):
        super().__init__(f"{length} bytes: {advice}")
        self.lock = threading.Lock()


def raising(kind, data):
    """Only on a message that is none of the awkward ones, which are hashed in this process."""

    class Local(TwoArguments):
        pass

    if data == b"\0":
        raise {"Local": Local, "OSError": OSError, **globals()}[kind](2, "pad it")
    return hashlib.md5(data)


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize(
    ("name", "kind", "text"),
    [
        ("TwoArguments", TwoArguments, "2 bytes: pad it"),
        ("Locked", Locked, "2 bytes: pad it"),
        ("OSError", FileNotFoundError, "[Errno 2] pad it"),
        ("Local", ValueError, "partial failed on a message of 1 bytes: Local: 2 bytes: pad it ("),
    ],
)
@posix_only
def test_an_exception_comes_back_from_a_worker_whole(name, kind, text):
    pool = ProcessPoolExecutor(1, multiprocessing.get_context("fork"))
    with pool, pytest.raises(kind) as caught:
        analysis.analyze(partial(raising, name), draws=999, tests="by_length", executor=pool)
    assert str(caught.value).startswith(text) and "in raising" in str(caught.value.__cause__)
    assert caught.value.__notes__ == ["partial failed on a message of 1 bytes"]


def test_a_slow_function_comes_back_from_a_worker_call_by_call(monkeypatch):
    """By a clock that only the hash moves. What a task holds back, a killed run would lose."""
    calls, sizes = [], []

    class Counting(Executor):
        def submit(self, function, *arguments):
            before, future = len(calls), Future()
            future.set_result(function(*arguments))
            sizes.append(len(calls) - before)
            return future

    monkeypatch.setattr(time, "monotonic", lambda: len(calls) / 2)
    report = analysis.analyze(counting(calls), draws=100, tests="paper", executor=Counting())
    assert max(sizes) == 1 and sum(sizes) > 190
    assert report == analysis.analyze(counting([]), draws=100, tests="paper")


def test_a_dask_cluster_gives_the_same_report(whole):
    distributed = optional("dask.distributed")
    settings = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": None}
    with distributed.Client(host="127.0.0.1", **settings) as client:
        assert analysis.analyze(CRC, draws=200, executor=client.get_executor()) == whole
        with pytest.raises(TypeError, match="get_executor"):
            analysis.analyze(CRC, executor=client)


MINE = """
import hashlib, os, sys, time
print("loaded")

def log(data):
    with open(f"calls-{os.getpid()}", "ab", 0) as file:
        file.write(b".")
    return hashlib.md5(data)

logged = lambda data: log(data)

def late(data):
    if data == b"\\0":
        os._exit(3) if os.path.exists("die") else {}[7]
    return hashlib.md5(data)

def slow(data):
    while os.path.exists("slow") and os.path.getsize("slow") > 300:
        print("stuck", file=sys.stderr, flush=True)
        time.sleep(9)
    if os.path.exists("slow"):
        open("slow", "a").write(".")
        time.sleep(0.005)
    return log(data)
"""


def calls_by_process():
    counts = [path.stat().st_size for path in Path().glob("calls-*")]
    for path in Path().glob("calls-*"):
        path.unlink()
    return counts


def test_the_commands_processes():
    Path("mine.py").write_text(MINE)
    arguments = ["analyze", "-a", "mine.py:logged", "--draws=300", "--json"]
    alone, (checked, calls) = cli(*arguments), sorted(calls_by_process())
    assert 10 < checked < 40
    assert cli(*arguments, "--processes=2").stdout == alone.stdout
    assert min(counts := calls_by_process()) < 99 < calls / 2 < sum(counts) == calls + checked
    late = ["analyze", "-a", "mine.py:late", "--draws=999", "--processes=2"]
    assert b"KeyError: 7 (mine.py, line 14)" in cli(*late).stderr
    Path("die").touch()
    assert (done := cli(*late)).returncode == 1 and b"a worker died" in done.stderr


def test_a_killed_run_goes_on_from_its_cache():
    Path("mine.py").write_text(MINE)
    arguments = ["analyze", "-a", "mine.py:slow", "--draws=100", "--json"]
    expected, calls = cli(*arguments).stdout, sum(calls_by_process())
    Path("slow").touch()
    with subprocess.Popen([*QHFM, *arguments, "--cache=c"], stderr=subprocess.PIPE) as process:
        assert any(b"stuck" in line for line in process.stderr)
        process.kill()
    Path("slow").unlink()
    calls_by_process()
    assert cli(*arguments, "--cache=c").stdout == expected
    assert calls / 2 < sum(calls_by_process()) < calls - 99
    assert cli(*arguments, "--cache=c").stdout == expected and sum(calls_by_process()) < 120
