"""Two things about a digest's blocks that the paper's tests miss: zeros, and their sum."""

import math
from statistics import NormalDist

import numpy as np
from numpy.typing import NDArray

from ._subjects import Digests, Subject
from ._verdict import Estimate, binomial

Blocks = NDArray[np.uint8] | NDArray[np.uint32]


def split(digests: Digests, subject: Subject) -> Blocks:
    """A row of blocks for each digest. A hash other than QHFM has a block in each byte."""
    if subject.block_bits == 8:
        return digests
    bits = np.unpackbits(digests, axis=1)[:, -subject.digest_bits :]
    blocks = np.zeros((len(digests), subject.digest_bits // subject.block_bits), np.uint32)
    for offset in range(subject.block_bits):
        blocks <<= 1
        blocks |= bits[:, offset :: subject.block_bits]
    return blocks


def zero_blocks(blocks: Blocks, block_bits: int) -> Estimate:
    """In per cent."""
    return Estimate(float((blocks == 0).mean()), 0.5**block_bits, binomial(blocks.size)).scaled(100)


def residues(blocks: Blocks, subject: Subject) -> NDArray[np.int64]:
    """(10^l - the sum of the blocks) mod 2^m."""
    return np.asarray(
        (subject.block_total - blocks.sum(axis=1, dtype=np.int64)) % (1 << subject.block_bits)
    )


def concentration(values: NDArray[np.int64], block_bits: int) -> Estimate:
    """Rayleigh's test. Put on a circle, the values have a mean of length 1 if all are equal."""
    count = len(values)
    length = float(abs(np.exp(2j * np.pi * values / (1 << block_bits)).mean()))
    if block_bits == 1:  # The circle is then two points on a line.
        return Estimate(
            length, math.sqrt(2 / (math.pi * count)), lambda value, _: value * math.sqrt(count)
        )

    def distance(value: float, _: float) -> float:
        """The two-sided normal deviate that is as unlikely."""
        chance = math.exp(-count * value**2)
        return (
            -NormalDist().inv_cdf(chance / 2) if chance > 1e-300 else value * math.sqrt(2 * count)
        )

    return Estimate(length, math.sqrt(math.pi / (4 * count)), distance)


def shortest_arc(values: NDArray[np.int64], block_bits: int) -> tuple[int, int]:
    """The narrowest range that holds all the values. It starts below 0 if it wraps round."""
    seen, modulus = np.unique(values), 1 << block_bits
    gaps = np.diff(seen, prepend=seen[-1] - modulus)
    start = int(gaps.argmax())
    return int(seen[start]) - (modulus if start else 0), int(seen[start - 1])
