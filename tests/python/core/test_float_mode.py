"""A rounding mode that a C library has left behind decides nothing. Each test has its own process.

tests/float_mode.rs covers flush-to-zero and every back end.
"""

import platform
import sys

import pytest
from support import posix_only, python

if sys.platform == "win32":
    DIRECTIONS = [0x100, 0x200, 0x300]
else:
    DIRECTIONS = {
        **dict.fromkeys(["x86_64"], (0x400, 0x800, 0xC00)),
        **dict.fromkeys(["aarch64", "arm64"], (1 << 22, 2 << 22, 3 << 22)),
    }.get(platform.machine(), [])

pytestmark = [
    pytest.mark.skipif(not DIRECTIONS, reason="needs x86-64 or aarch64"),
    pytest.mark.parametrize("direction", DIRECTIONS or [0]),
]

START = """
import ctypes, fractions, hashlib, pickle, signal, sys, numpy as np
# Elsewhere the process has its C library's mathematics loaded, whatever the file is called.
c = ctypes.CDLL("ucrtbase" if sys.platform == "win32" else None)
assert c.fesetround({direction}) == 0
import qhfm_rs as q
from qhfm_rs import authors, schemes

def rounding():
    one, ten = float(1), float(10)
    return one / ten, -one / ten, one / 3

mine = rounding()
"""
EVERYTHING = """
fine = "qhfm:nodes=5,digits=15,theta0=0.3,theta1=pi/5"
messages = [bytes([size]) * 99 * size for size in range(60)]
hasher = q.Hasher(messages[9], fine)
walk = q.Walk(theta0=fractions.Fraction(1, 3), alpha=fractions.Fraction(1, 10))
walk.run(50, memory=1)
coin = [[fractions.Fraction(fifths, 5) for fifths in row] for row in [(3, 4), (4, -3)]]
walks = [*schemes.INSTANCES.values(), schemes.Scheme([coin] * 2, coin[0], 2)]
results = [
    q.hexdigest(b"\\0"), q.digest(b"a", "qhfmx-256"), q.hash_many(messages, fine),
    q.hash_array(np.ones((99, 999), np.uint8), fine).tobytes(),
    hasher.name, hasher.probabilities().tobytes(), pickle.dumps(hasher),
    walk.amplitudes().tobytes(), walk.probabilities().tobytes(),
    [(pickle.dumps(walk), walk.probabilities(b"abc").tobytes()) for walk in walks],
    [walk.new(b"abc").probabilities().tobytes() for walk in walks],
    schemes.Steps([schemes.fourier(20), np.eye(20)]).apply([0, 1, 0], coin[0] * 10).tobytes(),
    schemes.Scheme([schemes.fourier(50)] * 2, np.eye(50)[1], 5, digits=15).hash_many(messages[:4]),
    authors.params(program="statistics").name, q.Params().theta1.hex(),
]
assert rounding() == mine
c.fesetround(0)
results.append(q.hash_many(messages, fine))  # On threads that were born in the other mode.
print(results[0], *(hashlib.md5(repr(result).encode()).hexdigest() for result in results))
"""


def test_everything_is_as_in_the_default_mode(direction):
    found = python(START.format(direction=direction) + EVERYTHING).split()
    assert found[0].startswith("6200e200")
    assert found == python(START.format(direction=0) + EVERYTHING).split()


@posix_only
def test_the_caller_keeps_its_mode_in_a_handler_and_after_a_failure(direction):
    code = """
def interrupt(*_):
    print(rounding() == mine)
    raise KeyboardInterrupt

signal.signal(signal.SIGALRM, interrupt)
for call in [lambda: q.Params(alpha=2), lambda: q.digest(bytes(1 << 27), "qhfm:nodes=20001")]:
    signal.setitimer(signal.ITIMER_REAL, 0.3)
    try:
        call()
    except (ValueError, KeyboardInterrupt):
        print(rounding() == mine)
"""
    assert python(START.format(direction=direction) + code).split() == ["True"] * 3
