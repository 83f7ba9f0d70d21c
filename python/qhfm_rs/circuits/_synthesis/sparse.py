"""A sparse unitary matrix, as small blocks between two permutations.

    find the blocks: the groups of rows and columns that share no nonzero with the others
    choose values for each block to be applied at, which differ in few wires: those of its columns,
        those of its rows, or else a run of values that is set aside for it
    permute the columns to there, apply the blocks, and permute on to the rows

For a walk, the blocks are the coins and a permutation is the move. A matrix with no structure is
one block.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from ...schemes._numbers import Entries
from .._limits import MAX_ENTRIES, TooManyGatesError
from .gates import Array, Gates, Wires, set_bits
from .permutations import permute
from .unitaries import apply_chosen


def apply_sparse(gates: Gates, matrix: Entries, wires: Wires, renamable: int) -> list[int]:
    """It has no entries for values that never occur. It gives the wires as `permute` does."""
    blocks = _Blocks(matrix)
    places = min(blocks.choices_of_places(), key=blocks.cost)
    orders = [blocks.rows]
    if (blocks.rows != (alike := blocks.rows_by_their_entries())).any():
        orders.append(alike)
    return gates.add_cheapest(
        partial(blocks.apply, places=places, rows=rows, wires=wires, renamable=renamable)
        for rows in orders
    )


class _Blocks:
    """`rows`, `columns` and a choice of places each list all the values, block by block."""

    def __init__(self, matrix: Entries) -> None:
        size, rows, columns, values = matrix
        self._is_used = np.bincount(rows, minlength=size) > 0
        unused = np.flatnonzero(~self._is_used)
        rows, columns = np.append(rows, unused), np.append(columns, unused)
        self._matrix = Entries(size, rows, columns, np.append(values, np.ones(len(unused))))
        links = coo_array((np.ones(len(rows)), (rows, size + columns)), (2 * size, 2 * size))
        self._block_of_row, block_of_column = np.split(connected_components(links)[1], 2)
        self.rows = np.argsort(self._block_of_row, kind="stable")
        self.columns = np.argsort(block_of_column, kind="stable")
        self._sizes = np.bincount(block_of_column)
        self._firsts = np.repeat(self._sizes.cumsum() - self._sizes, self._sizes)

    def choices_of_places(self) -> Iterator[Array]:
        yield self.columns
        yield self.rows
        # Runs whose lengths are powers of two, the longest first. Single values fill the gaps.
        runs = np.where(self._sizes > 1, 1 << np.frexp(self._sizes - 1)[1].astype(np.int64), 0)
        if runs.sum() <= (size := len(self.rows)):
            order, starts = np.argsort(-runs, kind="stable"), np.empty_like(runs)
            starts[order] = runs[order].cumsum() - runs[order]
            places = np.repeat(starts, self._sizes) + np.arange(size) - self._firsts
            is_single = np.repeat(self._sizes == 1, self._sizes)
            places[is_single] = np.setdiff1d(np.arange(size), places[~is_single])
            yield places

    def rows_by_their_entries(self) -> Array:
        """Blocks that differ only in the order of their rows become equal, and need no control."""
        size, rows, columns, values = self._matrix
        ranks = (np.arange(size) - self._firsts)[np.argsort(self.columns)]
        keys = np.bincount(rows, (values * np.exp(1j * (1 + ranks[columns]))).real)
        return np.lexsort((keys.round(9), self._block_of_row))

    def cost(self, places: Array) -> int:
        """Roughly, in CX for each value."""
        permutations = sum(bool((places != ends).any()) for ends in (self.columns, self.rows))
        return (1 << len(self._targets(places))) // 2 + permutations * len(places).bit_length()

    def apply(
        self, gates: Gates, places: Array, rows: Array, wires: Wires, renamable: int
    ) -> list[int]:
        size, of_entries, columns, values = self._matrix
        targets = self._targets(places)
        controls = [place for place in range(len(wires)) if place not in targets]
        if size << len(targets) > MAX_ENTRIES:
            raise TooManyGatesError
        entries, exits = places[np.argsort(self.columns)], places[np.argsort(rows)]
        chosen, inside = _bits_at(controls, size), _bits_at(targets, size)
        table = np.zeros((1 << len(controls), 1 << len(targets), 1 << len(targets)), complex)
        table[chosen[entries[columns]], inside[exits[of_entries]], inside[entries[columns]]] = (
            values
        )
        table[np.bincount(chosen[entries], self._is_used) == 0] = np.nan
        wires = permute(gates, entries, wires, renamable)
        apply_chosen(gates, table, [wires[at] for at in targets], [wires[at] for at in controls])
        return permute(gates, np.argsort(exits), wires, renamable)

    def _targets(self, places: Array) -> list[int]:
        """The bits in which two places of one block differ."""
        return set_bits(int(np.bitwise_or.reduce(places ^ places[self._firsts])))


def _bits_at(places: list[int], size: int) -> Array:
    """For each value, the number that these bits of it make."""
    values = np.arange(size)
    return sum(((values >> at & 1) << bit for bit, at in enumerate(places)), 0 * values)
