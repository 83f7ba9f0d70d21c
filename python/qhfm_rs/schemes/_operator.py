"""Sparse matrices whose products round alike on every machine.

NumPy's and SciPy's own products may fuse a multiplication with a sum, or add in another order. Here
NumPy does only one real operation at a time, which IEEE 754 fixes.
"""

from __future__ import annotations

from typing import Any, overload

import numpy as np
from numpy.typing import DTypeLike, NDArray

from .. import _native
from ._foreign import is_asked_by_scipys_product
from ._numbers import (
    BLOCK,
    Entries,
    Indices,
    Values,
    as_complex,
    as_vector,
    entries,
    in_default_mode,
    joined,
    shape_of_vector,
)

# An Operator, a NumPy array, nested lists, a SciPy sparse matrix or a QuTiP operator.
Matrix = Any
# A size and the packed entries: the form that the kernel takes and that pickles hold.
Table = tuple[int, bytes]

# The products of entries that one product of matrices may take.
_MAX_TERMS = 1 << 24


class Operator:
    """A square matrix, held as its nonzeros. It is made from any matrix that a Scheme takes.

    `a @ b` adds each entry's products from left to right, and so gives the same doubles everywhere.
    With a vector on either side it gives a NumPy array, which is real if both sides are.
    """

    _entries: Entries
    # So that NumPy leaves `array @ operator` to this class.
    __array_ufunc__ = None

    @in_default_mode
    def __init__(self, matrix: Matrix) -> None:
        self._entries = _in_order(matrix)

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and columns."""
        return self._entries.size, self._entries.size

    def toarray(self) -> NDArray[np.float64] | NDArray[np.complex128]:
        """The dense matrix, which is real if every entry is."""
        _, rows, columns, values = self._entries
        is_complex = values.imag.any()
        dense: NDArray[Any] = np.zeros(self.shape, complex if is_complex else float)
        dense[rows, columns] = values if is_complex else values.real
        return dense

    def nonzeros(self) -> tuple[Indices, Indices, Values]:
        """Three arrays: the rows, columns and complex values of the nonzero entries."""
        _, rows, columns, values = self._entries
        return rows.copy(), columns.copy(), values.copy()

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        if is_asked_by_scipys_product():
            return np.empty((), object)
        return np.asarray(self.toarray(), dtype)

    @overload
    def __matmul__(self, other: Operator) -> Operator: ...
    @overload
    def __matmul__(self, other: Matrix) -> Any: ...
    def __matmul__(self, other: Matrix) -> Any:
        if not isinstance(other, Operator) and (shape := shape_of_vector(other)):
            return _times_vector(self._entries, other, shape, shape[0])
        return _product(self, other)

    def __rmatmul__(self, other: Matrix) -> Any:
        if not isinstance(other, Operator) and (shape := shape_of_vector(other)):
            size, rows, columns, values = self._entries
            return _times_vector(Entries(size, columns, rows, values), other, shape, shape[-1])
        return _product(other, self)

    def __repr__(self) -> str:
        size, rows, *_ = self._entries
        return f"<Operator of {size} by {size} with {len(rows)} nonzeros>"

    def __getstate__(self) -> tuple[int, bytes]:
        return packed(self._entries)

    def __setstate__(self, state: tuple[int, bytes]) -> None:
        self._entries = unpacked(*state)


_RECORD = np.dtype([("row", "<u4"), ("column", "<u4"), ("value", "<c16")])


def packed(matrix: Entries) -> Table:
    table = np.empty(len(matrix.rows), _RECORD)
    table["row"], table["column"], table["value"] = matrix[1:]
    return matrix.size, table.tobytes()


def unpacked(size: int, data: bytes) -> Entries:
    table = np.frombuffer(data, _RECORD)
    rows, columns = (table[name].astype(np.int64) for name in ("row", "column"))
    return Entries(size, rows, columns, table["value"].astype(np.complex128))


@in_default_mode
def from_table(table: Table) -> Operator:
    return from_entries(unpacked(*table))


def entries_of(name: str, matrix: Matrix) -> Entries:
    return matrix._entries if isinstance(matrix, Operator) else entries(name, matrix)


def _in_order(matrix: Matrix) -> Entries:
    """An Operator's are merged already."""
    return matrix._entries if isinstance(matrix, Operator) else _merged(entries("matrix", matrix))


