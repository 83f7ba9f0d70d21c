"""Circuits in which the register `node` holds a Fourier mode, for walks whose nodes are all alike.

A move then only turns each mode's phase. Razzoli, Cenedese, Bondani and Benenti use that for rings
of 2^q nodes (arXiv 2402.01854). Here it serves any ring or torus, with one transform at the end.
"""

from fractions import Fraction
from functools import reduce
from typing import NamedTuple

import numpy as np

from .._limits import MAX_ENTRIES, TooManyGatesError
from .._synthesis.gates import Array, Gates, set_bits
from .._synthesis.tables import prepare, walsh
from .layers import Move, layers_of
from .matrices import Bands, Matrices
from .modes import Modes
from .parts import Part, coin_part, coins_part
from .transform import angle_of, to_nodes

# The transform grows with the square of a ring's odd factor. Here it has 240,000 CX.
MAX_ODD_FACTOR = 1023


class Sweep(NamedTuple):
    """Turns about Z of the parity of some bits of the slot, one for each term of an axis."""

    bits: list[int]
    # An angle is reversed where the parity of the wires in its mask is 1.
    turns: list[tuple[int, float]]


class Phases(NamedTuple):
    """A move: the sweeps tell the slots apart, and the drift along each axis is common to all."""

    sweeps: list[Sweep]
    drift: Array
    label: str = "move"


def suits(walk: Matrices) -> bool:
    is_small = all(size // (size & -size) <= MAX_ODD_FACTOR for size in walk.lattice.shape)
    return is_small and all(bands.is_uniform for bands in walk.bands)


class FourierBasis:
    name = "in the Fourier basis"

    def __init__(self, walk: Matrices) -> None:
        lattice, self._walk = walk.lattice, walk
        self._axes = list(map(Modes, lattice.shape, lattice.wires(len(walk.inner))))
        modes, amplitudes = zip(*(axis.table() for axis in self._axes), strict=True)
        self._mode_of = np.ravel_multi_index(np.ix_(*modes), lattice.shape).ravel()
        self._amplitudes = reduce(np.kron, amplitudes)
        # A start away from node 0 costs nothing as a drift.
        self._origin = np.unravel_index(abs(walk.start).max(1).argmax(), lattice.shape)
        # A phase of i on slot 1 makes a real coin commute with X, up to a sign: see frames.py.
        is_real = not any(bands.values.imag.any() for bands in walk.bands)
        self._phases = np.array([1, 1j]) if is_real and walk.slots == 2 else np.ones(1)

    def opening(self) -> Gates:
        start, gates = self._walk.start * self._phases, Gates()
        start = start.reshape(*self._walk.lattice.shape, -1)
        start = np.roll(start, np.negative(self._origin), range(len(self._axes)))
        state = self._by_value(start) * self._amplitudes[:, None]
        prepare(gates, state.ravel(), range(state.size.bit_length() - 1))
        return gates

    def step(self, number: int, room: int) -> list[Part | Phases]:
        bands, phases = self._walk.bands[number], np.outer(self._phases, self._phases.conj())
        if (layers := layers_of(bands)) is None:
            used = np.flatnonzero(self._amplitudes)
            coins = self._by_value(_blocks_by_displacement(bands))[used] * phases
            return [coins_part("a coin for each mode", coins, used, bands.lattice.qubits, room)]
        return [
            self._move(layer) if isinstance(layer, Move) else coin_part(layer[0][0] * phases, room)
            for layer in layers
        ]

    def closing(self, drift: Array) -> Gates:
        gates = Gates()
        for axis, distance in zip(self._axes, drift + self._origin, strict=True):
            to_nodes(gates, axis, Fraction(distance))
        return gates

    def _by_value(self, by_node: Array) -> Array:
        """The Fourier transform over the lattice's axes, at the mode of each value of `node`."""
        axes = range(len(self._axes))
        by_mode = np.fft.ifftn(by_node, axes=axes, norm="forward")
        return np.asarray(by_mode.reshape(-1, *by_node.shape[len(axes) :])[self._mode_of])

    def _move(self, move: Move) -> Phases:
        sweeps, drift = [], []
        for axis, distances in zip(self._axes, move.distances.T, strict=True):
            weights = walsh(_smoothed(distances, axis.size, len(self._walk.inner)))
            drift.append(weights[0])
            for mask in np.flatnonzero(weights[1:]) + 1:
                weight = Fraction(weights[mask])
                turns = [(term.mask, angle_of(weight * term.turns)) for term in axis.terms()]
                sweeps.append(Sweep(set_bits(int(mask)), turns))
        return Phases(sweeps, np.array(drift))


def _blocks_by_displacement(bands: Bands) -> Array:
    if bands.lattice.nodes * bands.slots**2 > MAX_ENTRIES:
        raise TooManyGatesError
    blocks = np.zeros((bands.lattice.nodes, bands.slots, bands.slots), complex)
    blocks[bands.displacements, bands.rows, bands.columns] = bands.values
    return blocks.reshape(*bands.lattice.shape, bands.slots, bands.slots)


def _smoothed(distances: Array, size: int, bits: int) -> Array:
    """The same distances round the ring, as a polynomial in the slot's bits that has few terms.

    Each term costs a sweep. Whole laps are free, and so are the distances of unused slots.
    """
    table = np.pad(distances, (0, (1 << bits) - len(distances)))
    halves = [table.reshape(-1, 2, 1 << place).swapaxes(0, 1) for place in range(bits)]
    for off, on in halves:
        on -= off
    table[:] = (table + size // 2) % size - size // 2
    table[len(distances) :] = 0
    for off, on in halves:
        on += off
    return table
