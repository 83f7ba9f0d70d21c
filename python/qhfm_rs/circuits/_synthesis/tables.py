"""Rotations, phases and states that are given by a table, with an entry for each value of some
wires. NaN stands for a value that never occurs, such as an unused node.

Qiskit's own gates for these take no such gaps, and drop every angle below 1e-10.
"""

import math

import numpy as np
from qiskit import QuantumCircuit

from .._limits import NOISE
from .gates import Array, Gates, Wires, set_bits

# With more controls, Qiskit's controlled rotation takes fewer CX than a table does.
_MAX_TABLE_CONTROLS = 5


def without_idle_controls(table: Array, controls: Wires) -> tuple[Array, list[int]]:
    """Drops each control that the entries don't depend on. An entry may be a matrix."""
    kept, entry = list(controls), table.shape[1:]
    for place in reversed(range(len(controls))):
        off, on = table.reshape(-1, 2, 1 << place, *entry).swapaxes(0, 1)
        if not (abs(off - on) > NOISE).any():
            table = np.where(np.isnan(off), on, off).reshape(-1, *entry)
            del kept[place]
    return table, kept


def walsh(table: Array) -> Array:
    """The weights w with table[v] = the sum over masks s of w[s] * (-1) ** parity(s & v)."""
    for place in range(len(table).bit_length() - 1):
        off, on = table.reshape(-1, 2, 1 << place).swapaxes(0, 1)
        table = np.stack([off + on, off - on], 1).ravel() / 2
    return table


def rotate(gates: Gates, axis: str, angles: Array, target: int, controls: Wires) -> None:
    """Turns the target about "ry" or "rz", by the angle for the controls' value.

    A CX from a control reverses the turns that follow it. So there is one turn for each Walsh
    weight, and in the order of a Gray code one CX leads from each to the next.
    """
    masks, weights, controls = _turns(angles, controls)
    gates.reserve(2 * len(masks) - 1)
    previous = 0
    for mask, weight in [*zip(masks.tolist(), weights.tolist(), strict=True), (0, 0)]:
        for place in set_bits(mask ^ previous):
            gates.cx(controls[place], target)
        if weight:
            gates.add(axis, target, weight)
        previous = mask


def least_gates(angles: Array) -> int:
    """That `rotate` would add. It is far quicker to count them than to make them."""
    return max(0, 2 * len(_turns(angles, range(len(angles).bit_length() - 1))[0]) - 1)


def _turns(angles: Array, controls: Wires) -> tuple[Array, Array, Wires]:
    angles, controls = without_idle_controls(angles, controls)
    weights, masks = walsh(np.nan_to_num(angles)), np.arange(len(angles))
    masks ^= masks >> 1
    masks = masks[abs(weights[masks]) > NOISE / 8]
    return masks, weights[masks], controls


def rotate_at(gates: Gates, angle: float, target: int, controls: Wires, value: int) -> None:
    """Turns the target about "ry" where the controls have this value."""
    if (count := len(controls)) <= _MAX_TABLE_CONTROLS:
        return rotate(gates, "ry", angle * (np.arange(1 << count) == value), target, controls)
    circuit, zeros = QuantumCircuit(count + 1), set_bits(~value % (1 << count))
    for place in zeros:
        circuit.x(place)
    circuit.mcry(angle, list(range(count)), count, mode="noancilla")
    for place in zeros:
        circuit.x(place)
    gates.add_circuit(circuit, [*controls, target])


def shift_phases(gates: Gates, phases: Array, wires: Wires) -> None:
    phases, wires = without_idle_controls(phases, wires)
    phases = np.nan_to_num(phases)
    for place, wire in enumerate(wires):
        off, on = phases.reshape(-1, 2).T
        rotate(gates, "rz", on - off, wire, wires[place + 1 :])
        phases = (off + on) / 2


def prepare(gates: Gates, state: Array, wires: Wires, control: int | None = None) -> None:
    """Takes |0> to the state. With a control, which suits only a real state, it does nothing where
    that is 0."""
    levels = []
    for _ in wires:
        off, on = state.reshape(-1, 2).T
        tilts, first, second = polar(off, on)
        state = np.hypot(abs(off), abs(on)) * np.exp(0.5j * (first + second))
        levels.append(np.where(abs(state) > NOISE / 8, [tilts, second - first], np.nan))
    gates.reserve(sum(least_gates(angles) for level in levels for angles in level))
    for place in reversed(range(len(wires))):
        for axis, angles in zip(("ry", "rz"), levels[place], strict=True):
            controls = list(wires[place + 1 :])
            if control is not None:
                angles, controls = np.append(np.zeros(len(angles)), angles), [*controls, control]
            rotate(gates, axis, angles, wires[place], controls)


def polar(off: Array, on: Array) -> tuple[Array, Array, Array]:
    """t, a and b such that each pair is a positive multiple of (cos(t/2) e^ia, sin(t/2) e^ib).

    Signs go into t, so that real pairs all have the same phases, and cost no CX for those.
    """
    first, second = modulo_pi(np.angle(off)), modulo_pi(np.angle(on))
    first = np.where(abs(off) > NOISE / 8, first, second)
    second = np.where(abs(on) > NOISE / 8, second, first)
    tilts = 2 * np.arctan2((on * np.exp(-1j * second)).real, (off * np.exp(-1j * first)).real)
    return tilts, first, second


def modulo_pi(angles: Array) -> Array:
    """The range ends at no angle that is common, where rounding would pick either end."""
    return np.asarray(angles - math.pi * np.floor((angles + 1.5) / math.pi))
