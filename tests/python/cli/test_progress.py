"""The bar on a real terminal. Each test waits for what it expects, and times nothing."""

import os
import re
import signal
import subprocess
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest
import qhfm_rs as qhfm
from support import QHFM, posix_only, python


@contextmanager
def on_a_terminal(*arguments, **environment):
    """The process, and a function that reads its terminal until a pattern shows, or to the end."""
    import termios

    reader, writer = os.openpty()
    termios.tcsetwinsize(writer, (24, 80))
    shown = bytearray()

    def read_until(pattern=rb"(?!)"):
        with suppress(OSError):
            while not re.search(pattern, shown) and (more := os.read(reader, 4096)):
                shown.extend(more)
        return bytes(shown)

    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": writer}
    with subprocess.Popen(
        [*QHFM, *arguments],
        env=os.environ | environment,
        # A shell's background job passes SIGINT on as ignored.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        **pipes,
    ) as process:
        os.close(writer)
        try:
            yield process, read_until
        finally:
            process.kill()
            os.close(reader)


@posix_only
@pytest.mark.parametrize("setting", ["TQDM_ASCII=1", "TQDM_MININTERVAL=x", "TQDM_BAR_FORMAT={x}"])
def test_no_setting_of_tqdms_costs_the_digest(setting):
    Path("data").write_bytes(data := bytes(12 << 20))
    with on_a_terminal("sum", "data", **dict([setting.split("=")])) as (process, read_until):
        assert b"Traceback" not in read_until()
        assert (process.stdout.read().split()[0].decode(), process.wait()) == (
            qhfm.hexdigest(data),
            0,
        )


def test_a_bar_that_fails_as_it_is_made_leaves_no_traceback():
    """Once its delay is over, tqdm draws in its constructor."""
    code = """
import io, os, sys, time
from qhfm_rs._io.progress import Progress
os.environ["TQDM_BAR_FORMAT"] = "{x}"
sys.stderr = shown = type("Terminal", (io.StringIO,), {"isatty": lambda _: True})()
with Progress("late", "B") as progress:
    time.sleep(0.6)
    progress.advance(1)
print("tqdm" in sys.modules, repr(shown.getvalue()))"""
    assert python(code) == "True ''"


STUCK = """
import hashlib, sys, time
calls = []
def stuck(data):
    calls.append(data)
    if len(calls) == 1:
        time.sleep(0.5)  # Work that is done before there is a bar gives it no rate.
    if len(calls) == 99:
        sys.stdin.read()
    return hashlib.md5(data)
"""


@posix_only
def test_the_bar_moves_by_the_clock_and_counts_each_hash_by_itself():
    Path("mine.py").write_text(STUCK)
    arguments = ["analyze", "-aqhfm-120", "-amine.py:stuck", "--draws=300"]
    with on_a_terminal(*arguments) as (process, read_until):
        pattern = rb"2/2 stuck: +[12]%[^\r]*\[00:01<[^?](?s:.*)2/2 stuck: +[12]%[^\r]*\[00:02<"
        assert re.search(pattern, read_until(pattern))
        process.stdin.close()
        assert read_until().endswith(b" \r") and process.wait() == 0


def test_the_bar_leaves_the_start_method_to_the_program():
    code = """
import io, multiprocessing, sys, time, hashlib
from qhfm_rs import analysis
sys.stderr = shown = type("Terminal", (io.StringIO,), {"isatty": lambda _: True})()
def waiting(data):
    while "preparing" not in shown.getvalue():
        time.sleep(0.01)
    return hashlib.md5(data)
analysis.analyze(waiting, draws=2, tests="paper", progress=True)
print(multiprocessing.get_start_method(allow_none=True))"""
    assert python(code) == "None"


@posix_only
def test_a_search_shows_its_stage_and_ctrl_c_leaves_nothing():
    arguments = "collide", "-a", "qhfm:nodes=20001", "a", "b", "--seconds", "250"
    with on_a_terminal(*arguments) as (process, read_until):
        assert re.search(rb"black box.*/250", read_until(rb"/250"))
        process.send_signal(signal.SIGINT)
        assert b"Traceback" not in read_until() and process.wait() == -signal.SIGINT
    assert not list(Path().iterdir())
