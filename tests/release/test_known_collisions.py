"""The known pairs that are too long for the quick tests."""

import hashlib

import pytest
from qhfm_rs import analysis
from support import vectors

PAIRS = {name: pair for pair in vectors("collisions")["pairs"] for name in pair["digests"]}


@pytest.mark.parametrize("name", ["two_particles-125", "lively-264", "qhfm-195"])
def test_the_real_hash_gives_both_messages_one_digest(name):
    pair = PAIRS[name]
    result = analysis.collide(name, recipe=analysis.Recipe(pair["recipe"]), seconds=280)
    assert (result.digest.hex(), list(result.sha256)) == (pair["digests"][name], pair["sha256"])


def test_the_pair_on_17_nodes_is_still_the_one_that_was_hashed():
    pair, sums = PAIRS["qhfm-221"], [hashlib.sha256(), hashlib.sha256()]
    for which, sum in enumerate(sums):
        for chunk in analysis.Recipe(pair["recipe"]).chunks(which):
            sum.update(chunk)
    assert [sum.hexdigest() for sum in sums] == pair["sha256"]


def test_the_recipe_on_25_nodes_is_whole():
    """To hash its pair takes over 20 minutes, so only its checksum is tested."""
    recipe = PAIRS["qhfm-200"]["recipe"]
    assert "checksum" in recipe and analysis.Recipe(recipe).to_dict() == recipe
