"""Circuits in which the register `node` holds the walker's node throughout. It suits any walk."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from ...schemes._numbers import Entries
from .._limits import TooManyGatesError
from .._synthesis.arithmetic import add_modulo
from .._synthesis.gates import Array, Gates, count_cx
from .._synthesis.sparse import apply_sparse
from .._synthesis.tables import prepare
from .graphs import without_first_coins
from .layers import Move, layers_of
from .matrices import Matrices
from .parts import Part, coin_part, coins_part


class NodeBasis:
    name = "in the node basis"

    def __init__(self, walk: Matrices) -> None:
        self._walk = walk

    def opening(self) -> Gates:
        walk, gates = self._walk, Gates()
        state = np.zeros((1 << walk.lattice.qubits, walk.start.shape[1]), complex)
        state[walk.lattice.values] = walk.start
        prepare(gates, state.ravel(), range(walk.qubits))
        return gates

    def step(self, number: int, room: int) -> list[Part]:
        """By whichever way takes the fewest CX."""
        found = []
        for way in (self._on_the_lattice, self._with_one_toss, self._with_two_tosses):
            with suppress(TooManyGatesError):
                if parts := list(way(number, room)):
                    found.append(parts)
                    room = min(room, 3 * sum(len(part.gates) for part in parts) // 2 + 16)
        if not found:
            raise TooManyGatesError
        return min(found, key=lambda parts: sum(count_cx(part.gates) for part in parts))

    def closing(self, drift: Array) -> Gates:
        return Gates()

    def _with_one_toss(self, number: int, room: int) -> Iterator[Part]:
        yield self._sparse(self._walk.on_qubits(number), room)

    def _with_two_tosses(self, number: int, room: int) -> Iterator[Part]:
        walk = self._walk
        if found := without_first_coins(walk.on_qubits(number), len(walk.inner)):
            values, coins = walk.lattice.values, found[0]
            rest = self._sparse(found[1], room)
            yield coins_part(
                "coins", coins[values], values, walk.lattice.qubits, room - len(rest.gates)
            )
            yield rest

    def _sparse(self, matrix: Entries, room: int) -> Part:
        gates, inner = Gates(room), len(self._walk.inner)
        order = apply_sparse(gates, matrix, range(self._walk.qubits), inner)
        return Part("step", gates, order[:inner])

    def _on_the_lattice(self, number: int, room: int) -> Iterator[Part]:
        lattice = self._walk.lattice
        for layer in layers_of(self._walk.bands[number]) or []:
            if isinstance(layer, Move):
                part = self._move(layer, room)
            elif len(layer.matrices) == 1:
                part = coin_part(layer.matrices[0], room)
            else:
                part = coins_part("coins", layer.matrices, lattice.values, lattice.qubits, room)
            room -= len(part.gates)
            yield part

    def _move(self, move: Move, room: int) -> Part:
        inner, lattice, gates = self._walk.inner, self._walk.lattice, Gates(room)
        axes = zip(move.distances.T, lattice.shape, lattice.wires(len(inner)), strict=True)
        for distances, size, wires in axes:
            amounts = np.full(1 << len(inner), np.nan)
            amounts[: len(distances)] = (distances + size // 2) % size - size // 2
            add_modulo(gates, amounts, size, wires, inner)
        return Part("move", gates)
