"""The tests `avalanche` and `dependence`: planted faults, and figures counted in plain Python."""

import hashlib
import itertools
import math

import numpy as np
import pytest
from qhfm_rs import analysis, schemes
from support import optional


def sha(data):
    return int.from_bytes(hashlib.sha256(data).digest())


def finding(hash, test, **options):
    hash = analysis.Hash(hash, bits=256) if callable(hash) else hash
    return analysis.analyze(hash, tests=test, **options).results[0].findings[test]


def flipped(data, position):
    at = position % (8 * len(data))
    return (int.from_bytes(data) ^ 1 << 8 * len(data) - 1 - at).to_bytes(len(data))


def cleared(data, position):
    return min(data, flipped(data, position)) if data else data


def with_one_bit_from(source, output):
    """SHA-256, but for an output bit that comes from another function."""
    mask = 1 << 255 - output
    return lambda data: sha(data) & ~mask | source(data) & mask


@pytest.mark.parametrize(("position", "output"), [(0, 255), (-1, 0), (5, 77), (-33, 130), (64, 9)])
def test_it_names_an_output_bit_that_ignores_an_input_bit(position, output):
    hash = with_one_bit_from(lambda data: sha(cleared(data, position)), output)
    found = finding(hash, "avalanche")
    assert found.passed is False and found.figures["worst_flip_share"].value == 0
    assert (found.details["worst_input"], found.details["worst_output"]) == (position, output)


def test_an_output_bit_that_always_flips():
    hash = with_one_bit_from(lambda data: sha(cleared(data, -1)) ^ sum(data[-1:]) % 2, 255)
    found = finding(hash, "avalanche", draws=2000)
    assert found.passed is False and found.figures["worst_flip_share"].value == 100


def test_two_output_bits_that_flip_together_for_one_input_bit():
    hash = with_one_bit_from(lambda data: sha(data) >> 7 ^ sha(b"x" + cleared(data, 3)), 47)
    found = finding(hash, "avalanche")
    assert [key for key, f in found.figures.items() if not f.within_sampling_error] == [
        "worst_correlation"
    ]
    assert (found.details["worst_pair_input"], found.details["worst_pair"]) == (3, [40, 47])


def test_a_fault_too_faint_for_any_one_output_bit():
    """In one message of ten, the last bit counts for nothing."""

    def hash(data):
        rest = cleared(data, -1)
        return sha(rest if sha(b"x" + rest) % 10 == 0 else data)

    figures = finding(hash, "avalanche").figures
    assert figures["worst_flip_share"].within_sampling_error
    assert not figures["worst_input_share"].within_sampling_error
    assert figures["worst_input_share"].value == pytest.approx(45, abs=3)


def test_the_first_bit_of_a_message_never_reaches_node_0_of_the_ring():
    report = analysis.analyze("ring-221", tests="avalanche", draws=2000)
    details = report.results[0].findings["avalanche"].details
    assert details["flips"][0][:13] == [0] * 13 < details["flips"][0][13:26]
    assert (details["worst_input"], report.results[0].passed["avalanche"]) == (0, False)


def test_a_ring_whose_coin_ignores_the_message_at_two_nodes():
    def step(theta):
        coins = [schemes.coin(0.9 if node in (4, 6) else theta) for node in range(33)]
        return schemes.shift(33, [1, -1]) @ schemes.coins(coins)

    ring = schemes.Scheme([step(0.5), step(1.1)], schemes.state(33, schemes.cos_sin(0.375)), 33)
    prefix = hashlib.sha256(b"prefix").digest()
    hash = analysis.Hash(lambda data: ring.digest(prefix + data)[:32])
    found = analysis.analyze(hash, tests="avalanche", draws=2000).results[0].findings["avalanche"]
    assert found.passed is False and found.details["flips"][-1][40:48] == [0] * 8
    assert found.details["worst_input"] in (-1, 0)


@pytest.mark.parametrize("bits", [13, 24])
def test_the_flips_are_those_of_the_messages_that_the_hash_got(bits):
    def plain(data):
        return sha(data) >> 256 - bits

    got = set()
    hash = analysis.Hash(lambda data: got.add(data) or plain(data), bits=bits)
    found = finding(hash, "avalanche", draws=400, seed=3)
    positions = found.details["input_positions"]
    originals = [m for m in got if m and all(flipped(m, at) in got for at in positions)]
    assert positions == [0, 1, 2, 3, 4, -5, -4, -3, -2, -1]
    assert len(originals) == found.details["messages"] == 36 and 396 <= len(got) < 430
    changes = np.array(
        [
            [list(map(int, f"{plain(m) ^ plain(flipped(m, at)):0{bits}b}")) for m in originals]
            for at in positions
        ]
    )
    assert found.details["flips"] == changes.sum(1).tolist() and found.passed
    assert found.figures["mean_flip_share"].value == pytest.approx(100 * changes.mean())
    chi_squared = ((changes.sum(1) - 18) ** 2 / 9).sum(1).max()
    assert found.figures["worst_input_chi_squared"].value == pytest.approx(chi_squared)
    first, second = found.details["worst_pair"]
    at = found.details["worst_pair_input"]
    rows = changes.reshape(-1, bits) if at is None else changes[positions.index(at)]
    agreement = 2 * (rows[:, first] == rows[:, second]).mean() - 1
    assert found.figures["worst_correlation"].value == pytest.approx(agreement)


