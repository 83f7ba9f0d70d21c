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
import types
from collections import deque
from contextlib import ExitStack, closing
from pathlib import Path

import pytest
import tqdm
from qhfm_rs import analysis
from qhfm_rs.analysis._hashes.cache import parts
from qhfm_rs.analysis._hashes.cache.description import Description
from qhfm_rs.analysis._hashes.inputs import Watch


def described(source, **held):
    exec(source, names := {"__name__": "notebook", **held})
    return Description(names["mine"], Watch(False), None).digests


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
def test_machinery_is_left_out(kind):
    with ExitStack() as stack:
        first, second = (
            described("def mine(data): return HELD", HELD=MACHINERY[kind](n, stack)) for n in (1, 2)
        )
    assert first == second


@pytest.mark.parametrize(
    "log", [[], {}, set(), deque(), bytearray()], ids=lambda log: type(log).__name__
)
def test_what_grows_between_two_calls_is_left_out(log):
    exec("def mine(data): return LOG", names := {"__name__": "notebook", "LOG": log})
    grow = next(
        getattr(log, name) for name in ["append", "add", "setdefault"] if hasattr(log, name)
    )
    found = []
    for entry in (1, 2):
        earlier = Description(names["mine"], Watch(False), None)
        grow(entry)
        found.append(Description(names["mine"], Watch(False), earlier).digests)
    assert found[0] == found[1]


def test_a_tensor_counts_by_its_numbers_and_not_by_its_pickle():
    class Tensor(bytearray):
        __dlpack__ = None

        def __reduce_ex__(self, protocol):
            return int, (id(self),)

    first, twin, other = (parts.opened(each)[0] for each in list(map(Tensor, [b"1", b"1", b"2"])))
    assert first == twin != other


@pytest.mark.parametrize(
    "call", ["importlib.import_module(NAME)", "__import__(NAME)", "sys.modules[NAME]"]
)
def test_a_module_that_is_named_by_text_is_taken_in(call, monkeypatch):
    Path("helper.py").touch()
    monkeypatch.setitem(sys.modules, "helper", helper := types.ModuleType("helper"))
    helper.__file__ = str(Path("helper.py").absolute())
    # The tests' own modules would count as the user's too.
    monkeypatch.setattr("qhfm_rs._subjects.ownership.modules", lambda _: [helper])
    source = f"import importlib, sys\nNAME = 'helper'\ndef mine(data): return {call}"
    found = []
    for helper.RARE in (1, 2):
        found.append(described(source)["helper.RARE"])
    assert found[0] != found[1]
    # Through sys.modules it can reach its own globals too.
    assert ("notebook.UNNAMED" in described(source, UNNAMED=1)) == ("modules" in call)


@pytest.mark.parametrize(
    "option", [{"bits": 127}, {"block_bits": 4}, {"message_bytes": 9}, {"takes_bits": True}]
)
def test_each_option_counts(option, caplog):
    def mine(data):
        return b"\0" + hashlib.md5(repr(data).encode()).digest()[1:]

    for options in ({}, option):
        analysis.analyze(analysis.Hash(mine, **options), draws=2, tests="diffusion", cache="c")
    assert caplog.messages == ["the cache c is not used for mine: an option has changed"]
