"""What `qhfm sum` does beyond sha256sum."""

import codecs
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
import qhfm_rs as qhfm
from support import FIXTURES, QHFM, cli, linux_only, posix_only, run, shell, utf8_name, vectors


@pytest.fixture
def listing():
    Path("a").write_bytes(b"abc")
    Path(name := utf8_name("é b")).write_bytes(b"")
    return cli("sum", "a").stdout.decode() + cli("sum", "--tag", name).stdout.decode()


@pytest.mark.parametrize("name", [*qhfm.INSTANCES, "qhfm:nodes=5,theta0=1e-05,rounding=nearest"])
def test_check_finds_the_instance(name):
    Path("a").write_bytes(b"some content")
    plain, tagged = (cli("sum", "-a", name, *flags, "a").stdout for flags in ([], ["--tag"]))
    assert plain == f"{qhfm.hexdigest(b'some content', name)}  a\n".encode()
    assert cli("sum", "-c", "-a", "qhfm-120", stdin=tagged).stdout == b"a: OK\n"
    assert (
        cli("sum", "-c", *([] if name in qhfm.INSTANCES else ["-a", name]), stdin=plain).stdout
        == b"a: OK\n"
    )


def test_a_digest_that_either_25_byte_instance_could_give():
    for name, content in [("qhfm-200", b""), ("qhfm-195", b"abc")]:
        digest = qhfm.digest(content, name)
        assert digest[0] < 8
        Path("list").write_text(f"{digest.hex()}  -\n")
        assert cli("sum", "-c", "list", stdin=content).stdout == b"-: OK\n"
        assert cli("sum", "-c", "list", stdin=b"other").stdout == b"-: FAILED\n"


@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.replace("\n", "\r\n").encode(),
        lambda text: text.replace("\n", "\r").encode(),
        lambda text: b"".join(line.encode("utf-8-sig") for line in text.splitlines(True)),
        lambda text: codecs.BOM_UTF16_LE + text.replace("\n", "\r\n").encode("utf-16-le"),
        lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
        lambda text: text.encode("utf-16-le"),
        lambda text: text.encode("utf-32"),
        lambda text: (text[:66].upper() + text[66:]).encode(),
        lambda text: f"# made today\n\n \t\n{text}\n".encode(),
    ],
    ids=["CRLF", "CR", "marks", "UTF-16LE", "UTF-16BE", "no mark", "UTF-32", "upper", "comments"],
)
def test_checksum_files_as_people_save_them(listing, save):
    done = cli("sum", "-c", "--strict", stdin=save(listing))
    assert (done.returncode, done.stdout, done.stderr) == (0, "a: OK\né b: OK\n".encode(), b"")


def test_a_stored_checksum_file_verifies():
    Path("abc").write_bytes(b"abc")
    done = cli("sum", "-c", "--strict", FIXTURES / "v1.sums")
    assert (done.returncode, done.stdout) == (0, b"abc: OK\n" * 5)


def test_junk_lines_are_counted_and_the_rest_go_on(listing):
    junk = (
        b"x" * (3 << 20)
        + b"\n"
        + listing[:68].encode()
        + b"nul\0name\n"
        + b"QHFM-264 ("
        + b") = " * 99_999
    )
    done = cli("sum", "-c", "-w", stdin=junk + b"\n" + listing.encode())
    assert (done.returncode, done.stdout.count(b"OK")) == (0, 2)
    assert b"3 lines are improperly formatted" in done.stderr


@pytest.mark.parametrize("extra", [0, 1])
def test_the_longest_line(extra):
    Path("a").touch()
    line = f"{qhfm.hexdigest(b'')}  a".rjust((1 << 20) + extra)
    assert cli("sum", "-c", stdin=f"{line}\n".encode()).stdout == (b"" if extra else b"a: OK\n")


@posix_only
def test_wildcards_are_left_to_the_shell():
    Path("a").touch()
    done = cli("sum", "?")
    assert (done.returncode, done.stdout) == (1, b"")


@posix_only
def test_every_name_survives_the_round_trip():
    names = [
        "back\\slash",
        "line\nbreak",
        "return\r",
        " space ",
        "*",
        "#",
        utf8_name("\u2028"),
        "tab\t",
        "\x1b[2J",
    ]
    for name in names:
        Path(name).write_bytes(os.fsencode(name))
    for flags in ([], ["--tag"], ["-b"]):
        done = cli("sum", "-c", "--strict", stdin=cli("sum", *flags, *names).stdout)
        assert (done.returncode, done.stdout.count(b": OK\n")) == (0, len(names))
    assert b"\x1b" not in cli("sum", "missing\x1b[2J").stderr


