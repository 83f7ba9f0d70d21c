"""Recipes: the known pairs, the format, and what is refused."""

import hashlib
import itertools
import json
import pickle
import random
import re
import threading
import time
import tracemalloc
from pathlib import Path

import pytest
from qhfm_rs import _native, analysis, schemes
from qhfm_rs._collide import confirm, expansion, feeding, streams
from qhfm_rs.analysis import Recipe
from reference_recipes import messages_of, recipe_of
from support import FIXTURES, vectors

SMALL = [pair for pair in vectors("collisions")["pairs"] if max(pair["recipe"]["bytes"]) < 200_000]
RING = SMALL[0]["recipe"]


@pytest.mark.parametrize(
    "pair",
    [
        pytest.param(p, id=min(p["digests"]), marks=[pytest.mark.host_only] * (at > 3))
        for at, p in enumerate(SMALL)
    ],
)
def test_the_known_pairs(pair):
    ((name, digest),) = pair["digests"].items()
    result = analysis.collide(name, recipe=Recipe(pair["recipe"]))
    assert (result.stage, result.digest.hex()) == ("recipe", digest)
    assert list(result.sha256) == pair["sha256"]
    assert schemes.INSTANCES[name].hexdigest(messages_of(pair["recipe"])[1]) == digest


def test_a_released_recipe_and_a_released_search():
    printed = json.loads((FIXTURES / "v1-collision.json").read_bytes())
    recipe = Recipe.load(FIXTURES / "v1-collision.json")
    assert recipe.to_dict() == printed["recipe"]
    assert analysis.collide("ring-221", recipe=recipe).digest.hex() == printed["digest"]
    stored = pickle.loads((FIXTURES / "v1-collision.pickle").read_bytes())
    assert printed.items() <= stored.to_dict().items() and "by reversal" in stored.to_text()


@pytest.mark.parametrize("hash", ["torus-200", "qhfm-120", "sha256", hashlib.md5])
def test_a_recipe_for_another_hash_is_no_collision(hash):
    result = analysis.collide(hash, recipe=Recipe(RING))
    assert not result and "gives its messages two digests" in result.to_text()


def test_a_function_gets_each_message_whole():
    assert analysis.collide(schemes.INSTANCES["ring-221"].digest, recipe=Recipe(RING))


@pytest.mark.parametrize("seed", range(6))
def test_random_recipes_give_their_messages(seed):
    rng, words = random.Random(seed), []

    def piece():
        bits = "".join(rng.choices("01", k=rng.randrange(12)))
        earlier = rng.sample(range(len(words)), min(1, len(words)))
        return rng.choice([bits, [bits, rng.choice([0, 1, 7, 200_001])], *earlier, *earlier])

    for _ in range(9):
        words.append([piece() for _ in range(rng.randrange(4))])
    data = recipe_of(*words, [8, 7] * 8, ["1", 6, 5] * 8)
    assert Recipe(data).messages() == messages_of(data)
    assert Recipe(data).sizes == tuple(map(len, messages_of(data)))


def test_deep_and_hollow_recipes_neither_recurse_nor_hang():
    deep = recipe_of([["10", 1 << 20]], *([at, "1"] for at in range(8000)), [8000], [0])
    assert Recipe(deep).messages()[0] == b"\xaa" * (1 << 18) + b"\xff" * 1000
    hollow = recipe_of([["", 10**30]], *([at, at] for at in range(200)), [200], [200, "0" * 8])
    assert Recipe(hollow).messages() == (b"", b"\0")


@pytest.mark.host_only
def test_a_long_message_is_streamed():
    doubling = ([at, at] for at in range(10))
    recipe = Recipe(recipe_of([["01101", 1 << 17]], *doubling, [10], [10, "0" * 8]))
    tracemalloc.start()
    try:
        result, peak = analysis.collide("md5", recipe=recipe), tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert not result and not result.stopped_by_time and peak < recipe.sizes[0] / 2


def test_the_time_bounds_the_confirming_too(monkeypatch):
    ticks = iter(range(10**6))
    monkeypatch.setattr(time, "monotonic", lambda: next(ticks) / 100)
    endless = Recipe(recipe_of([["0", 1 << 33]], [["1", 1 << 33]]))
    result = analysis.collide("ring-221", recipe=endless, seconds=0.3)
    assert result.stopped_by_time and result.unconfirmed_bytes == 1 << 30
    assert result.to_text().startswith("ring-221: out of time, with a pair not confirmed\n")
    assert not result and result.digest is None and "collision" not in result.to_text()


def test_the_time_that_it_asks_for_follows_from_the_speed_so_far(monkeypatch):
    """By a clock that takes a second for each MB that is hashed, of both messages' 200."""
    hashed, after = [0], streams._Updating.after

    def counting(stream, data):
        hashed[0] += len(data)
        return after(stream, data)

    monkeypatch.setattr(streams._Updating, "after", counting)
    monkeypatch.setattr(time, "monotonic", lambda: hashed[0] / 1e6)
    monkeypatch.setattr(_native, "cores", lambda: 1)
    recipe = Recipe(recipe_of([["0", 8 * 10**8]], [["1", 8 * 10**8]]))
    result = analysis.collide("md5", recipe=recipe, seconds=2)
    assert result.seconds_needed == pytest.approx(200, rel=1e-9)
    assert re.search("It needs about 20[01] s: allow 4[01]0", " ".join(result.to_text().split()))


