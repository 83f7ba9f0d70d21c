"""A function must give one message one digest."""

import hashlib
import itertools
import json
import multiprocessing
import os
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import pytest
from qhfm_rs import analysis
from support import cli, posix_only


def never_reset():
    hasher = hashlib.md5()
    return lambda data: hasher.update(data) or hasher.digest()


def after_the_last():
    last = [b""]

    def function(data):
        digest, last[0] = hashlib.md5(last[0] + data).digest(), data
        return digest

    return function


def counted():
    numbers = itertools.count()
    return lambda data: hashlib.md5(b"%d" % next(numbers) + data)


CHANGING = {
    "random": lambda: lambda _: os.urandom(32),
    "random for short messages": lambda: (
        lambda d: os.urandom(16) if len(d) == 2 else hashlib.md5(d)
    ),
    "never reset": never_reset,
    "after the last": after_the_last,
    "counted": counted,
}


@pytest.mark.parametrize("name", CHANGING)
def test_it_fails_with_its_cause_and_still_gets_a_report(name, caplog):
    report = analysis.analyze([CHANGING[name](), "md5"], draws=50)
    finding = report.results[0].findings["determinism"]
    assert finding.passed is False and len(set(finding.details["digests"])) == 2
    assert report["md5"].passed["determinism"] and "from call to call" in caplog.text
    summary = " ".join(report.to_text().split("Summary")[1].split())
    assert "fails determinism, as it gives one message different digests from call to" in summary
    assert "from call to call" in report.to_csv() and json.dumps(report.to_dict(), allow_nan=False)


def test_it_is_told_before_the_long_work(caplog):
    told = []
    analysis.analyze(lambda _: told.append(bool(caplog.text)) or os.urandom(8), draws=50)
    assert told.index(True) < 60


def test_it_fails_even_if_the_test_is_left_out():
    report = analysis.analyze([lambda _: os.urandom(32), "md5"], draws=50, tests="paper")
    assert [result.passed.get("determinism") for result in report.results] == [False, None]
    assert "changed digests" in report.to_text() and len(report["md5"].passed) == 4


def test_the_other_runs_say_so_too(caplog):
    analysis.sensitivity(lambda _: os.urandom(32))
    assert "from call to call" in caplog.text
    sweep = analysis.sweep({"n": [8]}, lambda n: lambda _: os.urandom(n), draws=9, tests="paper")
    assert "A point fails determinism, as" in " ".join(sweep.to_text().split())


def test_its_digests_are_not_taken_from_the_cache(caplog):
    """A count gives the same in each run, if each makes the same calls."""
    reports = [analysis.analyze(counted(), draws=50, cache=cache) for cache in ["c", "c", None]]
    assert reports[0] == reports[1] == reports[2] and "cache c is not used" in caplog.text


def by_process(data):
    return hashlib.md5(b"%d" % os.getpid() + data)


@posix_only
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_an_executor_shows_a_digest_that_depends_on_the_process():
    with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as pool:
        report = analysis.analyze(by_process, draws=9, executor=pool)
    assert "different processes" in report["by_process"].findings["determinism"].details["cause"]


MINE = """
import hashlib, multiprocessing, os, time
import numpy as np
from qhfm_rs.analysis import Hash
print("loaded")
KEY = np.random.default_rng().bytes(8)
salted = lambda data: hashlib.md5(b"%d" % hash(data))
keyed = lambda data: hashlib.md5(KEY + data)
first = {}
sticky = Hash(lambda data: hashlib.md5(first.setdefault(0, data) + data), bits=128)
def alone(data):
    if multiprocessing.parent_process():
        os._exit(1) if os.path.exists("die") else time.sleep(9999)
    return hashlib.md5(data)
"""


@pytest.mark.parametrize("processes", [1, pytest.param(2, marks=pytest.mark.host_only)])
def test_the_command_always_tries_another_process(processes):
    Path("mine.py").write_text(MINE)
    names = ["-amine.py:salted", "-amine.py:keyed", "-amine.py:sticky", "-ahashlib:md5"]
    options = ["--draws=9", "--json", f"--processes={processes}"]
    done = cli("analyze", *names, *options, env={"PYTHONHASHSEED": "random"})
    results = json.loads(done.stdout)["results"]
    assert [result["passed"]["determinism"] for result in results] == [False] * 3 + [True]
    assert done.returncode == 0 and done.stderr.count(b"look for Python's hash()") == 3
    assert processes > 1 or done.stderr.count(b"loaded") == 1


@pytest.mark.host_only
@pytest.mark.parametrize("dies", [True, False])
def test_a_function_that_runs_in_no_other_process_still_gets_its_report(dies):
    Path("mine.py").write_text(MINE)
    Path("die" if dies else "hang").touch()
    done = cli("analyze", "-a", "mine.py:alone", "--draws=9")
    assert done.returncode == 0 and b"can't check that alone gives the same" in done.stderr


def test_a_function_that_refuses_every_awkward_message_is_not_judged():
    answers = [bytes(16)]  # For the first call, which only finds the digest's length.
    result = analysis.analyze(lambda _: answers.pop(), draws=2, tests="determinism").results[0]
    assert "refuses all" in result.not_judged["determinism"] and result.passed == {}
