"""`qhfm sum` and GNU sha256sum, side by side. qhfmx-256 has SHA-256's length."""

import hashlib
import os
import random
import re
import shutil
import subprocess
from pathlib import Path

import pytest
import qhfm_rs as qhfm
from support import QHFM, cli, linux_only, run

pytestmark = [
    linux_only,
    pytest.mark.skipif(not shutil.which("sha256sum"), reason="needs sha256sum"),
]

ODD_NAMES = [
    b"a b",
    b" lead",
    b"*star",
    b"back\\slash",
    b"new\nline",
    b"caf\xe9",
    "é".encode(),
    b"x) = y",
    b"-dash",
]
FILES = dict.fromkeys([b"good", *ODD_NAMES], b"content") | {b"other": b"different"}
TOOLS = {
    "SHA256": (["sha256sum"], lambda data: hashlib.sha256(data).hexdigest()),
    "QHFMX-256": (
        [*QHFM, "sum", "-a", "qhfmx-256"],
        lambda data: qhfm.hexdigest(data, "qhfmx-256"),
    ),
}


@pytest.fixture(autouse=True)
def files(in_empty_directory):
    for name, content in FILES.items():
        Path(os.fsdecode(name)).write_bytes(content)
    Path("dir").mkdir()


def assert_alike(arguments, listing="", stdin=None, **environment):
    """In `listing`, HEX stands for the digest of the file "good", and TAG for the tool's tag."""
    outcomes = []
    for tag, (command, hexdigest) in TOOLS.items():
        text = os.fsencode(listing.replace("HEX", hexdigest(b"content")).replace("TAG", tag))
        Path("list").write_bytes(text)
        done = run(
            [*command, *arguments],
            stdin=text if stdin is None else stdin,
            env={"LC_ALL": "C.UTF-8", **environment},
        )
        stdout = done.stdout.replace(tag.encode(), b"TAG")
        for content in [b"", b"content", b"different"]:
            stdout = stdout.replace(hexdigest(content).encode(), b"<%s>" % content)
        stderr = re.sub(rb"sha256sum|qhfm sum|qhfm|SHA256 |QHFM ", b"", done.stderr)
        stderr = stderr.replace(b"'", b"")  # The two quote different characters.
        outcomes.append((done.returncode, stdout, stderr))
    assert outcomes[1] == outcomes[0]


@pytest.mark.parametrize(
    "flags", ["", "-b", "-t", "-b -t", "--tag", "-t --tag", "-z", "-z --tag", "-bz"]
)
def test_printing(flags):
    assert_alike([*flags.split(), "--", *FILES])


@pytest.mark.parametrize(
    "arguments",
    [
        *["", "-", "- -", "good - other", "good -b other", "good missing dir other", "--bin good"],
        *["--tag -t", "-c -z", "-c --tag", "-c -b", "--quiet", "--status", "--strict", "-w"],
        *["--ignore-missing", "-c missing", "good -- --tag"],
    ],
)
def test_arguments(arguments):
    assert_alike(arguments.split(), stdin=b"content")


LISTINGS = {
    "good": "HEX  good\nHEX *good\nTAG (good) = HEX\nTAG(good)= HEX\n  HEX  good",
    "one space": "HEX good\nHEX  lead\nHEX *star\nHEX  missing\n",
    "mismatch": "HEX  good\nHEX  other\n",
    "unreadable": "HEX  missing\nHEX  dir\nHEX  good\n",
    "only missing": "HEX  missing\n",
    "malformed": "# comment\n\nHEX  good\nnonsense\n"
    "HEX0  good\n\\HEX  bad\\escape\nMD5 (good) = HEX\n",
    "empty": "",
    "names": "HEX  a b\nHEX   lead\nHEX  *star\n\\HEX  new\\nline\n"
    "HEX  caf\udce9\nTAG (x) = y) = HEX\n",
}


