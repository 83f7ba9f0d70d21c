"""The gates for one layer of a step, and those for a layer of coins."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from ...schemes._numbers import Entries
from .._limits import NOISE
from .._synthesis.gates import Array, Gates
from .._synthesis.sparse import apply_sparse
from .._synthesis.unitaries import apply_chosen


class Part(NamedTuple):
    label: str
    gates: Gates
    # The wires of `inner` may have traded roles. Bit j of the slot is then on wire order[j].
    order: list[int] | None = None


def coins_part(label: str, coins: Array, values: Array, qubits: int, room: int) -> Part:
    """Coin i is for value values[i] of the register `node`, which has so many qubits."""
    slots = coins.shape[-1]
    inner = (slots - 1).bit_length()
    wires = list(range(inner + qubits))
    # Unused values get the first coin's pattern, so that a permutation in it stays simple.
    table = np.tile(np.eye(1 << inner, dtype=complex), (1 << qubits, 1, 1))
    table[:, :slots, :slots] = coins[0]
    table[values, :slots, :slots] = coins

    def as_they_are(gates: Gates) -> list[int]:
        used = np.full_like(table, np.nan)
        used[values] = table[values]
        apply_chosen(gates, used, wires[:inner], wires[inner:])
        return wires

    nodes, rows, columns = found = np.nonzero(abs(table) > NOISE)
    matrix = Entries(1 << len(wires), nodes << inner | rows, nodes << inner | columns, table[found])
    ways: list[Callable[[Gates], list[int]]] = [as_they_are]
    if inner > 1 and not (abs(coins) > NOISE).all():
        ways.insert(0, partial(apply_sparse, matrix=matrix, wires=wires, renamable=inner))
    gates = Gates(room)
    return Part(label, gates, gates.add_cheapest(ways)[:inner])


def coin_part(coin: Array, room: int) -> Part:
    """The same coin at every node."""
    return coins_part("coin", coin[None], np.zeros(1, np.int64), 0, room)
