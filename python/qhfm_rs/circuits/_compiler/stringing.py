"""Makes the gates for each step once, and lets the message string them together.

matrices -> layers of coins and moves -> parts, in the Fourier or the node basis -> frames
"""

from collections.abc import Sequence

import numpy as np
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister

from ... import Params
from ...schemes import Scheme
from .._limits import MAX_GATES, TooManyGatesError
from .._synthesis.gates import Array, Gates, as_circuit
from .fourier_basis import FourierBasis, Phases, suits
from .frames import Frames, Placer
from .matrices import Matrices
from .node_basis import NodeBasis
from .parts import Part


class Compiler:
    def __init__(self, walk: Params | Scheme) -> None:
        self._name, self._walk = walk.name, Matrices(walk)
        self.basis = FourierBasis(self._walk) if suits(self._walk) else NodeBasis(self._walk)
        self.steps = len(self._walk.bands)
        self.first_frames = Frames(tuple(self._walk.inner), (0,) * len(self._walk.inner))

    def blank(self) -> QuantumCircuit:
        sizes = {"inner": len(self._walk.inner), "node": self._walk.lattice.qubits}
        registers = [QuantumRegister(size, name) for name, size in sizes.items() if size]
        return QuantumCircuit(*registers, name=self._name)

    def circuit(self, choices: Array, measure: bool) -> QuantumCircuit:
        lattice, circuit = self._walk.lattice, self.blank()
        pieces = self._pieces(choices)
        distinct = {id(piece): piece for piece in pieces}
        made = {key: as_circuit(piece, circuit.num_qubits) for key, piece in distinct.items()}
        for piece in pieces:
            circuit.compose(made[id(piece)], inplace=True, copy=False)
        if measure:
            circuit.add_register(outcome := ClassicalRegister(lattice.qubits, "outcome"))
            circuit.measure(circuit.qregs[-1], outcome)
        node_at = {value: node for node, value in enumerate(lattice.values.tolist())}
        circuit.metadata = {"nodes": list(map(node_at.get, range(1 << lattice.qubits)))}
        return circuit

    def _pieces(self, choices: Array) -> list[Gates]:
        """All the gates. A step that comes again in the same frames is the same object."""
        steps: dict[int, Sequence[Part | Phases]] = {}
        drift, room = np.zeros(len(self._walk.lattice.shape)), MAX_GATES
        for choice, uses in enumerate(np.bincount(choices).tolist()):
            if uses:
                steps[choice] = self.basis.step(choice, room // uses)
                for part in steps[choice]:
                    if isinstance(part, Phases):
                        drift += uses * part.drift
                    else:
                        room -= uses * len(part.gates)
        pieces, frames = [self.basis.opening()], self.first_frames
        placed: dict[tuple[int, Frames], tuple[Gates, Frames]] = {}
        room = MAX_GATES - len(pieces[0])
        for choice in choices.tolist():
            if (choice, frames) not in placed:
                placer = Placer(frames)
                for part in steps[choice]:
                    placer.place(part)
                placed[choice, frames] = placer.gates, placer.frames
            gates, frames = placed[choice, frames]
            pieces.append(gates)
            if (room := room - len(gates)) < 0:
                raise TooManyGatesError
        (placer := Placer(frames)).clear()
        pieces += [placer.gates, self.basis.closing(drift)]
        if sum(map(len, pieces[-2:])) > room:
            raise TooManyGatesError
        return pieces
