"""Builds a word w that roughly undoes a word a in some sectors, out of runs.

A run that nearly returns is a small rotation. Its count sets the size, and its place the direction.

    w = a random word
    while some run gains more than its length costs:
        put the best run into w, at the place where it brings W(a w) nearest to the identity
    polish: go on in the same way, but judge a run by the gap of the next pair
"""

import functools
import itertools

import numpy as np

from ..clock import Clock
from ..returns import Base
from ..walk import Array, dagger, inverse_of, squared_norms
from ..words import Piece, Repeat, Word

# More places give better directions, and cost about two symbols each.
_FEWEST_PLACES, _MOST_PLACES, _BITS_A_PLACE = 128, 1024, 8
# The places' matrices are multiplied up in rows of so many.
_ROW = 32
_KINDS_OF_PART = 24
# A run must lower the cost by this much of its logarithm.
_WORTHWHILE, _WORTH_A_POLISH = 0.002, 0.02
# A draft is kept whenever the squared error has fallen by this factor.
_DRAFT_STEP = 2.5
# The steps are unitary only to so much, which adds up along a word.
_DRIFT_A_BIT = 1e-16
# For each further random word, how much longer its parts are than the first one's.
_STRETCHES = (1, 1, 1, 4, 4, 16, 16)


class Inverse:
    """`choices` are the counts that a run may have. Its gain is weighed against length^price."""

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
        self._other_bits, self._price, self._rng, self._clock = other_bits, price, rng, clock
        self._part_matrix = functools.cache(base.sectors.matrix)
        self._begin()

    def undo(self, steered: list[int], thrift: float = 1) -> None:
        """Brings W(a w) near the identity in these sectors, but for a phase.

        thrift: raises the price, to leave the last and longest runs to polish().
        """
        # No run mends a word that has the wrong determinant, or that is too short to mix a sector.
        for stretch in _STRETCHES:
            if self._descend(steered, thrift).max() < 1:
                return
            self._begin(stretch)
        self._descend(steered, thrift)

    def polish(self, second: Array, which: list[int], floor: float, most: int) -> None:
        """Adds up to `most` runs, for the least product of these sectors' next gaps."""
        frames, turns = self._frames(which, self._counts), self._base.turns(self._choices)[:, which]
        table = (turns[..., :, None] * turns[..., None, :].conj() - 1).swapaxes(0, 1)
        table = table.reshape(len(which), len(turns), -1).conj().view(float)
        # The next gap is the size of the commutator of this with W(a w).
        first, weights = self._first[which], self._base.sectors.weights[which]
        difference = (first - second[which]) @ dagger(first) * weights[:, None, None] ** 0.5
        for _ in range(most):
            product = first @ frames[:, -1]
            moved = dagger(product) @ difference @ product
            now = squared_norms(difference - moved) + floor
            left, right = (_each_times(frames, m) @ dagger(frames) for m in (difference, moved))
            overlaps = (left * right.conj()).reshape(*frames.shape[:2], -1).view(float)
            costs = np.zeros((len(turns), len(self._counts)), np.float32)
            for at in range(len(which)):
                self._clock.check()
                ratios = (table[at] * (-2 / now[at]) @ overlaps[at].T).astype(np.float32)
                costs += np.log(np.maximum(ratios + 1, floor / now[at] + 1e-6, dtype=np.float32))
            totals = costs.min(1) + self._prices()
            if totals[choice := int(totals.argmin())] > -_WORTH_A_POLISH:
                return
            self._insert(frames, turns[choice], choice, int(costs[choice].argmin()))

    def result(self) -> tuple[Word, Array]:
        """The word, and its matrix in every sector."""
        return self._written(self._counts)

    def drafts(self) -> list[tuple[Word, Array]]:
        """The shorter and rougher words that undo() went through."""
        return list(map(self._written, self._drafts))

    def _begin(self, stretch: int = 1) -> None:
        base, rng = self._base, self._rng
        places = min(max(self._other_bits // _BITS_A_PLACE, _FEWEST_PLACES), _MOST_PLACES)
        # Each part begins with the other symbol, or else the runs on its two sides could merge.
        lengths = [kind % 3 * stretch for kind in range(_KINDS_OF_PART)]
        kinds = [base.other + base.sectors.walk.random(length, rng) for length in lengths]
        drawn = rng.integers(len(kinds), size=places // _ROW * _ROW)
        self._parts = [kinds[at] for at in drawn]
        self._part_matrices = np.stack(list(map(self._part_matrix, kinds)), 1)[:, drawn]
        self._counts, self._drafts = np.zeros(len(drawn), int), list[Array]()
        self._length = self._other_bits + sum(map(len, self._parts))

    def _descend(self, steered: list[int], thrift: float) -> Array:
        """Gives each sector's squared error at the end."""
        frames, first = self._frames(steered, self._counts), self._first[steered]
        identity = self._base.sectors.matrix("")[steered]
        turns = self._base.turns(self._choices)[:, steered]
        nudges = turns * _unit(turns.sum(-1, keepdims=True)).conj() - np.einsum("bii->bi", identity)
        nudges = nudges.reshape(len(turns), -1)
        table = 2 * np.concatenate([-nudges.real, nudges.imag], 1)
        sizes = (abs(nudges) ** 2).sum(1)
        before, at_last_draft = np.inf, 1.0
        while True:
            self._clock.check()
            error = without_phase(first @ frames[:, -1]) - identity
            now = (errors := squared_norms(error)).sum()
            if not identity.real.sum() * (_DRIFT_A_BIT * self._length) ** 2 < now < before:
                return errors
            if (before := now) < at_last_draft / _DRAFT_STEP:
                at_last_draft = now
                self._drafts.append(self._counts.copy())
            # A run sees the error through the frame of its place, and only the diagonal of that.
            seen = np.einsum("bpij,bpij->bip", _each_times(frames, error), frames.conj())
            seen = seen.reshape(-1, len(self._counts))
            changes = table @ np.concatenate([seen.real, seen.imag])
            after = np.maximum(now + sizes + changes.min(1), 1e-9 * now)
            costs = len(steered) * np.log(after / now) + thrift * self._prices()
            if costs[choice := int(costs.argmin())] > -_WORTHWHILE * len(steered):
                return errors
            self._insert(frames, turns[choice], choice, int(changes[choice].argmin()))

    def _written(self, counts: Array) -> tuple[Word, Array]:
        pieces = list[Piece]()
        ends = [0, *(np.flatnonzero(counts) + 1).tolist()]
        for start, end in itertools.pairwise(ends):
            run = Repeat(self._base.bits, int(counts[end - 1]))
            pieces += ["".join(self._parts[start:end]), run]
        word = Word(*pieces, "".join(self._parts[ends[-1] :]))
        return word, self._frames(list(range(self._base.sectors.count)), counts)[:, -1]

    def _frames(self, which: list[int], counts: Array) -> Array:
        """As [sector, place]: the matrix of the word up to there."""
        self._clock.check()
        frames, runs = self._part_matrices[which], np.flatnonzero(counts)
        frames[:, runs] *= self._base.turns(counts[runs])[:, which, :, None].swapaxes(0, 1)
        rows = frames.reshape(len(which), -1, _ROW, *frames.shape[2:])
        for at in range(1, _ROW):
            rows[:, :, at] = rows[:, :, at] @ rows[:, :, at - 1]
        for at in range(1, rows.shape[1]):
            rows[:, at] = _each_times(rows[:, at], rows[:, at - 1, -1])
        return rows.reshape(frames.shape)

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


def without_phase(matrices: Array) -> Array:
    """Turned so that each has a positive trace."""
    return np.asarray(matrices * _unit(np.einsum("...ii->...", matrices)).conj()[..., None, None])


def _each_times(frames: Array, matrices: Array) -> Array:
    """As one product for each sector, which is many times faster than one for each place."""
    return np.asarray(
        (frames.reshape(len(frames), -1, frames.shape[-1]) @ matrices).reshape(frames.shape)
    )


def _unit(values: Array) -> Array:
    return np.asarray(np.exp(1j * np.angle(values)))
