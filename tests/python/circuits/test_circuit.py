"""A circuit's probabilities are those of the hash's own kernel, and its gates are few."""

import pickle

import numpy as np
import pytest
import qhfm_rs as qhfm
import walks
from qhfm_rs import circuits, schemes
from qhfm_rs.schemes import Scheme, coin, coins, grover, identity, kron, permutation, shift
from support import FIXTURES, optional
from walks import circulant, dense, graph_move, own_coins, real_coins, ring_move, same_coins

SIXTEEN = b"Sixteen bytes..."


@pytest.fixture(autouse=True)
def qiskit():
    return optional("qiskit")


def simulated(circuit):
    (node,) = (register for register in circuit.qregs if register.name == "node")
    state = optional("qiskit.quantum_info").Statevector(circuit)
    return state.probabilities([circuit.find_bit(qubit).index for qubit in node])


def assert_agrees(hash, data=b"", bits=None):
    circuit = circuits.circuit(hash, data, bits=bits)
    expected = walks.by_value(circuit, walks.probabilities(hash, data, bits or ""))
    np.testing.assert_allclose(simulated(circuit), expected, rtol=0, atol=1e-11)
    return circuit


def count_cx(hash, data):
    circuit, basis = circuits.circuit(hash, data), ["cx", "rz", "sx", "x"]
    native = optional("qiskit").transpile(circuit, basis_gates=basis, optimization_level=1)
    return native.count_ops().get("cx", 0)


def cx_a_bit(hash):
    return (count_cx(hash, b"\x35\xca") - count_cx(hash, b"")) / 16


@pytest.mark.parametrize("name", [*qhfm.INSTANCES, *schemes.INSTANCES])
def test_every_instance(name):
    # Long enough to get round the ring.
    assert_agrees(name, b"Seven b")
    assert_agrees(name, bits="101")
    assert_agrees(name)


@pytest.mark.parametrize("nodes", [3, 5, 9, 19, 65, 1025])
def test_custom_parameters(nodes):
    params = qhfm.Params(nodes=nodes, theta0=0.3, theta1=1.5, alpha=1e-9, digits=3)
    circuit = assert_agrees(params, b"a" * (1 if nodes > 99 else 9))
    unused = 2 ** (nodes - 1).bit_length() - nodes
    assert circuit.metadata == {"nodes": [*range(nodes), *[None] * unused]}


