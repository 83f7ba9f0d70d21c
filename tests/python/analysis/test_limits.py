"""Each limit that the docs state, from both sides. The figures here are the docs'."""

import hashlib
import json
from pathlib import Path

import pytest
import qhfm_rs as qhfm
from qhfm_rs import analysis, schemes
from qhfm_rs._collide import walk
from qhfm_rs.analysis import Hash, Recipe


def refusal(call, *arguments, **options):
    with pytest.raises(ValueError) as caught:
        call(*arguments, **options)
    return str(caught.value)


def accepts(hash="md5", **options):
    """An empty corpus is the next thing to be refused, before any work."""
    return "no messages" in refusal(analysis.analyze, hash, corpus=[], **options)


def test_draws():
    assert [accepts(draws=n) for n in (1, 2, 1_000_000, 1_000_001)] == [False, True, True, False]


def test_the_memory_for_digests():
    # Two digests for each draw, and for 3,000 short messages of each of 11 lengths.
    wide = qhfm.Params(nodes=8193)
    most = (1 << 30) // 8193 - 33_000
    assert [accepts(wide, draws=draws) for draws in (most, most + 1)] == [True, False]


def test_the_draws_at_each_short_length():
    seen = set()

    def noting(data):
        seen.add(data)
        return hashlib.md5(data)

    analysis.analyze(noting, corpus=["a"], draws=3001, tests="by_length")
    assert sum(len(message) == 32 for message in seen) == 2 * 3000


def test_threads_are_checked_even_if_no_hash_uses_them():
    assert "threads must be" in refusal(analysis.analyze, hashlib.md5, draws=2, threads=0)


@pytest.mark.parametrize(("option", "most"), [("block_bits", 32), ("message_bytes", 65_536)])
def test_a_hashs_options(option, most):
    for value in (1, most):
        assert getattr(Hash(hashlib.md5, **{option: value}), option) == value
    for value in (0, most + 1):
        assert option in refusal(Hash, hashlib.md5, **{option: value})


def test_the_points_of_a_sweep():
    def message(points):
        return refusal(
            analysis.sweep, {"digits": [8], "nodes": range(3, 3 + 2 * points, 2)}, corpus=[]
        )

    assert "no messages" in message(1000)
    assert "1,000" in message(1001).replace("1000", "1,000")


def test_the_length_of_a_record():
    for extra in (0, 1):
        Path("texts.txt").write_bytes(b"a" * ((1 << 20) + extra) + b"\n")
        run = lambda: analysis.sensitivity("md5", corpus="texts.txt", format="lines")  # noqa: E731
        assert "longer than" in refusal(run) if extra else run().to_dict()


@pytest.mark.parametrize(("size", "texts"), [(1 << 16, 8), ((1 << 16) + 1, 1)])
def test_the_texts_in_front_of_a_pair(size, texts):
    pair = Recipe(recipe(size) | {"words": [[["0", 8 * size]], [["1", 8 * size]]]})
    found = analysis.collide(lambda data: hashlib.md5(b"%d" % len(data)), recipe=pair)
    assert found.contexts["before"].tried == texts


@pytest.mark.parametrize(
    ("steps", "most", "cause"), [(2, 512, "amplitudes"), (256, 128, "entries")]
)
def test_the_walks_whose_matrices_a_search_takes(steps, most, cause):
    def of_size(size):
        return schemes.Scheme([schemes.identity(size)] * steps, schemes.state(size, [1]), size)

    walk.check_size(of_size(most))
    with pytest.raises(walk.Skipped, match=cause):
        walk.check_size(of_size(most + 1))


def test_the_shortest_digest():
    assert accepts(Hash(lambda _: 0, bits=2))
    assert "at least one byte" in refusal(analysis.analyze, lambda _: b"", draws=2)


def recipe(count=1):
    return {"format": "qhfm-rs collision recipe", "version": 1, "words": [[], [["0", 8 * count]]]}


def test_the_size_of_a_recipes_file():
    Path("most.json").write_text(json.dumps(recipe()).ljust(16 << 20))
    Path("more.json").write_text(json.dumps(recipe()).ljust((16 << 20) + 1))
    assert Recipe.load("most.json").sizes == (0, 1)
    assert "16 MiB" in refusal(Recipe.load, "more.json")


def test_the_length_of_a_recipes_messages():
    assert Recipe(recipe(1 << 60)).sizes == (0, 1 << 60)
    assert "longer than any file" in refusal(Recipe, recipe((1 << 60) + 1))
