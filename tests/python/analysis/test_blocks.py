"""A hash's blocks are found, whether it is built in or wrapped."""

import hashlib
import random
import re

import numpy as np
import pytest
import qhfm_rs as qhfm
from qhfm_rs import analysis
from qhfm_rs.analysis import Hash
from qhfm_rs.analysis._battery.sample import Pairs, Sample


def wrapped(name, **options):
    def function(bits):
        hasher = qhfm.Hasher(params=name)
        hasher.update_bits(bits)
        return hasher

    return Hash(function, bits=qhfm.Params.from_name(name).digest_bits, takes_bits=True, **options)


@pytest.mark.parametrize("name", ["qhfm-195", "qhfm-221", "qhfm-120", "qhfm:bits_per_node=5"])
def test_a_wrapped_copy_gets_the_verdicts_and_with_block_bits_the_figures(name):
    width = qhfm.Params.from_name(name).bits_per_node
    hashes = [name, wrapped(name), wrapped(name, block_bits=width)]
    ours, guessed, told = analysis.analyze(hashes, draws=300).results
    assert ours.passed == guessed.passed == told.passed and not ours.passed["block_sum"]
    for test, finding in ours.findings.items():
        figures = {key: figure.z for key, figure in told.findings[test].figures.items()}
        assert figures == pytest.approx({key: f.z for key, f in finding.figures.items()}, abs=1e-6)
    assert width == 8 or guessed.other_widths[f"block_sum_of_{width}_bits"].z > 20


def test_zero_blocks_that_fill_no_byte_are_found():
    def sparse(data):
        """So few blocks are cleared that the bytes look as good as ever."""
        rng = random.Random(data)
        blocks = [rng.getrandbits(13) for _ in range(15)]
        return [0 if rng.random() < 0.001 else block for block in blocks]

    def as_int(data):
        return int("".join(f"{block:013b}" for block in sparse(data)), 2)

    report = analysis.analyze(Hash(as_int, bits=195), draws=1500, tests="by_length")
    (result,) = report.results
    assert all(row.passed for row in result.by_length) and not result.passed["by_length"]
    assert re.search(r"as_int fails with blocks of [\d or]*13", " ".join(report.to_text().split()))


@pytest.mark.parametrize("width", range(1, 33))
def test_blocks_of_every_width(width):
    bits, rng = 7 * width + width % 3 * (width > 2), random.Random(width)
    numbers = [rng.getrandbits(bits) >> rng.randrange(bits) for _ in range(50)]
    rows = np.array([list(number.to_bytes((bits + 7) // 8)) for number in numbers], np.uint8)
    pairs = Pairs(rows, None, None)
    found = Sample(bits, width, 0, None, pairs, {}, None).blocks(pairs, width)
    blocks = [[n >> width * at & (1 << width) - 1 for at in range(7)] for n in numbers]
    assert found.sums.tolist() == list(map(sum, blocks))
    assert (found.zeros, found.count) == (sum(row.count(0) for row in blocks), 350)


def bits_of(data):
    return f"{int.from_bytes(hashlib.md5(data).digest()) >> 11:0117b}"


def blocks_of(data):
    return [int(bits_of(data)[at : at + 13], 2) for at in range(0, 117, 13)]


RETURNED = {
    "hex": (lambda data: f"{int(bits_of(data), 2):030X}", {"returns": "hex", "bits": 117}),
    "text": (bits_of, {"returns": "bits"}),
    "bools": (lambda data: np.array(list(bits_of(data))) == "1", {"returns": "bits"}),
    "list": (blocks_of, {"returns": "blocks", "block_bits": 13}),
    "floats": (
        lambda d: np.reshape(blocks_of(d), (3, 3)) * 1.0,
        {"returns": "blocks", "block_bits": 13},
    ),
}


@pytest.mark.parametrize("kind", RETURNED)
def test_what_real_functions_return(kind):
    function, options = RETURNED[kind]
    found = analysis.sensitivity(Hash(function, **options), message="abc")
    assert (found.digest_bits, int(found.conditions[0].hexdigest, 16)) == (
        117,
        int(bits_of(b"abc"), 2),
    )
    option = "hex" if kind == "hex" else options["returns"]
    with pytest.raises(TypeError, match=f'returns="{option}"'):
        analysis.sensitivity(function)


@pytest.mark.parametrize(
    ("match", "function", "options"),
    [
        ("give their width as block_bits=", blocks_of, {"returns": "blocks"}),
        ('returns="blocks"', blocks_of, {"returns": "bits"}),
        ("whole numbers", lambda _: [0.5, 1], {"returns": "blocks"}),
        ("whole numbers", lambda _: [-1, 1], {"returns": "blocks"}),
        ("whole numbers", lambda _: ["1", "2"], {"returns": "blocks"}),
        ("leave out returns=", hashlib.md5, {"returns": "hex"}),
        ("keep the zeros in front", lambda data: bits_of(data).lstrip("0"), {"returns": "bits"}),
        ("does not divide", hashlib.md5, {"block_bits": 13}),
        ("block_bits must be from 1 to 32", hashlib.md5, {"block_bits": 64}),
        ("returns must be", hashlib.md5, {"returns": "str"}),
        ("takes_bits=True", lambda bits: bits.count("1"), {}),
    ],
)
def test_the_error_names_the_option(match, function, options):
    with pytest.raises(ValueError, match=match):
        analysis.analyze(Hash(function, **options), draws=9)
