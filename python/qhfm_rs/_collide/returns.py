"""Runs of a short word that nearly return every state to where it was."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from .clock import Clock
from .near_pair import NearPair
from .sectors import Sectors
from .walk import Array, dagger, squared_norms
from .words import Pair, Repeat, Word

_EVERY = slice(None)
_BASE_BITS, _BASE_SYMBOLS = 4, 16
# Bases are compared by how near they return within about 2^this bits.
_TRIAL_OCTAVE = 16
# A run with more never returns, so the rest need not guide the choice.
_MOST_FREQUENCIES = 256
_KIND_OCTAVE = 14
_LONGEST_PERIOD, _EXACT = 1024, 1e-12


@dataclass(frozen=True)
class Base:
    """The word to repeat."""

    bits: str
    # A symbol that does not belong in its runs.
    other: str
    # The walk's sectors in the basis where the word is diagonal, and its eigenvalues' angles there.
    sectors: Sectors
    phases: Array

    def turns(self, counts: Array | int) -> Array:
        """The diagonals of runs, as [sector, entry] after the shape of `counts`."""
        return np.asarray(
            np.exp(1j * np.multiply.outer(counts, self.phases)) * self.sectors.is_used
        )

    @property
    def period(self) -> int:
        """The least count whose run returns exactly, but for a phase, in the most sectors."""
        traces = self.turns(np.arange(1, _LONGEST_PERIOD + 1)).sum(-1)
        return 1 + int((self.sectors.is_used.sum(1) - abs(traces) < _EXACT).sum(1).argmax())

    @cached_property
    def kinds(self) -> Array:
        """For each sector, the first one in which the same runs return."""
        sectors = range(self.sectors.count)
        counts = [
            self.nearest_returns(_KIND_OCTAVE, 1, None, np.array([at]))[0][0] for at in sectors
        ]
        return np.array([counts.index(count) for count in counts])

    def only(self, which: Array) -> "Base":
        """In these sectors alone."""
        return replace(self, sectors=self.sectors.only(which), phases=self.phases[which])

    def swapped(self, count: int) -> NearPair:
        """A run before the other symbol, and after it."""
        run, step, turns = (
            Repeat(self.bits, count),
            self.sectors.matrix(self.other),
            self.turns(count),
        )
        pair = Pair(Word(run, self.other), Word(self.other, run))
        return NearPair(pair, step * turns[:, None, :], turns[:, :, None] * step, self.sectors)

    def nearest_returns(
        self, octave: int, keep: int, clock: Clock | None, which: Array | slice = _EVERY
    ) -> tuple[Array, Array]:
        """The `keep` counts from 2^octave to 2^(octave + 1) whose runs come nearest to the
        identity in those sectors, but for a phase in each, and their distances, nearest first."""
        angles, shares = self._frequencies(which)
        # A count is high + low, so the cosines of all counts are one product of two small tables.
        lows = np.arange(1 << min(octave, 11))
        low_turns = np.outer(angles, lows)
        table = np.concatenate([np.cos(low_turns), -np.sin(low_turns)])
        highs, best = np.arange(1 << octave, 2 << octave, len(lows)), []
        for some in np.array_split(highs, 1 + len(highs) // 256):
            if clock:
                clock.check()
            turns = np.outer(some, angles)
            nearness = np.concatenate([shares * np.cos(turns), shares * np.sin(turns)], 1) @ table
            rows = np.argsort(-nearness.max(1), kind="stable")[:keep]
            among = nearness[rows].ravel()
            places = np.argpartition(-among, min(keep, len(among)) - 1)[:keep]
            best.append(some[rows[places // len(lows)]] + places % len(lows))
        counts = np.concatenate(best)
        distances = np.sqrt(2 * np.sin(np.outer(counts, angles) / 2) ** 2 @ shares)
        order = distances.argsort(kind="stable")[:keep]
        return counts[order], distances[order]

    def _frequencies(self, which: Array | slice) -> tuple[Array, Array]:
        """The distinct differences of angles within a sector, and how much each counts."""
        phases, is_used = self.phases[which], self.sectors.is_used[which]
        angles = abs(np.angle(np.exp(1j * (phases[:, :, None] - phases[:, None, :])))).ravel()
        weights = (self.sectors.weights[which] / is_used.sum(1))[:, None, None]
        _, firsts, kinds = np.unique(angles.round(11), return_index=True, return_inverse=True)
        shares = np.bincount(kinds, (weights * is_used[:, :, None] * is_used[:, None, :]).ravel())
        most = np.argsort(-shares, kind="stable")[
            : min(np.count_nonzero(shares), _MOST_FREQUENCIES)
        ]
        return angles[firsts[most]], shares[most] * shares.sum() / shares[most].sum()


def best_base(sectors: Sectors, clock: Clock) -> Base:
    """The short word whose runs return soonest: the one with the fewest frequencies."""
    walk, options = sectors.walk, []
    for count in range(1, max(1, _BASE_BITS // walk.width) + 1):
        for bits in walk.all_words(count)[:_BASE_SYMBOLS]:
            if (bits + bits).find(bits, walk.width) < len(bits):  # It is a run itself.
                continue
            vectors, phases = _eigenvectors(sectors.matrix(bits), sectors.is_used)
            base = Base(bits, walk.symbols[bits == walk.symbols[0]], sectors, phases)
            distances = base.nearest_returns(_TRIAL_OCTAVE - (count - 1).bit_length(), 4, clock)[1]
            # Rounding must not decide between equals.
            options.append((round(distances.mean(), 9), base, vectors))
    _, base, vectors = min(options, key=lambda option: option[0])
    return replace(base, sectors=replace(sectors, steps=dagger(vectors) @ sectors.steps @ vectors))


def _eigenvectors(unitaries: Array, is_used: Array) -> tuple[Array, Array]:
    """Orthonormal ones, which only eigh promises, and their eigenvalues' angles.

    The Hermitian part of a turned unitary has the same, unless two eigenvalues lie mirrored.
    """
    identity = np.eye(unitaries.shape[-1])
    turned = np.exp(1j * np.array([0.3, 1.1, 2.3]))[:, None, None, None] * unitaries
    # The padding gets the largest eigenvalue, and so stays last.
    vectors = np.linalg.eigh(turned + dagger(turned) + 4 * identity * ~is_used[:, None])[1]
    forms = dagger(vectors) @ unitaries @ vectors
    best = squared_norms(forms * (1 - identity)).argmin(0), np.arange(len(unitaries))
    return vectors[best], np.angle(np.einsum("bii->bi", forms[best])) * is_used
