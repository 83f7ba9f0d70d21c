"""From what users give to doubles, whatever the format and the thread's rounding mode."""

import functools
from collections.abc import Callable
from numbers import Number
from typing import Any, NamedTuple, ParamSpec, TypeVar

import numpy as np
from numpy.typing import NDArray

from .. import _native
from .._callbacks import is_masked

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")

Indices = NDArray[np.int64]
Values = NDArray[np.complex128]

# The entries of a dense matrix that are searched for nonzeros at a time.
_BLOCK = 1 << 20


class Entries(NamedTuple):
    """Of a square matrix. Those in one place add up, in their order."""

    size: int
    rows: Indices
    columns: Indices
    values: Values


def in_default_mode(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """Makes a function round to nearest and keep subnormals, whatever its caller does."""

    @functools.wraps(function)
    def guarded(*args: _Arguments.args, **kwargs: _Arguments.kwargs) -> _Result:
        return _native.in_default_mode(lambda: function(*args, **kwargs))

    return guarded


def count(name: str, value: Any, least: int = 1) -> int:
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        raise TypeError(f"{name} must be an int, not {type(value).__name__}")
    if value < least:
        raise ValueError(f"{name} must be at least {least}, not {value}")
    return int(value)


def integers(name: str, given: Any) -> Indices:
    array = _as_array(name, given)
    if array.ndim != 1 or (array.dtype.kind not in "iu" and array.size):
        raise TypeError(f"{name} must be a list of ints, not {_describe(given, array)}")
    return array.astype(np.int64)


def vector(name: str, given: Any) -> Values:
    """It may be written as one row or one column."""
    array: Any = given if _is_sparse(given) else _as_array(name, given)
    length = max(array.shape, default=0)
    if array.shape not in [(length,), (length, 1), (1, length)]:
        raise ValueError(f"{name} must be a vector, not {_describe(given, array)}")
    _native.check_limits(amplitudes=length or 1)
    return _as_complex(name, (array.toarray() if _is_sparse(array) else array).ravel())


def entries(name: str, given: Any) -> Entries:
    matrix: Any = given if _is_sparse(given) else _as_array(name, given)
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(f"{name} must be a square matrix, not {_describe(given, matrix)}")
    size = matrix.shape[0]
    _native.check_limits(amplitudes=size)
    if _is_sparse(matrix):
        stored = matrix.tocoo()
        _native.check_limits(nonzeros=int(np.count_nonzero(stored.data)))
        kept = stored.data != 0
        rows, columns = (index[kept].astype(np.int64) for index in (stored.row, stored.col))
        return Entries(size, rows, columns, _as_complex(name, stored.data[kept]))
    found, total, stride = [], 0, max(1, _BLOCK // size)
    for first in range(0, size, stride):
        block = _as_complex(name, matrix[first : first + stride])
        rows, columns = np.nonzero(block)
        _native.check_limits(nonzeros=(total := total + len(rows)))
        found.append((rows + first, columns, block[rows, columns]))
    return Entries(size, *(np.concatenate(part) for part in zip(*found, strict=True)))


def _is_sparse(given: object) -> bool:
    """SciPy's classes, without importing them."""
    return hasattr(given, "tocoo") and hasattr(given, "shape")


def _as_array(name: str, given: Any) -> NDArray[Any]:
    if is_masked(given):
        raise ValueError(f"{name} is masked, in whole or in part")
    try:
        return np.asarray(given)
    except ValueError:
        raise ValueError(f"{name} has rows of different lengths") from None


def _as_complex(name: str, array: NDArray[Any]) -> Values:
    if array.dtype.kind not in "biufc":
        for item in array.flat:
            # SymPy's numbers have only __complex__. NumPy would read None as NaN, and parse text.
            is_number = isinstance(item, Number) or hasattr(item, "__complex__")
            if array.dtype != object or not is_number:
                raise TypeError(f"{name} must hold numbers, not {type(item).__name__}")
    try:
        with np.errstate(all="ignore"):
            return array.astype(np.complex128)
    except OverflowError:
        raise ValueError(f"{name} holds a number too large for a double") from None


def _describe(given: object, array: Any) -> str:
    if not array.shape:
        return type(given).__name__
    return f"an array of {array.dtype} with the shape {array.shape}"
