"""Pickles of a Walk and of a SchemeHasher."""

import pickle
import struct

import numpy as np
import pytest
import qhfm_rs as qhfm
from qhfm_rs import schemes
from support import FIXTURES, python

ANGLES = {"theta0": 0.3, "theta1": np.pi / 2, "alpha": 0}
# Three bits a step, a complex start, and nodes in no order.
EIGHT = schemes.Scheme(
    [schemes.kron(schemes.coin(step / 8), schemes.fourier(3)) for step in range(8)],
    [0.6, 0, 0, 0.8j, 0, 0],
    [1, 0, 2, 1, 0, 1],
    bits_per_node=5,
    digits=6,
    rounding="nearest",
    name="eight",
)


def copies(value):
    return [pickle.loads(pickle.dumps(value, each)) for each in range(pickle.HIGHEST_PROTOCOL + 1)]


def walked(nodes, bits):
    walk = qhfm.Walk(nodes, **ANGLES)
    walk.update_bits(bits)
    return walk


def hashed(scheme, bits):
    hasher = scheme.new()
    hasher.update_bits(bits)
    return hasher


@pytest.mark.parametrize("nodes", [None, 1, 2, 7, 10, 64])
@pytest.mark.parametrize("bits", ["", "1", "0110100" * 3])
def test_a_walk_carries_on(nodes, bits):
    whole = walked(nodes, bits + "0110000101100010")
    for twin in copies(walked(nodes, bits)):
        twin = copies(twin.copy())[-1]
        twin.update(b"ab")
        assert (twin.nodes, twin.steps) == (nodes, whole.steps)
        assert twin.amplitudes().tolist() == whole.amplitudes().tolist()


@pytest.mark.parametrize("name", ["eight", "dense_coding-264", "johnson-195", "ring-221"])
@pytest.mark.parametrize("bits", ["", "1", "01", "0110100" * 3 + "10"])
def test_a_hasher_carries_on_even_inside_a_group(name, bits):
    scheme = schemes.INSTANCES.get(name, EIGHT)
    for twin in copies(hashed(scheme, bits)):
        twin = copies(twin.copy())[-1]
        twin.update(b"a")
        expected = scheme.probabilities(bits=bits + "01100001")
        assert twin.probabilities().tolist() == expected.tolist()
        twin.reset()
        assert (twin.name, twin.digest()) == (name, scheme.digest(b""))


def test_the_stored_pickles_of_version_1():
    line, ring, hasher = pickle.loads((FIXTURES / "v1-progress.pickle").read_bytes())
    for walk, nodes in [(line, None), (ring, 10)]:
        walk.update_bits("01")
        assert walk.amplitudes().tolist() == walked(nodes, "0110101").amplitudes().tolist()
    hasher.update_bits("01")
    assert (hasher.name, hasher.digest()) == ("eight", EIGHT.digest(bits="0110101"))


@pytest.mark.parametrize("backend", qhfm.backends())
def test_every_back_end_writes_the_same_hasher(backend):
    made = "pickle.dumps(schemes.INSTANCES['lively-264'].new(b'a')).hex()"
    code = f"import pickle; from qhfm_rs import schemes; print({made})"
    ours = schemes.INSTANCES["lively-264"].new(b"a")
    theirs = pickle.loads(bytes.fromhex(python(code, env={"QHFM_BACKEND": backend})))
    assert theirs.__reduce__()[1] == ours.__reduce__()[1]


def doubles(count, place, value):
    return struct.pack(f"<{count}d", *[value * (at == place) for at in range(count)])


WALK, HASHER = walked(4, ""), hashed(schemes.dense_coding(nodes=2), "1")


@pytest.mark.parametrize(
    ("value", "changes", "words"),
    [
        (WALK, {0: 2, 1: "anything"}, "Walk has format version 2: upgrade"),
        (WALK, {1: 0}, "nodes must be"),
        (WALK, {1: None, 3: 1 << 100}, "at most"),
        (WALK, {2: (9.0, 0.0, 0.0)}, "theta0"),
        (WALK, {3: 1 << 127}, "count of steps"),
        (WALK, {4: b""}, "damaged"),
        (WALK, {4: doubles(32, 0, 2)}, "add up to 4"),
        (WALK, {3: 100, 4: doubles(32, 8, 1)}, "no walker is at node 1"),
        (HASHER, {0: 2, 1: "anything"}, "SchemeHasher has format version 2: upgrade"),
        (HASHER, {4: bytes(63)}, "damaged"),
        (HASHER, {4: doubles(8, 0, 1e200)}, "beyond"),
        (HASHER, {4: doubles(8, 1, 1)}, "the scheme is real"),
        (HASHER, {5: [True, True]}, "no short group"),
    ],
)
def test_a_pickle_that_is_refused(value, changes, words):
    restore, (state,) = value.__reduce__()
    with pytest.raises(ValueError, match=words):
        restore(tuple(changes.get(place, field) for place, field in enumerate(state)))
