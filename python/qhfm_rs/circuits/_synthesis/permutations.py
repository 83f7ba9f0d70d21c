"""Any permutation of the values of some wires.

One that is affine in the bits takes a few CX, and a swap of two wires may be just a new name for
each. Any other is routed through a Beneš network, in 2m - 1 stages that each flip one of m wires:

    for each wire:
        give every value a side, so that two values that differ only in this wire, before the
            permutation or after it, get different sides
        a stage before sets the wire to the side, and a stage after sets it to its final bit
        what is left between the two stages keeps this wire as it is
"""

import math

import numpy as np

from .gates import Array, Gates, Wires, set_bits
from .tables import least_gates, rotate, shift_phases


def permute(gates: Gates, targets: Array, wires: Wires, renamable: int = 0) -> list[int]:
    """Takes value v to targets[v]. It gives the wires in their new order, in which only the first
    `renamable` may have changed places."""
    offset = int(targets[0])
    columns = [int(targets[1 << place]) ^ offset for place in range(len(wires))]
    affine = np.array([offset])
    for column in columns:
        affine = np.append(affine, affine ^ column)
    if (affine != targets).any():
        _route(gates, targets, wires)
        return list(wires)
    order = _eliminate(gates, columns, wires)
    for place in range(renamable, len(wires)):
        if (here := wires[place]) != (there := order[place]):
            for control, target in [(here, there), (there, here), (here, there)]:
                gates.cx(control, target)
            order[order.index(here)], order[place] = there, here
    for place in set_bits(offset):
        gates.add("x", order[place])
    return order


def _eliminate(gates: Gates, columns: list[int], wires: Wires) -> list[int]:
    """Gauss's elimination over the bits. It gives the wire that ends up with each bit."""

    def row(bit: int) -> list[int]:
        return [place for place, column in enumerate(columns) if column >> bit & 1]

    pivots: dict[int, int] = {}
    for bit in sorted(range(len(wires)), key=lambda bit: len(row(bit))):
        free = [place for place in row(bit) if place not in pivots.values()]
        pivots[bit] = pivot = bit if bit in free else free[0]
        for place in row(bit):
            if place != pivot:
                gates.cx(wires[place], wires[pivot])
                columns[place] ^= columns[pivot]
    return [wires[pivots[bit]] for bit in range(len(wires))]


def _route(gates: Gates, targets: Array, wires: Wires) -> None:
    values, befores, afters, needed = np.arange(len(targets)), [], [], 0
    for place in range(len(wires)):
        sides = _sides(targets, 1 << place)
        entered, left = (each & ~(1 << place) | sides << place for each in (values, targets))
        befores.append((place, entered != values))
        afters.append((place, (left != targets)[np.argsort(targets)]))
        targets = left[np.argsort(entered)]
        for _, flips in (befores[-1], afters[-1]):
            gates.reserve(needed := needed + least_gates(math.pi * flips[values >> place & 1 == 0]))
    # A half turn costs half of what a flip does, but changes the sign of a 1.
    positions, signs = values, np.zeros(len(values), bool)
    for place, flips in [*befores, *reversed(afters)]:
        angles = math.pi * flips[values >> place & 1 == 0]
        rotate(gates, "ry", angles, wires[place], [*wires[:place], *wires[place + 1 :]])
        signs ^= flips[positions] & (positions >> place & 1 == 1)
        positions = positions ^ flips[positions].astype(np.int64) << place
    shift_phases(gates, math.pi * signs[np.argsort(positions)], wires)


def _sides(targets: Array, bit: int) -> Array:
    # The value whose target differs only in this bit from the target of a value's own twin.
    onward = np.argsort(targets)[targets[np.arange(len(targets)) ^ bit] ^ bit].tolist()
    sides = [-1] * len(targets)
    for value in range(len(targets)):
        while sides[value] < 0:
            sides[value], sides[value ^ bit] = 0, 1
            value = onward[value]
    return np.array(sides)
