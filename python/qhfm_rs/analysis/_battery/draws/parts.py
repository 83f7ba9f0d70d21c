"""The parts of a run's messages. A test names those that it needs."""

import random
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, Self

from ...._messages.bits import BitString
from ...._messages.chance import below, random_messages
from ...._messages.lazy import Fitted, Message
from ...._messages.lookalikes import Lookalikes
from ....authors import Program
from . import pairs
from .flips import Flips
from .pairs import LENGTHS, MAX_DRAWS_A_LENGTH, Draws

Part = Literal["drawn", "short", "edits", "flips", "lookalikes"]


@dataclass(frozen=True)
class Edited:
    """A message as it is, and with a bit flipped, inserted and deleted."""

    # The kind of change -> the bit that it was made at.
    positions: dict[str, int | None]
    messages: list[BitString]

    @classmethod
    def of(cls, source: Message, seed: int, size: int | None = None) -> Self:
        """With a size, there are only the two that have it."""
        message = source.made().fitted(size)
        rng, bits = random.Random(f"sensitivity {seed}"), message.digits()
        flip, insert, delete = (below(len(bits) + extra, rng) for extra in (0, 1, 0))
        if size:
            return cls({"original": None, "flipped": flip}, [message, message.flipped(flip)])
        return cls(
            {"original": None, "flipped": flip, "inserted": insert, "deleted": delete},
            [
                message,
                message.flipped(flip),
                BitString.parse(f"{bits[:insert]}{below(2, rng)}{bits[insert:]}"),
                BitString.parse(bits[:delete] + bits[delete + 1 :]),
            ],
        )


@dataclass(frozen=True)
class Messages:
    corpus_size: int
    drawn: Draws
    # Random messages, by their length in bytes.
    short: dict[int, Draws]
    edits: Edited
    seed: int
    # In bytes, if all have the same.
    size: int | None = None

    @classmethod
    def draw(cls, corpus: Iterable[bytes], draws: int, seed: int, program: Program | None) -> Self:
        rng = random.Random(f"sample {seed}")
        originals, size = pairs.sample(corpus, draws, rng)
        drawn = Draws.flipping(pairs.as_bits(originals, program), rng)
        count, rng = min(draws, MAX_DRAWS_A_LENGTH), random.Random(f"lengths {seed}")
        short = {
            length: Draws.flipping(random_messages(length, count, rng), rng) for length in LENGTHS
        }
        return cls(size, drawn, short, Edited.of(drawn.messages[0], seed), seed)

    def fitted(self, size: int) -> Self:
        """For a hash that takes one length only: the same texts, cut or filled to it."""
        originals = (Fitted(self.drawn.messages[row], 8 * size) for row in self.drawn.pairs[:, 0])
        drawn = Draws.flipping(originals, random.Random(f"fitted {self.seed}"))
        edits = Edited.of(drawn.messages[0], self.seed, size)
        return type(self)(self.corpus_size, drawn, {}, edits, self.seed, size)

    @cached_property
    def lookalikes(self) -> Lookalikes:
        return Lookalikes.draw(self.seed, self.size)

    @cached_property
    def flips(self) -> Flips:
        """They are as long as the drawn messages, so that they cost as much to hash."""
        lengths = ((self.drawn.messages[row].length + 7) // 8 for row in self.drawn.pairs[:, 0])
        return Flips.draw(lengths, len(self.drawn.pairs), self.seed, self.size)

    def lists(self, parts: Collection[Part]) -> list[Sequence[Message]]:
        """For the drawn, each length, the edits and the flips. One that is not wanted is empty."""
        return [
            self.drawn.messages if "drawn" in parts else [],
            *(draws.messages if "short" in parts else [] for draws in self.short.values()),
            self.edits.messages if "edits" in parts else [],
            self.flips.messages if "flips" in parts else [],
        ]

    def awkward(self) -> dict[Part, Sequence[Message]]:
        """A few that show up a function with demands on the length."""
        drawn = self.drawn.messages
        ends = [choose(drawn, key=lambda message: message.length) for choose in (min, max)]
        by_remainder = {message.length % 16: message for message in drawn}
        return {
            "drawn": drawn[:16] if self.size else [drawn[0], *ends, *by_remainder.values()],
            "short": [draws.messages[0] for draws in reversed(self.short.values())],
            "edits": self.edits.messages,
            "flips": drawn[:1],
            "lookalikes": [BitString(data).fitted(self.size) for data in (b"\xff", b"")],
        }
