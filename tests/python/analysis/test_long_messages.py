"""A run holds its corpus, its digests and a window of messages, however many it draws."""

import hashlib
import random
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import pytest
from qhfm_rs import analysis
from qhfm_rs._messages.bits import BitString
from qhfm_rs.analysis import Hash
from qhfm_rs.analysis._battery.draws.pairs import Draws
from qhfm_rs.analysis._hashes import executors, hashing

SIZE, DRAWS = 60_000, 400


@pytest.mark.parametrize("way", ["a name", "a function", "an executor", "a cache", "one length"])
def test_copies_are_made_as_they_are_hashed(way, monkeypatch):
    monkeypatch.setattr(hashing, "_BATCH_BYTES", 1 << 20)
    monkeypatch.setattr(executors, "_MAX_BYTES_SUBMITTED", 2 << 20)
    hash = {"a name": "sha1", "one length": Hash(hashlib.sha1, message_bytes=SIZE)}
    corpus = [b"%d" % n for n in range(999)] if way == "one length" else [b"a" * SIZE]
    options = {"tests": "diffusion,avalanche", "cache": "cache" if way == "a cache" else None}

    def run(draws, executor=None):
        subject = hash.get(way, hashlib.sha1)
        return analysis.analyze(subject, corpus=corpus, draws=draws, executor=executor, **options)

    run(9)  # It imports what it needs, and gives the cache a shelf.
    with ThreadPoolExecutor(1) as pool:
        tracemalloc.start()
        try:
            report = run(DRAWS, pool if way == "an executor" else None)
            peak = tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()
    # Either test has DRAWS * SIZE bytes of messages, or more.
    assert peak < DRAWS * SIZE * 2 / 3
    assert report.results[0].diffusion["p"].value == pytest.approx(50, abs=1)


@pytest.mark.parametrize("size", [32, 33])
def test_a_copy_that_equals_another_message_is_kept_once(size):
    originals = [BitString(bytes(size)), BitString(bytes(size - 1) + b"\1")] * 2000
    draws = Draws.flipping(originals, random.Random(1))
    made = [message.made() for message in draws.messages]
    # Each with every bit flipped, where one flip gives the other.
    assert len(set(made)) == len(made) == 2 * 8 * size
    assert [made[row] for row in draws.pairs[:, 0]] == originals
    numbers = [int.from_bytes(message.data) for message in made]
    assert {(numbers[a] ^ numbers[b]).bit_count() for a, b in draws.pairs} == {1}
