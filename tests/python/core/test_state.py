import copy
import pickle
import struct
import zlib

import pytest
import qhfm_rs as qhfm
from support import FIXTURES, python

SAVED = (FIXTURES / "v1-qhfm-264.state").read_bytes()
MESSAGE = b"The first half, and the second."


def finish(hasher):
    hasher.update_bits("00001")
    hasher.update(b"nd the second.")
    return hasher.digest()


def test_the_version_1_fixtures_carry_on():
    assert finish(qhfm.Hasher.from_state(SAVED)) == qhfm.digest(MESSAGE)
    stored = pickle.loads((FIXTURES / "v1.pickle").read_bytes())
    assert finish(stored["hasher"]) == qhfm.digest(MESSAGE)
    assert stored["variant"].digest() == qhfm.digest(b"The first half, ", "qhfmx-256")
    assert stored["params"] == qhfm.Params(nodes=65, theta0=0.3, rounding="nearest")


def test_the_bytes_are_as_documented():
    *header, checksum = struct.unpack("<4sHBBIII3d16sI", SAVED[:64])
    angles = [0.7853981633974483, 1.0471975511965979, 0.7853981633974483]
    assert header == [b"QHFM", 1, 0, 0, 33, 8, 8, *angles, (131).to_bytes(16, "little")]
    *amplitudes, last = struct.unpack("<264dI", SAVED[64:])
    assert (checksum, last) == (zlib.crc32(SAVED[:60]), zlib.crc32(SAVED[64:-4]))
    walk = qhfm.Walk(33)
    walk.update(b"The first half, ")
    walk.update_bits("011")
    assert amplitudes == walk.amplitudes().ravel().tolist()


def test_another_process_and_back_end_carry_on():
    code = """
import sys, qhfm_rs as q
hasher = q.Hasher.from_state(sys.stdin.buffer.read())
hasher.update(b"def"); print(hasher.hexdigest())"""
    saved = qhfm.Hasher(b"abc", "qhfm-221").export_state()
    assert python(code, stdin=saved, env={"QHFM_BACKEND": "portable"}) == qhfm.hexdigest(
        b"abcdef", "qhfm-221"
    )


@pytest.mark.parametrize("params", [*qhfm.INSTANCES.values(), qhfm.Params(5, alpha=0.1)])
def test_pickle_and_copy(params):
    protocols = range(pickle.HIGHEST_PROTOCOL + 1)
    ways = [
        copy.copy,
        copy.deepcopy,
        *(lambda x, p=p: pickle.loads(pickle.dumps(x, p)) for p in protocols),
    ]
    hasher = qhfm.Hasher(b"a", params)
    for duplicate in ways:
        assert duplicate(params) == params
        twin = duplicate(hasher)
        twin.update(b"b")
        assert (hasher.digest(), twin.digest()) == (
            qhfm.digest(b"a", params),
            qhfm.digest(b"ab", params),
        )


def test_refusals_give_the_cause():
    for state, cause in [
        (SAVED[:-1], "truncated"),
        (SAVED[:99] + b"?" + SAVED[100:], "damaged"),
        (b"QHFM\x02" + SAVED[5:], "newer"),
        (SAVED + b"\n", "trailing"),
        (b"other", "not a saved QHFM state"),
    ]:
        with pytest.raises(ValueError, match=cause):
            qhfm.Hasher.from_state(state)
    with pytest.raises(TypeError, match="state must be"):
        qhfm.Hasher.from_state(None)
