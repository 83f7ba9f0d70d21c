"""Every command writes its files in one way."""

import json
import os
import signal
import stat
import subprocess
import sys
from pathlib import Path

import pytest
from qhfm_rs._io import writing
from reference_recipes import messages_of
from support import QHFM, cli, linux_only, posix_only, run, shell, vectors

QUICK = "analyze -a md5 --draws 9"
RING = vectors("collisions")["pairs"][0]["recipe"]
COLLIDE = "collide -a ring-221 --recipe pair.json"


@pytest.fixture
def pair():
    Path("pair.json").write_text(json.dumps(RING))
    return messages_of(RING)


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


@posix_only
@pytest.mark.parametrize(
    "command",
    [
        f"{QUICK} --csv /dev/stdout --latex /dev/fd/1",
        f"{COLLIDE} /dev/stdout other",
    ],
)
def test_a_file_behind_standard_output_gets_what_a_pipe_gets(command, pair):
    piped = shell(f"qhfm {command} | cat").stdout
    assert piped.startswith((b"hash,test", pair[0]))
    for redirection, kept in [(">>", b"old\n"), (">", b"")]:
        Path("log").write_bytes(b"old\n")
        assert shell(f"qhfm {command} {redirection} log").returncode == 0
        assert Path("log").read_bytes() == kept + piped


@posix_only
@pytest.mark.parametrize("output", ["/dev/stderr 2>> log", "/dev/fd/7 7>> log", "log >> log"])
def test_a_log_keeps_its_old_text_by_any_name(output):
    Path("log").write_bytes(b"old\n")
    assert shell(f"qhfm {QUICK} --csv {output}").returncode == 0
    assert Path("log").read_bytes().startswith(b"old\nhash,test")


@posix_only
def test_the_cache_does_not_share_a_file_with_the_output():
    done = shell("qhfm analyze -a hashlib:md5 --draws 9 --cache c > c")
    assert done.returncode == 2 and b"where the output goes" in done.stderr


# Root may write to any folder, and only root may mount a file. So the system's answers are given.
REFUSING = """
import errno, sys
def refuse(event, arguments):
    if event == {event!r} and ".qhfm-" in str(arguments[0]):
        raise OSError(errno.{code}, "refused")
sys.addaudithook(refuse)
from qhfm_rs.cli import main
main()"""


@pytest.mark.parametrize(
    ("event", "code"), [("open", "EACCES"), ("os.rename", "EBUSY")], ids=["closed folder", "mount"]
)
def test_a_file_that_may_be_written_but_not_replaced(event, code, pair):
    command = [sys.executable, "-c", REFUSING.format(event=event, code=code)]
    for name, old in [("a", "short"), ("b", "long" * 9999), ("c", "")]:
        Path(name).write_text(old)
    assert run([*command, *COLLIDE.split(), "a", "b"]).returncode == 0
    assert (Path("a").read_bytes(), Path("b").read_bytes()) == pair
    assert run([*command, *QUICK.split(), "--csv=c"]).returncode == 0
    assert Path("c").read_text("utf-8").startswith("hash,test") and len(list(Path().iterdir())) == 4


@posix_only
def test_a_file_that_is_overwritten_in_place_waits_for_the_other(pair):
    Path("a").write_text("old")
    os.link("a", "twin")
    done = cli(*COLLIDE.split(), "a", "/dev/full" if sys.platform == "linux" else "/dev/fd/0")
    assert done.returncode == 1 and Path("a").read_text() == "old"
    assert cli(*COLLIDE.split(), "a", "b").returncode == 0 and Path("twin").read_bytes() == pair[0]


@posix_only
def test_ctrl_c_leaves_no_file_half_overwritten():
    (path := Path("a")).write_text("old, and longer")
    os.link("a", "twin")
    passes = []

    def content():
        passes.append(None)
        yield b"new "
        if len(passes) == 2:  # The first only finds the size.
            raise KeyboardInterrupt
        yield b"text"

    with pytest.raises(KeyboardInterrupt):
        writing.write((path, content))
    assert path.read_text() == "new text"


@posix_only
def test_a_closed_pipe_ends_the_command_quietly():
    reader, writer = os.pipe()
    os.close(reader)
    command = [*QHFM, *QUICK.split(), "--csv=/dev/stdout"]
    done = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (-signal.SIGPIPE, b"")
