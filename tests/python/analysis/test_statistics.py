"""The statistics, against small cases worked out by other means."""

import itertools
import math
import random
import statistics
from collections import Counter
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import qhfm_rs as qhfm
from qhfm_rs._messages.bits import BitString
from qhfm_rs.analysis._battery import (
    bias,
    block_sum,
    collisions,
    diffusion,
    duplicates,
    entropy,
    rank,
    uniformity,
    zhou_lu,
)
from qhfm_rs.analysis._battery.draws import pairs as _draws
from qhfm_rs.analysis._battery.sample import Pairs, Sample
from qhfm_rs.analysis._battery.verdict import Estimate, binomial, normal
from support import PAPER_INSTANCES


def sample(digests, bits, draws=None, block_bits=8, block_total=0):
    """Without draws, each digest is paired with the next."""
    rows = np.arange(len(digests) // 2 * 2).reshape(-1, 2) if draws is None else draws.pairs
    overlap = _draws.Overlap(len(rows), len(rows), 0) if draws is None else draws.overlap
    pairs = Pairs(np.array(digests, np.uint8), rows, overlap)
    return Sample(bits, block_bits, block_total, None, pairs, {}, None)


# Three draws of an 11-bit digest. They differ in 2, 11 and 0 bits.
SMALL = sample([[1, 0x10], [1, 0x13], [0, 0x00], [7, 0xFF], [5, 0x42], [5, 0x42]], 11)


def values(figures):
    return {key: figure.value for key, figure in figures.items()}


def test_diffusion():
    found = diffusion.TEST.measure(SMALL).figures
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
    finding = uniformity.TEST.measure(SMALL)
    assert finding.details["flips_by_position"] == [1] * 9 + [2, 2]
    spread = statistics.stdev([1] * 9 + [2, 2])
    expected = {"mean_t": 13 / 11, "q": 1300 / 33, "delta_t": spread, "delta_q": 100 * spread / 3}
    assert values(finding.figures) == pytest.approx(expected)


def test_collisions():
    found = collisions.TEST.measure(SMALL).figures
    corrected = [Fraction(7 * 255, 2048), Fraction(255 + 7, 2048), Fraction(1, 2048)]
    paper = [Fraction(255**2, 65536), Fraction(510, 65536), Fraction(1, 65536)]
    assert values(found) == pytest.approx(
        {
            **dict(zip(zhou_lu.HIT_KEYS, [1, 1, 1, 0, 0], strict=True)),
            "kl_paper": sum(math.log2(1 / 3 / chance) for chance in paper) / 3,
            "kl_corrected": sum(math.log2(1 / 3 / chance) for chance in corrected) / 3,
            "d_byte": (3 + 7 + 255) / 6,
            "delta_d_byte": 85.33 - 265 / 6,
        }
    )
    assert [found[key].ideal for key in zhou_lu.HIT_KEYS] == pytest.approx(
        [3 * c for c in corrected] + [0, 0]
    )
    assert found["d_byte"].ideal == pytest.approx((63 / 24 + 65535 / 768) / 2)


@pytest.mark.parametrize("name", PAPER_INSTANCES)
def test_the_divergence_of_the_papers_own_counts(name):
    printed = zhou_lu.FIGURES[name]
    shares = np.array([printed[key] for key in zhou_lu.HIT_KEYS]) / 10_000
    theory, _ = collisions.log_theories(qhfm.INSTANCES[name].digest_bits)
    assert collisions.divergence(shares, theory) == pytest.approx(printed["kl_paper"], abs=5e-7)


@pytest.mark.parametrize(("bits", "paper", "corrected"), [(221, 8962, 8716), (195, 9068, 7966)])
def test_the_theory_of_no_hits(bits, paper, corrected):
    counts = [round(10_000 * math.exp(theory[0])) for theory in collisions.log_theories(bits)]
    assert counts == [paper, corrected]


@pytest.mark.parametrize("bits", [3, 11, 24, 29])
def test_the_corrected_theory_is_that_of_independent_bytes(bits):
    chances = [1.0]
    for width in [(bits - 1) % 8 + 1, *[8] * ((bits - 1) // 8)]:
        chances = np.convolve(chances, [1 - 0.5**width, 0.5**width])
    assert np.exp(collisions.log_theories(bits)[1]) == pytest.approx(chances, 1e-12, 0)


def test_blocks_and_their_sum():
    two = sample([[0b1, 0b01_000_111], [0b0, 0b00_000_010]], 9, block_bits=3, block_total=10)
    assert two.blocks(two.drawn, 3).sums.tolist() == [5 + 0 + 7, 0 + 0 + 2]
    finding = block_sum.TEST.measure(two)  # The residues are 6 and 0.
    assert finding.figures["block_sum"].value == pytest.approx(math.sqrt(0.5))
    assert finding.details["range"] == (-2, 0)
    assert block_sum.TEST.measure(sample([[253], [254], [252]], 8)).details["range"] == (2, 4)
    assert SMALL.blocks(SMALL.drawn, 8).sums.tolist() == [0x10, 0x13, 0, 0xFF, 0x42, 0x42]


@pytest.mark.parametrize(("bits", "messages"), [(11, 6), (3, 200), (16, 900), (40, 200)])
def test_the_birthday_count(bits, messages):
    digests = [list((index % 5).to_bytes((bits + 7) // 8)) for index in range(messages)]
    figure = duplicates.TEST.measure(sample(digests, bits)).figures["repeats"]
    expected = sum(1 - (1 - Fraction(1, 2**bits)) ** earlier for earlier in range(messages))
    assert (figure.value, figure.ideal) == (messages - 5, pytest.approx(float(expected), 1e-6, 0))
    assert figure.within_sampling_error == (messages == 6)


def test_bias():
    finding = bias.TEST.measure(sample([[0b01]] * 70 + [[0b11]] * 130 + [[0b10], [0]] * 100, 2))
    assert finding.details == {"messages": 400, "worst_bit": 0, "ones_by_position": [230, 200]}
    assert values(finding.figures) == pytest.approx({"worst_share": 57.5, "chi_squared": 9})
    # Three standard errors have a chance of 0.0027, and the worst of two bits has twice that.
    assert finding.figures["worst_share"].z == pytest.approx(2.78, abs=0.01)


def test_entropy_and_chi_squared_of_the_whole_bytes():
    # A first byte of 3 bits is left out. Of the rest, half are 0 and a quarter each 1 and 2.
    found = entropy.TEST.measure(sample([[7, 0, 0, 1, 2]] * 320, 35)).figures
    chi_squared = (640**2 + 2 * 320**2) / 5 - 1280
    assert values(found) == pytest.approx({"byte_entropy": 1.5, "byte_chi_squared": chi_squared})
    assert found["byte_entropy"].z < -4 < 4 < found["byte_chi_squared"].z
    chances = (Fraction(math.comb(1280, k) * 255 ** (1280 - k), 256**1280) for k in range(1, 99))
    ideal = 256 * sum(float(c) * k / 1280 * math.log2(1280 / k) for k, c in enumerate(chances, 1))
    assert (found["byte_entropy"].ideal, found["byte_chi_squared"].ideal) == (
        pytest.approx(ideal, 1e-12),
        255,
    )
    assert "the draws gave 1,276" in entropy.TEST.measure(sample([[0] * 4] * 319, 32)).not_judged


@pytest.mark.parametrize("messages", [160, 5000])
def test_the_entropys_errors_fit_a_random_function(messages):
    rng = np.random.default_rng(messages)
    digests = (rng.integers(0, 256, (messages, 8), np.uint8) for _ in range(400))
    scores = [[f.z for f in entropy.TEST.measure(sample(d, 64)).figures.values()] for d in digests]
    assert np.abs(np.mean(scores, axis=0)).max() < 0.2
    assert np.abs(np.std(scores, axis=0) - 1).max() < 0.15


def test_rank_counts_each_relation():
    bits = np.random.default_rng(0).integers(0, 2, (200, 16))
    assert rank.TEST.measure(sample(np.packbits(bits, 1), 16)).figures["relations"].value == 0
    bits[:, 0], bits[:, 5], bits[:, 9] = 1, bits[:, 6], 1 ^ bits[:, 2] ^ bits[:, 15]
    assert rank.TEST.measure(sample(np.packbits(bits, 1), 16)).figures["relations"].value == 3


@pytest.mark.parametrize(
    ("test", "bits", "least"),
    [(duplicates, 64, 100), (bias, 64, 100), (rank, 64, 89), (entropy, 8, 1280)],
)
def test_the_least_number_of_messages_for_a_verdict(test, bits, least):
    digests = np.random.default_rng(0).integers(0, 256, (least, bits // 8), np.uint8)
    assert test.TEST.measure(sample(digests, bits)).passed is True
    assert test.TEST.measure(sample(digests[1:], bits)).passed is None


@pytest.mark.parametrize("test", [duplicates, bias])
def test_a_gross_fault_fails_on_fewer(test):
    assert test.TEST.measure(sample([[0] * 8] * 50, 64)).passed is False


def test_rank_takes_digests_of_up_to_4096_bits():
    found = [rank.TEST.measure(sample([[0] * size] * 2, 8 * size)) for size in (512, 513)]
    assert ["up to 4,096 bits" in each.not_judged for each in found] == [False, True]


def test_verdicts():
    edge = [Estimate(value, 0, normal(1)).judge() for value in (-4.001, -4, 4, 4.001)]
    assert [each.within_sampling_error for each in edge] == [False, True, True, False]
    assert Estimate(13.9, 10, normal(1)).judge().within_sampling_error
    assert not Estimate(5.9, 10, normal(1)).judge().within_sampling_error
    # Two samples may differ by 4 times the root of 2.
    verdicts = [Estimate(0, 0, normal(1)).judge(other, comparable=True) for other in (5.6, 5.7)]
    assert [verdict.agrees_with_published for verdict in verdicts] == [True, False]
    assert Estimate(0, 0, normal(1)).judge(5.7).agrees_with_published is None
    assert binomial(10_000)(0.51, 0.5) == pytest.approx(2, rel=1e-3)
    # A share of a half has the error 1 / (2 √n).
    assert Estimate(0, 0.5, binomial(10_000)).standard_error == pytest.approx(0.005, rel=1e-3)


@pytest.mark.parametrize("z", [-50, 5, 37, 39, 1000])
def test_the_worst_of_many_even_where_its_chance_is_too_small_for_a_double(z):
    log_tail = lambda x: mpmath.log(mpmath.erfc(x / mpmath.sqrt(2)))  # noqa: E731
    exact = mpmath.findroot(lambda x: log_tail(x) - log_tail(abs(z)) - mpmath.log(100), abs(z))
    found = Estimate(z, 0, normal(1)).among(100).judge().z
    assert found == pytest.approx(math.copysign(exact, z), rel=0.004)


def test_standard_errors_fit_a_random_function_even_on_repeated_draws():
    rng, numbers = random.Random(1), np.random.default_rng(1)
    draws = _draws.Draws.flipping(
        [BitString(rng.choice([b"a", b"bc" * 9, b"d" * 99])) for _ in range(600)], rng
    )
    scores = []
    for _ in range(300):
        digests = numbers.integers(0, 256, (len(draws.messages), 12), np.uint8)
        figures = {}
        for module in (diffusion, uniformity, collisions, bias):
            figures |= module.TEST.measure(sample(digests, 96, draws)).figures
        keys = ["p", "delta_p", "q", "delta_q", "hits_0", "d_byte", "chi_squared"]
        scores.append([figures[key].z for key in keys])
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