@pytest.mark.parametrize("listing", LISTINGS)
@pytest.mark.parametrize(
    "flags", ["", "--quiet", "--status", "--strict", "-w", "--ignore-missing", "--status -w"]
)
def test_checking(flags, listing):
    assert_alike(["-c", *flags.split(), "list"], LISTINGS[listing])


def test_checking_standard_input():
    assert_alike(["-c"], "HEX  good\nHEX  -\n")
    assert_alike(["-c"], "nonsense\n")
    assert_alike(["-c", "list"], "HEX  -\n", stdin=b"content")
    assert_alike(["-c", "list", "missing", "list"], "HEX  good\n")


@pytest.mark.parametrize("command", [command for command, _ in TOOLS.values()], ids=list(TOOLS))
def test_a_closed_pipe_and_a_full_disk(command):
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*command, "good"], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (-13, b"")
    with Path("/dev/full").open("wb") as full:
        done = subprocess.run([*command, "good"], stdout=full, stderr=subprocess.PIPE)
    assert done.returncode == 1 and b"write error" in done.stderr and done.stderr.count(b"\n") == 1


@pytest.mark.parametrize(
    "arguments", ["good -b other", "-b good --tag", "- -b", "good -- other", "-b -- -dash -t"]
)
def test_posixly_correct(arguments):
    assert_alike(arguments.split(), POSIXLY_CORRECT="")


def generated_list(rng):
    """Of one style of spacing, and without blank lines: docs/sum.md lists those differences."""
    gaps = rng.choice([[" ", "\t"], ["  ", " *", "\t "]])
    lines = [f"HEX{gaps[0]}good"]
    for _ in range(rng.randrange(12)):
        name = os.fsdecode(rng.choice([*FILES, b"missing", b"dir"]))
        escaped = name.replace("\\", "\\\\").replace("\n", "\\n")
        start, name = ("\\", escaped) if "\n" in name or rng.random() < 0.3 else ("", name)
        digest = rng.choices(["HEX", "f" * 64, "F" * 64, "HEX0", "g" * 64], [9, 1, 1, 1, 1])[0]
        forms = [
            f"{start}{digest}{rng.choice(gaps)}{name}",
            f"{start}TAG{rng.choice(['', ' '])}({name}){rng.choice(['=', ' = ', '= '])}{digest}",
            rng.choice(["junk", "HEX", "TAG (good) HEX", "MD5 (good) = HEX"]),
        ]
        line = rng.choice(["", "", " ", "\t"]) + rng.choices(forms, [6, 3, 1])[0]
        lines += [line, *rng.choices([[], [""], ["# note"]], [8, 1, 1])[0]]
    return rng.choice(["\n", "\r\n"]).join(lines) + rng.choice(["", "\n"])


@pytest.mark.parametrize("seed", range(40))
def test_generated_lists(seed):
    rng = random.Random(seed)
    flags = ["--quiet", "--status", "--strict", "-w", "--ignore-missing"]
    assert_alike(["-c", *rng.sample(flags, rng.randrange(3)), "list"], generated_list(rng))


@pytest.mark.parametrize(
    "listing", ["HEX  good\n  \nHEX  good", "HEX  good\nHEX good", "HEX good\nHEX  good"]
)
def test_where_ours_is_kinder(listing):
    theirs = listing.replace("HEX", hashlib.sha256(b"content").hexdigest())
    assert run(["sha256sum", "-c", "--strict"], stdin=theirs.encode()).returncode == 1
    ours = listing.replace("HEX", qhfm.hexdigest(b"content"))
    done = cli("sum", "-c", "--strict", stdin=ours.encode())
    assert (done.returncode, done.stdout) == (0, b"good: OK\n" * 2)


def test_a_leading_space_is_not_dropped_in_favour_of_another_file():
    Path(" good").write_bytes(b"different")
    assert_alike(["-c", "list"], "HEX good\nHEX  good\n")
