"""Steering by runs alone. It closes a few sectors cheaply, and so makes the ladder's levers.

(a, b) = (nothing, a run that nearly returns)
while a sector's gap is above the goal:
    for a few tries: w = a word of runs that roughly undoes a in the worst sector
    (a, b) = (a w b, b w a), for the best try
"""

import functools
from collections.abc import Iterator

import numpy as np

from ..clock import Clock
from ..near_pair import NearPair
from ..returns import Base
from ..walk import Array
from ..words import Pair, Repeat, Word
from .inverse import Inverse, without_phase

# The runs to try for the first pair. Up to about these bits, rounds gain less than a long run does.
_STARTS, _FREE_BITS = 2048, 2048
# Runs stay below 2^_OCTAVES copies, and _SHORTER octaves below the length so far.
_OCTAVES, _SHORTER, _FEWEST_OCTAVES = 28, 2, 3
_COUNTS_AN_OCTAVE = 16
_COARSE_OCTAVES, _COARSE_AN_OCTAVE = 22, 6
# A round should lower length^(_PRICE * sectors) times the product of the sectors' squared gaps.
_PRICE, _HIGHEST_PRICE = 4.5, 30
_THRIFT = 3
# The most runs that polish the steered sector, and then all sectors.
_OWN_POLISHES, _SHARED_POLISHES = 30, 8
# Whole rounds that may pass without halving the product of the gaps.
_PATIENCE = 6


class Rounds:
    """goal: the gap at which a sector is closed."""

    def __init__(self, base: Base, goal: float, rng: np.random.Generator, clock: Clock) -> None:
        self._base, self._goal, self._rng, self._clock = base, goal, rng, clock
        # Far below the goal, a sector's squared gap is of no account.
        self._floor = goal**2 / 4
        self._price = min(_PRICE * base.sectors.count, _HIGHEST_PRICE)
        self._returns = functools.cache(self._nearest_returns)

    def start(self, period: int = 1) -> NearPair:
        """Its run is a multiple of the period. The first round gives both words equal symbols."""
        base, counts = self._base, period * np.arange(1, _STARTS)
        turns, sizes = base.turns(counts), base.sectors.is_used.sum(1)
        gaps = 2 * np.maximum(sizes - abs(turns.sum(-1)), 0) * base.sectors.weights
        costs = np.log(gaps + self._floor).sum(1) + self._price * np.log(counts + _FREE_BITS)
        # A random one of the best few, so that each series of rounds is different.
        best, identity = self._rng.choice(costs.argsort()[:3]), base.sectors.matrix("")
        pair = Pair(Word(), Word(Repeat(base.bits, int(counts[best]))))
        return NearPair(
            pair, identity, without_phase(turns[best, :, None] * identity), base.sectors
        )

    def after(
        self, now: NearPair, tries: int, levers: list[NearPair] | None = None
    ) -> Iterator[NearPair]:
        """Each round's pair, while the gaps fall. `levers` gets every pair that it made."""
        history: list[float] = []
        while len(history) <= _PATIENCE or history[-1] < history[-1 - _PATIENCE] - 2 * np.log(2):
            inverses = [self._inverse(now) for _ in range(tries)]
            options = [now.around(*inverse.result()) for inverse in inverses]
            if levers is not None:
                levers += options + [now.around(*d) for each in inverses for d in each.drafts()]
            now = min(options, key=self._cost)
            history.append(np.log(now.squared_gaps + self._floor).sum())
            yield now

    def closed(
        self, tries: int, period: int = 1, levers: list[NearPair] | None = None
    ) -> NearPair | None:
        """The first pair of a new series that reaches the goal, if any does."""
        series = self.after(self.start(period), tries, levers)
        return next((pair for pair in series if pair.is_within(self._goal)), None)

    def coarse_levers(self) -> list[NearPair]:
        """A run before a symbol and after it.

        Rounds close the sectors in much the same order, and so may leave one with no large lever.
        """
        octaves, nearest = range(_COARSE_OCTAVES), self._base.nearest_returns
        counts = (nearest(octave, _COARSE_AN_OCTAVE, self._clock)[0] for octave in octaves)
        return [self._base.swapped(int(count)) for some in counts for count in some]

    def _inverse(self, now: NearPair) -> Inverse:
        bits, worst = now.pair.first.length + now.pair.second.length, int(now.squared_gaps.argmax())
        octaves = range(min(max(bits.bit_length() - _SHORTER, _FEWEST_OCTAVES), _OCTAVES))
        choices = np.concatenate([self._returns(octave, worst) for octave in octaves])
        # Sectors in which the same runs return can be steered for the same length.
        is_open, kinds = now.squared_gaps > self._floor, self._base.kinds
        steered = sorted({worst, *np.flatnonzero(is_open & (kinds == kinds[worst])).tolist()})
        inverse = Inverse(self._base, now.first, bits, choices, self._price, self._rng, self._clock)
        inverse.undo(steered, _THRIFT)
        inverse.polish(now.second, steered, self._floor, _OWN_POLISHES)
        inverse.polish(now.second, list(range(now.sectors.count)), self._floor, _SHARED_POLISHES)
        return inverse

    def _nearest_returns(self, octave: int, sector: int) -> Array:
        which = np.array([sector])
        return self._base.nearest_returns(octave, _COUNTS_AN_OCTAVE, self._clock, which)[0]

    def _cost(self, option: NearPair) -> tuple[bool, float]:
        gaps = np.log(option.squared_gaps + self._floor).sum()
        return not option.is_within(self._goal), gaps + self._price * np.log(option.pair.length)
