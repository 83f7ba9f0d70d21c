"""Builds long palindromes p that bring x p x near to its reverse in many blocks at once.

The half of p holds many copies of earlier rounds' words. To reverse one of them is a lever: it
costs no length, and turns every block by as little as that round's gap.
"""

import itertools
from collections.abc import Iterator

import numpy as np

from .clock import Clock
from .near_pair import NearPair
from .palindromes import on_both_sides
from .walk import Array, dagger, inverse_of
from .words import Piece, Word

# Of each round, for each number that must cancel.
_LEVERS_A_NUMBER, _MOST_LEVERS = 1.6, 200
# The finest levers' share of the length so far.
_SHORTEST, _LONGEST = 0.2, 2
# The random symbols after each lever.
_FILLER = 4
# The pulls that it goes on for without a new best, and those for which a pulled lever rests.
_PATIENCE, _RESTING = 100, 6


def long_palindromes(
    rounds: list[NearPair], rng: np.random.Generator, clock: Clock
) -> Iterator[tuple[Word, Array]]:
    """A few of different lengths, each with its matrix."""
    blocks = rounds[-1].blocks
    sizes = blocks.is_used.sum(1)
    count = min(int(8 + _LEVERS_A_NUMBER * (sizes * (sizes - 1) // 2).sum()), _MOST_LEVERS)
    for finest in range(1, len(rounds)):
        if _SHORTEST < 2 * count * rounds[finest].pair.length / rounds[-1].pair.length < _LONGEST:
            half = _Half([round for round in rounds[finest::-1] for _ in range(count)], rng, clock)
            half.pull_levers(rounds[-1])
            yield half.palindrome()


class _Half:
    """Its matrices are [side, block, row, column]. Side 1 is the transpose of the reverse's."""

    def __init__(self, levers: list[NearPair], rng: np.random.Generator, clock: Clock) -> None:
        self._levers, self._blocks, self._clock = levers, levers[0].blocks, clock
        symbols = self._blocks.walk.symbols[:2]
        fillers = list(itertools.product(symbols, repeat=_FILLER))
        self._fillers = [fillers[at] for at in rng.integers(len(fillers), size=len(levers))]
        self._filler_matrices = {
            filler: _sides(*(self._blocks.matrix("".join(f)) for f in (filler, filler[::-1])))
            for filler in fillers
        }
        # Odd, as in a ring's constant mode every even palindrome is the identity.
        self._centre = symbols[rng.integers(2)]
        self._is_pulled = rng.integers(2, size=len(levers)).astype(bool)

    def pull_levers(self, now: NearPair) -> None:
        """One at a time, always the one that narrows the next gap most."""
        frames = self._frames()
        turns = np.array([dagger(self._lever(at, 0)) @ self._lever(at, 1) for at in self._places])
        # A lever multiplies the half's matrix by its turn, from the right. The places come last
        # from here on, as NumPy is slow on many tiny matrices.
        turns = np.moveaxis(dagger(frames[:-1]) @ turns @ frames[:-1], 0, -1).copy()
        gaps = on_both_sides(now.first) - on_both_sides(now.second)
        gaps *= self._blocks.weights[:, None, None] ** 0.5
        middle, best, pulled = self._closed(frames[-1]), np.inf, list[int]()
        at_best = 0
        while len(pulled) < at_best + _PATIENCE:
            self._clock.check()
            halfway = _times_each(middle, turns[0])
            middles = np.einsum("bkip,bkjp->bijp", turns[1], halfway)
            nexts = gaps @ middles.reshape(len(gaps), -1, len(self._levers))
            scores = (nexts.real**2 + nexts.imag**2).sum((0, 1))
            # It may go uphill, but not straight back.
            scores[pulled[-_RESTING:]] = np.inf
            pulled.append(place := int(scores.argmin()))
            if scores[place] < 0.999 * best:
                best, at_best = scores[place], len(pulled)
            middle, turn = middles[..., place], turns[..., place]
            later = _times_each(inverse_of(turn), turns[..., place + 1 :]).swapaxes(-2, -3)
            turns[..., place + 1 :] = _times_each(turn.swapaxes(-1, -2), later).swapaxes(-2, -3)
            turns[..., place] = inverse_of(turn)
        np.logical_xor.at(self._is_pulled, pulled[:at_best], True)

    def palindrome(self) -> tuple[Word, Array]:
        there, back = list[Piece](), list[Piece]()
        for lever, filler, is_pulled in zip(
            self._levers, self._fillers, self._is_pulled, strict=True
        ):
            words = (lever.pair.first, lever.pair.second)[:: -1 if is_pulled else 1]
            there += [words[0], "".join(filler)]
            back += [words[1], "".join(reversed(filler))]
        return Word(*there, self._centre, *reversed(back)), self._closed(self._frames()[-1])

    @property
    def _places(self) -> range:
        return range(len(self._levers))

    def _lever(self, place: int, pulls: int) -> Array:
        lever = self._levers[place]
        return _sides(*(lever.first, lever.second)[:: -1 if self._is_pulled[place] ^ pulls else 1])

    def _frames(self) -> Array:
        """The matrices of all that comes before each lever, and last of the whole half."""
        frames = [_sides(self._blocks.matrix(""), self._blocks.matrix(""))]
        for place, filler in enumerate(self._fillers):
            self._clock.check()
            frames.append(self._filler_matrices[filler] @ self._lever(place, 0) @ frames[-1])
        return np.array(frames)

    def _closed(self, half: Array) -> Array:
        return np.asarray(half[1].swapaxes(-1, -2) @ self._blocks.matrix(self._centre) @ half[0])


def _sides(matrix: Array, of_reverse: Array) -> Array:
    return np.array([matrix, of_reverse.swapaxes(-1, -2)])


def _times_each(matrices: Array, by_place: Array) -> Array:
    rows = by_place.reshape(*by_place.shape[:-2], by_place.shape[-2] * by_place.shape[-1])
    return np.asarray((matrices @ rows).reshape(by_place.shape))
