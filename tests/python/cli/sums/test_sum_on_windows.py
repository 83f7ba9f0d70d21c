"""What the command does on Windows alone."""

import os
import subprocess
from pathlib import Path

import pytest
import qhfm_rs as qhfm
from support import QHFM, cli

pytestmark = pytest.mark.skipif(os.name != "nt", reason="needs Windows")

EMPTY = qhfm.hexdigest(b"")


def touch(*names):
    for name in names:
        Path(name).parent.mkdir(exist_ok=True)
        Path(name).touch()


def test_a_name_that_is_not_utf_8_fails_its_line_alone():
    touch("a")
    done = cli("sum", "-c", stdin=f"{EMPTY}  caf\xe9\n{EMPTY}  a\n".encode("cp1252"))
    assert (done.returncode, done.stdout) == (1, b"caf\xe9: FAILED open or read\na: OK\n")
    assert b"not UTF-8" in done.stderr


def test_wildcards_are_expanded():
    touch("b.iso", "a.iso", ".c.iso", "d[1].img", "d1.img", "sub/e.iso")
    done = cli("sum", "-z", "*.iso", "d[1].im?", "*/*.iso", "*.none")
    found = [line.split()[1] for line in done.stdout.decode().split("\0")[:-1]]
    assert found == [".c.iso", "a.iso", "b.iso", "d[1].img", "sub/e.iso"]
    assert done.returncode == 1 and b"*.none" in done.stderr


def test_a_closed_pipe_ends_it_quietly():
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*QHFM, "sum", os.devnull], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (1, b"")


def test_bytes_and_names_pass_through_no_text_mode_or_code_page():
    touch("t/Δ")
    data = b"a\r\n\x1ab"
    done = cli("sum", "-r", "-", "t", stdin=data, env={"PYTHONIOENCODING": ""})
    assert done.stdout == f"{qhfm.hexdigest(data)}  -\n{EMPTY}  t/Δ\n".encode()


def test_tables_are_written_as_utf_8():
    assert (
        "ΔB".encode() in cli("analyze", "-amd5", "--draws=9", env={"PYTHONIOENCODING": ""}).stdout
    )


@pytest.mark.parametrize("listed", [f"{EMPTY}  t\\new", f"\\{EMPTY} *t\\\\new"])
def test_backslashes_in_names(listed):
    touch("t/new")
    assert cli("sum", "-c", stdin=f"{listed}\r\n".encode()).stdout == b"t\\new: OK\n"


def test_a_folder_is_called_one():
    assert cli("sum", ".").stderr == b"qhfm: .: Is a directory\n"
