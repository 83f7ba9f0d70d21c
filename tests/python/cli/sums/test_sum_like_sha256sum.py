"""`qhfm sum` against a record of GNU sha256sum 9.1, so that no local tool decides what is right."""

import hashlib
import os
import re
import subprocess
from pathlib import Path

import pytest
import qhfm_rs as qhfm
from checksum_tools import OURS, SHA256SUM, local_sha256sum, make_files, outcome
from support import QHFM, cli, linux_only, run, vectors

pytestmark = linux_only

RECORD = vectors("sha256sum")
KINDER = ["HEX  good\n  \nHEX  good", "HEX  good\nHEX good", "HEX good\nHEX  good"]
# The versions that docs/sum.md speaks of, and the cases that each refuses and 9.1 does not.
REFUSED_BY = {"9.1": [], "9.4": [], "9.11": ["printing -t --tag"]}


@pytest.fixture(autouse=True)
def files(in_empty_directory):
    make_files()


@pytest.mark.parametrize("name", RECORD)
def test_ours_does_what_is_recorded(name):
    assert outcome(OURS, RECORD[name]) == RECORD[name]["outcome"]


def test_the_local_sha256sum_differs_only_as_the_docs_say():
    version, description = local_sha256sum()
    if version not in REFUSED_BY:
        pytest.skip(f"sha256sum is {description}, so the record is not compared with it")

    def compared(status, stdout, stderr):
        if version != "9.1":
            stdout = re.sub(r"(?m)^.*: (OK|FAILED.*)$", r"\1", stdout)
        return status, stdout, stderr

    unlike = [
        name
        for name, case in RECORD.items()
        if compared(*outcome(SHA256SUM, case)) != compared(*case["outcome"])
    ]
    assert unlike == REFUSED_BY[version]
    for listing in KINDER:
        theirs = listing.replace("HEX", hashlib.sha256(b"content").hexdigest())
        assert run(["sha256sum", "-c", "--strict"], stdin=theirs.encode()).returncode == 1


@pytest.mark.parametrize(
    "says", ["sha256sum (uutils coreutils) 0.2.2", "sha256sum: unrecognized option '--version'"]
)
def test_another_makers_is_named(says, monkeypatch):
    Path("sha256sum").write_text(f'#!/bin/sh\necho "{says}"\n')
    Path("sha256sum").chmod(0o755)
    monkeypatch.setenv("PATH", str(Path.cwd()))
    assert local_sha256sum() == (None, f"another maker's, and not GNU's ({says})")


@pytest.mark.parametrize(
    ("listed", "verdict"),
    [("a b", b"a b"), ("back\\\\slash", b"back\\slash"), ("new\\nline", b"\\new\\nline")],
)
def test_a_verdict_escapes_only_a_name_with_a_line_feed(listed, verdict):
    done = cli("sum", "-c", stdin=f"\\{qhfm.hexdigest(b'content')}  {listed}\n".encode())
    assert (done.returncode, done.stdout) == (0, verdict + b": OK\n")


@pytest.mark.parametrize("listing", KINDER)
def test_where_ours_is_kinder(listing):
    ours = listing.replace("HEX", qhfm.hexdigest(b"content"))
    done = cli("sum", "-c", "--strict", stdin=ours.encode())
    assert (done.returncode, done.stdout) == (0, b"good: OK\n" * 2)


def test_a_leading_space_is_not_dropped_in_favour_of_another_file():
    Path(" good").write_bytes(b"different")
    case = {"arguments": ["-c", "list"], "listing": "HEX good\nHEX  good\n"}
    assert outcome(OURS, case)[:2] == [1, "good: OK\n good: FAILED\n"]


def test_a_closed_pipe_and_a_full_disk():
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*QHFM, "sum", "good"], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (-13, b"")
    with Path("/dev/full").open("wb") as full:
        done = subprocess.run([*QHFM, "sum", "good"], stdout=full, stderr=subprocess.PIPE)
    assert done.returncode == 1 and b"write error" in done.stderr and done.stderr.count(b"\n") == 1
