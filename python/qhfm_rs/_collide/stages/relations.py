"""Two short words with one matrix, but for a phase.

One number stands for each matrix, so that sorting finds them.

    r, c = random vectors
    for each length, from 0 up:
        sort all words x up to that length by |r W(x) c|
        if two neighbours tie, try those
"""

import math

import numpy as np

from ..search import Search
from ..walk import Array
from ..words import Pair, Word
from .interface import Lead, Leads, Stage

_BITS = 18
_SAME = 1e-12


def _leads(search: Search) -> Leads:
    walk, rng = search.walk, search.rng("relations")
    # A word's key is |row W column| for two random pairs of them.
    rows, columns = rng.normal(size=(2, 2, 1, walk.size, 2)) @ [1, 1j] / walk.size**0.25
    keys = []
    for count in range(_BITS // walk.width + 1):
        search.clock.check()
        # Those of all words xy are one product: of every W(x) column with every row W(y).
        keys.append(abs(columns @ rows.swapaxes(1, 2)).reshape(2, -1))
        if words := _first_tie(keys, walk.width):
            first, second = words
            copies = 8 // math.gcd(len(first) - len(second), 8)  # To differ by whole bytes.
            yield Lead(Pair(Word(first * copies), Word(second * copies)), _explain(first, second))
            return "the words that it found gave no pair"
        if count % 2:
            rows = np.concatenate([rows @ step for step in walk.steps], 1)
        else:
            columns = walk.branched(columns, 1).reshape(2, -1, walk.size)
    return "no two have one matrix"


def _first_tie(keys_by_count: list[Array], width: int) -> tuple[str, str] | None:
    keys = np.concatenate(keys_by_count, 1)
    order = keys[0].argsort()
    ties = np.flatnonzero(abs(np.diff(keys[:, order])).max(0) < _SAME)
    if not len(ties):
        return None
    # Of all words that tie with it, whatever order rounding has put them in.
    earliest = min(order[ties].min(), order[ties + 1].min())
    alike = np.flatnonzero(abs(keys - keys[:, earliest, None]).max(0) < _SAME)
    # A leading 1 keeps a word's leading zeros.
    names = np.concatenate(
        [np.arange(k.shape[1]) + (1 << count * width) for count, k in enumerate(keys_by_count)]
    )
    return f"{names[alike[0]]:b}"[1:], f"{names[alike[1]]:b}"[1:]


def _explain(first: str, second: str) -> str:
    alike = f"have the matrix of the bits {first}" if first else "do nothing"
    return (
        f"The bits {second} {alike}, but for a phase, which no probability shows. Choose steps "
        "that obey no short relation: they must not commute, and none may be of a low order."
    )


STAGE = Stage("relations", f"all words of up to {_BITS} bits", _leads)
