"""`qhfm collide`: its files, its status and its signals."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from qhfm_rs import schemes
from reference_recipes import messages_of, recipe_of
from support import QHFM, cli, posix_only, run, shell, vectors

RING = vectors("collisions")["pairs"][0]["recipe"]


def files():
    return {path.name: path.read_bytes() for path in Path().iterdir() if path.is_file()}


@pytest.mark.host_only
def test_its_json_gives_the_same_files_again():
    done = cli("collide", "-a", "ring-221", "a", "b", "--json", "--seed", "4")
    printed, written = json.loads(done.stdout), files()
    assert done.returncode == 0 and (written["a"], written["b"]) == messages_of(printed["recipe"])
    assert written["a"] != written["b"] and printed["seed"] == 4
    assert set(map(schemes.ring().hexdigest, written.values())) == {printed["digest"]}
    Path("pair.json").write_bytes(done.stdout)
    again = cli("collide", "-a", "ring-221", "c", "d", "--recipe", "pair.json")
    assert again.returncode == 0 and printed["digest"].encode() in again.stdout
    assert (files()["c"], files()["d"]) == (written["a"], written["b"])


def test_a_users_function_and_what_it_prints():
    Path("h.py").write_text("def h(data):\n    print('x')\n    return bytes([len(data)]) * 16\n")
    done = cli("collide", "-a", "h.py:h", "a", "b", "--json")
    assert json.loads(done.stdout)["is_walk"] is False
    assert (done.returncode, files()["a"], files()["b"]) == (0, b"\0", b"\1")


@pytest.mark.parametrize("more", [["--max-bytes", "1"], ["--seconds", "1e-9"], ["--recipe", "r"]])
def test_finding_nothing_writes_nothing_and_has_its_own_status(more):
    Path("a").write_bytes(b"old")
    Path("r").write_text(json.dumps(RING))
    before, done = files(), cli("collide", "-a", "sha256", "a", "b", *more)
    assert done.stdout.startswith(b"sha256: no collision found")
    assert (done.returncode, files()) == (3, before)
    assert bool(done.stderr) == ("--seconds" in more)


@posix_only
def test_out_of_time_it_gives_a_command_that_finishes_the_job():
    Path("my pair").write_text(json.dumps(RING))
    Path("head").write_bytes(b"\xff\r\n")
    options = ["-a", "ring-221", "--recipe", "my pair", "--prefix", "head", "--seconds", "1e-9"]
    before, done = files(), cli("collide", *options, "--", "-a b", "c")
    assert (done.returncode, files()) == (3, before) and b"not confirmed" in done.stdout
    assert shell(done.stderr.decode().partition("for more time, run: ")[2]).returncode == 0
    first, second = files()["-a b"], files()["c"]
    assert first != second and first[:3] == second[:3] == b"\xff\r\n"
    assert schemes.ring().digest(first) == schemes.ring().digest(second)


def test_the_time_to_read_a_recipe_counts():
    Path("r").write_text(json.dumps(RING))
    code = """import sys, time
from qhfm_rs import analysis
from qhfm_rs.cli import main

late, clock, load = [], time.monotonic, analysis.Recipe.load
time.monotonic = lambda: clock() + sum(late)
analysis.Recipe.load = lambda path: late.append(500) or load(path)
sys.argv[1:] = "collide -a ring-221 a b --recipe r --json --seconds 400".split()
main()"""
    printed = json.loads(run([sys.executable, "-c", code]).stdout)
    assert not printed["found"] and printed["seconds"] == 400
    assert printed["elapsed"] >= 500 and printed["seconds_needed"] > 500


@pytest.mark.parametrize(
    ("arguments", "status", "cause"),
    [
        ("a b", 2, "required: -a"),
        ("-a nope a b", 1, "unknown hash"),
        ("-a ring-221 a ./a", 1, "two outputs"),
        ("-a ring-221 a no/b", 2, "no directory"),
        ("-a ring-221 a b --seconds nan", 1, "more than 0"),
        ("-a ring-221 a b --max-bytes 0", 2, "at least 1"),
        ("-a ring-221 a r --recipe r", 1, "is the input"),
        ("-a ring-221 a r --prefix r", 1, "is the input"),
        ("-a ring-221 a b --prefix missing", 1, "missing: No such file"),
        ("-a ring-221 a b --recipe missing", 1, "missing: No such file"),
        ("-a ring-221 a b --recipe circular", 1, "circular: the recipe is circular"),
        ("-a ring-221 a b --recipe r --max-bytes 2246", 1, "2,247 bytes"),
    ],
)
def test_what_is_refused(arguments, status, cause):
    Path("r").write_text(json.dumps(RING))
    Path("circular").write_text(json.dumps(recipe_of([0], [1])))
    before, done = files(), cli("collide", *arguments.split())
    assert (done.returncode, done.stdout, files()) == (status, b"", before)
    assert cause.encode() in done.stderr


@posix_only
def test_a_file_that_cannot_be_made_is_refused_before_the_search():
    Path("link").symlink_to("missing/file")
    done = cli("collide", "-a", "broken_line-296", "a", "link")
    assert (done.returncode, done.stdout, files()) == (1, b"", {})
    assert b"link: No such file" in done.stderr


@posix_only
def test_a_full_disk_leaves_the_old_files_and_still_gives_the_recipe():
    Path("a").write_bytes(b"old")
    Path("r").write_text(json.dumps(RING))
    before = files()
    done = shell("ulimit -f 1; qhfm collide -a ring-221 a b --recipe r --json")
    assert (done.returncode, files()) == (1, before) and b"a: File too large" in done.stderr
    assert json.loads(done.stdout)["recipe"]["words"] == RING["words"]


@posix_only
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGHUP"])
def test_a_signal_leaves_no_half_written_file(name):
    """The second file is a pipe that nobody empties, so the signal comes while it writes."""
    Path("h.py").write_text("def h(data):\n    return bytes(16)\n")
    Path("r").write_text(json.dumps(recipe_of([["0", 1 << 24]], [["1", 1 << 24]])))
    os.mkfifo("pipe")
    number, before = getattr(signal, name), files()
    with (
        subprocess.Popen(
            [*QHFM, "collide", "-a", "h.py:h", "a", "pipe", "--recipe", "r"],
            stderr=subprocess.PIPE,
            preexec_fn=lambda: signal.signal(number, signal.SIG_DFL),
        ) as process,
        Path("pipe").open("rb") as pipe,
    ):
        assert pipe.read(1) == b"\xff" and len(files()) == len(before) + 1
        process.send_signal(number)
        assert (process.wait(), process.stderr.read(), files()) == (-number, b"", before)
