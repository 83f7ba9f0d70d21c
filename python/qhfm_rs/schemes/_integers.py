"""From what users give to Python's own ints, as NumPy's wrap round."""

import itertools
import operator
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _native
from ._numbers import Indices, as_array, describe


def integer(name: str, value: Any) -> int:
    try:
        if not isinstance(value, bool | np.bool_):
            return operator.index(value)
    except TypeError:
        pass
    raise TypeError(f"{name} must be an int, not {type(value).__name__}")


def count(name: str, value: Any, least: int = 1) -> int:
    if (number := integer(name, value)) < least:
        raise ValueError(f"{name} must be at least {least}, not {number}")
    return number


def integers(name: str, given: Any, modulo: int | None = None) -> Indices:
    """At most one for each amplitude that a scheme may have."""
    array = _exact(name, given)
    if modulo is not None:
        array = array % modulo
    elif len(array) and not -(1 << 63) <= array.min() <= array.max() < 1 << 63:
        raise ValueError(f"{name} holds a number that is far too large")
    return array.astype(np.int64, copy=False)


def listed(items: Iterable[int]) -> Iterable[int]:
    """An iterator is read only as far as shows it to be too long."""
    if hasattr(items, "__len__"):
        return items
    taken = list(itertools.islice(items, _native.MAX_AMPLITUDES + 1))
    if len(taken) > _native.MAX_AMPLITUDES:
        raise ValueError(f"a scheme has from 1 to {_native.MAX_AMPLITUDES} amplitudes, not more")
    return taken


def _exact(name: str, given: Any) -> NDArray[Any]:
    array = as_array(name, given)
    if array.ndim == 1:
        _native.check_limits(amplitudes=len(array) or 1)
        if np.can_cast(array.dtype, np.int64) and array.dtype != bool:
            return array.astype(np.int64)
        try:
            # Item by item, since NumPy makes floats of a uint64 beside an int.
            return np.array([integer(name, item) for item in given], object)
        except TypeError:
            pass
    raise TypeError(f"{name} must be a list of ints, not {describe(given, array)}")
