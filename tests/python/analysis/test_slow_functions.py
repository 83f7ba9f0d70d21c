"""Failing early, choosing tests, other processes and the cache."""

import hashlib
import json
import multiprocessing
import pickle
import sqlite3
import subprocess
import sys
import zlib
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest
from qhfm_rs import analysis
from qhfm_rs.analysis import Hash
from support import FIXTURES, QHFM, cli, optional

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
    assert (
        list(analysis.analyze(hashes[1], draws=200, tests=advised).results[0].not_judged) == needing
    )


def test_a_bare_function_keeps_its_exception_with_the_advice():
    with pytest.raises(IndexError) as caught:
        analysis.analyze(counting([], lambda data: len(data) == 1))
    assert "--tests" in caught.value.__notes__[-1] and "takes_bits" not in str(
        caught.value.__notes__
    )


@pytest.fixture(scope="module")
def whole():
    return analysis.analyze(CRC, draws=200)


@pytest.mark.parametrize("tests", ["paper", "sensitivity", ["By length"], "block_sum,rank"])
def test_the_chosen_tests_find_the_same_and_the_rest_are_not_judged(whole, tests):
    report = analysis.analyze(CRC, draws=200, tests=tests)
    (result,) = report.results
    chosen = {"paper": PAPER, "['By length']": ["by_length"]}.get(str(tests)) or tests.split(",")
    assert list(result.passed) == chosen and len(result.not_judged) == 9 - len(chosen)
    assert all(result.findings[test] == whole.results[0].findings[test] for test in chosen)
    assert report.to_text().count("not judged") == 9 - len(chosen)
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
    assert len(calls) == 4
    analysis.analyze(Hash(counting(calls), bits=128), draws=100, tests="paper")
    assert len(calls) <= 4 + 204 and min(map(len, calls)) > 32
    with pytest.raises(ValueError, match="unknown test 'avalanche': choose from sensitivity"):
        analysis.analyze(tests="avalanche")


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("method", [*multiprocessing.get_all_start_methods(), "threads"])
def test_an_executor_gives_the_same_report(whole, method):
    context = method != "threads" and multiprocessing.get_context(method)
    with ProcessPoolExecutor(2, context) if context else ThreadPoolExecutor(2) as executor:
        assert analysis.analyze(CRC, draws=200, executor=executor) == whole
        if context:
            with pytest.raises((pickle.PicklingError, AttributeError), match="top of a module"):
                analysis.analyze(counting([]), draws=200, executor=executor)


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
    if data[0] == 0 and len(data) == 1:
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
    alone, (calls,) = cli(*arguments), calls_by_process()
    assert cli(*arguments, "--processes=2").stdout == alone.stdout
    assert min(counts := calls_by_process()) < 99 < calls / 2 < sum(counts) <= calls
    late = ["analyze", "-a", "mine.py:late", "--draws=999", "--processes=2"]
    assert b"KeyError: 7 (mine.py, line 14)" in cli(*late).stderr
    Path("die").touch()
    assert (done := cli(*late)).returncode == 1 and b"a worker died" in done.stderr


def test_a_killed_run_goes_on_from_its_cache():
    Path("mine.py").write_text(MINE)
    arguments = ["analyze", "-a", "mine.py:slow", "--draws=100", "--json"]
    expected, (calls,) = cli(*arguments).stdout, calls_by_process()
    Path("slow").touch()
    with subprocess.Popen([*QHFM, *arguments, "--cache=c"], stderr=subprocess.PIPE) as process:
        assert any(b"stuck" in line for line in process.stderr)
        process.kill()
    Path("slow").unlink()
    calls_by_process()
    assert cli(*arguments, "--cache=c").stdout == expected
    assert calls / 2 < sum(calls_by_process()) < calls - 99
    assert cli(*arguments, "--cache=c").stdout == expected and sum(calls_by_process()) < 70


SOURCE = """
import hashlib
RARE, SALT = -1, [b""]
def helper(data):
    return data
def mine(data):
    return hashlib.md5(helper(data) + SALT[0] + b"x" * (data[0] == RARE and len(data) == 1))
"""


@pytest.mark.parametrize(
    "edit",
    [
        ("-1,", "0,"),
        ("return data", "return data * (data != bytes(1))"),
        ('[b""]', '[b"salt"]'),
        ("md5", "sha1"),
    ],
    ids=["a constant", "a helper", "data", "the length"],
)
def test_an_edited_function_gets_no_old_digest(edit):
    reports = []
    for source in (SOURCE, SOURCE.replace(*edit), SOURCE):
        exec(compile(source, "mine.py", "exec"), names := {})
        reports.append(analysis.analyze(names["mine"], draws=999, cache="c"))
        assert reports[-1] == analysis.analyze(names["mine"], draws=999)
    assert reports[0] != reports[1]


def test_a_failed_run_keeps_what_it_had():
    calls, limit = [], [500]
    function = Hash(counting(calls, lambda _: len(calls) > limit[0]), bits=128)
    with pytest.raises(ValueError, match="IndexError"):
        analysis.analyze(function, draws=100, cache="c")
    limit[0], first = sys.maxsize, set(calls)
    calls.clear()
    analysis.analyze(function, draws=100, cache="c")
    assert len(first & set(calls)) < 99


def test_a_cache_in_the_first_format_serves_every_digest():
    Path("c").write_bytes((FIXTURES / "v1.cache").read_bytes())
    with ThreadPoolExecutor() as refusing:
        pass
    settings = {"draws": 40, "seed": 7, "tests": "paper"}
    report = analysis.analyze(CRC, cache="c", executor=refusing, **settings)
    assert report == analysis.analyze(CRC, **settings)
    with pytest.raises(RuntimeError, match="after shutdown"):
        analysis.analyze(CRC, cache="empty", executor=refusing, **settings)


def changed_by(statement):
    def change(path):
        with closing(sqlite3.connect(path)) as connection:
            connection.executescript(statement)

    return change


def flip_a_digest(path):
    with closing(sqlite3.connect(path)) as connection:
        (digest,) = connection.execute("SELECT digest FROM digests LIMIT 1").fetchone()
    path.write_bytes(path.read_bytes().replace(digest, digest[::-1]))


@pytest.mark.parametrize(
    ("cause", "spoil"),
    [
        ("not a cache", lambda path: path.write_text("my thesis")),
        ("not a cache", changed_by("PRAGMA application_id = 0; PRAGMA journal_mode = WAL")),
        ("later release", changed_by("PRAGMA user_version = 2")),
        ("damaged", changed_by("DROP TABLE shelves")),
        ("damaged", lambda path: path.write_bytes(path.read_bytes()[:-5000])),
        ("damaged", flip_a_digest),
    ],
)
def test_a_file_that_is_damaged_or_not_ours_is_left_alone(cause, spoil):
    analysis.analyze(hashlib.md5, draws=50, cache=(path := Path("c")))
    spoil(path)
    before = path.read_bytes()
    with pytest.raises(ValueError, match=cause):
        analysis.analyze(hashlib.md5, draws=50, cache=path)
    assert (path.read_bytes(), list(Path().iterdir())) == (before, [path])
