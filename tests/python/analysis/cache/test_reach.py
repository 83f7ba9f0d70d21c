"""What a function's description takes in, and what it leaves out as machinery."""

import asyncio
import concurrent.futures
import hashlib
import logging
import multiprocessing
import queue
import socket
import subprocess
import sys
import tempfile
import threading
from collections import deque
from contextlib import ExitStack, closing
from pathlib import Path

import pytest
import support
import tqdm
from qhfm_rs import analysis


@pytest.fixture
def complaint(caplog):
    """Why a run of a function, which evaluates an expression, does not use the cache."""

    def run(expression, **held):
        source = f"def mine(data):\n {expression}\n return hashlib.md5(data)"
        exec(source, names := {"__name__": "notebook", "hashlib": hashlib, **held})
        caplog.clear()
        analysis.analyze(names["mine"], draws=2, tests="sensitivity", cache="c")
        return "".join(caplog.messages)

    return run


# Two of each kind differ in a number or a name.
MACHINERY = {
    "asyncio": lambda n, _: asyncio.Semaphore(n),
    "concurrent": lambda n, _: concurrent.futures.ThreadPoolExecutor(n),
    "logging": lambda n, _: logging.Logger("mine", n),
    "multiprocessing": lambda n, _: multiprocessing.Process(name=str(n)),
    "queue": lambda n, _: queue.Queue(n),
    "socket": lambda n, stack: stack.enter_context(socket.socket(type=n)),
    "subprocess": lambda n, _: subprocess.CompletedProcess([], n),
    "tempfile": lambda _, stack: stack.enter_context(tempfile.NamedTemporaryFile()),  # noqa: SIM115
    "threading": lambda n, _: threading.Semaphore(n),
    "tqdm": lambda n, stack: stack.enter_context(closing(tqdm.tqdm(total=n, disable=True))),
}


@pytest.mark.parametrize("kind", MACHINERY)
def test_machinery_is_left_out(kind, complaint):
    with ExitStack() as stack:
        assert [complaint("HELD", HELD=MACHINERY[kind](n, stack)) for n in (1, 2)] == ["", ""]


@pytest.mark.parametrize(
    "log", [[], {}, set(), deque(), bytearray()], ids=lambda log: type(log).__name__
)
def test_what_grows_between_two_calls_is_left_out(log, complaint):
    grow = next(name for name in ["append", "add", "setdefault"] if hasattr(log, name))
    assert [complaint(f"LOG.{grow}(len(LOG))", LOG=log) for _ in range(2)] == ["", ""]


def test_a_tensor_counts_by_its_numbers_and_not_by_its_pickle(complaint):
    class Tensor(bytearray):
        __dlpack__ = None

        def __reduce_ex__(self, protocol):
            return int, (id(self),)

    first, twin, other = (complaint("T", T=each) for each in list(map(Tensor, [b"1", b"1", b"2"])))
    assert first == twin == "" and "notebook.T has changed" in other


@pytest.mark.parametrize(
    "call", ["importlib.import_module(NAME)", "__import__(NAME)", "sys.modules[NAME]"]
)
def test_a_module_that_is_named_by_text_is_taken_in(call):
    """In a fresh process, as the tests' own modules would count as the user's too."""
    Path("helper.py").touch()
    code = f"""
import hashlib, importlib, sys, helper
from qhfm_rs import analysis
exec("def mine(data): return {call} and hashlib.md5(data)", names := dict(vars(), NAME="helper"))
for helper.RARE in (1, 2):
    analysis.analyze(names["mine"], draws=2, tests="sensitivity", cache="c")"""
    assert b"helper.RARE has changed" in support.run([sys.executable, "-c", code]).stderr


@pytest.mark.parametrize(
    "option", [{"bits": 127}, {"block_bits": 4}, {"message_bytes": 9}, {"takes_bits": True}]
)
def test_each_option_counts(option, caplog):
    def mine(data):
        return b"\0" + hashlib.md5(repr(data).encode()).digest()[1:]

    for options in ({}, option):
        analysis.analyze(analysis.Hash(mine, **options), draws=2, tests="diffusion", cache="c")
    assert caplog.messages == ["the cache c is not used for mine: an option has changed"]
