"""Builds a word w that undoes a word a in some blocks, for the steering stage."""

import functools
import itertools

import numpy as np

from .clock import Clock
from .returns import Base
from .walk import Array, dagger, inverse_of, squared_norms
from .words import Piece, Repeat, Word

_PLACES = 1024
# A run must lower the cost by this much of its logarithm.
_WORTHWHILE = 0.002
_WORTH_A_POLISH, _POLISHES = 0.02, 8
# The steps are unitary only to so much, which adds up along a word.
_DRIFT_A_BIT = 1e-16


class Inverse:
    """It starts as a random word, and runs of the base go into it one at a time.

    A run that nearly returns is a small rotation. Its count sets the size, and its place the
    direction. What it gains is weighed against length^price.
    """

    def __init__(
        self,
        base: Base,
        first: Array,
        other_bits: int,
        choices: Array,
        price: float,
        rng: np.random.Generator,
        clock: Clock,
    ) -> None:
        self._base, self._first, self._choices = base, first, choices
        self._price, self._clock = price, clock
        walk = base.blocks.walk
        # Each part begins with the other symbol, or else the runs on its two sides could merge.
        self._parts = [base.other + walk.random(n, rng) for n in rng.integers(3, size=_PLACES)]
        self._part_matrix = functools.cache(base.blocks.matrix)
        self._counts = np.zeros(_PLACES, int)
        self._length = other_bits + sum(map(len, self._parts))

    def undo(self, steered: list[int]) -> None:
        """Brings A W near the identity in these blocks, but for a phase."""
        frames, first = self._frames(steered), self._first[steered]
        identity = self._base.blocks.matrix("")[steered]
        turns = self._base.turns(self._choices)[:, steered]
        nudges = turns * _unit(turns.sum(-1, keepdims=True)).conj() - np.einsum("bii->bi", identity)
        nudges = nudges.reshape(len(turns), -1)
        table = 2 * np.concatenate([-nudges.real, nudges.imag], 1)
        sizes = (abs(nudges) ** 2).sum(1)
        before = np.inf
        while True:
            self._clock.check()
            product = first @ frames[:, -1]
            error = product * _unit(np.einsum("bii->b", product)).conj()[:, None, None] - identity
            now = squared_norms(error).sum()
            if not identity.real.sum() * (_DRIFT_A_BIT * self._length) ** 2 < now < before:
                return
            before = now
            # A run sees the error through the frame of its place, and only the diagonal of that.
            seen = np.einsum("bpij,bpij->bip", _each_times(frames, error), frames.conj())
            seen = seen.reshape(-1, _PLACES)
            changes = table @ np.concatenate([seen.real, seen.imag])
            after = np.maximum(now + sizes + changes.min(1), 1e-9 * now)
            costs = len(steered) * np.log(after / now) + self._prices()
            if costs[choice := int(costs.argmin())] > -_WORTHWHILE * len(steered):
                return
            self._insert(frames, turns[choice], choice, int(changes[choice].argmin()))

    def polish(self, second: Array, floor: float) -> None:
        """Goes on by the gaps themselves, in all blocks, as a run also stirs the unsteered."""
        blocks = self._base.blocks
        frames, turns = self._frames(list(range(blocks.count))), self._base.turns(self._choices)
        table = (turns[..., :, None] * turns[..., None, :].conj() - 1).swapaxes(0, 1)
        table = table.reshape(blocks.count, len(turns), -1).conj().view(float)
        # The next gap is the size of the commutator of this with A W.
        difference = (self._first - second) @ dagger(self._first)
        difference *= blocks.weights[:, None, None] ** 0.5
        for _ in range(_POLISHES):
            product = self._first @ frames[:, -1]
            moved = dagger(product) @ difference @ product
            now = squared_norms(difference - moved) + floor
            costs = np.zeros((len(turns), _PLACES), np.float32)
            for at in range(blocks.count):
                self._clock.check()
                left, right = (frames[at] @ m[at] @ dagger(frames[at]) for m in (difference, moved))
                overlaps = (left * right.conj()).reshape(_PLACES, -1).view(float) * (-2 / now[at])
                ratios = (table[at] @ overlaps.T).astype(np.float32)
                costs += np.log(np.maximum(ratios + 1, floor / now[at] + 1e-6, dtype=np.float32))
            totals = costs.min(1) + self._prices()
            if totals[choice := int(totals.argmin())] > -_WORTH_A_POLISH:
                return
            self._insert(frames, turns[choice], choice, int(costs[choice].argmin()))

    def result(self) -> tuple[Word, Array]:
        """The word, and its matrix in every block."""
        pieces, bits = list[Piece](), ""
        for part, count in zip(self._parts, self._counts.tolist(), strict=True):
            bits += part
            if count:
                pieces, bits = [*pieces, bits, Repeat(self._base.bits, count)], ""
        return Word(*pieces, bits), self._frames(list(range(self._base.blocks.count)))[:, -1]

    def _frames(self, which: list[int]) -> Array:
        """As [block, place]: the matrix of the word up to there."""
        steps = np.array([self._part_matrix(part) for part in self._parts])[:, which]
        steps *= self._base.turns(self._counts)[:, which, :, None]
        return np.stack(list(itertools.accumulate(steps, lambda before, step: step @ before)), 1)

    def _prices(self) -> Array:
        return np.asarray(
            self._price * np.log1p(self._choices * len(self._base.bits) / self._length)
        )

    def _insert(self, frames: Array, turns: Array, choice: int, place: int) -> None:
        self._counts[place] += self._choices[choice]
        self._length += int(self._choices[choice]) * len(self._base.bits)
        here = frames[:, place]
        change = inverse_of(here) @ (turns[..., None] * here)
        frames[:, place:] = _each_times(frames[:, place:], change)


def _each_times(frames: Array, matrices: Array) -> Array:
    """As one product for each block, which is many times faster than one for each place."""
    return np.asarray(
        (frames.reshape(len(frames), -1, frames.shape[-1]) @ matrices).reshape(frames.shape)
    )


def _unit(values: Array) -> Array:
    return np.asarray(np.exp(1j * np.angle(values)))
