"""Random walks of every shape, and what a circuit for one must give."""

import numpy as np
import qhfm_rs as qhfm
from qhfm_rs import schemes
from qhfm_rs.schemes import Operator, Scheme, coin, coins, identity, kron, permutation, shift


def unitary(rng, size):
    return np.linalg.qr(rng.normal(size=(size, size, 2)) @ [1, 1j])[0]


def any_coin(rng, size):
    """Complex, real, a permutation with phases, or nearly the identity."""
    kind = rng.integers(4)
    if kind == 0:
        return unitary(rng, size)
    if kind == 1:
        return np.linalg.qr(rng.normal(size=(size, size)))[0]
    if kind == 2:
        return np.eye(size)[rng.permutation(size)] * 1j ** rng.integers(4, size=size)
    basis = unitary(rng, size)
    return basis * np.exp(1j * 10.0 ** -rng.integers(4, 9) * rng.normal(size=size)) @ basis.T.conj()


def same_coins(rng, nodes, slots):
    return kron(identity(nodes), any_coin(rng, slots))


def own_coins(rng, nodes, slots):
    return coins(any_coin(rng, slots) for _ in range(nodes))


def real_coins(rng, nodes, slots=2):
    return coins(map(coin, rng.uniform(0.1, 1.5, nodes)))


def ring_move(rng, nodes, slots):
    return shift(nodes, rng.integers(-3, 4, slots))


def graph_move(rng, nodes, slots):
    return permutation(rng.permutation(nodes * slots))


def circulant(rng, nodes, slots):
    """Alike at every node, and dense."""
    modes = kron(schemes.fourier(nodes), identity(slots)).toarray()
    return Operator(modes @ own_coins(rng, nodes, slots).toarray() @ modes.T.conj())


def dense(rng, nodes, slots):
    return Operator(any_coin(rng, nodes * slots))


def product(rng, nodes, slots, layers):
    """The first layer is applied first."""
    step = identity(nodes * slots)
    for layer in layers:
        step = layer(rng, nodes, slots) @ step
    return step


def scheme_of(steps, nodes):
    return Scheme(steps, np.eye(Operator(steps[0]).shape[0])[0], nodes)


def probabilities(hash, data=b"", bits=""):
    hash = schemes.INSTANCES.get(hash, hash)
    hasher = hash.new(data) if isinstance(hash, Scheme) else qhfm.Hasher(data, hash)
    hasher.update_bits(bits)
    return hasher.probabilities()


def by_value(circuit, of_nodes):
    return [0 if node is None else of_nodes[node] for node in circuit.metadata["nodes"]]
