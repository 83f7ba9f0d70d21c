"""The digests of one hash on the draws: all that a test gets to see."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from ..._messages.lookalikes import Lookalikes
from ..._subjects.user_hash import MAX_BLOCK_BITS
from .._hashes.repetition import Repetition
from .draws.pairs import Overlap
from .draws.parts import Edited

# A row of bytes for each message.
Digests = NDArray[np.uint8]

_ONES_IN_BYTE = np.array([byte.bit_count() for byte in range(256)], np.uint8)
_BLOCKS_AT_A_TIME = 1 << 20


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
    edited: Edited
    digests: list[bytes]


@dataclass(frozen=True)
class Alike:
    lookalikes: Lookalikes
    digests: Digests
    # The row of each message that the function refused -> why.
    refusals: Mapping[int, str]


@dataclass(frozen=True)
class Flipped:
    """The digests of draws/flips.py."""

    positions: list[int]
    digests: Digests

    def differences(self) -> Digests:
        """As [position, message, byte]."""
        groups = self.digests.reshape(-1, 1 + len(self.positions), self.digests.shape[1])
        return (groups[:, 1:] ^ groups[:, :1]).swapaxes(0, 1)


@dataclass(frozen=True)
class BlockSums:
    """Of some digests, cut into whole blocks of one width."""

    # For each digest.
    sums: NDArray[np.int64]
    count: int
    zeros: int


@dataclass(frozen=True)
class Sample:
    """A part that no chosen test needs has no digests."""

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
    knows_its_blocks: bool = True
    alike: Alike | None = None
    repetition: Repetition | None = None
    # Of a hash that takes one length only. It has no short messages.
    message_bytes: int | None = None
    flipped: Flipped | None = None
    _blocks: dict[tuple[int, int], BlockSums] = field(default_factory=dict)

    @property
    def other_widths(self) -> list[int]:
        """Those that its blocks may have, if block_bits is only a guess."""
        widths = [] if self.knows_its_blocks else range(1, MAX_BLOCK_BITS + 1)
        return [w for w in widths if self.digest_bits % w == 0 and w != self.block_bits]

    def blocks(self, pairs: Pairs, width: int) -> BlockSums:
        if (key := (id(pairs), width)) not in self._blocks:
            sums, count, zeros = [np.empty(0, np.int64)], 0, 0
            for blocks in blocks_in_parts(pairs.digests, self.digest_bits, width):
                sums.append(blocks.sum(axis=0, dtype=np.int64))
                count += blocks.size
                zeros += blocks.size - int(np.count_nonzero(blocks))
            self._blocks[key] = BlockSums(np.concatenate(sums), count, zeros)
        return self._blocks[key]


def blocks_in_parts(
    digests: Digests, digest_bits: int, width: int
) -> Iterator[NDArray[np.unsignedinteger]]:
    """For some of the digests at a time: their whole blocks, with a column for each digest."""
    stride = max(1, _BLOCKS_AT_A_TIME // digest_bits)
    for start in range(0, len(digests), stride):
        yield _cut(digests[start : start + stride], digest_bits // width, width)


def _cut(digests: Digests, count: int, width: int) -> NDArray[np.unsignedinteger]:
    """The last `count` blocks."""
    ends = 8 * digests.shape[1] - width * np.arange(count)
    last_bytes, spanned = (ends - 1) // 8, (width + 14 - 7 * (8 % width == 0)) // 8
    by_byte, kind = np.ascontiguousarray(digests.T), np.min_scalar_type((1 << 8 * spanned) - 1)
    blocks: NDArray[np.unsignedinteger] = by_byte[last_bytes].astype(kind)
    for back in range(1, spanned):
        blocks |= by_byte[np.maximum(last_bytes - back, 0)].astype(kind) << kind.type(8 * back)
    blocks >>= (-ends % 8).astype(kind)[:, None]
    blocks &= kind.type((1 << width) - 1)
    return blocks


def ones_by_position(rows: Digests, digest_bits: int) -> NDArray[np.int64]:
    planes = [(rows >> shift & 1).sum(axis=0, dtype=np.int64) for shift in range(7, -1, -1)]
    return np.stack(planes, axis=1).ravel()[-digest_bits:]
