"""Builds long palindromes p that bring x p x near to its reverse in many sectors at once.

Each earlier round's word and its reverse are a lever.

    half = many slots for each earlier round, each followed by random bits
    pull the levers that narrow the gap of x p x most, for p = half, a centre, half reversed
"""

import itertools
from collections.abc import Iterator

import numpy as np

from .clock import Clock
from .levers import Pull, best_pulls
from .near_pair import NearPair
from .palindromes import on_both_sides
from .walk import Array, dagger, nearest_unitary, squared_norms
from .words import Piece, Word

# Of each round, for each number that must cancel.
_LEVERS_A_NUMBER, _MOST_LEVERS = 1.6, 200
# The finest levers' share of the length so far.
_SHORTEST, _LONGEST = 0.2, 2
# The random symbols after each lever.
_FILLER = 4


def long_palindromes(
    rounds: list[NearPair], rng: np.random.Generator, clock: Clock
) -> Iterator[tuple[Word, Array]]:
    """A few of different lengths, each with its matrix."""
    sizes = rounds[-1].sectors.is_used.sum(1)
    count = min(int(8 + _LEVERS_A_NUMBER * (sizes * (sizes - 1) // 2).sum()), _MOST_LEVERS)
    for finest in range(1, len(rounds)):
        if _SHORTEST < 2 * count * rounds[finest].pair.length / rounds[-1].pair.length < _LONGEST:
            levers = [round for round in rounds[finest::-1] for _ in range(count)]
            yield _palindrome(rounds[-1], levers, rng, clock)


def _palindrome(
    now: NearPair, levers: list[NearPair], rng: np.random.Generator, clock: Clock
) -> tuple[Word, Array]:
    sectors, symbols = now.sectors, now.sectors.walk.symbols[:2]
    gaps = on_both_sides(now.first) - on_both_sides(now.second)
    gaps *= sectors.weights[:, None, None] ** 0.5

    def misses(middles: Array) -> Array:
        by_sector = middles.reshape(len(middles), sectors.count, -1).transpose(1, 2, 0)
        return squared_norms((gaps @ by_sector).transpose(2, 0, 1))

    matrices = {f: sectors.matrix("".join(f)) for f in itertools.product(symbols, repeat=_FILLER)}
    kinds = list(matrices)
    fillers = [kinds[at] for at in rng.integers(len(kinds), size=len(levers))]
    # The matrices of the half so far, and of its reverse.
    there = back = sectors.matrix("")
    pulls = []
    for lever, filler in zip(levers, fillers, strict=True):
        clock.check()
        left = back @ lever.first @ dagger(lever.second) @ dagger(back)
        right = dagger(there) @ dagger(lever.first) @ lever.second @ there
        pulls.append(Pull(nearest_unitary(left), nearest_unitary(right), misses))
        there = nearest_unitary(matrices[filler] @ lever.first @ there)
        back = nearest_unitary(back @ lever.second @ matrices[filler[::-1]])
    # Odd, as in a ring's constant mode every even palindrome is the identity.
    centre = symbols[rng.integers(2)]
    choices, matrix = best_pulls(back @ sectors.matrix(centre) @ there, reversed(pulls), clock)

    half, mirror = list[Piece](), list[Piece]()
    for lever, filler, is_pulled in zip(levers, fillers, reversed(choices), strict=True):
        word, reverse = (lever.pair.first, lever.pair.second)[:: -1 if is_pulled else 1]
        half += [word, "".join(filler)]
        mirror += [reverse, "".join(reversed(filler))]
    return Word(*half, centre, *reversed(mirror)), nearest_unitary(matrix)
