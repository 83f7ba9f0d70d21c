"""Builds a word w that closes a group of sectors in one round, from a ladder of levers.

With D = W(a)^-1 W(b) and P = W(a w), the gap of (a w b, b w a) is the size of P D P^-1 - D. That
is the error here. A lever need only be near in the group's sectors, so it is short.

    reach = the error that may be left, in every direction
    until the reach covers the error of a rough inverse of a:
        add a slot behind random bits, which give its turn a direction
        its lever is the one that widens the reach most for its length, but by no more than
            the one bit that a slot can choose
    w = a rough inverse of a and the slots, then the slots from the largest to the smallest
    pull levers so that the error always stays within the reach of the slots that are left

The reach is the covariance of the slots' turns. It is kept as a matrix `whiten` that maps it to the
unit ball, as its size runs over seven orders of magnitude.
"""

import contextlib
import math
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from ..clock import Clock
from ..levers import Pull, best_pulls
from ..near_pair import NearPair
from ..returns import Base
from ..walk import Array, dagger, nearest_unitary, squared_norms
from ..words import Piece, Word
from .inverse import Inverse

# The most that a slot may add to the reach's variance in its direction, as a multiple of it. One
# bit pays for 3, and most slots fall short of the limit. A ladder that fails is made less steep.
STEEPNESS = (3.1, 2.8, 2.3, 1.7, 1.2)
# The search leaves about this share of the first reach.
_LEFT_OVER, _NEAR_ENOUGH = 0.7, 1.25
# A larger turn is too far from linear.
_LARGEST_LEVER, _LARGEST_REACH = 0.15, 0.5
# The reach at which the ladder has most of its length, and its margin over the rough error.
_MOST_OF_IT, _MARGIN = 1e-3, 2.5
# A filler is two of so many random words, each of so many symbols.
_HALVES, _HALF = 64, 12
# A direction in which random turns move the error by less than this share is none.
_NO_DIRECTION = 1e-5
# A lever that would widen the reach by less than this is of no more use.
_OUTGROWN = 1e-3
_LOST, _MOST_SLOTS = 2, 10_000
# Of the rough inverse: its share of the length, and the runs that it needs in each sector.
_ROUGH_SHARE, _ROUGH_RUNS, _ROUGH_PRICE, _ROUGH_OCTAVES = 0.1, 30, 2, (6, 24)


class Stuck(Exception):
    """These levers make no ladder."""


class _Slot(NamedTuple):
    lever: NearPair
    filler: str
    # What pulling it multiplies P by, from the left.
    turn: Array
    # Half of what that adds to the error, as it is and whitened by the finer slots' reach.
    half: Array
    whitened: Array


def fine_inverse(
    base: Base,
    now: NearPair,
    levers: list[NearPair],
    goal: float,
    rng: np.random.Generator,
    clock: Clock,
) -> Word | None:
    """A w after which the sectors' gaps are about `goal`, if these levers make one."""
    for steepness in STEEPNESS:
        with contextlib.suppress(Stuck):
            word, gap = Ladder(base, now, levers, goal, steepness, rng, clock).solve()
            if gap < _NEAR_ENOUGH * goal:
                return word
    return None