def from_entries(matrix: Entries) -> Operator:
    operator = Operator.__new__(Operator)
    operator._entries = _merged(matrix)
    return operator


@in_default_mode
def kron(first: Matrix, second: Matrix) -> Operator:
    """The Kronecker product, as numpy.kron. kron(identity(n), coin) has the coin at n nodes."""
    a, b = _in_order(first), _in_order(second)
    _native.check_limits(amplitudes=a.size * b.size, nonzeros=len(a.rows) * len(b.rows))
    rows = np.add.outer(a.rows * b.size, b.rows).ravel()
    columns = np.add.outer(a.columns * b.size, b.columns).ravel()
    values = times(a.values[:, None], b.values).ravel()
    return from_entries(Entries(a.size * b.size, rows, columns, values))


@in_default_mode
def _product(left: Matrix, right: Matrix) -> Operator:
    a, b = _in_order(left), _in_order(right)
    if a.size != b.size:
        raise ValueError(f"can't multiply {a.size} by {a.size} with {b.size} by {b.size}")
    row_starts = np.searchsorted(b.rows, np.arange(b.size + 1))
    counts = np.diff(row_starts)[a.columns]
    if counts.sum() > _MAX_TERMS:
        raise ValueError(f"a product takes at most {_MAX_TERMS} terms, not {counts.sum()}")
    befores = counts.cumsum() - counts
    # Each block has whole rows of `a`.
    firsts = np.searchsorted(a.rows, a.rows[np.diff(befores // BLOCK, prepend=0) > 0])
    blocks = []
    for block in np.split(np.arange(len(counts)), firsts):
        in_a = np.repeat(block, counts[block])
        in_b = (
            np.arange(len(in_a)) + befores[in_a[:1]] - befores[in_a] + row_starts[a.columns[in_a]]
        )
        values = times(a.values[in_a], b.values[in_b])
        blocks.append(_merged(Entries(a.size, a.rows[in_a], b.columns[in_b], values))[1:])
    return from_entries(joined(a.size, blocks))


@in_default_mode
def _times_vector(matrix: Entries, given: Any, shape: tuple[int, ...], length: int) -> NDArray[Any]:
    """`length` is that of the vector's side which meets the matrix."""
    size, rows, columns, values = matrix
    if length != size or max(shape) != size:
        raise ValueError(f"can't multiply {size} by {size} with a vector of the shape {shape}")
    amplitudes = as_complex("vector", array := as_vector("vector", given))
    product = np.zeros(size, np.complex128)
    with np.errstate(all="ignore"):
        np.add.at(product, rows, times(values, amplitudes[columns]))  # In the entries' order.
    is_complex = array.dtype.kind == "c" or amplitudes.imag.any() or values.imag.any()
    return (product if is_complex else product.real.copy()).reshape(shape)


def times(a: Values, b: Values) -> Values:
    product = np.empty(np.broadcast_shapes(a.shape, b.shape), np.complex128)
    product.real = a.real * b.real - a.imag * b.imag
    product.imag = a.real * b.imag + a.imag * b.real
    return product


def _merged(matrix: Entries) -> Entries:
    """By row and then by column, with each place once and no zeros."""
    places = matrix.rows * matrix.size + matrix.columns
    if (places[1:] > places[:-1]).all() and matrix.values.all():
        return matrix
    order = np.argsort(places, kind="stable")
    places, firsts, counts = np.unique(places[order], return_index=True, return_counts=True)
    values = matrix.values[order]
    sums, unfinished = values[firsts], np.arange(len(places))
    for term in range(1, counts.max(initial=0)):
        unfinished = unfinished[counts[unfinished] > term]
        sums[unfinished] += values[firsts[unfinished] + term]
    rows, columns = np.divmod(places[sums != 0], matrix.size)
    return Entries(matrix.size, rows, columns, sums[sums != 0])
