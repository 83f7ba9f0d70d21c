"""From what users give to the numbers of steps, a byte each."""

import operator
from collections.abc import Iterable, Mapping, Set
from typing import Any

import numpy as np
from numpy import ndarray

from .._callbacks import is_masked

_BYTE = np.dtype(np.uint8)
# Up to here, Python converts an array sooner than NumPy has looked at it.
_SHORT = 64


def as_bytes(choices: Any, steps: int) -> bytes:
    """The kernel finds those that are out of range and still fit a byte."""
    if type(choices) is ndarray and choices.ndim == 1:
        if choices.dtype is _BYTE:
            return choices.tobytes()
        if choices.dtype.kind in "biu":
            if len(choices) <= _SHORT:
                choices = choices.tolist()
            elif choices.min() >= 0 and choices.max() < steps:
                return choices.astype(_BYTE).tobytes()
            else:
                index = int(((choices < 0) | (choices >= steps)).argmax())
                raise _out_of_range(index, int(choices[index]), steps)
    if type(choices) in (list, tuple, bytes, bytearray):
        try:
            return bytes(choices)
        except (TypeError, ValueError):
            pass
    return _one_by_one(choices, steps)


def _one_by_one(choices: Any, steps: int) -> bytes:
    if (dimensions := getattr(choices, "ndim", 1)) != 1 and isinstance(choices, Iterable):
        raise ValueError(f"choices must have one dimension, not {dimensions}")
    if not isinstance(choices, Iterable) or isinstance(choices, str | Set | Mapping):
        raise TypeError(f"choices must be a sequence of ints, not {type(choices).__name__}")
    if is_masked(choices):
        raise ValueError("choices is masked, in whole or in part")
    numbers = bytearray()
    for index, choice in enumerate(choices):
        try:
            number = int(choice) if isinstance(choice, np.bool_) else operator.index(choice)
        except TypeError:
            kind = type(choice).__name__
            raise TypeError(f"choices[{index}] must be an int, not {kind}") from None
        if not 0 <= number < steps:
            raise _out_of_range(index, number, steps)
        numbers.append(number)
    return bytes(numbers)


def _out_of_range(index: int, number: int, steps: int) -> ValueError:
    allowed = f"a step's number, from 0 to {steps - 1}"
    return ValueError(f"choices[{index}] must be {allowed}, not {number}")
