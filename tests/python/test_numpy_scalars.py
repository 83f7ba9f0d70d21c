"""Wherever Python's int, float, bool or str will do, so will NumPy's, with the same result."""

import hashlib
import json
import pickle
from pathlib import Path

import numpy as np
import pytest
import qhfm_rs as qhfm
from qhfm_rs import analysis, authors, schemes
from support import vectors

RECIPE = analysis.Recipe(vectors("collisions")["pairs"][0]["recipe"])
FLIP, ROWS = [[0, 1], [1, 0]], np.zeros((2, 3), np.uint8)


def short(data):
    return hashlib.md5(repr(data).encode()).hexdigest()


def every_form(result):
    data = json.dumps({**result.to_dict(), "elapsed": None})
    return data, result.to_text(), b"numpy" in pickle.dumps(result)


def analyze(hash="qhfm-120", **more):
    Path("texts.csv").write_text("words\nsome text\n")
    return every_form(analysis.analyze(hash, **{"draws": 9, "tests": "paper", **more}))


def walk(steps, memory, bits, **more):
    walker = qhfm.Walk(**more)
    walker.run(steps, memory=memory)
    walker.update_bits(bits)
    return walker.probabilities().tolist()


def scheme(make):
    return lambda **given: pickle.dumps(make(**given))


RUN = {"seed": 3, "draws": 9, "threads": 1, "progress": False, "tests": "paper"}
READING = {"corpus": "texts.csv", "format": "csv", "field": "words", "encoding": "cp1252"}
CUT = {"bits_per_node": 7, "digits": 6, "rounding": "nearest"}
CALLS = {
    "analyze": (analyze, {"hash": "qhfm-120", "authors": "statistics", **RUN, **READING}),
    "analyze of a name in hashlib": (analyze, {"hash": "md5", "cache": "c"}),
    "Hash": (
        lambda **given: analyze(analysis.Hash(short, **given)),
        {"name": "f", "bits": 128, "block_bits": 8, "returns": "hex", "message_bytes": 9},
    ),
    "takes_bits": (
        lambda **given: [
            analyze(analysis.Hash(short, returns="hex", takes_bits=b)) for b in given.values()
        ],
        {"yes": True, "no": False},
    ),
    "sensitivity": (
        lambda **given: every_form(analysis.sensitivity(**given)),
        {"hash": "md5", "message": "text", "seed": 3, "authors": "statistics", "progress": False},
    ),
    "sweep": (
        lambda name, value, **given: every_form(analysis.sweep({name: [value]}, **given)),
        {"name": "digits", "value": 5, "base": "ring", **RUN},
    ),
    "collide": (
        lambda **given: every_form(analysis.collide(recipe=RECIPE, **given)),
        {"hash": "ring-221", "seconds": 200.0, "seed": 3, "max_bytes": 9999, "progress": False},
    ),
    "chunks": (lambda which: b"".join(RECIPE.chunks(which)), {"which": 1}),
    "Params": (qhfm.Params, {"nodes": 5, "theta0": 0.5, "theta1": 1.0, "alpha": 0.25, **CUT}),
    "for_digest_bits": (qhfm.Params.for_digest_bits, {"bits": 120}),
    "Hasher": (
        lambda **given: qhfm.Hasher(b"a", **given).digest(),
        {"params": "qhfm-120", "usedforsecurity": False},
    ),
    "hash_many": (lambda **given: qhfm.hash_many([b"a"], **given), {"threads": 2}),
    "hash_array": (lambda **given: qhfm.hash_array(ROWS, **given).tolist(), {"threads": 2}),
    "Walk": (walk, {"nodes": 5, "theta0": 0.5, "steps": 3, "memory": 2, "bits": "01"}),
    "authors": (authors.digest, {"text": "a", "instance": "qhfm-120", "program": "statistics"}),
    "Scheme": (
        scheme(lambda **given: schemes.Scheme([FLIP, FLIP], [1, 0], **given)),
        {"nodes": 2, "name": "mine", **CUT},
    ),
    "a family": (scheme(schemes.broken_line), {"nodes": 5, "period": 2, "theta": 0.5, **CUT}),
    "root_of_unity": (schemes.root_of_unity, {"power": -1, "order": 5}),
    "state": (
        lambda **given: schemes.state(amplitudes=[1], **given).tolist(),
        {"nodes": 3, "node": 1},
    ),
}
NUMPYS = {int: np.int16, float: np.float32, bool: np.bool_, str: np.str_}


@pytest.mark.parametrize("name", CALLS)
def test_the_result_is_the_same(name):
    call, given = CALLS[name]
    assert call(**{key: NUMPYS[type(value)](value) for key, value in given.items()}) == call(
        **given
    )


@pytest.mark.parametrize("value", [True, np.True_, 3.0, np.float64(3), "3"])
@pytest.mark.parametrize("name", ["seed", "draws"])
def test_what_only_looks_like_an_int_is_still_refused(name, value):
    with pytest.raises(TypeError, match=f"{name} must be an int"):
        analysis.analyze("md5", **{name: value})
