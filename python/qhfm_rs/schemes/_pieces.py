"""Coins, shifts and starts whose entries no library's rounding decides."""

import math
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _native
from .._native import cos_sin
from ._integers import count, integers, listed
from ._numbers import Entries, in_default_mode, joined, vector
from ._operator import Matrix, Operator, entries_of, from_entries


@in_default_mode
def root_of_unity(power: int, order: int) -> complex:
    """exp(2 pi i power / order), to a few units in the last place, and the same everywhere."""
    order = count("order", order)
    quarters, rest = divmod(4 * (count("power", power, -(1 << 62)) % order), order)
    # From the nearer axis, so that the roots have the symmetries of the exact ones.
    cos, sin = cos_sin(min(rest, order - rest) * math.pi / (2 * order))
    if 2 * rest > order:
        cos, sin = sin, cos
    return complex(*[(cos, sin), (-sin, cos), (-cos, -sin), (sin, -cos)][quarters])


def coin(theta: float) -> Operator:
    """QHFM's coin, [[cos, sin], [sin, -cos]], for an angle from 0 to pi/2. pi/4 is Hadamard's."""
    cos, sin = cos_sin(theta)
    return Operator([[cos, sin], [sin, -cos]])


@in_default_mode
def grover(size: int) -> Operator:
    """Grover's coin: 2 / size everywhere, less 1 on the diagonal."""
    size = _dense_size(size)
    return Operator(np.where(np.eye(size, dtype=bool), (2 - size) / size, 2 / size))


@in_default_mode
def fourier(size: int) -> Operator:
    """Fourier's coin: root_of_unity(j * k, size) / sqrt(size) in row j and column k."""
    size = _dense_size(size)
    roots, scale = [root_of_unity(power, size) for power in range(size)], math.sqrt(size)
    scaled = np.array([complex(root.real / scale, root.imag / scale) for root in roots])
    return Operator(scaled[np.outer(np.arange(size), np.arange(size)) % size])


@in_default_mode
def coins(matrices: Iterable[Matrix]) -> Operator:
    """A coin of its own at each node: the matrices along the diagonal. Their sizes may differ."""
    if not isinstance(matrices, Iterable):
        raise TypeError(f"coins takes a matrix for each node, not one {type(matrices).__name__}")
    blocks, size, nonzeros = [], 0, 0
    for node, matrix in enumerate(matrices):
        own_size, rows, columns, values = entries_of(f"matrices[{node}]", matrix)
        blocks.append((rows + size, columns + size, values))
        size, nonzeros = size + own_size, nonzeros + len(values)
        _native.check_limits(amplitudes=size, nonzeros=nonzeros)
    if not blocks:
        raise ValueError("coins takes a matrix for each node, and got none")
    return from_entries(joined(size, blocks))


def _dense_size(size: int) -> int:
    size = count("size", size)
    _native.check_limits(amplitudes=size)
    _native.check_limits(nonzeros=size * size)
    return size


def identity(size: int) -> Operator:
    """The matrix that changes nothing."""
    return shift(count("size", size), [0])


@in_default_mode
def permutation(targets: Iterable[int]) -> Operator:
    """The matrix that takes amplitude i to targets[i]."""
    rows = integers("targets", listed(targets))
    _native.check_limits(amplitudes=len(rows))
    columns = np.arange(len(rows), dtype=np.int64)
    arrivals = np.bincount(rows[(rows >= 0) & (rows < len(rows))], minlength=len(rows))
    if len(missing := np.flatnonzero(arrivals == 0)):
        raise ValueError(f"targets must hold 0 to {len(rows) - 1} once each, and lack {missing[0]}")
    return from_entries(Entries(len(rows), rows, columns, np.ones(len(rows), np.complex128)))


def shift(nodes: int, moves: Sequence[int]) -> Operator:
    """On a ring, takes each node's amplitude j on by moves[j] nodes: [1, -1] is the usual shift."""
    nodes = count("nodes", nodes)
    _native.check_limits(amplitudes=nodes)
    distances = integers("moves", moves, modulo=nodes)
    width = len(distances)
    _native.check_limits(amplitudes=nodes * width)
    arrivals = np.add.outer(np.arange(nodes), distances) % nodes
    return permutation((arrivals * width + np.arange(width)).ravel())


@in_default_mode
def state(nodes: int, amplitudes: ArrayLike, node: int = 0) -> NDArray[np.complex128]:
    """The start of a walker that is at one node, with these amplitudes there."""
    nodes, given = count("nodes", nodes), vector("amplitudes", amplitudes)
    _native.check_limits(amplitudes=nodes * len(given))
    if (node := count("node", node, 0)) >= nodes:
        raise ValueError(f"node must be below {nodes}, not {node}")
    start = np.zeros((nodes, len(given)), np.complex128)
    start[node] = given
    return start.ravel()
