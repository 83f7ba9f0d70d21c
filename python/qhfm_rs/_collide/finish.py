"""From two words that leave the walk in nearly one state, to messages that are worth hashing.

The digest is cut from the floors of the scaled probabilities. Both messages get one prefix, which
narrows their gap. A suffix must then leave no boundary between them at any node: this foretells
how many that takes, and confirm.py tries them.
"""

import numpy as np

from .confirm import SUFFIX_BYTES, most_suffixes
from .result import Nearness
from .search import Search
from .words import Pair, Word

# So many symbols spread the start, before those that are chosen.
_SPREAD = 32
_PREFIX_BITS, _SAMPLE_BITS = 10, 8
# A gap this many times the walk's goal is not worth a sample of suffixes.
_TOO_FAR = 10
# How many of the suffixes that would be tried should serve.
_EXPECTED_HITS = 2


class Finish:
    def __init__(self, search: Search, pair: Pair) -> None:
        self._walk = walk = search.walk
        rng = search.rng(f"finish {pair.length}")
        spread, count = walk.random(_SPREAD, rng), _PREFIX_BITS // walk.width
        starts = walk.branched(walk.advanced(walk.start, spread), count)
        first, second = map(search.matrix, (pair.first, pair.second))
        gaps = np.linalg.norm(starts @ (first - second).T, axis=1)
        chosen, self._gap = spread + walk.all_words(count)[gaps.argmin()], gaps.min()
        prefix = Word(walk.prefix, chosen)
        # Up to a whole byte.
        filler = walk.random(-((prefix.length + pair.length) // walk.width) % 8, rng)
        self.messages = pair.between(prefix, filler)
        states = np.array([first, second]) @ starts[gaps.argmin()]
        self._states = walk.advanced(states, filler)

    def nearness(self) -> Nearness:
        """Of the messages with no suffix, and so with no luck in it."""
        first, second = self._walk.units(self._states)
        gap = float(abs(first - second).max() / self._walk.scale)
        return Nearness(gap, self.messages.size + SUFFIX_BYTES)

    def is_worth_hashing(self) -> bool:
        walk = self._walk
        if self._gap > _TOO_FAR * walk.goal:
            return False
        first, second = walk.units(walk.branched(self._states, _SAMPLE_BITS // walk.width))
        chance = np.maximum(1 - abs(first - second), 0).mean(0).prod()
        return bool(chance * most_suffixes(self.messages.size) >= _EXPECTED_HITS)
