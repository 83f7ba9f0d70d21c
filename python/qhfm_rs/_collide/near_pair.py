"""Two words, with their matrices in the sectors."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .sectors import Sectors
from .walk import Array, squared_norms
from .words import Pair, Piece

# Rounding leaves more than this, and a gap of 0 has no logarithm.
_TINY = 1e-40


@dataclass(frozen=True)
class NearPair:
    pair: Pair
    first: Array
    second: Array
    sectors: Sectors

    @property
    def squared_gaps(self) -> Array:
        """Each sector's part of the gap's square."""
        return np.asarray(self.sectors.weights * squared_norms(self.first - self.second) + _TINY)

    @property
    def gap(self) -> float:
        """The root mean square of |first v - second v|, over the states v that may occur."""
        return float(self.squared_gaps.sum() ** 0.5)

    def is_within(self, goal: float) -> bool:
        """Whether the sectors' gaps are, in the root mean square."""
        return bool(self.squared_gaps.mean() < goal**2)

    def around(self, middle: Piece, matrix: Array) -> NearPair:
        """(a w b, b w a), for a w with that matrix."""
        first, second = self.second @ matrix @ self.first, self.first @ matrix @ self.second
        return NearPair(self.pair.around(middle), first, second, self.sectors)

    def only(self, which: Array) -> NearPair:
        """In these sectors alone."""
        return NearPair(self.pair, self.first[which], self.second[which], self.sectors.only(which))
