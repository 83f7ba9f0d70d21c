"""A walk's start and steps, by node and slot."""

from typing import NamedTuple

import numpy as np

from ... import Params, Walk, _native
from ..._variant import VARIANT
from ...schemes import Operator, Scheme
from ...schemes._numbers import Entries, Indices, Values
from ...schemes._qhfm import as_scheme
from .._layout import Lattice, lattice_of, slots_of
from .._limits import MAX_QUBITS, NOISE
from .._synthesis.gates import Array


class Bands(NamedTuple):
    """A step's entries. Each takes slot `column` of some node to slot `row` of `node`."""

    lattice: Lattice
    slots: int
    # If all nodes are alike, only the entries of node 0 are listed.
    is_uniform: bool
    nodes: Indices
    displacements: Indices
    rows: Indices
    columns: Indices
    values: Values


class Matrices:
    def __init__(self, walk: Params | Scheme) -> None:
        scheme = as_scheme(walk)
        self.lattice, self._node_of, self._slot_of = (
            lattice_of(walk),
            scheme.node_of,
            slots_of(scheme),
        )
        self.slots = int(self._slot_of.max()) + 1
        # The register `inner` comes first, and `node` after it.
        self.inner = range((self.slots - 1).bit_length())
        self.qubits = len(self.inner) + self.lattice.qubits
        if self.qubits > MAX_QUBITS:
            raise ValueError(
                f"the circuit needs {self.qubits} qubits, and the limit is {MAX_QUBITS}"
            )
        # A row for each node, and a column for each value of `inner`.
        self.start = np.zeros((scheme.nodes, 1 << len(self.inner)), complex)
        self.start[self._node_of, self._slot_of] = scheme.start
        if walk == VARIANT:
            (ring := Walk(VARIANT.nodes)).update(_native.QHFMX_PREFIX)
            self.start[:] = ring.amplitudes()
        self._steps = list(map(_without_noise, scheme.steps))
        self.bands = list(map(self._bands_of, self._steps))

    def on_qubits(self, step: int) -> Entries:
        values = self.lattice.values[self._node_of] << len(self.inner) | self._slot_of
        _, rows, columns, entries = self._steps[step]
        return Entries(1 << self.qubits, values[rows], values[columns], entries)

    def _bands_of(self, step: Entries) -> Bands:
        nodes, slots = self._node_of[step.rows], self.slots
        displacements = self.lattice.displacements(self._node_of[step.columns], nodes)
        rows, columns = self._slot_of[step.rows], self._slot_of[step.columns]
        fields: list[Array] = [nodes, displacements, rows, columns, step.values]
        kinds = (displacements * slots + rows) * slots + columns
        _, firsts, kind_of, counts = np.unique(kinds, True, True, True)
        is_uniform = (counts == self.lattice.nodes).all() and (
            abs(step.values - step.values[firsts][kind_of]).max() < NOISE
        )
        if is_uniform:
            fields = [field[nodes == 0] for field in fields]
        return Bands(self.lattice, slots, bool(is_uniform), *fields)


def _without_noise(step: Operator) -> Entries:
    rows, columns, values = step.nonzeros()
    kept = abs(values) > NOISE
    return Entries(step.shape[0], rows[kept], columns[kept], values[kept])