@pytest.mark.parametrize("threads", ["1", "2", "50"])
def test_files_are_printed_in_order(threads):
    contents = {
        str(index): bytes([index % 256]) * (500_000 if index == 1 else index)
        for index in range(1100)
    }
    for name, content in contents.items():
        Path(name).write_bytes(content)
    done = cli("sum", "--threads", threads, *contents)
    assert done.stdout.decode().splitlines() == [
        f"{qhfm.hexdigest(data)}  {name}" for name, data in contents.items()
    ]


@linux_only
def test_a_system_that_gives_no_threads():
    Path("a").write_bytes(data := bytes(99_999))
    code = "import threading; threading.stack_size(1 << 60); from qhfm_rs.cli import main; main()"
    done = run([sys.executable, "-c", code, "sum", "--threads=2", "a", "a"])
    assert done.stdout.decode() == f"{qhfm.hexdigest(data)}  a\n" * 2


@linux_only
def test_an_error_does_not_wait_for_the_files_under_way():
    Path("short").write_bytes(bytes(999_999))
    Path("endless").touch()
    os.truncate("endless", 1 << 36)
    done = shell("qhfm sum --threads 2 short endless endless endless > /dev/full")
    assert (done.returncode, done.stderr) == (1, b"qhfm: write error: No space left on device\n")


def test_the_authors_conventions():
    case = next(case for case in vectors("authors")["cases"] if not case["text"].isascii())
    name = qhfm.Params(case["params"]["nodes"], case["params"]["bits_per_node"]).name
    Path("text").write_bytes(case["text"].encode())
    flags = ["-a", name, "--authors", "sensitivity"]
    listing = cli("sum", *flags, "text").stdout
    assert listing == f"{case['digest']}  text\n".encode()
    assert cli("sum", "-c", *flags, stdin=listing).stdout == b"text: OK\n"
    assert b"UTF-8" in cli("sum", *flags, stdin=b"\xff").stderr


@pytest.mark.parametrize(
    "arguments",
    [
        "-a md5",
        "--threads 0",
        "--bogus",
        "--tag --authors statistics",
        "-a qhfmx-256 --authors statistics",
    ],
)
def test_wrong_options(arguments):
    done = cli("sum", *arguments.split())
    assert (done.returncode, done.stdout) == (1, b"") and done.stderr.startswith(b"qhfm: ")


@posix_only
@pytest.mark.parametrize("on_terminal", [True, False])
def test_progress_shows_only_on_a_terminal_and_ctrl_c_is_quiet(on_terminal):
    import termios

    reader, writer = os.openpty() if on_terminal else os.pipe()
    if on_terminal:
        termios.tcsetwinsize(writer, (24, 80))
    os.set_blocking(reader, False)
    restore = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)  # noqa: E731
    with subprocess.Popen(
        [*QHFM, "sum"], stdin=subprocess.PIPE, stderr=writer, bufsize=0, preexec_fn=restore
    ) as process:
        for _ in range(4):  # Each write returns only once most of it has been hashed.
            process.stdin.write(bytes(1 << 19))
            time.sleep(0.3)
        process.send_signal(signal.SIGINT)
        assert process.wait() == -signal.SIGINT
    os.write(writer, b"end")
    shown = os.read(reader, 1 << 16)
    os.close(reader)
    os.close(writer)
    assert b"B/s" in shown if on_terminal else shown == b"end"
    assert b"Traceback" not in shown


@pytest.mark.parametrize("arguments", ["long", "short short", "-c list"])
def test_the_start_imports_little(arguments):
    Path("long").write_bytes(bytes(99_999))
    Path("short").write_bytes(bytes(9999))
    Path("list").write_text(f"{qhfm.hexdigest(bytes(9999))}  short")
    code = """
import atexit, sys
if sys.version_info[:2] == (3, 14):
    import _colorize  # Its argparse always does.
before = set(sys.modules)
atexit.register(lambda: print(*{name.split(".")[0] for name in sys.modules} - before))
from qhfm_rs.cli import main
main()"""
    loaded = (
        run([sys.executable, "-c", code, "sum", *arguments.split()])
        .stdout.decode()
        .splitlines()[-1]
    )
    assert {name for name in loaded.split() if not name.startswith("_")} <= {
        *("qhfm_rs", "argparse", "collections", "errno", "io", "select", "signal"),
        # What those import in turn, in one Python or another.
        *("copyreg", "enum", "functools", "gettext", "itertools", "keyword", "locale", "operator"),
        *("re", "reprlib", "types", "warnings"),
    }
