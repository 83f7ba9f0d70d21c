"""From what users give to doubles, whatever the format and the thread's rounding mode."""

import functools
from collections.abc import Callable, Iterable
from numbers import Number
from typing import Any, NamedTuple, ParamSpec, TypeVar

import numpy as np
from numpy.typing import NDArray

from .. import _native
from .._callbacks import is_masked
from ._foreign import is_sparse, unwrapped

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")

Indices = NDArray[np.int64]
Values = NDArray[np.complex128]

# The entries that NumPy is given at a time, as it holds off Ctrl-C and makes many copies.
BLOCK = 1 << 20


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


def vector(name: str, given: Any) -> Values:
    return as_complex(name, as_vector(name, given))


def as_vector(name: str, given: Any) -> NDArray[Any]:
    """It may be written as one row or one column."""
    given = unwrapped(name, given)
    array: Any = given if is_sparse(given) else as_array(name, given)
    length = max(array.shape, default=0)
    if array.shape not in [(length,), (length, 1), (1, length)]:
        raise ValueError(f"{name} must be a vector, not {describe(given, array)}")
    _native.check_limits(amplitudes=length or 1)
    return np.ravel(array.toarray() if is_sparse(array) else array)


def shape_of_vector(given: Any) -> tuple[int, ...] | None:
    """None for what is no vector, and for a matrix of one entry."""
    if _is_square_list(given := unwrapped("matrix", given)):
        return None
    shape: tuple[int, ...] = (given if is_sparse(given) else as_array("matrix", given)).shape
    return shape if len(shape) == 1 or shape.count(1) == len(shape) - 1 == 1 else None


def entries(name: str, given: Any) -> Entries:
    given = unwrapped(name, given)
    # A list is converted a block at a time, to stop at the limit.
    is_list = _is_square_list(given)
    matrix: Any = given if is_list or is_sparse(given) else as_array(name, given)
    shape = (len(matrix),) * 2 if is_list else matrix.shape
    if len(shape) != 2 or shape[0] != shape[1]:
        raise ValueError(f"{name} must be a square matrix, not {describe(given, matrix)}")
    size = shape[0]
    _native.check_limits(amplitudes=size)
    if is_sparse(matrix):
        stored = matrix.tocoo()
        _native.check_limits(nonzeros=int(np.count_nonzero(stored.data)))
        kept = stored.data != 0
        rows, columns = (index[kept].astype(np.int64) for index in (stored.row, stored.col))
        return Entries(size, rows, columns, as_complex(name, stored.data[kept]))
    found, total, stride = [], 0, max(1, BLOCK // size)
    for first in range(0, size, stride):
        block = as_complex(name, _as_array(name, matrix[first : first + stride]))
        if block.ndim != 2:
            raise ValueError(f"{name} must be a square matrix, but its entries are lists")
        rows, columns = np.nonzero(block)
        _native.check_limits(nonzeros=(total := total + len(rows)))
        found.append((rows + first, columns, block[rows, columns]))
    return joined(size, found)


def joined(size: int, blocks: Iterable[tuple[Any, ...]]) -> Entries:
    """From the rows, columns and values of each block."""
    return Entries(size, *(np.concatenate(part) for part in zip(*blocks, strict=True)))


def _is_square_list(given: Any) -> bool:
    return isinstance(given, list | tuple) and {_length(row) for row in given} == {len(given)}


def _length(given: Any) -> int:
    """0 for what has none."""
    if isinstance(given, range):  # len() overflows.
        return (given[-1] - given[0]) // given.step + 1 if given else 0
    try:
        return 0 if isinstance(given, str | bytes) else len(given)
    except TypeError:
        return 0


def as_array(name: str, given: Any) -> NDArray[Any]:
    """A list or range that is too long for any vector is refused before NumPy batches it out."""
    if isinstance(given, list | tuple | range) and given:
        rows, columns = _length(given), _length(given[0]) or 1
        _native.check_limits(amplitudes=max(rows, columns))
        if rows * columns > _native.MAX_AMPLITUDES:
            raise ValueError(f"{name} has the wrong shape: {rows} rows, and {columns} in the first")
    return _as_array(name, given)


def _as_array(name: str, given: Any) -> NDArray[Any]:
    if is_masked(given):
        raise ValueError(f"{name} is masked, in whole or in part")
    try:
        return np.asarray(given)
    except ValueError:
        raise ValueError(f"{name} has rows of different lengths") from None


def as_complex(name: str, array: NDArray[Any]) -> Values:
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


def describe(given: object, array: Any) -> str:
    if not array.shape:
        return type(given).__name__
    return f"an array of {array.dtype} with the shape {array.shape}"
