"""Finalizers at exit, C code that jumps, and greenlets. Each test has its own process."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import qhfm_rs as qhfm
from support import linux_only, optional, posix_only, python, require, run

AT_EXIT = """
import ctypes, os, sys, threading, time, qhfm_rs as q

class Pair(ctypes.Structure):
    _fields_ = [("a", ctypes.c_uint32), ("b", ctypes.c_uint32)]

class Address(ctypes.Union):
    _fields_ = [("a", ctypes.c_uint64), ("b", ctypes.c_void_p)]

class Last:
    def __del__(self):
        try:
            self.act(*self.arguments)
            found = self.read()
        except TypeError:
            found = "refused"
        self.write(1, f"{{found}}".encode())

last, shared = Last(), {make}
last.act, last.arguments, last.read, last.write = shared.{method}, [{argument}], {read}, os.write
if {is_contended}:
    threading.Thread(target=shared.update, args=[bytes(1 << 28)], daemon=True).start()
    time.sleep(0.2)
{place} = last
del last
sys.exit(7)
"""
# The second is cleared only after every module's names have been.
PLACES = ['sys.modules["last"]', "sys.last"]


def at_exit(method, argument, **options):
    usual = {"make": "q.Hasher(b'a')", "read": "shared.hexdigest", "is_contended": False}
    code = AT_EXIT.format(
        method=method, argument=argument, **usual | {"place": PLACES[0]} | options
    )
    done = run([sys.executable, "-c", code])
    assert (done.returncode, done.stderr) == (7, b"")
    return done.stdout.decode()


def test_a_finalizer_does_not_wait_for_a_daemon_that_will_never_run():
    assert at_exit("update", "b'b'", is_contended=True) == qhfm.hexdigest(b"ab")
    assert at_exit("reset", "", is_contended=True) == qhfm.hexdigest(b"")
    walk = {"make": "q.Walk(33)", "read": "shared.__repr__", "is_contended": True}
    assert "after 8 steps" in at_exit("update", "b'b'", **walk)


@pytest.mark.parametrize("place", PLACES)
def test_a_finalizer_imports_nothing(place):
    Path("data").write_bytes(b"bc")
    assert at_exit("update_file", "'data'", place=place) == qhfm.hexdigest(b"abc")
    assert at_exit("update", "Pair()", place=place) == qhfm.hexdigest(b"a" + bytes(8))
    assert at_exit("update", "Address()", place=place) == "refused"


@pytest.mark.parametrize("place", PLACES)
@pytest.mark.parametrize("before", ["q.Walk(3).positions()", "__import__('numpy')"])
def test_a_finalizer_gets_an_array_if_numpy_was_imported(place, before):
    walk = {"make": f"({before}, q.Walk(1))[1]", "read": "lambda w=shared: len(w.positions())"}
    assert at_exit("update", "b''", place=place, **walk) == "1"


def test_the_exit_imports_no_numpy():
    code = "import atexit, sys; atexit.register(lambda: print('numpy' in sys.modules))"
    assert python(f"{code}; import qhfm_rs") == "False"


JUMP = """
#include <setjmp.h>
static __attribute__((noinline)) void fail(jmp_buf place) { longjmp(place, 1); }
void jump(void) { jmp_buf place; if (!setjmp(place)) fail(place); }
"""
JUMPING = """
import ctypes, sys, threading, time, qhfm_rs as q
jump = ctypes.CDLL("./jump.so").jump

def jumping(value):
    jump()
    time.sleep(0.002)
    return value

class Jumps:
    __index__ = lambda self: jumping(3)
    __fspath__ = lambda self: jumping("jump.c")

def forever():
    while True:
        {call}

class Lingers:
    def __del__(self, sleep=time.sleep):
        sleep(0.1)

sys.modules["lingers"] = Lingers()
for _ in range(3):
    threading.Thread(target=forever, daemon=True).start()
time.sleep(0.15)
sys.exit(7)
"""


@linux_only
@pytest.mark.parametrize(
    "call",
    [
        "q.hash_many(jumping(b'a') for _ in range(9))",
        "q.Hasher().update_file(Jumps())",
        "q.Params(Jumps())",
    ],
)
def test_a_longjmp_as_in_libjpeg_does_not_crash_the_exit(call):
    require(shutil.which("cc"), "a C compiler")
    Path("jump.c").write_text(JUMP)
    subprocess.run(["cc", "-shared", "-fPIC", "-o", "jump.so", "jump.c"], check=True)
    done = run([sys.executable, "-c", JUMPING.format(call=call)])
    assert (done.returncode, done.stderr) == (7, b"")


@posix_only
def test_a_second_greenlet_is_told_the_limit_and_a_lock_lifts_it():
    optional("gevent")
    code = """
import qhfm_rs as q
from gevent import monkey; monkey.patch_all()
import contextlib, gevent, os, threading

for lock in (contextlib.nullcontext(), threading.Lock()):
    hasher, (reader, writer) = q.Hasher(), os.pipe()
    def locked(call, argument):
        try:
            with lock:
                call(argument)
        except RuntimeError as error:
            print("second greenlet" in str(error))
    first = gevent.spawn(locked, hasher.update_file, f"/dev/fd/{reader}")
    second = gevent.spawn(locked, hasher.update, b"b")
    gevent.sleep(0.05)
    os.write(writer, b"a"), os.close(writer)
    gevent.joinall([first, second])
    print(hasher.hexdigest())"""
    assert python(code).split() == ["True", qhfm.hexdigest(b"a"), qhfm.hexdigest(b"ab")]
