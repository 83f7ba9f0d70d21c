"""The command with closed, non-blocking and scarce descriptors."""

import os
import subprocess
import time
from pathlib import Path

import pytest
import qhfm_rs as qhfm
from support import QHFM, dribble, linux_only, posix_only, shell

pytestmark = posix_only

BIG = bytes(range(256)) * 1000


def line(data, name):
    return f"{qhfm.hexdigest(data)}  {name}\n".encode()


@pytest.mark.parametrize("stdin", ["-", "/dev/stdin"])
def test_closed_input_fails_alone(stdin):
    Path("big").write_bytes(BIG)
    done = shell(f"qhfm sum --threads 2 {stdin} big {stdin} <&-")
    assert (done.returncode, done.stdout) == (1, line(BIG, "big"))
    assert done.stderr.count(f"qhfm: {stdin}: ".encode()) == 2


def test_a_list_is_not_taken_for_closed_input():
    Path("list").write_bytes(line(b"", "-"))
    done = shell("qhfm sum -c list <&-")
    assert (done.returncode, done.stdout) == (1, b"-: FAILED open or read\n")
    assert b"Bad file descriptor" in done.stderr


@pytest.mark.parametrize(
    ("command", "status"),
    [
        ("sum a >&-", 1),
        ("sum -c --status list >&-", 0),
        ("sum a 2>&-", 0),
        ("sum -c sloppy 2>&-", 1),
        ("sum --help >&-", 1),
        ("walk >&-", 1),
        ("analyze -a md5 --draws 2 --corpus - <&-", 1),
        *[
            pytest.param(f"{command} >/dev/full", 1, marks=linux_only)
            for command in ["--help", "--version", "sum --help", "sum --version", "walk --help"]
        ],
    ],
)
def test_output_that_is_lost_is_a_failure(command, status):
    Path("a").touch()
    Path("list").write_bytes(line(b"", "a"))
    Path("sloppy").write_bytes(line(b"", "a") + b"junk\n")
    done = shell(f"qhfm {command}")
    assert done.returncode == status
    assert done.stderr.count(b"\n") == (status and "2>&-" not in command)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_pause_in_a_list_is_not_its_end(encoding):
    Path("a").write_bytes(b"abc")
    good = line(b"abc", "a").decode()
    listing, first = (good + line(b"other", "a").decode()).encode(encoding), good.encode(encoding)
    pieces = [listing[:1], listing[1 : len(first)], listing[len(first) :]]
    assert dribble(["sum", "-c"], pieces) == (1, b"a: OK\na: FAILED\n")


def test_a_pause_in_a_message_is_not_its_end():
    assert dribble(["sum"], [b"a", b"b", b"c"]) == (0, line(b"abc", "-"))


@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_a_full_non_blocking_pipe_loses_no_output(unbuffered):
    reader, writer = os.pipe()
    os.set_blocking(writer, False)
    environment = {**os.environ, "PYTHONUNBUFFERED": unbuffered}
    with subprocess.Popen([*QHFM, "walk", "--steps=5000"], stdout=writer, env=environment) as walk:
        os.close(writer)
        with os.fdopen(reader, "rb") as output:
            output.peek()
            time.sleep(0.2)
            assert output.read().count(b"\n") == 3 + 10_001
    assert walk.returncode == 0


@pytest.mark.parametrize("limit", [6, 16])
@pytest.mark.host_only
def test_few_descriptors_fail_no_file(limit):
    Path("files").mkdir()
    names = [f"files/{index:02}" for index in range(48)]
    for name in names:
        Path(name).write_bytes(BIG)
    listing = b"".join(line(BIG, name) for name in names)
    Path("list").write_bytes(listing)
    verdicts = "".join(f"{name}: OK\n" for name in names).encode()
    for arguments, output in [("files/*", listing), ("-r files", listing), ("-c list", verdicts)]:
        done = shell(f"ulimit -n {limit}; qhfm sum --threads 32 {arguments}")
        assert (done.returncode, done.stdout, done.stderr) == (0, output, b"")
