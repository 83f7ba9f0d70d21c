"""The objects of SciPy, QuTiP, Qiskit and Cirq, without importing any of them."""

import sys
from typing import Any

from numpy import ndarray

from .._callbacks import is_a

# A circuit's matrix is rounded as its library likes, so the user must ask for it.
_CIRCUITS = [
    ("qiskit", "QuantumCircuit", "qiskit.quantum_info.Operator(circuit), or Statevector(circuit)"),
    ("cirq", "AbstractCircuit", "circuit.unitary(), or circuit.final_state_vector()"),
]


def is_sparse(given: object) -> bool:
    """As SciPy's sparse classes are."""
    return hasattr(given, "tocoo") and hasattr(given, "shape")


def unwrapped(name: str, given: Any) -> Any:
    """A Qobj's own array or sparse matrix. To convert it, QuTiP would drop its smallest entries."""
    if type(given) in (list, tuple, ndarray):
        return given
    for library, kind, conversion in _CIRCUITS:
        if is_a(type(given), library, kind):
            raise TypeError(f"{name} is a circuit, and not numbers: give {conversion} for a state")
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
