"""(a, b) -> (a w b, b w a), where w undoes a in a few of the blocks in which they differ most.

That multiplies a block's gap by about the distance of W(a w) from the identity: by very little in
the steered blocks, and by about 1.4 in the others.
"""

import functools

import numpy as np

from ..inverse import Inverse
from ..near_pair import NearPair
from ..returns import Base
from ..search import Search
from ..walk import Array
from ..words import Pair, Word
from .interface import Lead, Leads, Stage

_LARGEST_BLOCK = 12
# The runs to try for the first pair. Up to about these bits, rounds gain less than a long run does.
_STARTS, _FREE_BITS = 1024, 8192
# Runs stay below 2^_OCTAVES copies, and _SHORTER octaves below the length so far.
_OCTAVES, _SHORTER = 28, 3
_COUNTS_AN_OCTAVE = 16
# How many blocks each try of a round steers.
_TRIES = (1, 1, 1, 2, 2, 3, 3, 4, 5)
# A round should lower length^_PRICE times the product of the blocks' squared gaps.
_PRICE = 30
# Whole rounds that may pass without a new low in that product.
_PATIENCE = 8


def _leads(search: Search) -> Leads:
    search.blocks(largest=_LARGEST_BLOCK)
    base, clock, rng = search.base, search.clock, search.rng("steering")
    # A block's squared gap is of no account below this.
    floor = search.walk.goal**2 / base.blocks.count

    def cost(option: NearPair, more_bits: int = 0) -> tuple[bool, float]:
        price = _PRICE * np.log(option.pair.length + more_bits)
        return option.gap > search.walk.goal, np.log(option.squared_gaps + floor).sum() + price

    @functools.cache
    def counts(octave: int, *steered: int) -> Array:
        return base.nearest_returns(octave, _COUNTS_AN_OCTAVE, clock, np.array(steered))[0]

    def attempt(steered: list[int]) -> NearPair:
        octaves = range(min(_OCTAVES, now.pair.length.bit_length() - _SHORTER))
        choices = np.concatenate([counts(octave, *steered) for octave in octaves])
        inverse = Inverse(base, now.first, 2 * now.pair.length, choices, _PRICE, rng, clock)
        inverse.undo(steered)
        inverse.polish(now.second, floor)
        (word, matrix), old = inverse.result(), now.pair
        pair = Pair(Word(old.first, word, old.second), Word(old.second, word, old.first))
        first, second = now.second @ matrix @ now.first, now.first @ matrix @ now.second
        return NearPair(pair, first, second, base.blocks)

    # Where runs return exactly, none is a small rotation. Such blocks must start with no gap.
    starts = map(base.swapped, (base.period * np.arange(1, _STARTS)).tolist())
    now = min(starts, key=lambda start: cost(start, _FREE_BITS))
    history: list[float] = []
    while len(history) <= _PATIENCE or min(history[-_PATIENCE:]) < min(history[:-_PATIENCE]):
        worst, tries = np.argsort(-now.squared_gaps, kind="stable"), []
        for at, many in enumerate(_TRIES):
            # The first try of each size takes the worst blocks, and later ones leave one out.
            among = worst[: many + (many in _TRIES[:at])]
            tries.append(attempt(sorted(rng.permutation(among)[:many].tolist())))
        now = min(tries, key=cost)
        history.append(np.log(now.squared_gaps).sum())
        yield Lead(now.pair, _explain(base))
    return "the gap stopped falling"


def _explain(base: Base) -> str:
    return (
        f"The walk splits into blocks of at most {base.blocks.size} rows, and runs of the bits "
        f"{base.bits} nearly return in a few of them at a time. Such runs steer a word to undo "
        "another, block after block. More blocks only make the messages longer: make the blocks "
        "larger, as with a coin that depends on the node."
    )


STAGE = Stage("steering", "words that undo each other, block after block", _leads)
