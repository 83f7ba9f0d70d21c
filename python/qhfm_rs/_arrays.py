"""Hashes the rows of an array. NumPy is imported on the first call."""

from __future__ import annotations

from ._native import Params, hash_rows

TYPE_CHECKING = False  # Importing typing would slow the start of `qhfm sum`.
if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


def hash_array(
    rows: NDArray[np.uint8], params: Params | str = "qhfm-264", threads: int | None = None
) -> NDArray[np.uint8]:
    """The digest of each row of a 2-D uint8 array, as a (len(rows), digest_size) uint8 array.

    The array may have any strides. `threads` is as for hash_many.
    """
    import numpy as np

    try:
        array = np.asarray(rows)
    except ValueError:
        raise TypeError("rows must be a 2-D array of uint8: use hash_many for a list") from None
    if array.dtype != np.uint8:
        found = f"an array of {array.dtype}" if array is rows else type(rows).__name__
        raise TypeError(f"rows must be a 2-D array of uint8, not {found}")
    if array.ndim != 2:
        raise ValueError(f"rows must have 2 dimensions, not {array.ndim}")
    return hash_rows(array.ravel(), len(array), params, threads)
