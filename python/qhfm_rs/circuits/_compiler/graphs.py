"""Takes the first layer of coins off a step on any graph, such as one with two tosses.

group the rows by the nodes that they draw on
after a toss, each slot of a node leaves for one group. So the node's columns of the step,
    weighted by group, have the coin's rows for their singular vectors
"""

import numpy as np
from scipy.sparse import bsr_array, coo_array

from ...schemes._numbers import Entries
from .._limits import MAX_ENTRIES, NOISE
from .._synthesis.gates import Array


def without_first_coins(step: Entries, inner: int) -> tuple[Array, Entries] | None:
    """A coin for each value of `node`, and the rest of the step, if that is sparser than it."""
    size, rows, columns, values = step
    width, nodes = 1 << inner, size >> inner
    # A link is a row with a node that it draws on.
    links, link_of = np.unique(rows * nodes + (columns >> inner), return_inverse=True)
    if not inner or max(len(links), nodes) * width**2 > MAX_ENTRIES:
        return None
    row_of, node_of = np.divmod(links, nodes)
    vectors = np.zeros((len(links), width), complex)
    vectors[link_of, columns % width] = values
    group_of = np.unique(np.bincount(row_of, np.sin(1 + node_of))[row_of], return_inverse=True)[1]
    groups, rank_of = np.unique(node_of * len(links) + group_of, return_inverse=True)
    weights = 1 + rank_of - np.searchsorted(groups, node_of * len(links))
    squares = np.zeros((nodes, width, width), complex)
    np.add.at(squares, node_of, np.einsum("l,li,lj->lij", weights, vectors.conj(), vectors))
    # The sign puts the unused slots last, where they were.
    inverses = np.linalg.eigh(-squares)[1]
    undoing = bsr_array((inverses, np.arange(nodes), np.arange(nodes + 1)), (size, size))
    rest = coo_array(coo_array((values, (rows, columns)), (size, size)) @ undoing)
    kept = abs(rest.data) > 10 * NOISE
    if kept.sum() >= len(values):
        return None
    rows, columns = (index[kept].astype(np.int64) for index in (rest.row, rest.col))
    return inverses.conj().swapaxes(1, 2), Entries(size, rows, columns, rest.data[kept])
