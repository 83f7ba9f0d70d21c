"""Hashes the rows of an array. NumPy is imported on the first call."""

from __future__ import annotations

from ._callbacks import fault_of_buffer, is_masked, numpy_names
from ._native import Hasher, Params, cores, hash_rows

TYPE_CHECKING = False  # Importing typing would slow the start of `qhfm sum`.
if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

# What is hashed at a time, so that neither the digests nor strided rows are held twice.
_WINDOW_ROWS = 1 << 17
_WINDOW_BYTES = 16 << 20


def hash_array(
    rows: NDArray[np.uint8], params: Params | str = "qhfm-264", threads: int | None = None
) -> NDArray[np.uint8]:
    """The digest of each row of a 2-D uint8 array, as a (len(rows), digest_size) uint8 array.

    The array may have any strides, and no masked item. `threads` is as for hash_many.
    """
    numpy, array = numpy_names(), _checked(rows)
    size = Hasher(params=params).digest_size
    digests: NDArray[np.uint8] = numpy["empty"]((len(array), size), "uint8")
    stride = min(_WINDOW_ROWS, _WINDOW_BYTES // size)
    if not array.flags.c_contiguous:  # ravel then copies, and each thread needs a few rows.
        stride = min(stride, max(_WINDOW_BYTES // max(array.shape[1], 1), 4 * cores()))
    for start in range(0, max(len(array), 1), stride):
        window = array[start : start + stride]
        joined = hash_rows(window.ravel(), len(window), params, threads)
        digests[start : start + stride] = numpy["frombuffer"](joined, "uint8").reshape(-1, size)
    return digests


def _checked(rows: NDArray[np.uint8]) -> NDArray[np.uint8]:
    try:
        array: NDArray[np.uint8] = numpy_names()["asarray"](rows)
    except ValueError:
        raise TypeError("rows must be a 2-D array of uint8: use hash_many for a list") from None
    if array.dtype != "uint8":
        found = f"an array of {array.dtype}" if array is rows else type(rows).__name__
        raise TypeError(f"rows must be a 2-D array of uint8, not {found}")
    if array.ndim != 2:
        raise ValueError(f"rows must have 2 dimensions, not {array.ndim}")
    # asarray has dropped the mask, or those of a list's rows.
    if isinstance(rows, list | tuple) or is_masked(rows):
        for index, row in enumerate(rows):
            if is_masked(row):
                raise TypeError(f"rows[{index}] {fault_of_buffer(row, None)}")
    return array
