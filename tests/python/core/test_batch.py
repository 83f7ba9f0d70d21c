import ctypes
import mmap
import multiprocessing
import random
import tracemalloc

import numpy as np
import pytest
import qhfm_rs as qhfm
from support import linux_only, posix_only, python

MESSAGES = [random.Random(size).randbytes(size) for size in [0, 40_000, 1, 7, 900] * 8]
DIGESTS = [qhfm.digest(message) for message in MESSAGES]


@pytest.mark.parametrize("threads", [None, 1, 2, 3, 1000])
@pytest.mark.parametrize("container", [list, tuple, iter])
def test_digests_come_in_order(threads, container):
    assert qhfm.hash_many(container(MESSAGES), threads=threads) == DIGESTS
    assert qhfm.hash_many(container([])) == []


def test_errors_name_the_item():
    with pytest.raises(TypeError, match=r"messages\[5000\] is a str.*encode"):
        qhfm.hash_many(iter([b""] * 5000 + ["text"]))
    with pytest.raises(TypeError, match="single message"):
        qhfm.hash_many(b"")
    with pytest.raises(ZeroDivisionError):
        qhfm.hash_many(bytes(1 // size) for size in [1, 0])
    for threads in (0, -1):
        with pytest.raises(ValueError, match="threads must be"):
            qhfm.hash_many([], threads=threads)
    with pytest.raises(TypeError, match="threads must be"):
        qhfm.hash_many([], threads=1.5)


def test_a_generator_may_reuse_its_buffer():
    def refilled():
        buffer = bytearray()
        for message in MESSAGES:
            buffer[:] = message
            yield buffer

    assert qhfm.hash_many(refilled()) == DIGESTS


@pytest.mark.parametrize(("count", "size"), [(1_000_000, 20), (12, 1 << 23)])
@pytest.mark.host_only
def test_only_a_window_of_a_generator_is_held(count, size):
    tracemalloc.start()
    try:
        digests = qhfm.hash_many((bytes(size) for _ in range(count)), "qhfm:nodes=3", threads=2)
        kept, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert len(digests) == count and set(digests) == {qhfm.digest(bytes(size), "qhfm:nodes=3")}
    assert peak - kept < count * size / 3


def test_hash_array_takes_any_strides():
    grid = np.random.default_rng(0).integers(0, 256, (40, 30), np.uint8)
    for rows in [grid, grid.T, grid[::-2, 1::3], grid[:0], grid[:, :0]]:
        digests = qhfm.hash_array(rows, "qhfm-195", threads=2)
        assert (digests.shape, digests.dtype) == ((len(rows), 25), np.uint8)
        assert [bytes(row) for row in digests] == [
            qhfm.digest(row.tobytes(), "qhfm-195") for row in rows
        ]


def test_hash_array_over_several_windows():
    rows = np.arange(140_000, dtype=">u4").view(np.uint8).reshape(-1, 4)
    assert qhfm.hash_array(rows).tobytes() == b"".join(qhfm.hash_many(list(map(bytes, rows))))


def test_hash_array_refuses_other_arrays():
    for rows in [np.zeros((2, 2)), [[1, 2], [3]], "text", None]:
        with pytest.raises(TypeError, match="uint8"):
            qhfm.hash_array(rows)
    with pytest.raises(ValueError, match="2 dimensions"):
        qhfm.hash_array(np.zeros(3, np.uint8))


@posix_only
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_child_forked_after_a_batch():
    assert qhfm.hash_many(MESSAGES) == DIGESTS
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.map_async(qhfm.hash_many, [MESSAGES] * 3).get(60) == [DIGESTS] * 3


THREADS_AFTER_EACH_BATCH = """
import os, qhfm_rs as q
for _ in range(3):
    assert q.hash_many([bytes(9000)] * 9) == [q.digest(bytes(9000))] * 9
    print(",".join(sorted(os.listdir("/proc/self/task"))))"""


@linux_only
def test_the_pool_is_built_once():
    if qhfm._native.cores() < 2:  # It heeds a container's quota too.
        pytest.skip("needs two cores")
    first, *later = python(THREADS_AFTER_EACH_BATCH, env={"RAYON_NUM_THREADS": ""}).split()
    assert "," in first and later == [first, first]


@linux_only
@pytest.mark.parametrize("hash", ["q", "schemes.ring()"])
@pytest.mark.parametrize(
    ("setting", "threads", "has_helpers"),
    [("1", None, False), ("1", 2, True), ("2", 1, False), ("0", None, True), ("x", None, True)],
)
def test_rayons_variable_is_the_default_of_threads(hash, setting, threads, has_helpers):
    if qhfm._native.cores() < 2:
        pytest.skip("needs two cores")
    code = f"""
import os, qhfm_rs as q
from qhfm_rs import schemes
before = os.listdir("/proc/self/task")
{hash}.hash_many([bytes(9000)] * 40, threads={threads})
print(len(os.listdir("/proc/self/task")) > len(before), q._native.default_threads() > 1)"""
    assert python(code, env={"RAYON_NUM_THREADS": setting}) == f"{has_helpers} {setting != '1'}"


@linux_only
def test_a_system_that_gives_no_threads():
    # No stack of this size can be mapped, so every spawn fails.
    assert "," not in python(THREADS_AFTER_EACH_BATCH, env={"RUST_MIN_STACK": str(1 << 60)})


def test_a_masked_item_is_refused_with_its_index():
    rows = np.ma.array(np.arange(12, dtype=np.uint8).reshape(4, 3), mask=False)
    expected = [qhfm.digest(bytes(range(start, start + 3))) for start in range(0, 12, 3)]
    assert qhfm.hash_many(rows) == list(map(bytes, qhfm.hash_array(rows))) == expected
    rows[2, 1] = np.ma.masked
    records = np.ma.array([(1, 2)] * 3, "u1,u1", mask=[(0, 0), (0, 0), (0, 1)])
    for batch in [
        rows,
        rows[:, 1],
        list(rows),
        np.ma.masked_equal([b"a", b"b", b"c"], b"c"),
        records,
    ]:
        with pytest.raises(TypeError, match=r"messages\[2\] is masked"):
            qhfm.hash_many(batch)
    for batch in [rows, list(rows)]:
        with pytest.raises(TypeError, match=r"rows\[2\] is masked"):
            qhfm.hash_array(batch)
    with pytest.raises(TypeError, match="data is masked"):
        qhfm.digest(rows[2])


def test_one_buffer_of_bytes_is_no_batch_but_an_array_of_numbers_is():
    for message in [mmap.mmap(-1, 3), memoryview(b"abc").cast("c"), ctypes.create_string_buffer(3)]:
        with pytest.raises(TypeError, match="not a single message"):
            qhfm.hash_many(message)
    assert qhfm.hash_many(np.array([7, 9], np.uint8)) == [qhfm.digest(b"\7"), qhfm.digest(b"\t")]