def test_the_two_messages_are_hashed_side_by_side(monkeypatch):
    """Each piece after the first turn waits for one of the other message."""
    ticks, both, met = itertools.count(), threading.Barrier(2, timeout=60), []
    turn = feeding.Feed.take_a_turn

    def meeting(feed):
        if threading.current_thread() is not threading.main_thread() and not met:
            met.append(both.wait())
        return turn(feed)

    monkeypatch.setattr(feeding.Feed, "take_a_turn", meeting)
    monkeypatch.setattr(time, "monotonic", lambda: next(ticks) / 100)
    monkeypatch.setattr(_native, "cores", lambda: 2)
    assert analysis.collide("ring-221", recipe=Recipe(RING), seconds=1e6) and sorted(met) == [0, 1]


def test_a_recipe_of_a_million_pieces_looks_at_the_clock_from_the_start(monkeypatch):
    recipe, unfolded = Recipe(recipe_of(["0"], ["1"], [0, 1] * 500_000, [2], [2, BYTE])), []
    plain = expansion._unfolded
    monkeypatch.setattr(
        expansion, "_unfolded", lambda *a: (unfolded.append(0) or part for part in plain(*a))
    )
    monkeypatch.setattr(time, "monotonic", lambda: len(unfolded) / 10_000)
    monkeypatch.setattr(confirm, "seconds_to_hash", lambda *_: 0)
    assert analysis.collide("ring-221", recipe=recipe, seconds=1).unconfirmed_bytes == 125_001
    assert 10_000 <= len(unfolded) < 30_000


def test_with_no_time_for_other_text_the_pair_stands(monkeypatch):
    calls = []
    monkeypatch.setattr(time, "monotonic", lambda: 10 * len(calls))
    constant = analysis.Hash(lambda _: calls.append(0) or bytes(16), bits=128)
    result = analysis.collide(constant, recipe=Recipe(RING), seconds=35)
    assert result and result.contexts["before"] == analysis.Context(0, 0)
    assert "before it, not tried" in result.to_text()


BYTE = "0" * 8
REFUSED = {
    "is no recipe": [[], 3, {}, {"words": [[], [BYTE]]}],
    "holds no recipe": [{"found": False, "recipe": None}],
    "version 2: upgrade": [{**RING, "version": 2, "new": 1}],
    '"version" must be': [{**RING, "version": value} for value in (None, "1", 1.0, True, 0)],
    "unknown key 'hash'": [{**RING, "hash": "evil.py:run"}],
    "circular": [recipe_of([0], [BYTE]), recipe_of([1], [0]), recipe_of([], [7])],
    "two or more": [recipe_of([BYTE]), {**RING, "words": "01"}],
    "word 1 is not a list": [recipe_of([], BYTE)],
    "word 1 has a piece": [
        recipe_of([], [piece])
        for piece in ("2", "0\n", -1, False, 0.0, None, [], [0, 8], ["0", -8], [BYTE, True], {})
    ],
    "not whole bytes": [recipe_of([], ["0"]), recipe_of(["0"], [])],
    "are the same": [recipe_of([BYTE], [BYTE]), recipe_of([BYTE], [["0", 8]])],
    'match its "bytes"': [{**RING, "bytes": [2247, 2248]}],
    'match its "checksum"': [{**Recipe(recipe_of([], [BYTE])).to_dict(), "words": [[], ["1" * 8]]}],
    "longer than any file": [recipe_of([BYTE], *([at, at] for at in range(9999)))],
    "2,147,483,649 bytes, and max_bytes": [recipe_of([], [[BYTE, 2**31 + 1]])],
}


@pytest.mark.parametrize("cause", REFUSED)
def test_what_is_refused(cause):
    for data in REFUSED[cause]:
        with pytest.raises(ValueError, match=cause):
            analysis.collide("sha256", recipe=Recipe(data))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_a_file_as_people_save_it(encoding):
    text = json.dumps({"name": "é", "recipe": RING}, indent=1, ensure_ascii=False)
    Path("recipe").write_bytes((text.replace("\n", "\r\n") + "\r\n\r\n").encode(encoding))
    assert Recipe.load("recipe") == Recipe(RING)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "not JSON"),
        (json.dumps(RING).encode()[:-9], "not JSON"),
        (b"\x1f\x8b\x08\xff", "not JSON"),
        (b"[" * 500_000, "nested too deeply|not JSON"),
        (b" " * (16 << 20) + b"{}", "16 MiB at most"),
    ],
    ids=range(5),
)
def test_a_damaged_file(data, cause):
    Path("recipe").write_bytes(data)
    with pytest.raises(ValueError, match=cause):
        Recipe.load("recipe")


def test_writing_touches_neither_file_unless_both_are_whole():
    recipe = Recipe(RING)
    Path("first").write_bytes(b"old")
    with pytest.raises(FileNotFoundError, match="second"):
        recipe.write("first", "missing/second")
    with pytest.raises(ValueError, match="two files"):
        recipe.write("first", Path("first").resolve())
    assert {path.name: path.read_bytes() for path in Path().iterdir()} == {"first": b"old"}
    recipe.write("first", "second")
    assert tuple(path.read_bytes() for path in sorted(Path().iterdir())) == messages_of(RING)
