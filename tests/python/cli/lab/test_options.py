"""Options that are given twice or cut short."""

from pathlib import Path

import pytest
from qhfm_rs.cli._lab import analyze, sensitivity, sweep, walk
from support import cli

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
