"""Dense matrices on a few wires, and tables of them that other wires choose from."""

import numpy as np
from qiskit import QuantumCircuit
from qiskit.quantum_info import Statevector
from qiskit.synthesis import OneQubitEulerDecomposer, qs_decomposition
from scipy.linalg import cossin, schur

from .._limits import NOISE
from .gates import Array, Gates, Wires
from .tables import modulo_pi, polar, rotate, shift_phases, without_idle_controls


def apply_chosen(gates: Gates, blocks: Array, targets: Wires, controls: Wires) -> None:
    """Applies to the targets the block for the controls' value. One that never occurs is NaN."""
    blocks, controls = without_idle_controls(blocks, controls)
    if not targets:
        return shift_phases(gates, np.angle(blocks.ravel()), controls)
    if len(targets) == 1 and len(controls) > 1:
        return _turn_by_euler_angles(gates, blocks, targets[0], controls)
    gates.reserve(blocks.size)
    blocks = np.where(np.isnan(blocks), np.eye(blocks.shape[1]), blocks)
    if not controls:
        return _apply_dense(gates, blocks[0], targets)
    # Shende, Bullock and Markov's demultiplexing: off = V D W and on = V D^-1 W, with D diagonal.
    befores, turns, afters = [], [], []
    for off, on in zip(*np.split(blocks, 2), strict=True):
        triangle, basis = schur(off @ on.conj().T, output="complex")
        phases = np.angle(np.diag(triangle))
        befores.append(np.exp(0.5j * phases)[:, None] * (basis.conj().T @ on))
        turns.append(-phases)
        afters.append(basis)
    *others, last = controls
    apply_chosen(gates, np.array(befores), targets, others)
    rotate(gates, "rz", np.concatenate(turns), last, [*targets, *others])
    apply_chosen(gates, np.array(afters), targets, others)


def _turn_by_euler_angles(gates: Gates, blocks: Array, target: int, controls: Wires) -> None:
    determinants = blocks[:, 0, 0] * blocks[:, 1, 1] - blocks[:, 0, 1] * blocks[:, 1, 0]
    phases = modulo_pi(np.angle(determinants) / 2)
    tilts, first, second = polar(*(blocks[:, :, 0].T * np.exp(-1j * phases)))
    rotate(gates, "rz", -first - second, target, controls)
    rotate(gates, "ry", tilts, target, controls)
    rotate(gates, "rz", second - first, target, controls)
    shift_phases(gates, phases, controls)


def _apply_dense(gates: Gates, matrix: Array, wires: Wires) -> None:
    if abs(matrix - matrix[0, 0] * np.eye(len(matrix))).max() < NOISE:
        return
    # A scheme's steps may be further from unitary than Qiskit allows.
    left, _, right = np.linalg.svd(matrix.astype(complex))
    matrix = left @ right
    if len(wires) == 1:
        return gates.add("u3", wires[0], *OneQubitEulerDecomposer("U3").angles(matrix))
    circuit = qs_decomposition(matrix)
    if _is_faithful(circuit, matrix):
        return gates.add_circuit(circuit, wires)
    # The cosine-sine decomposition leaves smaller matrices, down to one wire if need be.
    *lower, top = wires
    half = len(matrix) // 2
    afters, angles, befores = cossin(matrix, half, half, separate=True)
    apply_chosen(gates, np.array(befores), lower, [top])
    rotate(gates, "ry", 2 * angles, top, lower)
    apply_chosen(gates, np.array(afters), lower, [top])


def _is_faithful(circuit: QuantumCircuit, matrix: Array) -> bool:
    """Qiskit takes a two-qubit gate for a simpler one that is within about 1e-5 of it."""
    size = len(matrix)
    probe = np.exp(1j * np.arange(size) ** 2) / size**0.5
    found, expected = Statevector(probe).evolve(circuit).data, matrix @ probe
    # The global phase is of no account, and Qiskit 2.0 loses it.
    error = np.linalg.norm(found - np.vdot(expected, found) * expected)
    return bool(error < 4 * size * NOISE)
