"""The digests of one hash on the draws: all that a test gets to see."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ._draws import Overlap

# A row of bytes for each message.
Digests = NDArray[np.uint8]

_ONES_IN_BYTE = np.array([byte.bit_count() for byte in range(256)], np.uint8)
_UNPACKED_BYTES = 1 << 24


@dataclass(frozen=True)
class Pairs:
    """Of messages that differ in one bit."""

    # Of each distinct message once.
    digests: Digests
    # For each draw, the rows of its original and of its modified message.
    rows: NDArray[np.intp]
    overlap: Overlap

    def sides(self) -> tuple[Digests, Digests]:
        return self.digests[self.rows[:, 0]], self.digests[self.rows[:, 1]]

    def differences(self) -> Digests:
        originals, modified = self.sides()
        originals ^= modified
        return originals

    def changed_bits(self) -> NDArray[np.int64]:
        """The paper's B: for each draw, how many bits of the digest changed."""
        return np.asarray(_ONES_IN_BYTE[self.differences()].sum(axis=1, dtype=np.int64))


@dataclass(frozen=True)
class Edits:
    """One message as it is, and with a bit flipped, inserted and deleted."""

    source: str
    message_bits: int
    # The kind of change -> the bit that it was made at.
    positions: Mapping[str, int | None]
    digests: list[bytes]


@dataclass(frozen=True)
class Sample:
    digest_bits: int
    block_bits: int
    # What the blocks add up to if the probabilities are not rounded.
    block_total: int
    # The name that the paper's tables would have for this hash.
    published_as: str | None
    drawn: Pairs
    # Random messages, by their length in bytes.
    short: Mapping[int, Pairs]
    edits: Edits

    def blocks(self, pairs: Pairs) -> NDArray[np.unsignedinteger]:
        """A row of whole blocks for each digest."""
        width, count = self.block_bits, self.digest_bits // self.block_bits
        if width == 8:
            return pairs.digests[:, -count:]
        blocks = np.zeros((len(pairs.digests), count), np.min_scalar_type((1 << width) - 1))
        stride = max(1, _UNPACKED_BYTES // self.digest_bits)
        for start in range(0, len(blocks), stride):
            part = blocks[start : start + stride]
            bits = np.unpackbits(pairs.digests[start : start + stride], axis=1)[:, -count * width :]
            for offset in range(width):
                part <<= 1
                part |= bits[:, offset::width]
        return blocks


def ones_by_position(rows: Digests, digest_bits: int) -> NDArray[np.int64]:
    planes = [(rows >> shift & 1).sum(axis=0, dtype=np.int64) for shift in range(7, -1, -1)]
    return np.stack(planes, axis=1).ravel()[-digest_bits:]
