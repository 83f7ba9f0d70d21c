"""How many shots a perfect device needs for a whole digest.

A block is right if its node's share of the shots lies between the two nearest boundaries of the
cut. After N shots, the errors of the shares are those of independent normal variables with the
variances p / N, given that they add up to 0. So

    chance(N) = density at 0 of the errors' sum, with each error cut off at its node's boundaries
              / the same density with none cut off

and each density is a convolution on a grid. The answer is where chance(N) crosses the one asked
for, coming from above.
"""

from __future__ import annotations

import math
import numbers
from functools import cache
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from .. import Params
from ..schemes import Scheme
from ..schemes._numbers import in_default_mode
from ._arguments import hashed, walk_of
from ._counts import floors_of

if TYPE_CHECKING:
    from .._native import _Data

Floats = NDArray[np.float64]

# In standard deviations. No error gets further.
_REACH = 9.0
_CELLS = 2048
# With more shots than these, only a probability that lies on a boundary can still go wrong.
_PLENTY = 1e45
# A probability below this is the square of a rounding error.
_LEAST = 1e-26


@in_default_mode
def shots_needed(
    hash: Params | Scheme | str, data: _Data = b"", chance: float = 0.5, *, bits: str | None = None
) -> int | float:
    """How many shots a device with no noise needs to get the whole digest right with this chance.

    It is an int, or math.inf if no number is enough. That happens for a probability such as exactly
    0.25, where the least error downwards changes the digest. It also happens if the hash's own
    rounding errors have changed the digest, as a device would find the exact probabilities.

    The counts are taken to be normally distributed, which is rough where a node gets only a few
    shots. It needs no Qiskit.
    """
    walk = walk_of(hash)
    if not isinstance(chance, numbers.Real) or isinstance(chance, bool):
        raise TypeError(f"chance must be a float, not {type(chance).__name__}")
    if not 0 < float(chance) < 1:
        raise ValueError(f"chance must be strictly between 0 and 1, not {chance}")
    errors = _Errors(walk, hashed(walk, data, bits).probabilities())
    goal = float(chance) * (1 - 1e-13)
    if errors.chance(_PLENTY) < goal:
        return math.inf
    enough = _PLENTY
    for factor in (2 ** (4 / 2**halvings) for halvings in range(20)):
        while enough > 1 and errors.chance(enough / factor) >= goal:
            enough /= factor
    return math.ceil(enough)


class _Errors:
    def __init__(self, walk: Params | Scheme, probabilities: Floats) -> None:
        unit, floors = 10.0**-walk.digits, floors_of(walk, probabilities)
        # A device keeps its norm, where the hash's doubles drift.
        shares = probabilities / probabilities.sum()
        lowest = (floors - (walk.rounding == "nearest") / 2) * unit
        margins = np.array([lowest - shares, lowest + unit - shares])
        margins[abs(margins) < min(1e-15, unit / 1000)] = 0
        # No share is below 0 or above 1, and the digest may leave out the last nodes.
        margins[0, lowest <= 0], margins[1, lowest + unit > 1] = -np.inf, np.inf
        margins[:, walk.digest_bits // walk.bits_per_node :] = [[-np.inf], [np.inf]]
        reached = shares > _LEAST
        self._deviations = np.sqrt(shares[reached])
        self._margins = margins[:, reached] / self._deviations
        # The largest error is minus the sum of the others, so the grid need hold only that sum.
        spread = float(np.sort(shares[reached])[:-1].sum()) ** 0.5
        self._edges = (np.arange(_CELLS + 1) - (_CELLS + 1) / 2) * (2 * _REACH * spread / _CELLS)
        self._below = cache(lambda deviation: _normal(self._edges / deviation))

    def chance(self, shots: float) -> float:
        lows, highs = self._margins * math.sqrt(shots)
        if len(lows) == 1:
            return float(lows[0] <= 0 < highs[0])
        is_cut = (lows > -_REACH) | (highs < _REACH)
        cut = zip(
            self._deviations[is_cut], _normal(lows[is_cut]), _normal(highs[is_cut]), strict=True
        )
        # The errors that reach no boundary add up to one normal variable.
        rest = max(float(np.linalg.norm(self._deviations[~is_cut])), _LEAST)
        kept = whole = _spectrum(self._below(rest))
        for deviation, low, high in cut:
            kept = kept * _spectrum(self._below(deviation).clip(low, high))
            whole = whole * _spectrum(self._below(deviation))
            if kept[0] == 0:
                return 0
        return float(np.fft.irfft(kept)[0] / np.fft.irfft(whole)[0])


def _normal(points: Floats) -> Floats:
    """The distribution function."""
    return np.array([math.erfc(-point / math.sqrt(2)) / 2 for point in points.tolist()])


def _spectrum(below_each_edge: Floats) -> NDArray[np.complex128]:
    return np.fft.rfft(np.fft.ifftshift(np.diff(below_each_edge)))
