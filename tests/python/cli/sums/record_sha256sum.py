"""Writes tests/vectors/sha256sum.json: the cases below, and what GNU coreutils 9.1 does with each.

Run it with tests/python on PYTHONPATH, and that version's sha256sum first on PATH.
"""

import contextlib
import json
import random
import sys
import tempfile

from checksum_tools import FILES, SHA256SUM, local_sha256sum, make_files, outcome
from support import ROOT

PRINTING = ["", "-b", "-t", "-b -t", "--tag", "-t --tag", "-z", "-z --tag", "-bz"]
ARGUMENTS = [
    *["", "-", "- -", "good - other", "good -b other", "good missing dir other", "--bin good"],
    *["--tag -t", "-c -z", "-c --tag", "-c -b", "--quiet", "--status", "--strict", "-w"],
    *["--ignore-missing", "-c missing", "good -- --tag"],
]
POSIXLY = ["good -b other", "-b good --tag", "- -b", "good -- other", "-b -- -dash -t"]
CHECKING = ["--quiet", "--status", "--strict", "-w", "--ignore-missing"]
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
SINGLE = {
    "- in standard input": {"arguments": ["-c"], "listing": "HEX  good\nHEX  -\n"},
    "nonsense in standard input": {"arguments": ["-c"], "listing": "nonsense\n"},
    "- in a list": {"arguments": ["-c", "list"], "listing": "HEX  -\n", "stdin": "content"},
    "several lists": {"arguments": ["-c", "list", "missing", "list"], "listing": "HEX  good\n"},
}


def generated_list(rng):
    """Of one style of spacing, and without blank lines: docs/sum.md lists those differences."""
    gaps = rng.choice([[" ", "\t"], ["  ", " *", "\t "]])
    lines = [f"HEX{gaps[0]}good"]
    for _ in range(rng.randrange(12)):
        name = rng.choice([*FILES, "missing", "dir"])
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


def cases():
    for flags in PRINTING:
        yield f"printing {flags}", {"arguments": [*flags.split(), "--", *FILES]}
    for line in ARGUMENTS:
        yield f"arguments {line}", {"arguments": line.split(), "stdin": "content"}
    for line in POSIXLY:
        yield f"posixly {line}", {"arguments": line.split(), "environment": {"POSIXLY_CORRECT": ""}}
    for name, listing in LISTINGS.items():
        for flags in ["", *CHECKING, "--status -w"]:
            yield (
                f"{name} {flags}",
                {"arguments": ["-c", *flags.split(), "list"], "listing": listing},
            )
    yield from SINGLE.items()
    for seed in range(40):
        rng = random.Random(seed)
        arguments = ["-c", *rng.sample(CHECKING, rng.randrange(3)), "list"]
        yield f"generated {seed}", {"arguments": arguments, "listing": generated_list(rng)}


if __name__ == "__main__":
    version, description = local_sha256sum()
    if version != "9.1":
        sys.exit(f"sha256sum is {description}, and must be of GNU coreutils 9.1")
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        make_files()
        record = {
            name.strip(): case | {"outcome": outcome(SHA256SUM, case)} for name, case in cases()
        }
    rows = [f"{json.dumps(name)}: {json.dumps(case)}" for name, case in record.items()]
    (ROOT / "tests/vectors/sha256sum.json").write_text("{\n" + ",\n".join(rows) + "\n}\n")
