"""Which value of the qubits stands for which amplitude.

The nodes lie on a lattice, which is a ring unless a torus fits the steps better. Each axis has
qubits of its own in the register `node`. A node's amplitudes are its slots, and the slot's number
is in the register `inner`. Users keep counts that were measured in this layout, so it must stay.
"""

import math
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from .. import Params
from ..schemes import Scheme
from ..schemes._numbers import Indices
from ._limits import NOISE

Shape = tuple[int, ...]

# So many nodes at each end show the lattice. The first and the last node wrap round on every axis.
_SAMPLE = 2048


class Lattice:
    """Nodes are numbered as NumPy numbers an array of this shape."""

    def __init__(self, shape: Shape) -> None:
        self.shape, self.nodes = shape, math.prod(shape)
        self.widths = [(size - 1).bit_length() for size in shape]
        self.qubits = max(1, sum(self.widths))

    @cached_property
    def values(self) -> Indices:
        """Of the register `node`, for each node."""
        places = np.unravel_index(np.arange(self.nodes), self.shape)
        return np.ravel_multi_index(places, [1 << width for width in self.widths])

    def wires(self, first: int) -> list[range]:
        """Of each axis, for a register that starts at this qubit."""
        starts = [first + sum(self.widths[axis + 1 :]) for axis in range(len(self.shape))]
        return [range(at, at + width) for at, width in zip(starts, self.widths, strict=True)]

    def displacements(self, sources: Indices, targets: Indices) -> Indices:
        """Each is the node that the same move reaches from node 0."""
        ends = (np.array(np.unravel_index(nodes, self.shape)) for nodes in (targets, sources))
        return np.asarray(np.ravel_multi_index(tuple(np.subtract(*ends)), self.shape, mode="wrap"))


def lattice_of(walk: Params | Scheme) -> Lattice:
    """Splits an axis in two, for as long as that leaves the steps fewer distinct displacements."""
    ring = Lattice((walk.nodes,))
    if isinstance(walk, Params):
        return ring
    sources, targets = _sample_of_links(walk)

    def count(lattice: Lattice) -> int:
        return len(np.unique(lattice.displacements(sources, targets)))

    best = ring
    while (finer := min([best, *map(Lattice, _splits(best.shape))], key=count)) is not best:
        best = finer
    # On a graph that is no lattice, a split may save a displacement by chance.
    is_regular = 2 * len(sources) > count(best) * len(np.unique(sources))
    return best if is_regular else ring


def slots_of(scheme: Scheme) -> Indices:
    """Each amplitude's place among those of its node."""
    nodes = scheme.node_of
    order = np.argsort(nodes, kind="stable")
    slots = np.empty(len(nodes), np.int64)
    slots[order] = np.arange(len(nodes)) - np.searchsorted(nodes[order], nodes[order])
    return slots


def _sample_of_links(scheme: Scheme) -> tuple[Indices, Indices]:
    node_of, nodes, links = scheme.node_of, scheme.nodes, []
    is_sampled = np.minimum(node_of, nodes - 1 - node_of) < _SAMPLE
    for step in scheme.steps:
        rows, columns, values = step.nonzeros()
        kept = is_sampled[columns] & (abs(values) > NOISE)
        links.append(node_of[columns[kept]] * nodes + node_of[rows[kept]])
    return np.divmod(np.unique(np.concatenate(links)), nodes)


def _splits(shape: Shape) -> Iterator[Shape]:
    for axis, size in enumerate(shape):
        candidates = np.arange(2, size // 2 + 1)
        for factor in candidates[size % candidates == 0].tolist():
            yield (*shape[:axis], factor, size // factor, *shape[axis + 1 :])
