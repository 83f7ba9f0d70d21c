"""Digests from counts, and the shots that they need. None of it takes Qiskit."""

import math
from statistics import NormalDist

import numpy as np
import pytest
import qhfm_rs as qhfm
import walks
from qhfm_rs import circuits, schemes
from support import python

MESSAGE = b"Sixteen bytes..."


def fixed(probabilities, **cut):
    """A walk that stays at these probabilities."""
    size = len(probabilities)
    return schemes.Scheme([np.eye(size)] * 2, np.sqrt(probabilities), size, **cut)


@pytest.mark.parametrize(
    "hash",
    [*qhfm.INSTANCES, "qhfm:nodes=9,bits_per_node=3,digits=4,rounding=nearest", "ring-221"],
)
def test_counts_in_the_true_proportions_give_the_digest(hash):
    counts = [round(share * 2**60) for share in walks.probabilities(hash, MESSAGE)]
    width = (len(counts) - 1).bit_length()
    scheme = schemes.INSTANCES.get(hash)
    expected = scheme.digest(MESSAGE) if scheme else qhfm.digest(MESSAGE, hash)
    for key in (int, np.uint8, hex, lambda value: f"{value:0{width}b}"):
        assert circuits.digest(hash, {key(at): n for at, n in enumerate(counts)}) == expected


def test_a_torus_has_its_axes_side_by_side():
    shares = walks.probabilities("torus-200", MESSAGE)
    counts = {f"{node // 5:03b}{node % 5:03b}": share for node, share in enumerate(shares)}
    assert circuits.digest("torus-200", counts) == schemes.INSTANCES["torus-200"].digest(MESSAGE)


def test_shots_on_unused_values_are_left_out_aloud(caplog):
    params = qhfm.Params(nodes=3, digits=3)
    expected = bytes([125, 0, 875 % 256])
    assert circuits.digest(params, {"00": 1, "10": 7}) == expected and not caplog.messages
    assert circuits.digest(params, {"00": 1, "10": 7, "11": 2}) == expected
    assert caplog.messages == ["2 of 10 shots are on unused values, and are left out"]


@pytest.mark.parametrize(
    ("error", "words", "counts"),
    [
        (TypeError, "must be a mapping", [1, 2]),
        (ValueError, "no shot on any node", {}),
        (ValueError, "no shot on any node", {"1111": 5}),
        *(
            (ValueError, "no value of the 4 qubits", {key: 1})
            for key in ["0000000", "101", "01 01", "0x10", 16, -1, 1.0, None]
        ),
        *((ValueError, "at least 0", {0: count}) for count in [-1, math.nan, math.inf]),
        (TypeError, "must be a number, not str", {0: "1"}),
    ],
)
def test_counts_that_are_refused(error, words, counts):
    with pytest.raises(error, match=words):
        circuits.digest("qhfm-120", counts)


@pytest.mark.parametrize("chance", [0.1, 0.5, 0.9])
@pytest.mark.parametrize(
    "hash",
    [
        "qhfm-120",
        "qhfmx-256",
        qhfm.Params(nodes=5, digits=3, rounding="nearest"),
        qhfm.Params(nodes=3, digits=2, bits_per_node=6),
        schemes.torus(nodes=4, digits=4),
        fixed([1 - 2.3055e-6, 1.2332e-6, 1.0723e-6], digits=8),
    ],
)
def test_the_chance_is_that_of_real_samples(hash, chance):
    shots, shares = circuits.shots_needed(hash, MESSAGE, chance), walks.probabilities(hash, MESSAGE)
    cut = qhfm.INSTANCES.get(hash, hash)
    assert type(shots) is int
    # NumPy's counts are of 64 bits, and at that size the normal distribution is exact.
    rng, trials = np.random.default_rng(0), 20_000
    if shots < 1e12:
        samples = rng.multinomial(shots, shares / shares.sum(), trials) / shots
    else:
        errors = rng.normal(size=(trials, len(shares))) * np.sqrt(shares / float(shots))
        samples = shares + errors - errors.sum(1, keepdims=True) * shares

    def blocks(shares):
        floors = np.floor(shares * 10**cut.digits + (cut.rounding == "nearest") / 2)
        return floors[..., : cut.digest_bits // cut.bits_per_node]

    assert (blocks(samples) == blocks(shares)).all(1).mean() == pytest.approx(chance, abs=0.025)


@pytest.mark.parametrize("chance", [0.2, 0.5, 1 - 1e-9])
def test_two_nodes_in_closed_form(chance):
    # Both are half a unit from their boundaries, and one error is minus the other.
    deviations = NormalDist().inv_cdf((1 + chance) / 2)
    expected = 0.30005 * 0.69995 * (deviations / 5e-5) ** 2
    found = circuits.shots_needed(fixed([0.30005, 0.69995], digits=4), b"", chance)
    assert found == pytest.approx(expected, rel=0.02)


def test_the_block_that_the_variant_drops_need_not_be_right():
    prefixed = b"qhfmx-256 starts well spread out"

    def margin_of_the_last(message):
        scaled = walks.probabilities("qhfm-264", prefixed + message) * 1e8
        margins = abs(scaled - scaled.round())
        return margins[-1] / margins[:-1].min()

    message = min((b"%d" % number for number in range(2000)), key=margin_of_the_last)
    needed = circuits.shots_needed("qhfmx-256", message, 0.9)
    assert 2 * needed < circuits.shots_needed("qhfm-264", prefixed + message, 0.9)


def test_a_device_lacks_the_hashs_rounding_errors():
    exact = np.array([0.30000000009, 0.35000000005, 0.34999999986])
    assert circuits.shots_needed(fixed(exact, digits=10)) < 1e25
    assert circuits.shots_needed(fixed(exact * (1 + 9e-11), digits=10)) == math.inf


def test_certain_outcomes_and_probabilities_on_a_boundary():
    assert circuits.shots_needed(fixed([0, 1, 0])) == circuits.shots_needed("qhfm-120", b"") == 1
    assert circuits.shots_needed(fixed([0.25] * 4)) == math.inf
    # One share on a boundary is right half the time.
    edge = fixed([0.25, 0.3005, 0.4495], digits=3)
    assert circuits.shots_needed(edge, b"", 0.4) < 1e8 < circuits.shots_needed(edge, b"", 0.6)
    assert circuits.shots_needed("qhfm-120", bits="0110000101") == circuits.shots_needed(
        schemes.memory(nodes=15), bits="0110000101"
    )


@pytest.mark.parametrize("chance", [0, 1, -0.5, 50, math.nan, "0.5", None, True])
def test_a_chance_that_is_refused(chance):
    with pytest.raises((TypeError, ValueError), match="chance must be"):
        circuits.shots_needed("qhfm-120", b"", chance)


def test_only_a_circuit_needs_qiskit():
    code = """
import sys
sys.modules["qiskit"] = sys.modules["scipy"] = None
from qhfm_rs import circuits
print(circuits.shots_needed("ring-221", b"abc") > 1e12, len(circuits.digest("torus-200", {0: 1})))
try:
    circuits.circuit("qhfm-120")
except ImportError as error:
    print(error)"""
    results, error = python(code).splitlines()
    assert results == "True 25" and "the extra 'qiskit'" in error
