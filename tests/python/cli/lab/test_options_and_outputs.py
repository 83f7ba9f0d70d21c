"""Options that are given twice or cut short, and files that can't be written."""

import json
import os
import stat
from pathlib import Path

import pytest
from qhfm_rs.cli._lab import analyze, sensitivity, sweep, walk
from support import cli, linux_only, posix_only, shell

QUICK = "analyze -a md5 --draws 9"


@pytest.mark.parametrize(
    ("command", "earlier", "last", "is_an_input"),
    [
        ("walk", "--steps 9", "--steps 2", False),
        ("walk", "--text a", "--text b", True),
        ("walk", "--bits 0", "--bits 1", True),
        ("sensitivity", "-a md5", "-a sha1", True),
        ("sweep --vary digits=8", "--draws 7", "--draws 9", False),
        (QUICK, "--c missing", "--corpus texts", True),
        (QUICK, "--corpus texts", "--corpus texts", False),
    ],
)
def test_the_last_value_counts(command, earlier, last, is_an_input):
    Path("texts").write_text("a text")
    done = cli(*f"{command} {earlier} {last}".split())
    assert (done.returncode, done.stdout) == (0, cli(*f"{command} {last}".split()).stdout)
    assert (b"is dropped" in done.stderr) if is_an_input else not done.stderr


CORPUS = "corpus format field encoding seed json help"
RELEASED = [
    (analyze, "algorithm corpus draws seed json html plots authors threads help"),
    (analyze, f"algorithm {CORPUS} draws html csv latex markdown plots authors threads"),
    (sweep, f"vary algorithm {CORPUS} draws csv plot threads"),
    (sensitivity, f"algorithm text {CORPUS} plot authors"),
    (walk, "nodes algorithm bits text file memory steps theta0 theta1 alpha seed json plot help"),
]


@pytest.mark.parametrize(("command", "names"), RELEASED)
def test_every_released_abbreviation_keeps_its_meaning(command, names):
    actions = {flag: a.dest for a in command._parser()._actions for flag in a.option_strings}
    for name in names.split():
        for short in (name[:end] for end in range(1, len(name) + 1)):
            if sum(other.startswith(short) for other in names.split()) == 1:
                matches = [flag for flag in actions if flag.startswith(f"--{short}")]
                meant = [f"--{short}"] if f"--{short}" in actions else matches
                assert [actions[flag] for flag in meant] == [name], short


@linux_only
@pytest.mark.parametrize("command", [QUICK, "sweep --vary digits=8 --draws 9"])
def test_a_file_that_fails_is_named_and_the_rest_are_written(command):
    done = cli(*command.split(), "--csv=/dev/full", "--latex=r.tex", "--json")
    assert (done.returncode, done.stderr) == (1, b"qhfm: /dev/full: No space left on device\n")
    assert Path("r.tex").read_text().endswith("}\n") and json.loads(done.stdout)["draws"] == 9


@posix_only
@pytest.mark.parametrize("is_linked", [False, True])
@pytest.mark.parametrize("old", ["good", "good" * 9999], ids=["short", "long"])
def test_a_fragment_replaces_no_file(is_linked, old):
    Path("r.csv").write_text(old)
    if is_linked:
        os.link("r.csv", "twin")
    done = shell(f"ulimit -f 1; qhfm {QUICK} --csv r.csv --latex new.tex")
    assert done.returncode == 1 and b"r.csv: File too large" in done.stderr
    assert Path("r.csv").read_text() == old and len(list(Path().iterdir())) == 1 + is_linked


@posix_only
def test_links_modes_and_standard_output_are_kept():
    for name in ("target", "linked"):
        Path(name).write_text("old" * 99_999)
    Path("target").chmod(0o640)
    Path("soft").symlink_to("target")
    os.link("linked", "hard")
    done = shell(f"qhfm {QUICK} --csv soft --latex hard --markdown /dev/stdout >> out")
    assert done.returncode == 0 and Path("target").read_text().startswith("hash,test")
    assert Path("soft").is_symlink() and stat.S_IMODE(Path("target").stat().st_mode) == 0o640
    assert Path("linked").read_text().endswith("}\n") and "\nSummary\n" in Path("out").read_text()
