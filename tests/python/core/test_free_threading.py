"""What rested on the GIL. These run on every Python, and prove the most where there is none."""

import os
import sys
import sysconfig
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress

import pytest
import qhfm_rs as qhfm
from support import posix_only, python


@pytest.mark.skipif(
    not sysconfig.get_config_var("Py_GIL_DISABLED"), reason="needs a free-threaded Python"
)
def test_importing_leaves_the_gil_off():
    code = "import sys, qhfm_rs.analysis, qhfm_rs.cli; print(sys._is_gil_enabled())"
    assert python(code, env={"PYTHONWARNINGS": "error"}) == "False"
    assert not sys._is_gil_enabled()


@contextmanager
def meanwhile(*actions):
    stop = threading.Event()

    def repeat(action):
        while not stop.is_set():
            action()

    with ThreadPoolExecutor(len(actions)) as pool:
        tasks = [pool.submit(repeat, action) for action in actions]
        try:
            yield
        finally:
            stop.set()
    assert [task.result() for task in tasks] == [None] * len(actions)


def test_a_list_may_change_under_a_batch():
    messages, possible = [], set(qhfm.hash_many([b"a" * 99, b"b" * 999]))

    def churn():
        messages[:] = [bytearray(b"a" * 99) for _ in range(50)]
        messages.extend(b"b" * size for size in [999] * 9)
        del messages[::2]

    with meanwhile(churn):
        found = [digest for _ in range(60) for digest in qhfm.hash_many(messages)]
    assert set(found) <= possible and found


def test_a_buffer_can_not_shrink_while_it_is_hashed():
    data, possible = bytearray(b"a" * 9000), qhfm.hash_many([b"a" * 9000, b""])

    def resize():
        with suppress(BufferError):
            data[:] = b"" if data else b"a" * 9000

    with meanwhile(resize):
        assert all(qhfm.digest(data) in possible for _ in range(60))


def test_first_uses_may_race():
    code = """
import threading, qhfm_rs as q
from concurrent.futures import ThreadPoolExecutor
start = threading.Barrier(8)
def first(_):
    start.wait()
    return q.hash_many([b"a" * 999] * 9, "qhfmx-256")[8].hex(), len(q.Hasher().probabilities())
print(*set(ThreadPoolExecutor(8).map(first, range(8))).pop())"""
    assert python(code) == f"{qhfm.hexdigest(b'a' * 999, 'qhfmx-256')} 33"


@posix_only
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_fork_never_copies_a_hasher_locked():
    hasher, expected = qhfm.Hasher(), qhfm.digest(b"b")
    with meanwhile(lambda: hasher.update(b"a" * 200), lambda: hasher.update(b"a" * 9000)):
        for _ in range(20):
            if (child := os.fork()) == 0:
                hasher.reset()
                hasher.update(b"b")
                os._exit(hasher.digest() != expected)
            assert os.waitpid(child, 0)[1] == 0