class Ladder:
    """Its slots go from the smallest turn to the largest, and so backwards through w."""

    def __init__(
        self,
        base: Base,
        now: NearPair,
        levers: list[NearPair],
        goal: float,
        steepness: float,
        rng: np.random.Generator,
        clock: Clock,
    ) -> None:
        self._base, self._first, self._steepness = base, now.first, steepness
        self._rng, self._clock, sectors = rng, clock, base.sectors
        self._difference = dagger(now.first) @ now.second
        self._levers = [
            lever
            for lever in levers
            if squared_norms(lever.first - lever.second).max() < _LARGEST_LEVER**2
        ]
        if not self._levers:
            raise Stuck
        turns = [lever.second @ dagger(lever.first) for lever in self._levers]
        self._turns = nearest_unitary(np.array(turns))
        self._halves = [sectors.walk.random(_HALF, rng) for _ in range(_HALVES)]
        self._half_matrices = np.array(list(map(sectors.matrix, self._halves)))
        self._directions, self._sector_of = self._find_directions()
        self._slots, self._matrix, self.length = list[_Slot](), sectors.matrix(""), 0
        # Each sector's reach, squared.
        self._reach = (goal / _LEFT_OVER) ** 2 / sectors.weights
        self._whiten = np.diag((self.dimensions / self._reach)[self._sector_of] ** 0.5)
        self._grow(np.full(sectors.count, _MOST_OF_IT))

    @property
    def dimensions(self) -> Array:
        """For each sector, the directions in which its error can lie: 24 for QHFM's."""
        return np.bincount(self._sector_of, minlength=self._base.sectors.count)

    def solve(self) -> tuple[Word, float]:
        """The word, and the root mean square of the sectors' gaps."""
        trial = self._rough_inverse()[1] - self._difference
        self._grow(np.minimum(_MARGIN * squared_norms(trial) ** 0.5, _LARGEST_REACH))
        rough, moved = self._rough_inverse()
        choices, moved = best_pulls(moved, self._pulls(), self._clock)
        pieces: list[Piece] = [rough]
        for slot, is_pulled in zip(reversed(self._slots), choices, strict=True):
            pieces += [slot.lever.pair.second if is_pulled else slot.lever.pair.first, slot.filler]
        gaps = self._base.sectors.weights * squared_norms(moved - self._difference)
        return Word(*pieces), float(gaps.mean() ** 0.5)

    def _find_directions(self) -> tuple[Array, Array]:
        """Orthonormal rows that span what small turns do to the error, and each row's sector."""
        count, size = self._base.sectors.count, self._base.sectors.size
        samples = 4 * size**2
        frames = np.array([self._filler()[1] @ self._filler()[1] for _ in range(samples)])
        effects = self._effects(
            frames, self._turns[self._rng.integers(len(self._turns), size=samples)]
        )
        rows, sector_of = [], []
        for sector, some in enumerate(effects.reshape(samples, count, -1).swapaxes(0, 1)):
            _, sizes, directions = np.linalg.svd(some, full_matrices=False)
            for direction in directions[sizes > _NO_DIRECTION * sizes[0]]:
                rows.append(np.kron(np.eye(count)[sector], direction))
                sector_of.append(sector)
        if len(set(sector_of)) < count:
            raise Stuck
        return np.array(rows), np.array(sector_of)

    def _grow(self, top: Array) -> None:
        """Adds slots until each sector's reach is that large."""
        useful = np.arange(len(self._levers))
        lengths = np.array([lever.pair.length for lever in self._levers]) + 2 * len(self._halves[0])
        while (is_short := self._reach < top**2).any():
            self._clock.check()
            if not len(useful) or len(self._slots) > _MOST_SLOTS or self._reach.max() > _LOST**2:
                raise Stuck
            filler, between = self._filler()
            frame = self._matrix @ between
            halves = self._effects(frame, self._turns[useful]) @ self._directions.T / 2
            whitened = halves @ self._whiten.T
            widening = (whitened**2).sum(1) + 1e-300
            needed = (whitened[:, is_short[self._sector_of]] ** 2).sum(1) / widening
            # A short lever may be large only where the reach is ample, and lose that sector.
            excess = (halves[:, (self._reach > _LARGEST_REACH**2)[self._sector_of]] ** 2).sum(1)
            costs = lengths[useful] + self.length * excess / _LOST**2
            worth = np.log1p(widening) * needed / costs
            # If every lever is too large, the smallest must do.
            best = np.where(widening <= self._steepness, worth, -widening).argmax()
            lever, turn = self._levers[useful[best]], self._turns[useful[best]]
            turn = nearest_unitary(frame @ turn @ dagger(frame))
            self._slots.append(
                _Slot(lever, filler, turn, halves[best].copy(), whitened[best].copy())
            )
            self._whiten = _stretched(self._whiten, whitened[best], -0.5)
            self._reach = self._reach + np.bincount(self._sector_of, halves[best] ** 2)
            self._matrix = nearest_unitary(frame @ lever.first)
            self.length += int(lengths[useful[best]])
            useful = useful[widening > _OUTGROWN]

    def _pulls(self) -> Iterator[Pull]:
        # Half of the finer levers will be pulled too, which moves the error by their halves.
        to_come = np.cumsum([np.zeros(len(self._sector_of)), *(s.half for s in self._slots)], 0)
        whiten = self._whiten
        for slot, offset in zip(reversed(self._slots), to_come[-2::-1], strict=True):
            whiten = _stretched(whiten, slot.whitened, 0.5)
            yield Pull(slot.turn, dagger(slot.turn), partial(self._misses, whiten, offset))

    def _misses(self, whiten: Array, offset: Array, moved: Array) -> Array:
        errors = _as_reals(moved - self._difference) @ self._directions.T + offset
        return np.asarray(((errors @ whiten.T) ** 2).sum(1))

    def _rough_inverse(self) -> tuple[Word, Array]:
        """A word of runs that undoes a and the slots, and P D P^-1 with that word."""
        base, clock, count = self._base, self._clock, self._base.sectors.count
        bits = int(_ROUGH_SHARE * self.length)
        octaves = np.clip(int(math.log2(1 + bits / (_ROUGH_RUNS * count))), *_ROUGH_OCTAVES)
        choices = np.concatenate([base.nearest_returns(o, 16, clock)[0] for o in range(octaves)])
        around = self._first @ self._matrix
        inverse = Inverse(base, around, 4 * bits, choices, _ROUGH_PRICE * count, self._rng, clock)
        inverse.undo(list(range(count)))
        word, matrix = inverse.result()
        product = nearest_unitary(self._matrix @ matrix @ self._first)
        return word, product @ self._difference @ dagger(product)

    def _filler(self) -> tuple[str, Array]:
        one, two = self._rng.integers(_HALVES, size=2)
        matrix = self._half_matrices[two] @ self._half_matrices[one]
        return self._halves[one] + self._halves[two], matrix

    def _effects(self, frames: Array, turns: Array) -> Array:
        """What each turn, seen through its frame, adds to an error that is small."""
        small = frames @ (turns - dagger(turns)) @ dagger(frames) / 2
        return _as_reals(small @ self._difference - self._difference @ small)


def _stretched(whiten: Array, direction: Array, power: float) -> Array:
    """Adds a slot to the reach, with the power -1/2, or takes the last one away, with 1/2."""
    widening = direction @ direction + 1e-300
    factor = np.expm1(power * np.log1p(widening)) / widening
    return np.asarray(whiten + np.outer(factor * direction, direction @ whiten))


def _as_reals(matrices: Array) -> Array:
    return matrices.reshape(len(matrices), -1).view(float)
