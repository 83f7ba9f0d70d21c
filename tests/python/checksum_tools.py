"""Runs a case on `qhfm sum` or on sha256sum, and gives its outcome in terms that suit both."""

import hashlib
import re
import shutil
import subprocess
from pathlib import Path

import qhfm_rs as qhfm
from support import QHFM, run, utf8, utf8_name

NAMES = ["good", "a b", " lead", "*star", "back\\slash", "new\nline", "caf\udce9", "é", "x) = y"]
FILES = dict.fromkeys([*NAMES, "-dash"], b"content") | {"other": b"different"}

SHA256SUM = ("SHA256", ["sha256sum"], lambda data: hashlib.sha256(data).hexdigest())
# It has SHA-256's length.
OURS = (
    "QHFMX-256",
    [*QHFM, "sum", "-a", "qhfmx-256"],
    lambda data: qhfm.hexdigest(data, "qhfmx-256"),
)


def make_files():
    for name, content in FILES.items():
        Path(utf8_name(name)).write_bytes(content)
    Path("dir").mkdir()


def outcome(tool, case):
    """In a listing, HEX stands for the digest of the file "good", and TAG for the tool's tag."""
    tag, command, hexdigest = tool
    listing = case.get("listing", "").replace("HEX", hexdigest(b"content")).replace("TAG", tag)
    Path("list").write_bytes(utf8(listing))
    done = run(
        [*command, *map(utf8, case["arguments"])],
        stdin=utf8(case.get("stdin", listing)),
        env={"LC_ALL": "C.UTF-8", "LANGUAGE": "", **case.get("environment", {})},
    )
    stdout = done.stdout.replace(tag.encode(), b"TAG")
    for content in [b"", b"content", b"different"]:
        stdout = stdout.replace(hexdigest(content).encode(), b"<%s>" % content)
    stderr = re.sub(rb"sha256sum|qhfm sum|qhfm|SHA256 |QHFM ", b"", done.stderr)
    stderr = stderr.replace(b"'", b"")  # The two quote different characters.
    return [
        done.returncode,
        *(each.decode("utf-8", "surrogateescape") for each in (stdout, stderr)),
    ]


def local_sha256sum():
    """Its version if it is GNU's, and in any case what to call it."""
    if not shutil.which("sha256sum"):
        return None, "missing"
    done = subprocess.run(["sha256sum", "--version"], capture_output=True, errors="replace")
    first = (done.stdout + done.stderr).partition("\n")[0]
    if gnu := re.fullmatch(r"sha256sum \(GNU coreutils\) (\S+)", first):
        return gnu[1], f"of GNU coreutils {gnu[1]}"
    return None, f"another maker's, and not GNU's ({first})"
