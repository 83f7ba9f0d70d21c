"""Random messages, each with a copy for every one of a few bits near its ends flipped."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

from ...._messages.lazy import Message, Noise, flipped

# From either end, in bits: the whole first byte, and then the edges of common words.
_OFFSETS = (0, 1, 2, 3, 4, 5, 6, 7, 8, 15, 16, 31, 32, 63, 64, 127)
# The two ends then never meet.
_SHORTEST_BYTES = 32
# With few draws, there are fewer positions, so that each gets about so many messages.
_ENOUGH, _MOST = 40, 3000


@dataclass(frozen=True)
class Flips:
    # As Python counts: 0 is a message's first bit, and -1 its last.
    positions: list[int]
    # Each message, followed by its copy for each position.
    messages: list[Message]

    @classmethod
    def draw(cls, lengths: Iterable[int], draws: int, seed: int, size: int | None) -> Self:
        """About `draws` messages in all, with those lengths in bytes, or else all of one size."""
        reach = 4 * (size or _SHORTEST_BYTES)
        offsets = [offset for offset in _OFFSETS if offset < reach][: max(draws // _ENOUGH // 2, 1)]
        positions = offsets + [-1 - offset for offset in reversed(offsets)]
        count = min(max(draws // (len(positions) + 1), 1), _MOST)
        messages, seen = list[Message](), set[Message]()
        for number, length in zip(range(count), lengths, strict=False):
            message = Noise(
                f"avalanche {seed} {number}", 8 * (size or max(length, _SHORTEST_BYTES))
            )
            group = [message, *(flipped(message, at % message.length) for at in positions)]
            # Very short ones may come twice, and would not be independent.
            if size and size < _SHORTEST_BYTES:
                group = [each.made() for each in group]
                group = group if seen.isdisjoint(group) else []
                seen.update(group)
            messages += group
        return cls(positions, messages)
