"""SciPy's and QuTiP's objects, without importing either."""

import sys
from typing import Any

from .._callbacks import is_a


def is_sparse(given: object) -> bool:
    """As SciPy's sparse classes are."""
    return hasattr(given, "tocoo") and hasattr(given, "shape")


def unwrapped(name: str, given: Any) -> Any:
    """A Qobj's own array or sparse matrix. To convert it, QuTiP would drop its smallest entries."""
    if not is_a(type(given), "qutip", "Qobj"):
        return given
    if given.type == "bra":
        raise ValueError(f"{name} is a bra, whose amplitudes are conjugated: give its .dag()")
    # QuTiP 4 holds only SciPy's matrices.
    return given.data_as() if hasattr(given, "data_as") else given.data


def is_asked_by_scipys_product() -> bool:
    """Whether the caller's caller is at work on `sparse @ something`.

    SciPy leaves a product to its right side only if NumPy can make no array of that. Otherwise it
    multiplies by the dense array itself, and may round differently on another machine.
    """
    frame = sys._getframe(1).f_back
    while frame and str(frame.f_globals.get("__name__")).startswith("scipy.sparse."):
        if frame.f_code.co_name == "__matmul__":
            return True
        frame = frame.f_back
    return False
