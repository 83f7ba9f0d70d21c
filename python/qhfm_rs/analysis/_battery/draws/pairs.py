"""Random pairs of messages that differ in one bit."""

import random
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Self

import numpy as np
from numpy.typing import NDArray

from .... import authors
from ...._messages.bits import BitString
from ...._messages.chance import below
from ...._messages.lazy import Message, flipped, identity

# Of the random short messages, in bytes.
LENGTHS = (1, 2, 3, 4, 5, 6, 7, 8, 12, 16, 32)
MAX_DRAWS_A_LENGTH = 3000


@dataclass(frozen=True)
class Overlap:
    """How far draws repeat each other, which widens the sampling error."""

    draws: int
    # Ordered pairs of draws with the same two messages, each draw with itself included.
    same_pair: int
    # Ordered pairs of draws with exactly one message in common.
    one_shared: int

    @property
    def effective_draws(self) -> float:
        """As many independent draws would give a mean the same variance."""
        return self.draws**2 / self.same_pair


@dataclass(frozen=True)
class Draws:
    # Each message once, however often it was drawn.
    messages: list[Message]
    # For each draw, the index of its original and of its modified message.
    pairs: NDArray[np.intp]
    overlap: Overlap

    @classmethod
    def flipping(cls, originals: Iterable[Message], rng: random.Random) -> Self:
        messages, index = list[Message](), dict[object, int]()

        def place(message: Message) -> int:
            if (found := index.setdefault(identity(message), len(messages))) == len(messages):
                messages.append(message)
            return found

        place_of_original = cache(place)
        pairs = [
            (place_of_original(original), place(flipped(original, below(original.length, rng))))
            for original in originals
        ]
        repeats = Counter((min(pair), max(pair)) for pair in pairs)
        same_pair = sum(count**2 for count in repeats.values())
        array = np.array(pairs, np.intp)
        touching = int((np.bincount(array.ravel()) ** 2).sum())
        return cls(messages, array, Overlap(len(pairs), same_pair, touching - 2 * same_pair))


def sample(messages: Iterable[bytes], draws: int, rng: random.Random) -> tuple[list[bytes], int]:
    """Draws with replacement, in one pass. Also gives the number of messages.

    Each draw is a reservoir of one. Having taken message i, it keeps it through message j with
    probability i/j, so the next one that it takes can be worked out in advance.
    """
    drawn = [b""] * draws
    due: defaultdict[int, list[int]] = defaultdict(list, {1: list(range(draws))})
    count = 0
    for count, message in enumerate(messages, 1):
        for draw in due.pop(count, ()):
            drawn[draw] = message
            due[int(count / (1 - rng.random())) + 1].append(draw)
    if count == 0:
        raise ValueError("the corpus has no messages")
    return drawn, count


def as_bits(messages: Sequence[bytes], program: authors.Program | None) -> list[BitString]:
    if program is None:
        return [BitString(message) for message in messages]
    try:
        bits = {
            text: BitString.parse(authors.text_to_bits(text.decode())) for text in set(messages)
        }
    except UnicodeDecodeError:
        raise ValueError("the authors' conventions need messages of UTF-8 text") from None
    return [bits[message] for message in messages]