@pytest.mark.parametrize("nodes", [*range(1, 21), 24, 28, 32, 34])
def test_rings_of_every_size(nodes):
    rng = np.random.default_rng(nodes)
    # Far moves reach every node in a few steps.
    steps = [shift(nodes, [1, -4]) @ same_coins(rng, nodes, 2), shift(nodes, [5, 2])]
    steps[1] @= kron(identity(nodes), coin(0.5))
    start = schemes.state(nodes, [0.6, 0.8j], node=nodes // 3)
    circuit = assert_agrees(Scheme(steps, start, nodes), b"\xd3\x96")
    assert circuit.metadata["nodes"][:nodes] == list(range(nodes))
    assert_agrees(schemes.ring(nodes=nodes), b"abc")
    assert_agrees(schemes.broken_line(nodes=nodes), b"ab")


SHAPES = [
    [same_coins, ring_move],
    [ring_move, same_coins],
    [same_coins, ring_move, same_coins, ring_move, same_coins],
    [circulant],
    [own_coins, ring_move],
    [own_coins, ring_move, own_coins],
    [own_coins, ring_move, own_coins, ring_move],
    [own_coins, graph_move],
    [graph_move, own_coins],
    [graph_move, own_coins, graph_move],
    [own_coins, graph_move, own_coins],
    [dense],
]


@pytest.mark.parametrize("layers", SHAPES, ids=lambda ways: "-".join(way.__name__ for way in ways))
@pytest.mark.parametrize("seed", range(6))
def test_random_walks(layers, seed):
    rng = np.random.default_rng([seed, SHAPES.index(layers)])
    slots = seed % 4 + 1
    nodes = int(rng.integers(2, 14 if slots < 3 else 8))
    steps = [walks.product(rng, nodes, slots, layers) for _ in range(rng.choice([2, 4]))]
    start = walks.any_coin(rng, nodes * slots)[0]
    assert_agrees(Scheme(steps, start, nodes), bits="".join(rng.choice(["0", "1"], 5)))


@pytest.mark.parametrize("seed", range(8))
def test_nodes_of_different_sizes_in_any_order(seed):
    rng = np.random.default_rng(seed)
    degrees = rng.integers(1, 5, rng.integers(2, 7))
    order = permutation(rng.permutation(size := degrees.sum()))
    back = order.toarray().T

    def toss():
        return coins(walks.any_coin(rng, degree) for degree in degrees)

    move = permutation(rng.permutation(size))
    steps = [order @ step @ back for step in (move @ toss(), toss() @ move @ toss())]
    node_of = (order @ np.arange(len(degrees)).repeat(degrees)).astype(int)
    assert_agrees(Scheme(steps, walks.unitary(rng, size)[0], node_of), bits="0110")


@pytest.mark.parametrize("shape", [(3, 5), (6, 4), (3, 3, 3), (2, 2, 2)])
@pytest.mark.parametrize("toss", [same_coins, own_coins])
def test_tori(shape, toss):
    rng, nodes = np.random.default_rng(shape), int(np.prod(shape))
    grid, step = np.arange(2 * nodes).reshape(*shape, 2), identity(2 * nodes)
    for axis in range(len(shape)):
        targets = np.stack([np.roll(grid[..., 0], -1, axis), np.roll(grid[..., 1], 1, axis)], -1)
        step = permutation(targets.ravel()) @ toss(rng, nodes, 2) @ step
    start = schemes.state(nodes, [0.6, 0.8], node=nodes - 2)
    assert_agrees(Scheme([step, step @ toss(rng, nodes, 2)], start, nodes), bits="0100")


def test_a_torus_keeps_the_values_of_its_nodes():
    """Counts that users have kept depend on them."""
    expected = [5 * x + y if x < 5 and y < 5 else None for x in range(8) for y in range(8)]
    for name in ("torus-200", "two_particles-125"):
        assert circuits.circuit(name).metadata["nodes"] == expected


def test_a_graph_that_is_no_lattice_wastes_no_qubit():
    for seed in range(10):
        rng = np.random.default_rng(seed)
        scheme = walks.scheme_of([graph_move(rng, 30, 1)] * 2, 30)
        assert circuits.circuit(scheme).metadata["nodes"] == [*range(30), None, None]


def test_unpickled_schemes_and_memories_of_other_lengths():
    assert_agrees(pickle.loads(pickle.dumps(schemes.lively(nodes=7))), b"ab")
    assert_agrees(schemes.memory(nodes=7, lengths=(3, 2)), b"abcd")
    stored = pickle.loads((FIXTURES / "v1-scheme.pickle").read_bytes())
    assert [assert_agrees(each, b"a") for each in stored if isinstance(each, Scheme)]


def test_qhfm_with_an_angle_for_each_node():
    plain = schemes.memory(nodes=5)
    tosses = coins(kron(identity(4), coin(0.2 * node)) for node in range(5))
    scheme = Scheme([step @ tosses for step in plain.steps], plain.start, 5)
    assert_agrees(scheme, b"ab")
    assert cx_a_bit(scheme) < 150


@pytest.mark.parametrize("size", [4, 8])
@pytest.mark.parametrize("distance", [1e-4, 1e-6, 1e-8])
def test_a_coin_near_a_simpler_one_is_not_taken_for_it(size, distance):
    rng = np.random.default_rng(size)
    for _ in range(3):
        basis = walks.unitary(rng, size)
        near = basis * np.exp(1j * distance * rng.normal(size=size)) @ basis.T.conj()
        assert_agrees(Scheme([near, near], walks.unitary(rng, size)[0], size), bits="0")


def test_steps_that_are_only_just_unitary():
    rng = np.random.default_rng(0)
    steps = [walks.unitary(rng, 8) + 1e-12 * rng.normal(size=(8, 8)) for _ in range(2)]
    assert assert_agrees(walks.scheme_of(steps, 1), bits="01").count_ops()["cx"] <= 2 * 20


def test_a_frame_comes_off_before_the_qubits_of_its_mask_change():
    from qhfm_rs.circuits._compiler.frames import Frames, Placer
    from qhfm_rs.circuits._compiler.parts import Part
    from qhfm_rs.circuits._synthesis.gates import Gate

    placer, gates = Placer(Frames((0,), (0b10,))), [Gate("x", (1,)), Gate("h", (0,))]
    placer.place(Part("", gates))
    assert placer.gates == [Gate("cx", (1, 0)), *gates]


def test_256_steps_and_any_buffer():
    steps = [shift(3, [1, -1]) @ kron(identity(3), coin(theta / 200)) for theta in range(256)]
    assert_agrees(walks.scheme_of(steps, 3), bits="100000011")
    assert_agrees(walks.scheme_of(steps, 3), np.arange(300, 308, dtype=">u2"))


@pytest.mark.parametrize(
    ("name", "qubits", "a_bit", "in_all"),
    [
        ("qhfm-120", 7, 4, 700),
        ("qhfm-136", 8, 5, 850),
        ("qhfm-200", 8, 5, 1050),
        ("qhfm-264", 9, 6, 1250),
        ("qhfm-296", 9, 6, 2100),
        ("memory-264", 9, 6, 1250),
        ("ring-221", 6, 4, 720),
    ],
)
def test_the_gates_of_the_instances(name, qubits, a_bit, in_all):
    whole = count_cx(name, SIXTEEN)
    assert circuits.circuit(name).num_qubits == qubits and whole <= in_all
    assert count_cx(name, SIXTEEN * 2) - whole == pytest.approx(128 * a_bit, abs=2)


@pytest.mark.parametrize("nodes", [3, 4, 5, 7, 12, 17, 31, 32, 33, 50])
def test_a_users_ring_costs_two_cx_for_each_qubit(nodes):
    rng = np.random.default_rng(nodes)
    steps = [shift(nodes, [1, -1]) @ kron(identity(nodes), walks.unitary(rng, 2)) for _ in "01"]
    scheme = walks.scheme_of([step.toarray() for step in steps], nodes)
    assert cx_a_bit(scheme) <= 2 * (nodes - 1).bit_length()


def plain_move(rng, nodes, slots):
    return shift(nodes, [1, -1])


@pytest.mark.parametrize(
    ("layers", "most"),
    [
        ([real_coins, plain_move], 160),
        ([plain_move, real_coins], 160),
        ([real_coins, plain_move] * 2, 450),
        ([real_coins, graph_move], 500),
        ([graph_move, real_coins, graph_move], 900),
        ([real_coins, graph_move, real_coins], 900),
        ([circulant], 130),
    ],
)
def test_structure_is_kept_where_a_dense_step_costs_1783(layers, most):
    rng = np.random.default_rng(0)
    scheme = walks.scheme_of([walks.product(rng, 31, 2, layers)] * 2, 31)
    assert count_cx(scheme, b"a") - count_cx(scheme, b"") <= 8 * most


@pytest.mark.parametrize(
    ("name", "most"),
    [("broken_line-296", 460), ("torus-200", 12), ("swapped_coins-264", 11), ("johnson-195", 135)],
)
def test_the_structure_of_the_families_is_found(name, most):
    assert cx_a_bit(name) <= most


def test_only_the_nodes_are_measured():
    assert not circuits.circuit("qhfm-120").cregs
    circuit = circuits.circuit("qhfm-120", b"a", measure=True)
    pairs = [(each.qubits[0], each.clbits[0]) for each in circuit.get_instructions("measure")]
    assert pairs == list(zip(circuit.qregs[1], circuit.clbits, strict=True))


def test_a_circuit_is_the_callers_own():
    before = circuits.circuit("qhfm-120", b"a").copy()
    changed = circuits.circuit("qhfm-120", b"a")
    changed.metadata["nodes"].clear()
    changed.data.clear()
    after = circuits.circuit("qhfm-120", b"a")
    assert after == before and len(after.metadata["nodes"]) == 16


@pytest.mark.parametrize(
    ("error", "words", "arguments"),
    [
        (ValueError, "'sha256' is no quantum walk.* ring-221", {"hash": "sha256"}),
        (ValueError, "unknown instance", {"hash": "qhfm-1"}),
        (TypeError, "a Params or a Scheme, not builtin_function", {"hash": len}),
        (TypeError, "str", {"data": "abc"}),
        (TypeError, "int", {"data": 5}),
        (TypeError, "references", {"data": np.array([None])}),
        (TypeError, "not both", {"data": b"a", "bits": "1"}),
        (TypeError, "bits must be a str", {"bits": [1]}),
        (ValueError, "only '0' and '1'", {"bits": "012"}),
        (ValueError, "limit of 4,194,304 gates", {"data": bytes(60_000)}),
        (ValueError, "limit of 4,194,304 gates", {"data": bytes(10**7)}),
    ],
)
def test_what_is_refused(error, words, arguments):
    with pytest.raises(error, match=words):
        circuits.circuit(**{"hash": "qhfm-120"} | arguments)


def test_too_many_qubits_are_refused():
    # One node has half the amplitudes.
    nodes = np.maximum(np.arange(4096) - 2047, 0)
    with pytest.raises(ValueError, match="needs 23 qubits, and the limit is 20"):
        circuits.circuit(Scheme([identity(4096)] * 2, np.eye(1, 4096), nodes))


def test_a_step_that_is_too_long_is_refused_before_it_is_made(monkeypatch):
    monkeypatch.setattr("qhfm_rs.circuits._synthesis.unitaries.qs_decomposition", None)
    scheme = walks.scheme_of([walks.unitary(np.random.default_rng(0), 256), grover(256)], 256)
    with pytest.raises(ValueError, match="limit of 4,194,304 gates"):
        circuits.circuit(scheme, SIXTEEN * 9)
