"""The command with stand-ins for what differs on Windows. None of this has run on Windows."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
import qhfm_rs as qhfm
from support import cli, posix_only, run

pytestmark = posix_only

WINDOWS = """
import errno, glob, io, locale, os, queue, select, signal, sys, threading
import qhfm_rs.cli, qhfm_rs.cli._opening
{imports}

sys.platform = "win32"
del signal.SIGPIPE, select.poll, os.O_DIRECTORY, os.sched_getaffinity
os.supports_fd = os.supports_dir_fd = set()
os.fsdecode = lambda name: name if isinstance(name, str) else name.decode("utf-8", "surrogatepass")

def refuse_folders(path, flags, dir_fd, open=os.open):
    if os.path.isdir(path):
        raise PermissionError(errno.EACCES, "Permission denied", path)
    return open(path, flags)

class Output(io.FileIO):
    def write(self, data):
        try:
            return super().write(data)
        except BrokenPipeError:
            raise OSError(errno.EINVAL, "Invalid argument") from None

os.open = refuse_folders
sys.stdout = io.TextIOWrapper(io.BufferedWriter(Output(1, "w")), "cp1252", newline="\\r\\n")
qhfm_rs.cli.main()
""".replace(", os.sched_getaffinity", ", os.sched_getaffinity" * (sys.platform == "linux"))
EMPTY = qhfm.hexdigest(b"")


def command(*arguments, imports=""):
    return [sys.executable, "-c", WINDOWS.format(imports=imports), *arguments]


def touch(*names):
    for name in names:
        Path(name).parent.mkdir(exist_ok=True)
        Path(name).touch()


def test_a_name_that_is_not_utf_8_fails_its_line_alone():
    touch("a")
    done = run(command("sum", "-c"), stdin=os.fsencode(f"{EMPTY}  caf\udce9\n{EMPTY}  a\n"))
    assert (done.returncode, done.stdout) == (1, b"caf\xe9: FAILED open or read\na: OK\n")
    assert b"not UTF-8" in done.stderr


def test_wildcards_are_expanded_there_and_only_there():
    touch("b.iso", "a.iso", ".c.iso", "d[1].img", "d1.img", "sub/e.iso")
    done = run(command("sum", "*.iso", "d[1].im?", "*/*.iso", "*.none"))
    found = [line.split()[1] for line in done.stdout.decode().splitlines()]
    assert found == [".c.iso", "a.iso", "b.iso", "d[1].img", "sub/e.iso"]
    assert done.returncode == 1 and b"*.none" in done.stderr
    assert cli("sum", "*.iso").stdout == b""


def test_a_closed_pipe_ends_it_quietly():
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run(command("sum", os.devnull), stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (1, b"")


def test_bytes_and_names_pass_through_no_text_mode_or_code_page():
    touch("t/Δ")
    data = b"a\r\n\x1ab"
    done = run(command("sum", "-r", "-", "t"), stdin=data)
    assert done.stdout == f"{qhfm.hexdigest(data)}  -\n{EMPTY}  t/Δ\n".encode()


def test_tables_are_written_as_utf_8():
    analyze = command("analyze", "-a", "md5", "--draws=9", imports="import qhfm_rs.cli._analyze")
    assert "ΔB".encode() in run(analyze, env={"PYTHONIOENCODING": ""}).stdout


@pytest.mark.parametrize("listed", [f"{EMPTY}  t\\new", f"\\{EMPTY} *t\\\\new"])
def test_backslashes_in_names(listed):
    touch("t\\new")
    assert run(command("sum", "-c"), stdin=f"{listed}\r\n".encode()).stdout == b"t\\new: OK\n"


def test_a_folder_is_called_one():
    assert run(command("sum", ".")).stderr == b"qhfm: .: Is a directory\n"
