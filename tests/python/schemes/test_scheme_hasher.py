"""Scheme.new(). tests/python/core/test_concurrency.py has it among threads."""

import copy
import hashlib
import hmac
import io
import random
from pathlib import Path

import numpy as np
import pytest
import qhfm_rs as qhfm
from qhfm_rs import schemes

MEMORY = schemes.INSTANCES["memory-264"]
MESSAGE = random.Random(3).randbytes(3000)


def test_it_has_hashlibs_manners():
    hasher = MEMORY.new(MESSAGE[:5], usedforsecurity=False)
    twins = [hasher.copy(), copy.copy(hasher), copy.deepcopy(hasher)]
    assert hasher.update(memoryview(MESSAGE)[5:]) is None
    assert (hasher.digest(), hasher.hexdigest()) == (qhfm.digest(MESSAGE), qhfm.hexdigest(MESSAGE))
    assert [twin.digest() for twin in twins] == [qhfm.digest(MESSAGE[:5])] * 3
    assert (twins[0].name, hasher.digest_size, hasher.block_size) == ("memory-264", 33, 64)
    assert (
        isinstance(hasher, schemes.SchemeHasher) and schemes.ring(nodes=41).new().block_size == 128
    )
    assert hashlib.file_digest(io.BytesIO(MESSAGE), MEMORY.new).digest() == qhfm.digest(MESSAGE)
    assert hmac.digest(b"key", b"abc", MEMORY.new) == hmac.digest(b"key", b"abc", qhfm.new)


def test_it_does_what_a_hasher_does():
    Path("file").write_bytes(MESSAGE)
    found = []
    for hasher in (MEMORY.new(b"forgotten"), qhfm.Hasher()):
        hasher.reset()
        hasher.update_bits("101")
        hasher.update_file("file")
        for error, call in [
            (TypeError, lambda: hasher.update("text")),  # noqa: B023
            (ValueError, lambda: hasher.update_bits("012")),  # noqa: B023
            (FileNotFoundError, lambda: hasher.update_file("missing")),  # noqa: B023
        ]:
            with pytest.raises(error):
                call()
        found.append(hasher.probabilities().tolist())
    assert found[0] == found[1]


def test_a_digest_inside_a_group_of_bits_disturbs_nothing():
    """Step k moves on by k, so the walker ends at the sum of the groups."""
    turns = [np.roll(np.eye(101), by, axis=0) for by in range(8)]
    scheme = schemes.Scheme(turns, np.eye(101)[0], 101, bits_per_node=9, digits=3)
    hasher, bits = scheme.new(), ""
    for byte in MESSAGE[:20]:
        hasher.update(bytes([byte]))
        bits += f"{byte:08b}"
        node = sum(int(bits[at : at + 3].ljust(3, "0"), 2) for at in range(0, len(bits), 3)) % 101
        assert int.from_bytes(hasher.digest()) == 1000 % 512 << 9 * (100 - node)
