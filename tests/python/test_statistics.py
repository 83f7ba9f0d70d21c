"""The statistics, against small cases worked out by other means."""

import itertools
import math
import random
import statistics
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest
import qhfm_rs as qhfm
from qhfm_rs._bits import BitString
from qhfm_rs.analysis import _avalanche, _blocks, _collisions, _draws, _published, _subjects
from qhfm_rs.analysis._verdict import Estimate, binomial, normal
from support import PAPER_INSTANCES

# Three draws of an 11-bit digest. They differ in 2, 11 and 0 bits.
ORIGINALS = np.array([[0b001, 0x10], [0b000, 0x00], [0b101, 0x42]], np.uint8)
MODIFIED = np.array([[0b001, 0x13], [0b111, 0xFF], [0b101, 0x42]], np.uint8)
INDEPENDENT = _draws.Overlap(draws=3, same_pair=3, one_shared=0)


def values(estimates):
    return {key: estimate.value for key, estimate in estimates.items()}


def test_diffusion():
    found = _avalanche.diffusion(_avalanche.changed_bits(ORIGINALS ^ MODIFIED), 11, INDEPENDENT)
    spread = math.sqrt(103 / 3)
    p, delta_p = 1300 / 33, 100 * spread / 11
    expected = {
        "mean_b": 13 / 3,
        "p": p,
        "delta_b": spread,
        "delta_p": delta_p,
        "i_dc": (delta_p + 50 - p) / 2,
    }
    assert values(found) == pytest.approx(expected)


def test_uniformity():
    flips = _avalanche.flips_by_position(ORIGINALS ^ MODIFIED, 11)
    assert flips.tolist() == [1] * 9 + [2, 2]
    spread = statistics.stdev([1] * 9 + [2, 2])
    expected = {"mean_t": 13 / 11, "q": 1300 / 33, "delta_t": spread, "delta_q": 100 * spread / 3}
    assert values(_avalanche.uniformity(flips, INDEPENDENT)) == pytest.approx(expected)


def test_collisions():
    found = _collisions.collisions(ORIGINALS, MODIFIED, 11, INDEPENDENT)
    corrected = [Fraction(7 * 255, 2048), Fraction(255 + 7, 2048), Fraction(1, 2048)]
    paper = [Fraction(255**2, 65536), Fraction(510, 65536), Fraction(1, 65536)]
    assert values(found) == pytest.approx(
        {
            **dict(zip(_published.HIT_KEYS, [1, 1, 1, 0, 0], strict=True)),
            "kl_paper": sum(math.log2(1 / 3 / chance) for chance in paper) / 3,
            "kl_corrected": sum(math.log2(1 / 3 / chance) for chance in corrected) / 3,
            "d_byte": (3 + 7 + 255) / 6,
            "delta_d_byte": 85.33 - 265 / 6,
        }
    )
    assert [found[key].ideal for key in _published.HIT_KEYS] == pytest.approx(
        [3 * c for c in corrected] + [0, 0]
    )
    assert found["d_byte"].ideal == pytest.approx((63 / 24 + 65535 / 768) / 2)


@pytest.mark.parametrize("name", PAPER_INSTANCES)
def test_the_divergence_of_the_papers_own_counts(name):
    printed = _published.FIGURES[name]
    shares = np.array([printed[key] for key in _published.HIT_KEYS]) / 10_000
    theory = _collisions.log_theory(qhfm.INSTANCES[name].digest_size)
    assert _collisions.divergence(shares, theory) == pytest.approx(printed["kl_paper"], abs=5e-7)


@pytest.mark.parametrize(
    ("size", "bits", "paper", "corrected"), [(28, 5, 8962, 8716), (25, 3, 9068, 7966)]
)
def test_the_theory_of_no_hits(size, bits, paper, corrected):
    counts = [
        round(10_000 * math.exp(_collisions.log_theory(size, first)[0])) for first in (8, bits)
    ]
    assert counts == [paper, corrected]


def test_blocks_and_their_sum():
    subject = _subjects.resolve("qhfm:nodes=3,bits_per_node=3,digits=1", None, None)
    blocks = _blocks.split(np.array([[0b1, 0b01_000_111], [0b0, 0b00_000_010]], np.uint8), subject)
    assert blocks.tolist() == [[5, 0, 7], [0, 0, 2]]
    assert _blocks.zero_blocks(blocks, 3).value == 50
    residues = _blocks.residues(blocks, subject)
    assert residues.tolist() == [6, 0]
    assert _blocks.concentration(residues, 3).value == pytest.approx(math.sqrt(0.5))
    assert _blocks.shortest_arc(residues, 3) == (-2, 0)
    assert _blocks.shortest_arc(np.array([3, 2, 4]), 3) == (2, 4)


def test_verdicts():
    assert Estimate(13.9, 10, normal(1)).judge().within_sampling_error
    assert not Estimate(5.9, 10, normal(1)).judge().within_sampling_error
    # Two samples may differ by 4 times the root of 2.
    verdicts = [Estimate(0, 0, normal(1)).judge(other, comparable=True) for other in (5.6, 5.7)]
    assert [verdict.agrees_with_published for verdict in verdicts] == [True, False]
    assert binomial(10_000)(0.51, 0.5) == pytest.approx(2, rel=1e-3)


def test_standard_errors_fit_a_random_function_even_on_repeated_draws():
    rng, numbers = random.Random(1), np.random.default_rng(1)
    draws = _draws.Draws.flipping(
        [BitString(rng.choice([b"a", b"bc" * 9, b"d" * 99])) for _ in range(600)], rng
    )
    scores = []
    for _ in range(300):
        digests = numbers.integers(0, 256, (len(draws.messages), 12), np.uint8)
        first, second = digests[draws.pairs.T]
        estimates = _avalanche.diffusion(_avalanche.changed_bits(first ^ second), 96, draws.overlap)
        estimates |= _avalanche.uniformity(
            _avalanche.flips_by_position(first ^ second, 96), draws.overlap
        )
        estimates |= _collisions.collisions(first, second, 96, draws.overlap)
        scores.append(
            [
                estimates[key].judge().z
                for key in ["p", "delta_p", "q", "delta_q", "hits_0", "d_byte"]
            ]
        )
    assert np.abs(np.mean(scores, axis=0)).max() < 0.3
    assert np.abs(np.std(scores, axis=0) - 1).max() < 0.15


def test_sampling_is_uniform_and_with_replacement():
    drawn, size = _draws.sample(iter([b"a", b"b", b"c", b"d", b"e"]), 50_000, random.Random(2))
    pairs = Counter(zip(drawn[::2], drawn[1::2], strict=True))
    assert (size, len(pairs)) == (5, 25)
    assert all(abs(count - 1000) < 4 * 31 for count in pairs.values())


def test_bit_strings():
    for digits in map(
        "".join, itertools.chain(*(itertools.product("01", repeat=n) for n in (0, 1, 9)))
    ):
        bits = BitString.parse(digits)
        assert (bits.digits(), bits.length) == (digits, len(digits))
    assert BitString.parse("0000000001").flipped(8).digits(7) == "011"
