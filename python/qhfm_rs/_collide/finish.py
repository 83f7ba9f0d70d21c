"""From two words that leave the walk in nearly one state, to messages that should collide.

The digest is cut from the floors of the scaled probabilities. So both messages get one prefix,
which narrows their gap, and one suffix, which leaves no boundary between them.
"""

import numpy as np

from .products import Products
from .result import Nearness
from .search import Search
from .walk import Array
from .words import Pair

# So many symbols spread the start, before those that are chosen.
_SPREAD = 32
_PREFIX_BITS = _BATCH_BITS = 10
_BATCHES_BITS = 9
# A gap this many times the walk's goal is worth a batch of suffixes.
_NEAR_ENOUGH = 10
# The chance, over all suffixes, below which the other batches are left out.
_HOPELESS = 0.02
# Of a last digit: more than the real hash drifts from the matrices in a gigabyte.
_AMPLE_MARGIN = 0.03
# Past this product of bits and scale, the error of plain doubles may reach that margin.
_NEEDS_FINE_PRODUCTS = 1e18


class Finish:
    def __init__(self, search: Search, pair: Pair) -> None:
        self._search, self._pair = search, pair
        walk, rng = search.walk, search.rng(f"finish {pair.length}")
        spread, count = walk.random(_SPREAD, rng), _PREFIX_BITS // walk.width
        starts = walk.branched(walk.advanced(walk.start, spread), count)
        first, second = (search.products.matrix(word) for word in (pair.first, pair.second))
        gaps = np.linalg.norm(starts @ (first - second).T, axis=1)
        self._prefix = spread + walk.all_words(count)[gaps.argmin()]
        self._gap, self._start = gaps.min(), starts[gaps.argmin()]
        # A suffix is a filler up to a whole byte, a batch's head, and a tail of so many symbols.
        self._counts = _BATCHES_BITS // walk.width, _BATCH_BITS // walk.width
        symbols = (len(self._prefix) + pair.length) // walk.width + sum(self._counts)
        self._filler = walk.random(-symbols % 8, rng)

    def nearness(self) -> Nearness:
        """Of the messages with the first suffix, and so with no luck in it."""
        walk = self._search.walk
        suffix = self._filler + walk.symbols[0] * sum(self._counts)
        first, second = walk.units(self._states(self._search.products, suffix))
        size = self._pair.between(self._prefix, suffix).size
        return Nearness(float(abs(first - second).max() / walk.scale), size)

    def messages(self) -> Pair | None:
        """Those with the widest margin, or None if every suffix leaves a boundary between them."""
        search, walk = self._search, self._search.walk
        if self._gap > _NEAR_ENOUGH * walk.goal:
            return None
        is_long = self._pair.length * walk.scale > _NEEDS_FINE_PRODUCTS
        states = self._states(search.fine_products if is_long else search.products, self._filler)
        heads, tails = map(walk.all_words, self._counts)
        widest, suffix = 0.0, None
        batches = walk.branched(states, self._counts[0]).swapaxes(0, 1)
        for head, batch in zip(heads, batches, strict=True):
            search.clock.check()
            units = walk.units(walk.branched(batch, self._counts[1]))
            search.compared += len(tails)
            if (margins := _margins(units)).max() > widest:
                widest, suffix = margins.max(), head + tails[margins.argmax()]
            chance = np.maximum(1 - abs(units[0] - units[1]), 0).mean(0).prod()
            if widest > _AMPLE_MARGIN or chance * len(heads) * len(tails) < _HOPELESS:
                break
        return None if suffix is None else self._pair.between(self._prefix, self._filler + suffix)

    def _states(self, products: Products, suffix: str) -> Array:
        words = self._pair.first, self._pair.second
        states = np.array([products.matrix(word) @ self._start for word in words])
        return self._search.walk.advanced(states, suffix)


def _margins(units: Array) -> Array:
    """For each suffix, the least distance of a node from a boundary. It is negative across one."""
    above = units - np.floor(units[0])
    # No probability can fall below 0.
    return np.asarray(np.minimum(np.where(units.max(0) < 1, 1, above), 1 - above).min((0, 2)))
