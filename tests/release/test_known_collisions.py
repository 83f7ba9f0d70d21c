"""The known pairs that are too long for the quick tests."""

import hashlib
import json
import lzma

import pytest
import qhfm_rs as qhfm
from qhfm_rs import analysis, schemes
from support import ROOT, vectors

# `python benches pairs` hashes the longer ones.
MOST_BYTES_TO_HASH = 100_000_000
PACKED = sorted((ROOT / "tests" / "vectors" / "collisions").glob("*.json.xz"))
PAIRS = vectors("collisions")["pairs"] + [
    json.loads(lzma.decompress(path.read_bytes())) for path in PACKED
]


def pairs(fewest, most):
    return [
        pytest.param(name, pair, id=f"{name}-{size}")
        for pair in PAIRS
        for name in pair["digests"]
        if fewest < (size := max(pair["recipe"]["bytes"])) <= most
    ]


def test_every_instance_has_a_pair():
    known = {name for pair in PAIRS for name in pair["digests"]}
    assert known == {*qhfm.INSTANCES, *schemes.INSTANCES}


@pytest.mark.parametrize(("name", "pair"), pairs(200_000, MOST_BYTES_TO_HASH))
def test_the_real_hash_gives_both_messages_one_digest(name, pair):
    result = analysis.collide(name, recipe=analysis.Recipe(pair["recipe"]), seconds=280)
    assert (result.digest.hex(), list(result.sha256)) == (pair["digests"][name], pair["sha256"])


@pytest.mark.parametrize(("name", "pair"), pairs(MOST_BYTES_TO_HASH, 1 << 60))
def test_a_long_recipe_loads_and_has_its_sizes(name, pair):
    assert list(analysis.Recipe(pair["recipe"]).sizes) == pair["recipe"]["bytes"]


@pytest.mark.parametrize(
    "pair",
    [
        pytest.param(pair, id=min(pair["digests"]))
        for pair in PAIRS
        if "checksum" not in pair["recipe"] or "qhfm-264" in pair["digests"]
    ],
)
def test_a_recipe_still_gives_the_messages_that_were_hashed(pair):
    """For those with no checksum, which loading would test, and for one long ladder."""
    sums = [hashlib.sha256(), hashlib.sha256()]
    for which, sum in enumerate(sums):
        for chunk in analysis.Recipe(pair["recipe"]).chunks(which):
            sum.update(chunk)
    assert [sum.hexdigest() for sum in sums] == pair["sha256"]
