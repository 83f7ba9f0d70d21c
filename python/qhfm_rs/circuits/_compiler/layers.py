"""Finds the coins and moves that a step on a lattice is a product of.

A step is a sum of bands: for each displacement, a block for each node that the walker arrives at.

    until each slot leaves with one displacement, which makes the step a move and then a coin:
        if each slot arrives with one displacement, the last layer is that move
        if not, then along some axis the furthest band forward and the furthest band back arrive
            in orthogonal states, as the step is unitary. The last layers are a move of some slots
            forward, and a coin that turns those slots into the forward states
        undo those layers, which brings the bands closer together
"""

from typing import NamedTuple

import numpy as np

from .._limits import MAX_ENTRIES, NOISE
from .._synthesis.gates import Array
from .matrices import Bands

# Beyond these, a step is cheaper as one on a graph.
_MAX_LAYERS, _MAX_BANDS = 32, 128


class Coins(NamedTuple):
    """One for each node, or one for them all."""

    matrices: Array


class Move(NamedTuple):
    """A row for each slot, and a column for each axis."""

    distances: Array


# A displacement -> its blocks, with an axis for each of the lattice's. Where all nodes are alike,
# those axes have the length 1.
_Blocks = dict[tuple[int, ...], Array]


def layers_of(bands: Bands) -> list[Coins | Move] | None:
    """The first layer comes first. It is None for a step that is no such product."""
    if (blocks := _blocks_of(bands)) is None:
        return None
    layers: list[Coins | Move] = []
    while (first := _one_move(blocks, -1)) is None:
        if (move := _one_move(blocks, -2)) is not None:
            blocks, layers = _moved_back(blocks, move), [move, *layers]
        elif len(layers) < _MAX_LAYERS and (peeled := _peeled(blocks)):
            blocks, layers = peeled[0], [*peeled[1], *layers]
        else:
            return None
    if layers and (first.distances == first.distances[0]).all():  # The next move can take it on.
        blocks, layers[0] = _moved_back(blocks, first), Move(layers[0][0] + first.distances)
        first = Move(0 * first.distances)
    return [first, _coins(np.sum(list(blocks.values()), 0)), *layers]


def _blocks_of(bands: Bands) -> _Blocks | None:
    shape, slots = np.array(bands.lattice.shape), bands.slots
    sites = np.ones_like(shape) if bands.is_uniform else shape
    kinds, kind_of = np.unique(np.append(0, bands.displacements), return_inverse=True)
    if (
        len(kinds) > max(_MAX_BANDS, slots + 1)
        or len(kinds) * sites.prod() * slots**2 > MAX_ENTRIES
    ):
        return None
    values = bands.values if bands.values.imag.any() else bands.values.real
    blocks = np.zeros((len(kinds), sites.prod(), slots, slots), values.dtype)
    # A slot that a node lacks stays where it is, which keeps every layer unitary.
    blocks[0] = np.eye(slots)
    blocks[0, bands.nodes, bands.rows, bands.rows] = 0
    blocks[kind_of[1:], bands.nodes, bands.rows, bands.columns] = values
    shortest = (np.transpose(np.unravel_index(kinds, shape.tolist())) + shape // 2) % shape
    keys = map(tuple, (shortest - shape // 2).tolist())
    found = zip(keys, blocks.reshape(-1, *sites, slots, slots), strict=True)
    return {key: block for key, block in found if block.any()}


def _one_move(blocks: _Blocks, side: int) -> Move | None:
    """If each row (side -2) or each column (side -1) has all its entries in one band."""
    stacked = np.moveaxis(np.array(list(blocks.values())), side, 1)
    is_in_band = abs(stacked).reshape(*stacked.shape[:2], -1).max(2) > NOISE
    if (is_in_band.sum(0) != 1).any():
        return None
    return Move(np.array(list(blocks))[is_in_band.argmax(0)])


def _peeled(blocks: _Blocks) -> tuple[_Blocks, list[Coins | Move]] | None:
    for axis, along in enumerate(np.transpose(list(blocks))):
        if len(reached := np.unique(along)) == 1:
            continue
        back, forward = (_arrivals(blocks, axis, end) for end in reached[[0, -1]])
        weights, coins = np.linalg.eigh(back - forward)
        # With each column's largest entry positive, a coin that is not needed is the identity.
        largest = np.take_along_axis(coins, abs(coins).argmax(-2, keepdims=True), -2)
        coins = coins * (abs(largest) / largest)
        move = Move(np.zeros((coins.shape[-1], len(coins.shape) - 2), np.int64))
        moving = max(1, (weights < -NOISE).sum(-1).max())
        move.distances[:moving, axis] = np.diff(reached)[[0, -1]].min()
        inverses = coins.conj().swapaxes(-1, -2)
        rest = _moved_back({key: inverses @ block for key, block in blocks.items()}, move)
        if np.ptp([key[axis] for key in rest]) < np.ptp(reached):
            return rest, [move, _coins(coins)]
    return None


def _arrivals(blocks: _Blocks, axis: int, distance: int) -> Array:
    """For each node, a matrix whose range is the states that arrive from this far."""
    bands = np.concatenate([block for key, block in blocks.items() if key[axis] == distance], -1)
    return np.asarray(bands @ bands.conj().swapaxes(-1, -2) / abs(bands).max() ** 2)


def _moved_back(blocks: _Blocks, move: Move) -> _Blocks:
    moved: _Blocks = {}
    for key, block in blocks.items():
        for slot, distance in enumerate(move.distances):
            if abs(row := block[..., slot, :]).max() > NOISE:
                if (rest := tuple((key - distance).tolist())) not in moved:
                    moved[rest] = np.zeros_like(block)
                moved[rest][..., slot, :] = np.roll(row, -distance, range(len(distance)))
    return moved


def _coins(blocks: Array) -> Coins:
    matrices = blocks.reshape(-1, *blocks.shape[-2:])
    return Coins(matrices[:1] if abs(matrices - matrices[0]).max() < NOISE else matrices)
