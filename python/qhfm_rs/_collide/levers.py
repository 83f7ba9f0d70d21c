"""Chooses which levers to pull, by a beam search.

A lever is a near pair. A slot in a long word holds its first word, or its second if it is pulled.
That costs no length, and turns the long word's matrix by about the lever's gap.

    states = [the matrix with no lever pulled]
    for each slot, from the largest turn to the smallest:
        states = the best few hundred of: each state as it is, and each with this lever pulled
"""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from .clock import Clock
from .walk import Array

_WIDTH = 256


class Pull(NamedTuple):
    """It makes `left @ state @ right` of a state."""

    left: Array
    right: Array
    # For each of many states, how bad it is to have it after this slot.
    misses: Callable[[Array], Array]


def best_pulls(start: Array, pulls: Iterable[Pull], clock: Clock) -> tuple[list[bool], Array]:
    """Whether each is pulled, and the state that this leaves."""
    states, history = start[None], list[tuple[Array, Array]]()
    for left, right, misses in pulls:
        clock.check()
        both = np.concatenate([states, left @ states @ right])
        kept = misses(both).argsort(kind="stable")[:_WIDTH]
        history.append(np.divmod(kept, len(states)))
        states = both[kept]
    choices, place = [], 0
    for is_pulled, parents in reversed(history):
        choices.append(bool(is_pulled[place]))
        place = parents[place]
    return choices[::-1], states[0]
