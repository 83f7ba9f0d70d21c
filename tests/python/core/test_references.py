"""Buffers whose bytes are addresses are refused, and those of plain data are not."""

import ctypes

import numpy as np
import pytest
import qhfm_rs as qhfm


def record(*fields, base=ctypes.Structure, **settings):
    return type("Record", (base,), {**settings, "_fields_": list(fields)})


REFERENCES = {
    "objects": np.array([b"a"], object),
    "a view of objects": memoryview(np.array([b"a"], object)),
    "a field": np.zeros(2, "i4,O"),
    "a field beside a date": np.zeros(2, "M8[s],O"),
    "a nested field": np.zeros(2, [("a:b", [("c", "O", 2)])]),
    "one record": np.zeros(2, "i4,O")[0],
    "void pointers": memoryview(bytes(16)).cast("P"),
    "a pointer": ctypes.pointer(ctypes.c_int()),
    "a C string": ctypes.c_char_p(b"a"),
    "wide C strings": (ctypes.c_wchar_p * 2)("a", "b"),
    "a Python object": ctypes.py_object(b"a"),
    "a function": ctypes.CFUNCTYPE(None)(print),
    "a struct": record(("a", ctypes.c_int), ("b", ctypes.POINTER(ctypes.c_int)))(),
    "a packed struct": record(("a", ctypes.c_char_p), _pack_=1, _layout_="ms")(),
    "a union": memoryview(record(("a", ctypes.c_char_p), base=ctypes.Union)()),
    "a base class": record(("b", ctypes.c_int), base=record(("a", ctypes.c_void_p)))(),
}
if hasattr(np.dtypes, "StringDType"):
    REFERENCES["strings of any length"] = np.array(["a" * 99], np.dtypes.StringDType())

PLAIN = {
    "complex": np.array([1 + 2j]),
    "long complex": memoryview(np.zeros(2, np.clongdouble)),
    "text": np.array(["OP&z"]),
    "fixed bytes": np.array([b"a", b"bc"]),
    "durations": np.arange(3).astype("m8[s]"),
    "integers as wide as pointers": np.arange(3, dtype=np.uintp),
    "fields named like pointers": memoryview(np.ones(2, [("O", "i4"), ("Pz&", "f4")])),
    "a struct": record(("P", ctypes.c_int), ("z", ctypes.c_char * 4))(1, b"abc"),
    "a union": record(("a", ctypes.c_double), base=ctypes.Union)(1.5),
    "wide characters": ctypes.create_unicode_buffer("abc"),
}


@pytest.mark.parametrize("kind", REFERENCES)
def test_references_are_refused_with_advice(kind):
    hasher = qhfm.Hasher(b"a")
    for call in [qhfm.digest, hasher.update, qhfm.Walk().update, lambda x: qhfm.hash_many([x])]:
        with pytest.raises(TypeError, match=r"holds references.*hash_many"):
            call(REFERENCES[kind])
    assert hasher.digest() == qhfm.digest(b"a")


@pytest.mark.parametrize("kind", PLAIN)
def test_plain_data_is_hashed_as_its_bytes(kind):
    data = PLAIN[kind]
    assert qhfm.digest(data) == qhfm.digest(getattr(data, "tobytes", lambda: bytes(data))())


def test_the_advice_works():
    assert qhfm.hash_many(REFERENCES["objects"]) == [qhfm.digest(b"a")]
