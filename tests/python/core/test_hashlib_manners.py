"""What works with hashlib.sha256 works here, and what it refuses is refused."""

import array
import ctypes
import hashlib
import hmac
import io
import mmap
import os
from pathlib import Path

import numpy as np
import pytest
import qhfm_rs as qhfm
from support import python

GRID = np.arange(24, dtype=np.uint8).reshape(4, 6)
INPUTS = {
    "bytearray": bytearray(b"abc"),
    "empty bytearray": bytearray(),
    "bytes subclass": type("Sub", (bytes,), {})(b"abc"),
    "slice": memoryview(b"abcdef")[2:],
    "strided": memoryview(b"abcdef")[::2],
    "reversed": memoryview(b"abcdef")[::-1],
    "signed bytes": array.array("b", [-1, 2]),
    "doubles": array.array("d", [1.5, 2]),
    "ctypes array": (ctypes.c_int * 3)(1, 2, 3),
    "ctypes scalar": ctypes.c_int(7),
    "mmap": mmap.mmap(-1, 10),
    "int8": np.arange(-3, 3, dtype=np.int8),
    "big-endian": np.arange(5, dtype=">u4"),
    "records": np.zeros(3, dtype="i2,f4"),
    "dates": np.zeros(2, dtype="datetime64[s]"),
    "0-D": np.array(1.5),
    "2-D": GRID,
    "2-D view": memoryview(bytes(24)).cast("B", (4, 6)),
    "transposed": GRID.T,
    "column": GRID[:, 0],
    "broadcast": np.broadcast_to(np.uint8(1), (9,)),
    "str": "abc",
    "None": None,
    "int": 3,
    "list": [1, 2],
}
WAYS = {
    "digest": qhfm.digest,
    "new": lambda data: qhfm.new(data).digest(),
    "update": lambda data: (hasher := qhfm.new(), hasher.update(data), hasher.digest())[2],
    "list": lambda data: qhfm.hash_many([data])[0],
    "iterator": lambda data: qhfm.hash_many(iter([data]))[0],
}


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("kind", INPUTS)
def test_buffers_side_by_side(kind, way):
    data = INPUTS[kind]
    try:
        expected = hashlib.sha256(data).digest()
    except (TypeError, ValueError, BufferError) as refusal:
        with pytest.raises(type(refusal), match=r"data|messages\[0\]"):
            WAYS[way](data)
    else:
        plain = data.tobytes() if isinstance(data, np.ndarray) else bytes(data)
        assert hashlib.sha256(plain).digest() == expected
        assert WAYS[way](data) == qhfm.digest(plain)


def test_a_str_is_told_to_be_encoded():
    with pytest.raises(TypeError, match="encode"):
        qhfm.digest("abc")


def test_a_buffer_is_released():
    data = bytearray(10_000)
    qhfm.hash_many([data, data])
    qhfm.Hasher(data).update(data)
    data.append(0)
    assert len(data) == 10_001


def test_pep_452():
    assert qhfm.new is qhfm.Hasher and qhfm.digest_size is None
    hasher = qhfm.new(b"a", usedforsecurity=False)
    copy = hasher.copy()
    assert copy.update(b"b") is None
    assert (hasher.digest(), copy.hexdigest()) == (qhfm.digest(b"a"), qhfm.hexdigest(b"ab"))
    assert (hasher.name, hasher.digest_size, hasher.block_size) == ("qhfm-264", 33, 64)
    copy.reset()
    assert copy.digest() == qhfm.digest(b"")


def test_file_digest_and_update_file():
    data = os.urandom(300_000)
    Path("data").write_bytes(data)
    with Path("data").open("rb") as file:
        assert hashlib.file_digest(file, qhfm.new).digest() == qhfm.digest(data)
    assert hashlib.file_digest(io.BytesIO(data), qhfm.new).digest() == qhfm.digest(data)
    for path in ["data", b"data", Path("data")]:
        hasher = qhfm.Hasher(b"head")
        hasher.update_file(path)
        assert hasher.digest() == qhfm.digest(b"head" + data)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("params", [*qhfm.INSTANCES, "qhfm:nodes=3", "qhfm:nodes=129"])
@pytest.mark.parametrize("key", [b"key", bytes(range(250))], ids=["short", "long"])
def test_hmac(params, key):
    def make(data=b""):
        return qhfm.new(data, params)

    assert hmac.new(key, b"message", make).digest() == hmac.digest(key, b"message", make)
    assert hmac.new(key, b"message", qhfm).digest() == hmac.digest(key, b"message", qhfm.new)


def test_a_failed_call_changes_nothing():
    hasher = qhfm.Hasher(b"a")
    for error, match, call, argument in [
        (ValueError, "index 20", hasher.update_bits, "01" * 10 + "2"),
        (TypeError, "bits must be a str", hasher.update_bits, b"01"),
        (FileNotFoundError, "missing", hasher.update_file, "missing"),
        (OSError, None, hasher.update_file, "."),
        (TypeError, "PathLike", hasher.update_file, 0),
    ]:
        with pytest.raises(error, match=match):
            call(argument)
    assert hasher.digest() == qhfm.digest(b"a")


def test_numpy_is_imported_only_for_an_array():
    code = """
import sys, qhfm_rs as q, qhfm_rs.cli._sums.command
q.hash_many([b"a", bytearray(2)]); hasher = q.Hasher(b"a"); hasher.export_state()
print("numpy" in sys.modules); hasher.probabilities(); print("numpy" in sys.modules)"""
    assert python(code).split() == ["False", "True"]
