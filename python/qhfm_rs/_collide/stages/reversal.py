"""A word and its reverse, brought together by x -> x p x for a well-chosen palindrome p.

In a basis where the steps are symmetric, W(reverse of x) is the transpose of W(x), so the two
differ by an antisymmetric part alone: one number in a 2x2 sector. That basis is never needed.

    x = two different symbols
    while the gap between x and its reverse falls:
        p = the short palindrome that narrows it most                palindromes.py
        if that gains little, try long ones too                      long_palindromes.py
        x = x p x
"""

import math

from ..long_palindromes import long_palindromes
from ..near_pair import NearPair
from ..palindromes import HALF, ShortPalindromes
from ..search import Search
from ..sectors import Sectors
from ..walk import Array
from ..words import Pair, Piece, Word
from .interface import Lead, Leads, Stage

# Where a short palindrome leaves less of the gap than this, a long one seldom repays its time.
_GOOD_ROUND = 0.5
# It gives up when so many rounds have not halved the gap.
_PATIENCE = 6


def _leads(search: Search) -> Leads:
    sectors, rng = search.sectors(largest=max(HALF)), search.rng("reversal")
    short = ShortPalindromes(sectors, search.clock)
    zero, one = sectors.walk.symbols[:2]
    word, reverse = zero + one, one + zero
    start = Pair(Word(word), Word(reverse))
    rounds = [NearPair(start, sectors.matrix(word), sectors.matrix(reverse), sectors)]

    def around(middle: Piece, matrix: Array) -> NearPair:
        pair = Pair(*(Word(word, middle, word) for word in (now.pair.first, now.pair.second)))
        return NearPair(
            pair, now.first @ matrix @ now.first, now.second @ matrix @ now.second, sectors
        )

    def rate(option: NearPair) -> float:
        """The power of the length by which the gap changes. Far past the goal gains nothing."""
        gain = max(option.gap, min(search.walk.goal, now.gap) / 2) / now.gap
        return math.log(gain) / math.log(option.pair.length / now.pair.length)

    while len(rounds) <= _PATIENCE or rounds[-1].gap < rounds[-1 - _PATIENCE].gap / 2:
        now = rounds[-1]
        middle = short.best_between(now.first, now.second)
        options = [around(middle, sectors.matrix(middle))]
        if options[0].gap > max(_GOOD_ROUND * now.gap, search.walk.goal):
            options += [around(*long) for long in long_palindromes(rounds, rng, search.clock)]
        rounds.append(min(options, key=rate))
        yield Lead(rounds[-1].pair, _explain(sectors))
    return "the gap stopped falling"


def _explain(sectors: Sectors) -> str:
    return (
        f"The walk splits into sectors of at most {sectors.size} rows, in which the steps can all "
        "be written as symmetric matrices. So a word and its reverse differ in a few numbers only, "
        "and palindromes cancel those. Make the sectors larger, as with a coin that depends on the "
        "node."
    )


STAGE = Stage("reversal", "a word against its reverse", _leads)
