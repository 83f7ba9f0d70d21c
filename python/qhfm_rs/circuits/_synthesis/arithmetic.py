"""Adds to the number that some wires hold, by Draper's method: in its phases, a sum is turns."""

import math

import numpy as np

from .gates import Array, Gates, Wires, set_bits
from .tables import rotate, rotate_at, shift_phases, without_idle_controls


def to_phases(wires: Wires) -> Gates:
    """The Fourier transform with no swaps: wire j gets the phase of x / 2^(j+1) turns on its 1."""
    gates = Gates()
    for place in reversed(range(len(wires))):
        gates.add("h", wires[place])
        for lower in range(place):
            angle = math.pi / 2 ** (place - lower)
            rotate(gates, "rz", np.array([0, angle]), wires[place], [wires[lower]])
            gates.add("rz", wires[lower], angle / 2)
    return gates


def add_constant(gates: Gates, amount: int, wires: Wires) -> None:
    """Modulo the number of the wires' values."""
    zeros = (amount & -amount).bit_length() - 1
    _add(gates, np.array([amount >> zeros]), wires[zeros:], [])


def add_modulo(gates: Gates, amounts: Array, modulus: int, wires: Wires, controls: Wires) -> None:
    """Adds the amount for the controls' value to a number below the modulus.

    A sum that lands outside the range is then carried to its place, which is empty.
    """
    amounts, controls = without_idle_controls(amounts, controls)
    amounts = np.nan_to_num(amounts).astype(np.int64)
    if not amounts.any():
        return
    _add(gates, amounts, wires, controls)
    if modulus == (size := 1 << len(wires)):
        return
    gates.reserve(int(abs(amounts).sum()) * 8 * len(wires))
    for case, amount in enumerate(amounts.tolist()):
        # The furthest goes first, as a nearer one may be bound for its place.
        for total in [*range(amount, 0), *range(modulus + amount - 1, modulus - 1, -1)]:
            source, target = (case * size + total % each for each in (size, modulus))
            _carry(gates, source, target, [*wires, *controls])


def _add(gates: Gates, amounts: Array, wires: Wires, controls: Wires) -> None:
    gates.extend(transform := to_phases(wires))
    for place, wire in enumerate(wires):
        rotate(gates, "rz", math.pi / 2**place * amounts, wire, controls)
    # Each rz has turned the 0 back by half its angle.
    shift_phases(gates, amounts * math.pi * (1 - 2.0 ** -len(wires)), controls)
    gates.undo(transform)


def _carry(gates: Gates, source: int, target: int, wires: Wires) -> None:
    """CX make the two values differ in one wire, and a half turn leads from one to the other."""
    pivot, *others = set_bits(source ^ target)
    links = Gates()
    for place in others:
        links.cx(wires[pivot], wires[place])
    is_down = source >> pivot & 1
    low = target if is_down else source
    value = low >> pivot + 1 << pivot | low % (1 << pivot)
    gates.extend(links)
    angle = -math.pi if is_down else math.pi
    rotate_at(gates, angle, wires[pivot], [*wires[:pivot], *wires[pivot + 1 :]], value)
    gates.undo(links)
