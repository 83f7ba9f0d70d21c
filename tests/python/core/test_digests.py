"""The digests are the right ones: by the vectors, the paper's operators, and exact arithmetic."""

import json
import math
import random

import mpmath
import numpy as np
import pytest
import qhfm_rs as qhfm
import reference
from qhfm_rs import authors
from support import PAPER_INSTANCES, cli, python, vectors

HASH_CASES = """
import json, sys, numpy as np, qhfm_rs as q
print(q.backend())
for case in json.load(sys.stdin):
    params = case.get("instance") or q.Params(**case["params"])
    hasher = q.Hasher(case.get("text", "").encode(), params)
    hasher.update_bits(case.get("bits", ""))
    hasher.update((np.arange(case.get("pattern", 0)) % 251).astype(np.uint8))
    print(hasher.hexdigest())"""


@pytest.mark.parametrize("backend", ["avx512", "avx2", "neon", "portable"])
@pytest.mark.parametrize("longest", [2000, pytest.param(1 << 20, marks=pytest.mark.host_only)])
def test_the_vectors(backend, longest):
    if backend not in qhfm.backends():
        pytest.skip(f"this CPU does not run {backend}")
    cases = [case for case in vectors("spec")["cases"] if case.get("pattern", 0) <= longest]
    found = python(HASH_CASES, stdin=json.dumps(cases).encode(), env={"QHFM_BACKEND": backend})
    assert found.split() == [backend, *(case["digest"] for case in cases)]


def test_a_wrong_backend_is_a_clear_error():
    foreign = "avx2" if "neon" in qhfm.backends() else "neon"
    for name, cause in [("turbo", b"unknown back end"), (foreign, b"does not support")]:
        done = cli("sum", env={"QHFM_BACKEND": name})
        assert (done.returncode, done.stdout) == (1, b"")
        assert cause in done.stderr and b"QHFM_BACKEND" in done.stderr


def test_the_fastest_backend_is_the_default():
    code = "import qhfm_rs as q; print(q.backend())"
    assert python(code, env={"QHFM_BACKEND": ""}) == qhfm.backends()[0]


def test_the_authors_vectors():
    for case in vectors("authors")["cases"]:
        given = case["params"]
        program = "sensitivity" if given["theta0"] == math.pi / 4 else "statistics"
        sizes = qhfm.Params(given["nodes"], given["bits_per_node"])
        assert authors.params(sizes, program=program) == qhfm.Params(**given)
        assert authors.hexdigest(case["text"], sizes.name, program=program) == case["digest"]


def test_the_authors_conventions_refuse_what_they_lack():
    with pytest.raises(ValueError, match="variant"):
        authors.params("qhfmx-256", program="statistics")
    with pytest.raises(ValueError, match="program"):
        authors.params(program="other")
    with pytest.raises(TypeError, match="str"):
        authors.text_to_bits(b"bytes")


@pytest.mark.parametrize("nodes", [1, 2, 3, 8, 15, 16, 17, 33, 34])
@pytest.mark.parametrize("angles", [{}, {"theta0": 0.3, "theta1": 1.2, "alpha": 0.9}])
def test_the_papers_operators(nodes, angles):
    bits = "".join(random.Random(nodes).choices("01", k=301))
    walk = qhfm.Walk(nodes, **angles)
    walk.update_bits(bits)
    expected = reference.amplitudes(nodes, bits, **angles)
    np.testing.assert_allclose(walk.amplitudes(), expected, rtol=0, atol=1e-13)
    if nodes % 2 and nodes > 1:
        hasher = qhfm.Hasher(params=qhfm.Params(nodes, **angles))
        hasher.update_bits(bits)
        np.testing.assert_allclose(hasher.probabilities(), (expected**2).sum(1), rtol=0, atol=1e-13)


@pytest.mark.parametrize("name", PAPER_INSTANCES)
def test_exact_arithmetic_on_every_one_byte_message(name):
    exact = reference.exact_digests(qhfm.INSTANCES[name], [f"{byte:08b}" for byte in range(256)])
    assert [qhfm.digest(bytes([byte]), name) for byte in range(256)] == list(exact)


def test_custom_angles_are_correctly_rounded():
    rng = random.Random(5)
    edges = [
        5e-324,
        1e-9,
        math.pi / 5,
        math.pi / 6,
        math.pi / 4 + 2e-15,
        math.nextafter(math.pi / 2, 0),
    ]
    hard = [float.fromhex(case["angle"]) for case in vectors("hard-angles")["cases"]]
    everyday = [rng.uniform(0, math.pi / 2) for _ in range(3000)]
    tiny = [math.ldexp(1 + rng.random(), -exponent) for exponent in range(1, 1075)]
    steep = [math.pi / 2 - math.ldexp(1 + rng.random(), -exponent) for exponent in range(2, 53)]
    with mpmath.workprec(300):
        for angle in edges + hard + everyday + tiny + steep:
            cos, sin = qhfm.Walk(alpha=angle).amplitudes()[0, 2:4]
            assert (cos, sin) == (float(mpmath.cos(angle)), float(mpmath.sin(angle))), angle


def test_qhfmx_is_a_prefixed_and_shortened_qhfm_264():
    whole = qhfm.digest(b"qhfmx-256 starts well spread out" + b"key")
    assert qhfm.digest(b"key", "QHFMX-256") == whole[:32]