def test_few_draws_or_a_huge_digest_can_fail_it_but_not_pass_it():
    assert "too few messages" in finding(sha, "avalanche", draws=90).not_judged
    assert finding(lambda data: sha(data[:-1]), "avalanche", draws=90).passed is False
    wide = analysis.Hash(lambda data: hashlib.shake_128(data).digest(513))
    assert "first 4,096 bits" in finding(wide, "avalanche", draws=100).not_judged


def test_the_heat_map_shows_each_share():
    optional("matplotlib")
    report = analysis.analyze(["sha256", "ring-221"], tests="avalanche", draws=200)
    details = report["ring-221"].findings["avalanche"].details
    axes = report.figures()["avalanche-2-ring-221"].axes[0]
    shares = 100 * np.array(details["flips"]) / details["messages"]
    assert np.asarray(axes.images[0].get_array()) == pytest.approx(shares)
    assert [label.get_text() for label in axes.get_yticklabels()] == ["0", "1", "-2", "-1"]


def stream(data):
    return hashlib.shake_128(data).digest(200)


def with_byte(at, make):
    return lambda data: bytes([*(s := stream(data))[:at], make(s) % 256, *s[at + 1 : 32]])


def no_equal_blocks_of_12_bits(data):
    blocks = dict.fromkeys(int.from_bytes(stream(data)[at : at + 2]) >> 4 for at in range(0, 99, 2))
    return list(blocks)[:24]


DEPENDENT = {
    "no byte twice": (lambda data: bytes(dict.fromkeys(stream(data)))[:32], "equal_bytes"),
    "no byte twice in a row": (
        lambda data: bytes(byte for byte, _ in itertools.groupby(stream(data)))[:32],
        "equal_neighbours",
    ),
    "a byte from another": (with_byte(20, lambda s: pow(s[3] + 1, 3, 257)), "pair_repeats"),
    "two bytes that are often equal": (
        with_byte(20, lambda s: s[3] if s[40] < 8 else s[20]),
        "pair_equal",
    ),
    "two bytes that are near": (
        with_byte(20, lambda s: s[3] + 1 + s[20] % 200),
        "pair_high_bits",
    ),
    "a sum that is seldom 0 mod 4": (
        with_byte(20, lambda s: s[20] if (s[3] + s[20]) % 4 else s[40]),
        "pair_low_bits",
    ),
    "no block twice": (
        analysis.Hash(no_equal_blocks_of_12_bits, returns="blocks", block_bits=12),
        "equal_blocks",
    ),
}


@pytest.mark.parametrize("fault", DEPENDENT)
def test_bytes_that_depend_on_each_other(fault):
    hash, figure = DEPENDENT[fault]
    found = analysis.analyze(hash, tests="dependence", draws=3000).results[0].findings["dependence"]
    assert found.passed is False and not found.figures[figure].within_sampling_error
    assert not figure.startswith("pair") or found.details["worst_bytes"] == [3, 20]


def test_equal_bytes_are_counted_in_every_digest():
    got = set()
    hash = analysis.Hash(lambda data: got.add(data) or stream(data)[:20])
    corpus = [b"message %d" % number for number in range(300)]
    report = analysis.analyze(hash, corpus=corpus, tests="dependence", draws=200)
    drawn = [m for m in got if len(m) in (9, 10, 11) and (m[:3] == b"mes" or b"age" in m)]
    found, digests = report.results[0].findings["dependence"], [stream(m)[:20] for m in drawn]
    assert found.passed and found.details["messages"] == len(digests)
    equal = sum(a == b for digest in digests for a, b in itertools.combinations(digest, 2))
    neighbours = sum(a == b for digest in digests for a, b in itertools.pairwise(digest))
    counts = [found.figures[key] for key in ("equal_bytes", "equal_neighbours")]
    assert [count.value for count in counts] == pytest.approx([equal, neighbours])
    ideals = [len(digests) * pairs / 256 for pairs in (math.comb(20, 2), 19)]
    assert [count.ideal for count in counts] == pytest.approx(ideals)


def test_dependence_needs_messages_and_two_bytes():
    assert "too few messages" in finding(sha, "dependence", draws=20).not_judged
    short = analysis.Hash(lambda data: sha(data) % 2**15, bits=15)
    assert "two whole bytes" in finding(short, "dependence", draws=200).not_judged
