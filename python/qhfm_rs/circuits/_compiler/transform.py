"""From a ring's modes back to its nodes. Only the probabilities come out right, not the phases.

    transform the ring of 2^a, which gives the node's lower bits, and take their phases off the rest
    count the ring of m from its middle, so that a node is a sign and a distance e + 1/2
    mix the modes k and -k: their sum holds cos(pi k (2e + 1) / m), and their difference the sine
    apply a cosine transform to the sums and a sine transform to the differences
    mix those two again, which gives the node's sign, and add the middle

The two real transforms are half as wide as the one that they stand for, and take half its CX.
"""

import math
from fractions import Fraction
from functools import lru_cache

import numpy as np

from .._synthesis.arithmetic import add_constant, to_phases
from .._synthesis.gates import Array, Gates, Wires
from .._synthesis.tables import prepare, rotate, rotate_at
from .._synthesis.unitaries import apply_chosen
from .modes import Modes


def to_nodes(gates: Gates, modes: Modes, drift: Fraction) -> None:
    """It also moves the walker on by `drift` nodes."""
    powers, odd = modes.powers(), modes.odd
    for wire, _ in powers[1:]:  # Each wire then holds the parity of its run.
        gates.cx(wire + 1, wire)
    for mask, turns in modes.terms():
        if mask:
            gates.add("rz", (mask & -mask).bit_length() - 1, angle_of(drift * turns))
    gates.undo(to_phases(modes.even_wires))
    for wire, power in powers:
        for place, bit in enumerate(modes.even_wires):
            angle = -4 * math.pi * ((power * modes.factor << place) % odd) / odd
            rotate(gates, "rz", np.array([0, -angle]), wire, [bit])
        gates.add("rz", wire, angle_of(Fraction(power * (2 - odd), 2 * odd)))
    if powers:
        gates.extend(_odd_transform(odd, tuple(modes.odd_wires)))


def angle_of(turns: Fraction) -> float:
    """Of the rz that turns the phase of a 0 on by so much, and that of a 1 back."""
    return math.pi * float((1 - 4 * turns) % 2 - 1)


@lru_cache(4)
def _odd_transform(size: int, wires: Wires) -> Gates:
    gates, (*lower, sign), middle = Gates(), wires, size // 2
    for wire in lower:
        gates.cx(sign, wire)
    gates.add("h", sign)
    odds = 2 * np.arange(middle + 1) + 1
    waves = np.exp(1j * math.pi / size * (np.outer(odds, odds) % (2 * size))) * 2 / size**0.5
    scales = np.append(np.ones(middle), 0.5**0.5)
    cosines, sines = waves.real * np.outer(scales, scales), -1j * waves.imag[:-1, :-1]
    if middle > 2 and middle == 1 << len(lower) - 1:
        _apply_with_one_more_row(gates, cosines, sines, lower, sign)
    else:
        blocks = np.tile(np.eye(1 << len(lower), dtype=complex), (2, 1, 1))
        blocks[0, : middle + 1, : middle + 1], blocks[1, :middle, :middle] = cosines, sines
        apply_chosen(gates, blocks, lower, [sign])
    # The last node is its own mirror image, so it has no sine.
    angles = np.full(1 << len(lower), np.nan)
    angles[:middle], angles[middle] = -math.pi / 2, 0
    rotate(gates, "ry", angles, sign, lower)
    for wire in lower:
        gates.cx(sign, wire)
    add_constant(gates, middle, wires)
    return gates


def _apply_with_one_more_row(
    gates: Gates, cosines: Array, sines: Array, wires: Wires, sign: int
) -> None:
    """On 2^j + 1 nodes, only the last row of the cosines needs the top wire.

    That row mixes with just one state of the other wires, which is a turn of the top wire. What is
    left is a matrix on the other wires, at a quarter of the cost.
    """
    *lower, top = wires
    cos, sin = cosines[-1, -1], np.linalg.norm(cosines[-1, :-1])
    before, after = cosines[-1, :-1] / sin, -cosines[:-1, -1] / sin
    prepare(gates, before, lower, top)
    prepare(to_before := Gates(), before, lower)
    gates.undo(to_before)
    rotate_at(gates, 2 * math.atan2(sin, cos), top, [*lower, sign], 0)
    gates.extend(to_before)
    rest = cosines[:-1, :-1] + (1 - cos) * np.outer(after, before)
    apply_chosen(gates, np.array([rest, sines]), lower, [sign])
    prepare(to_after := Gates(), after, lower, top)
    gates.undo(to_after)
