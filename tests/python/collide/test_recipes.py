"""Recipes: the known pairs, the format, and what is refused."""

import hashlib
import json
import pickle
import random
import time
import tracemalloc
from pathlib import Path

import pytest
from qhfm_rs import analysis, schemes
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
    assert result.stopped_by_time and "confirming a pair of 1,073,741,824" in result.to_text()
    assert "which takes about" in " ".join(result.to_text().split())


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
        (b" " * (4 << 20) + b"{}", "4 MiB at most"),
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
