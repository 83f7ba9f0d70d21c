"""`qhfm sum -r`."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
import qhfm_rs as qhfm
from support import QHFM, cli, posix_only, run, utf8_name


def make(*paths):
    for path in (Path(utf8_name(path)) for path in paths):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(os.fsencode(path.name) * 200)


def names(done):
    return [line.split("  ", 1)[1] for line in done.stdout.decode().splitlines()]


def test_files_come_in_the_byte_order_of_their_paths_and_verify():
    paths = ["t/.hidden/x", "t/B", "t/a.txt", "t/a/-", "t/a/z/deep", "t/a0", "t/é"]
    make(*paths[::-2], *paths[::2], *paths, "lone")
    Path("t/empty").mkdir()
    done = cli("sum", "-r", "t/", "lone")
    assert done.stdout.decode().splitlines() == [
        f"{qhfm.hexdigest(Path(utf8_name(path)).read_bytes())}  {path}" for path in [*paths, "lone"]
    ]
    assert (done.returncode, cli("sum", "-c", stdin=done.stdout).stdout.count(b": OK\n")) == (0, 8)


@posix_only
def test_links_pipes_and_devices():
    make("t/file", "outside/file")
    os.mkfifo("t/pipe")
    targets = {"to-file": "file", "to-folder": "../outside", "to-pipe": "pipe", "zero": "/dev/zero"}
    for name, target in targets.items():
        Path("t", name).symlink_to(target)
    done = cli("sum", "--recursive", "t", "t/to-folder", "/dev/null")
    assert (done.returncode, done.stderr) == (0, b"")
    assert names(done) == ["t/file", "t/to-file", "t/to-folder/file", "/dev/null"]


@posix_only
def test_unreadable_entries_are_reported_and_the_rest_go_on():
    make("t/a", "t/locked/x", "t/secret", "t/z")
    Path("t/dangling").symlink_to("nowhere")
    Path("t/locked").chmod(0)
    Path("t/secret").chmod(0)
    Path().chmod(0o755)
    # Root reads everything. A first run imports what the second needs while it still may.
    code = """
import contextlib, os, sys, queue, threading
from qhfm_rs.cli import _dispatch
_dispatch.run(["sum", "-r", "/dev/null"])
if os.geteuid() == 0:
    try:
        os.setuid(65534)
    except OSError:
        sys.exit(77)
sys.exit(_dispatch.run(["sum", "-r", "t", "missing"]))"""
    done = run([sys.executable, "-c", code])
    Path("t/locked").chmod(0o700)
    if done.returncode == 77:
        pytest.skip("root can't become another user here, as in a container without privileges")
    assert (done.returncode, names(done)[1:]) == (1, ["t/a", "t/z"])
    failed = [line.split(": ")[1] for line in done.stderr.decode().splitlines()]
    assert failed == ["t/dangling", "t/locked", "t/secret", "missing"]


@pytest.mark.parametrize("names", [["."], ["a", "sums", "t"]])
def test_the_output_is_left_out(names):
    make("a", "sums", "t/z")
    with Path("sums").open("wb") as sums:
        subprocess.run([*QHFM, "sum", "-r", *names], stdout=sums, check=True)
    done = cli("sum", "-c", "sums")
    assert (done.returncode, done.stdout.replace(b"./", b"")) == (0, b"a: OK\nt/z: OK\n")


@posix_only
def test_folders_nested_past_the_longest_path():
    top = Path.cwd()
    try:
        for _ in range(1500):
            Path("nest").mkdir()
            os.chdir("nest")
        Path("leaf").write_bytes(b"abc")
        os.chdir(top)
        done = cli("sum", "-r", "nest")
        assert done.stdout.decode() == f"{qhfm.hexdigest(b'abc')}  {'nest/' * 1500}leaf\n"
        assert cli("sum", "-c", stdin=done.stdout).returncode == 0
    finally:
        subprocess.run(["rm", "-rf", top / "nest"], check=True)


@posix_only
def test_printing_starts_before_the_names_run_out():
    Path("t").mkdir()
    Path("t/a").touch()
    os.mkfifo("fifo")
    with subprocess.Popen([*QHFM, "sum", "-r", "t", "fifo"], stdout=subprocess.PIPE) as process:
        assert process.stdout.readline().endswith(b"  t/a\n")
        make("t/late")
        Path("fifo").write_bytes(b"")
        assert process.stdout.read().endswith(b"  fifo\n")


def test_it_does_not_go_with_check():
    assert b"--recursive option is meaningless" in cli("sum", "-rc").stderr
