"""The one door to Qiskit, which is optional."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .. import Params
from .._io.plotting import require_matplotlib
from ..schemes import Scheme
from ..schemes._scheme import count_steps
from ._arguments import choices_of, walk_of

if TYPE_CHECKING:
    from qiskit import QuantumCircuit

    from .._native import _Data


def circuit(
    hash: Params | Scheme | str,
    data: _Data = b"",
    *,
    bits: str | None = None,
    measure: bool = False,
) -> QuantumCircuit:
    """The circuit that takes the walk for one message: bytes, or a string of "0" and "1".

    At its end, the register `node` has the hash's probabilities. metadata["nodes"] lists the node
    for each value of that register, with None for an unused one. On a ring, value x is node x.
    With `measure`, that register is measured, and digest() takes the counts.

    It may have 20 qubits and 2**22 gates.
    """
    walk = walk_of(hash)
    choices = choices_of(data, bits, count_steps(walk) if isinstance(walk, Scheme) else 2)
    require_qiskit()
    from ._compiler.stringing import Compiler

    return Compiler(walk).circuit(choices, measure)


def require_qiskit() -> None:
    try:
        import qiskit
    except ImportError as error:
        raise _missing_extra("Qiskit", "qiskit") from error
    if int(qiskit.__version__.partition(".")[0]) < 2:
        raise _missing_extra(f"Qiskit 2 in place of {qiskit.__version__}", "qiskit")


def require_drawer() -> None:
    require_matplotlib()
    try:
        import pylatexenc  # noqa: F401
    except ImportError as error:
        raise _missing_extra("pylatexenc for their figures", "pylatexenc") from error


def _missing_extra(need: str, package: str) -> ModuleNotFoundError:
    return ModuleNotFoundError(
        f"circuits need {need}, of the extra 'qiskit': run pip install \".[qiskit]\" in a clone "
        f"of qhfm-rs, or pip install --upgrade {package}",
        name=package,
    )
