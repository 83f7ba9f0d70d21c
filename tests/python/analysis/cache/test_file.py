"""The cache's file: damage, locks and a full disk."""

import hashlib
import json
import signal
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest
from caches import CRC, FEW, rows
from qhfm_rs import analysis
from qhfm_rs.analysis import Hash
from qhfm_rs.analysis._hashes.cache import store
from support import posix_only, python, shell


def changed_by(statement):
    def change(path):
        with closing(sqlite3.connect(path)) as connection:
            connection.executescript(statement)

    return change


def miscount_the_free_pages(path):
    """Every query still works, so only SQLite's own check sees it."""
    data = path.read_bytes()
    path.write_bytes(data[:36] + (1).to_bytes(4) + data[40:])


def flip_a_digest(path):
    with closing(sqlite3.connect(path)) as connection:
        (digest,) = connection.execute("SELECT digest FROM digests LIMIT 1").fetchone()
    path.write_bytes(path.read_bytes().replace(digest, digest[::-1]))


@pytest.mark.parametrize(
    ("cause", "spoil"),
    [
        ("not a cache", lambda path: path.write_text("my thesis")),
        ("not a cache", changed_by("PRAGMA application_id = 0; PRAGMA journal_mode = WAL")),
        ("not a cache", lambda path: path.write_text("x")),
        ("later release", changed_by("PRAGMA user_version = 4")),
        ("damaged", changed_by("DROP TABLE shelves")),
        ("damaged", lambda path: path.write_bytes(path.read_bytes()[:-5000])),
        ("damaged", changed_by("DROP TABLE origins")),
        ("damaged", lambda path: path.write_bytes(path.read_bytes().replace(b"title", b"tilte"))),
        ("damaged", flip_a_digest),
        ("damaged", miscount_the_free_pages),
    ],
)
def test_a_file_that_is_damaged_or_not_ours_is_left_alone(cause, spoil):
    analysis.analyze(hashlib.md5, **FEW, cache=(path := Path("c")))
    spoil(path)
    before = path.read_bytes()
    with pytest.raises(ValueError, match=cause):
        analysis.analyze(hashlib.md5, **FEW, cache=path)
    assert (path.read_bytes(), list(Path().iterdir())) == (before, [path])


@posix_only
@pytest.mark.parametrize("blocks", [0, 100])
def test_a_full_disk_costs_a_warning_and_no_function(blocks):
    command = "qhfm analyze -a hashlib:md5 -a hashlib:sha1 -a hashlib:sha256 --draws 2000 --json"
    done = shell(f"ulimit -f {blocks}; {command} --processes 1 --cache c")
    assert done.returncode == 0 and done.stderr.count(b"so the run goes on without") == 1
    assert len(json.loads(done.stdout)["results"]) == 3
    assert shell(f"{command} --cache c").stdout == done.stdout


@pytest.fixture
def other_process():
    analysis.analyze(CRC, cache="c", **FEW)
    with closing(sqlite3.connect("c", isolation_level=None)) as connection:
        yield connection


@posix_only
def test_a_wait_for_a_lock_is_told_of_and_hears_ctrl_c(other_process):
    other_process.execute("BEGIN EXCLUSIVE")
    code = (
        "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "from qhfm_rs import analysis; import hashlib; analysis.analyze(hashlib.md5, cache='c')"
    )
    with subprocess.Popen([sys.executable, "-c", code], stderr=subprocess.PIPE) as process:
        told = process.stderr.readline()
        assert b"locked the cache c: waiting for up to 60 s" in told and b"has no locks" in told
        process.send_signal(signal.SIGINT)
        assert process.wait(40) and b"KeyboardInterrupt" in process.stderr.read()


@posix_only
def test_opening_it_leaves_this_process_its_locks(other_process):
    other_process.execute("BEGIN IMMEDIATE")
    analysis.analyze(CRC, cache="c", **FEW)
    code = """
import sqlite3
try:
    sqlite3.connect("c", timeout=0).execute("BEGIN IMMEDIATE")
except sqlite3.OperationalError as error:
    print(error)"""
    assert python(code) == "database is locked"


def test_a_name_that_means_more_in_a_uri():
    path = Path("a %41#b&c=d")
    path.write_text("my thesis" * 99)
    with pytest.raises(ValueError, match="not a cache"):
        analysis.analyze(CRC, cache=path, **FEW)


def test_a_lock_that_stays_costs_only_the_cache(other_process, monkeypatch, caplog):
    monkeypatch.setattr(store, "_PATIENT_SECONDS", 0.1)
    other_process.execute("BEGIN EXCLUSIVE")
    assert analysis.analyze(CRC, cache="c", **FEW) == analysis.analyze(CRC, **FEW)
    assert "goes on without: database is locked" in caplog.text


def test_digests_wait_for_a_lock_to_pass(other_process, monkeypatch):
    monkeypatch.setattr(store, "_COMMIT_SECONDS", 0)
    monkeypatch.setattr(store, "_TRY_SECONDS", 0)
    before, seen = len(rows()), set()

    def locking(data):
        seen.add(data)
        if len(seen) in (20, 60):
            other_process.execute("COMMIT" if other_process.in_transaction else "BEGIN EXCLUSIVE")
        return hashlib.md5(data)

    analysis.analyze(Hash(locking, bits=128), cache="c", **FEW)
    assert len(rows()) - before == len(seen) > 60


def test_the_awkward_messages_are_kept_too():
    seen = set()

    def stopped(data):
        if len(seen) == 9:
            raise KeyboardInterrupt
        seen.add(data)
        return hashlib.md5(data)

    with pytest.raises(KeyboardInterrupt):
        analysis.analyze(Hash(stopped, bits=128), cache="c")
    assert {row[2] for row in rows()} == {hashlib.md5(data).digest() for data in seen}


def test_a_cache_that_no_hash_can_use_says_so(caplog):
    analysis.analyze("sha256", cache="c", **FEW)
    assert "the cache c is not used: it is for your own functions" in caplog.text
