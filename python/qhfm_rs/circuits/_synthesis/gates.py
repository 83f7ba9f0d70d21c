"""A list of gates that refuses to grow past its room, and the way to and from Qiskit's circuits."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray
from qiskit import QuantumCircuit, transpile
from qiskit.circuit.library import CXGate, HGate, RYGate, RZGate, U3Gate, XGate, ZGate

from .._limits import MAX_GATES, TooManyGatesError

Array = NDArray[Any]
# The numbers of qubits, with the least significant first.
Wires = Sequence[int]
_Result = TypeVar("_Result")

# Both versions of OpenQASM have these in their standard libraries.
_KINDS = {
    "cx": CXGate,
    "h": HGate,
    "ry": RYGate,
    "rz": RZGate,
    "u3": U3Gate,
    "x": XGate,
    "z": ZGate,
}


class Gate(NamedTuple):
    name: str
    wires: tuple[int, ...]
    angles: tuple[float, ...] = ()

    def inverse(self) -> "Gate":
        # The inverse of u3(a, b, c) is u3(-a, -c, -b).
        return self._replace(angles=tuple(-each for each in self.angles[:1] + self.angles[:0:-1]))

    def matrix(self) -> Array:
        return np.asarray(_KINDS[self.name](*self.angles))


class Gates(list[Gate]):
    def __init__(self, room: int = MAX_GATES) -> None:
        self.room = room

    def reserve(self, count: int) -> None:
        """Comes before long work, with the least that the work will add."""
        if len(self) + count > self.room:
            raise TooManyGatesError

    def add(self, name: str, wire: int, *angles: float) -> None:
        self.append(Gate(name, (wire,), angles))

    def cx(self, control: int, target: int) -> None:
        self.append(Gate("cx", (control, target)))

    def undo(self, gates: Sequence[Gate]) -> None:
        self.extend([gate.inverse() for gate in reversed(gates)])

    def add_circuit(self, circuit: QuantumCircuit, wires: Wires) -> None:
        plain = transpile(
            circuit, basis_gates=list(_KINDS), optimization_level=0, qubits_initially_zero=False
        )
        self.reserve(len(plain))
        wire_of = dict(zip(plain.qubits, wires, strict=True)).__getitem__
        self.extend(
            Gate(each.name, tuple(map(wire_of, each.qubits)), tuple(each.params)) for each in plain
        )

    def add_cheapest(self, ways: Iterable[Callable[["Gates"], _Result]]) -> _Result:
        """Adds the gates of the way that takes fewest CX, and gives what that way returns."""
        found: list[tuple[Gates, _Result]] = []
        room = self.room - len(self)
        for way in ways:
            with suppress(TooManyGatesError):
                result = way(trial := Gates(room))
                trial.reserve(0)
                found.append((trial, result))
                room = min(room, 3 * len(trial) + 16)
        if not found:
            raise TooManyGatesError
        gates, result = min(found, key=lambda each: count_cx(each[0]))
        self.extend(gates)
        return result


def count_cx(gates: Iterable[Gate]) -> int:
    return sum(gate.name == "cx" for gate in gates)


def as_circuit(gates: Iterable[Gate], qubits: int) -> QuantumCircuit:
    circuit = QuantumCircuit(qubits)
    for name, wires, angles in gates:
        if name == "u3":  # It has no method.
            circuit.append(U3Gate(*angles), wires, copy=False)
        else:
            getattr(circuit, name)(*angles, *wires)
    return circuit


def set_bits(mask: int) -> list[int]:
    return [bit for bit in range(mask.bit_length()) if mask >> bit & 1]
