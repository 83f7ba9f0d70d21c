"""Daemon threads at exit, and forks from signal handlers. Each test has its own process."""

import sys
from pathlib import Path

import pytest
import qhfm_rs as qhfm
from support import posix_only, python, run

DAEMONS = """
import gc, sys, threading, time, qhfm_rs as q
{imports}

def slowly(value):
    time.sleep(0.001)
    return value

class Slow:
    __index__ = lambda self: slowly(3)
    __float__ = lambda self: slowly(0.5)
    __fspath__ = lambda self: slowly("data")
    __buffer__ = lambda self, flags: slowly(memoryview(b"a"))

class Mortal(bytearray):
    __del__ = lambda self: slowly(None)

def forever():
    while True:
        try:
            {call}
        except ValueError:
            pass

class Lingers:
    # This late, Windows refuses to sleep, and Python 3.15 to wait for a lock.
    def __del__(self, sleep=time.sleep, lock=threading.Lock(), is_windows=sys.platform == "win32"):
        (lock.acquire(), lock.acquire(timeout=0.1)) if is_windows else sleep(0.1)

# It is deleted once the exit has begun, which gives every daemon time to ask for the GIL.
sys.modules["lingers"] = Lingers()
shared = q.Hasher()
for _ in range(3):
    threading.Thread(target=forever, daemon=True).start()
time.sleep(0.15)
sys.exit(7)
"""
CALLS = {
    "update_file": "q.Hasher().update_file('data')",
    "a path object": "shared.update_file(Slow())",
    "a generator": "q.hash_many(slowly(b'a') for _ in range(9))",
    "a finalizer": "q.hash_many(Mortal(1) for _ in range(9))",
    "a long update": "shared.update(bytes(1 << 20))",
    "a long batch": "q.hash_many([bytes(1 << 20)] * 9)",
    "an index": "q.Params(Slow())",
    "an angle": "q.Walk(alpha=Slow())",
    "steps": "q.Walk().run(Slow(), memory=1)",
    "threads": "q.hash_many([], threads=Slow())",
    "a refusal": "q.Params(1 << 40, 1 << 40)",
    "an exporter": "q.digest(Slow())",
    "a scheme": "ring.hash_many(slowly(bytes(9999)) for _ in range(9)), ring.digest(bytes(99_999))",
    "a scheme's steps": "Scheme((slowly([[1]]) for _ in range(2)), [1], 1)",
    "its layers": "ring.new(bytes(99_999)), Steps(ring.steps).apply(bytes(99_999), ring.start)",
    "numpy": "q.hash_array(np.ones((9, 9999), np.uint8)), shared.probabilities()",
}


@pytest.mark.parametrize("call", CALLS)
def test_a_program_with_hashing_daemons_exits_with_its_own_status(call):
    if call == "an exporter" and sys.version_info < (3, 12):
        pytest.skip("__buffer__ came with Python 3.12")
    Path("data").write_bytes(b"abc")
    imports = "import numpy as np; from qhfm_rs.schemes import *; ring = ring()"
    code = DAEMONS.format(
        call=CALLS[call], imports=imports * call.startswith(("numpy", "a scheme", "its"))
    )
    done = run([sys.executable, "-c", code])
    assert (done.returncode, done.stderr) == (7, b"")


FORKING = """
import os, signal, threading, time, qhfm_rs as q
children = []

def fork(*_):
    children.append(os.fork())
    if not children[0]:
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
        signal.alarm(60)

hasher, data = q.Hasher(), bytes(range(256)) * 8000
{prepare}
signal.signal(signal.SIGALRM, fork)
signal.setitimer(signal.ITIMER_REAL, 0.02)
try:
    outcome = ({call}).hex()
except RuntimeError as error:
    outcome = "forked" if "forked" in str(error) else error
assert children, "the call was over before the fork"
if children[0]:
    assert os.waitpid(children[0], 0)[1] == 0
os.write(1, f"{{outcome}} ".encode())
os._exit(0)
"""
DATA = bytes(range(256)) * 8000


def child_and_parent(call, prepare=""):
    return python(FORKING.format(call=call, prepare=prepare)).split()


@posix_only
def test_a_child_forked_during_a_batch_finishes_it():
    outcomes = child_and_parent("b''.join(q.hash_many([data] * 3))")
    assert outcomes == [qhfm.hexdigest(DATA) * 3] * 2


@posix_only
def test_a_child_forked_while_waiting_for_its_turn_takes_it():
    prepare = """
os.mkfifo("fifo")
threading.Thread(target=hasher.update_file, args=["fifo"]).start()
pipe = open("fifo", "wb", 0)
pipe.write(data)
os.register_at_fork(after_in_parent=pipe.close, after_in_child=pipe.close)"""
    outcomes = child_and_parent("hasher.update(b'a') or hasher.digest()", prepare)
    assert outcomes == [qhfm.hexdigest(b"a"), qhfm.hexdigest(DATA + b"a")]


@posix_only
def test_a_child_forked_during_update_file_leaves_the_file_to_its_parent():
    Path("data").write_bytes(DATA)
    outcomes = child_and_parent("hasher.update_file('data') or hasher.digest()")
    assert outcomes == ["forked", qhfm.hexdigest(DATA)]
