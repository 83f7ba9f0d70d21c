"""What a Scheme takes, gives and refuses. tests/schemes.rs has its arithmetic on each back end."""

import itertools
import math
import pickle
import random
import tracemalloc
from fractions import Fraction

import numpy as np
import pytest
import qhfm_rs as qhfm
import reference
from qhfm_rs import schemes
from qhfm_rs.schemes import Scheme
from support import FIXTURES, optional, python

COIN = np.array([[0.6, 0.8], [0.8, -0.6]])
TYPED = [[0.7071, 0.7071], [0.7071, -0.7071]]
SWAP = [[0, 1], [1, 0]]
ANGLES = [(0.7071067811865476,) * 2, (0.5, 0.8660254037844386)]
STEPS = [reference.step(15, bit, *pair) for bit, pair in enumerate(ANGLES)]
START = np.eye(120)[2:4].sum(axis=0) * ANGLES[0][0]
MESSAGE = random.Random(2).randbytes(4000)

FORMS = {
    "as it is": lambda matrix: matrix,
    "by columns": np.asfortranarray,
    "strided": lambda matrix: np.repeat(matrix[::-1], 2, axis=1)[::-1, ::2],
    "big-endian": lambda matrix: matrix.astype(">f8"),
    "complex": lambda matrix: matrix.astype(complex),
    "long": lambda matrix: matrix.astype(np.longdouble),
    "negative zeros": lambda matrix: np.where(matrix == 0, -0.0, matrix),
    "lists": np.ndarray.tolist,
    "a list of arrays": list,
    "memoryview": memoryview,
    "fractions": lambda matrix: [[Fraction(entry) for entry in row] for row in matrix.tolist()],
    "Operator": schemes.Operator,
}


@pytest.mark.parametrize("form", FORMS)
def test_qhfms_matrices_in_any_form_give_qhfm(form):
    scheme = Scheme(map(FORMS[form], STEPS), START, 15, bits_per_node=13)
    tuned = qhfm.Hasher(MESSAGE, "qhfm-195")
    assert scheme.probabilities(MESSAGE).tobytes() == tuned.probabilities().tobytes()
    assert (scheme.hexdigest(MESSAGE), scheme.digest_size) == (tuned.hexdigest(), 25)


@pytest.mark.parametrize("kind", ["csr", "csc", "coo", "bsr", "dia", "dok", "lil"])
def test_scipys_forms(kind):
    sparse = optional("scipy.sparse")
    for suffix in ("array", "matrix"):
        steps = [getattr(sparse, f"{kind}_{suffix}")(step) for step in STEPS]
        scheme = Scheme(steps, sparse.csr_array(START[:, None]), 15)
        assert scheme.digest(MESSAGE) == qhfm.digest(MESSAGE, "qhfm-120")


def test_repeated_entries_add_up_and_the_matrix_is_left_alone():
    sparse = optional("scipy.sparse")
    halves = sparse.coo_array(([0.5, 1, 0.5, 0], ([0, 1, 0, 0], [1, 0, 1, 0])))
    assert Scheme([halves, COIN], [1, 0], 2).probabilities(bits="0").tolist() == [0, 1]
    assert halves.nnz == 4


def test_scipy_is_not_needed():
    code = "import sys; from qhfm_rs import schemes; schemes.torus(); print('scipy' in sys.modules)"
    assert python(code) == "False"


@pytest.mark.parametrize("graph", ["Cycle", "Complete", "Hypercube"])
def test_hiperwalks_evolution_goes_straight_in(graph):
    hiperwalk = optional("hiperwalk")
    graph = getattr(hiperwalk, graph)(5)
    walks = [hiperwalk.Coined(graph, coin=coin) for coin in ("grover", "fourier")]
    state = start = walks[0].ket(0)
    for bit in (bits := "1011001110"):
        (state,) = walks[int(bit)].simulate(range=(1, 2), state=state)
    scheme = Scheme([walk.get_evolution() for walk in walks], start, graph.number_of_vertices())
    expected = np.ravel(walks[0].probability_distribution(state[None]))
    assert scheme.probabilities(bits=bits) == pytest.approx(expected, abs=1e-14)


def test_groups_of_bits_and_nodes_of_any_graph():
    turns = [np.roll(np.eye(9), by, axis=0) for by in range(8)]
    scheme = Scheme(turns, np.eye(9)[0], [8 - index for index in range(9)])
    for bits, moved in [("", 0), ("100", 4), ("001", 1), ("0111", 7), ("01110", 7), ("11", 6)]:
        assert scheme.probabilities(bits=bits).argmax() == 8 - moved
    assert scheme.digest(b"\x2b") == scheme.digest(bits="001010110")
    uneven = Scheme([np.eye(3)] * 2, [0.6, 0.48j, 0.64], np.array([1, 0, 1], np.uint8))
    assert uneven.probabilities(b"") == pytest.approx([0.2304, 0.7696])


def test_batches():
    scheme, messages = Scheme(STEPS, START, 15), [MESSAGE[:size] for size in range(0, 999, 7)]
    for threads in (1, 2, None):
        assert scheme.hash_many(iter(messages), threads) == qhfm.hash_many(messages, "qhfm-120")
    eight = Scheme([np.roll(np.eye(9), by, axis=0) for by in range(8)], np.eye(9)[0], 9, digits=3)
    assert eight.hash_many(messages) == list(map(eight.digest, messages))


def test_pickles_keep_every_double():
    steps = np.linalg.qr(np.random.default_rng(1).normal(size=(4, 6, 6, 2)).view(complex)[..., 0])[
        0
    ]
    cut = {"bits_per_node": np.int64(32), "digits": 15, "rounding": "nearest", "name": "mine"}
    scheme = Scheme(steps, steps[0, 0], [0, 2, 1, 1, 0, 1], **cut)
    expected, steps[:] = scheme.probabilities(MESSAGE).tobytes(), 0
    copy = pickle.loads(pickle.dumps(scheme))
    assert (copy.probabilities(MESSAGE).tobytes(), copy.digest(b"a")) == (
        expected,
        scheme.digest(b"a"),
    )
    assert {name: getattr(copy, name) for name in cut} == cut and copy.digest_bits == 96


def test_the_first_format_of_pickle_opens():
    scheme, operator = pickle.loads((FIXTURES / "v1-scheme.pickle").read_bytes())
    assert (scheme.name, scheme.digest(MESSAGE)) == ("first", qhfm.digest(MESSAGE, "qhfm:nodes=3"))
    assert operator.toarray().tolist() == [[0, 1j], [0.5, 0]]
    with pytest.raises(ValueError, match="format version 2: upgrade"):
        scheme.__setstate__((2, *scheme.__getstate__()[1:]))


@pytest.mark.parametrize(
    ("error", "match", "arguments"),
    [
        (ValueError, r"steps\[1\] is not unitary.* by 1.92e-5", {"steps": [SWAP, TYPED]}),
        (ValueError, "columns 0 and 1 is off 0 by 9.60e-1", {"steps": [abs(COIN), SWAP]}),
        (ValueError, "not unitary", {"steps": [SWAP, [[0.6, 0.8j], [0.8j, -0.6]]]}),
        (ValueError, "not unitary", {"steps": [SWAP, COIN.astype(np.float32)]}),
        (ValueError, r"steps\[1\] has NaN", {"steps": [SWAP, [[1, 0], [0, math.nan]]]}),
        (ValueError, "start has NaN", {"start": [math.inf, 0]}),
        (ValueError, "norm of 1.* not 1.414", {"start": [1, 1]}),
        (ValueError, "start has 3 amplitudes", {"start": [1, 0, 0]}),
        (ValueError, "start must be a vector", {"start": COIN}),
        (ValueError, r"steps\[1\] is 3 by 3", {"steps": [SWAP, np.eye(3)]}),
        (ValueError, r"steps\[0\] must be a square", {"steps": COIN}),
        (ValueError, "different lengths", {"steps": [SWAP, [[1, 0], [1]]]}),
        (ValueError, "is masked", {"steps": [SWAP, np.ma.masked_equal(SWAP, 0)]}),
        (TypeError, "must hold numbers", {"steps": [SWAP, [["0", "1"], ["1", "0"]]]}),
        (TypeError, "must hold numbers", {"start": [1, None]}),
        (ValueError, "matrices, not 3", {"steps": [SWAP] * 3}),
        (ValueError, "matrices, not more", {"steps": itertools.repeat(SWAP)}),
        (ValueError, "1048576 amplitudes", {"steps": [np.broadcast_to(0.0, (2**20 + 1,) * 2)] * 2}),
        (ValueError, "4194304 nonzeros", {"steps": [np.broadcast_to(1.0, (10**6,) * 2)] * 2}),
        (ValueError, "shared equally by 3", {"nodes": 3}),
        (ValueError, "nodes must be", {"nodes": -1}),
        (ValueError, "node 0 has no amplitude", {"nodes": [1, 2]}),
        (ValueError, "no node -1", {"nodes": [0, -1]}),
        (ValueError, "of 1 amplitudes", {"nodes": [0]}),
        (TypeError, "nodes must be", {"nodes": [0.0, 1.0]}),
        (TypeError, "nodes must be", {"nodes": 2.0}),
        (ValueError, "digits must be", {"digits": 2}),
        (ValueError, "rounding must be", {"rounding": "up"}),
    ],
)  # fmt: skip
def test_refusals(error, match, arguments):
    with pytest.raises(error, match=match):
        Scheme(**{"steps": [SWAP, COIN], "start": [1, 0], "nodes": 2} | arguments)


def test_a_message_is_bytes_or_bits():
    scheme = Scheme([SWAP, COIN], [1, 0], 2)
    for error, call in [
        (TypeError, scheme.digest),
        (TypeError, lambda: scheme.digest(b"", bits="")),
        (TypeError, lambda: scheme.digest("01")),
        (TypeError, lambda: scheme.hash_many(b"ab")),
        (ValueError, lambda: scheme.digest(bits="012")),
    ]:
        with pytest.raises(error):
            call()


def test_one_slight_fault_in_a_large_matrix_is_found():
    sparse = optional("scipy.sparse")
    matrix = sparse.lil_array(sparse.eye(100_000))
    matrix[77_777, 5] = 1e-9
    tracemalloc.start()
    with pytest.raises(ValueError, match=r"columns 5 and 77777 is off 0 by 1.00e-9"):
        Scheme([matrix, matrix], np.eye(1, 100_000), 100)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 50e6


def test_its_steps_start_and_nodes_can_be_read_and_not_changed():
    steps, start = [1j * np.kron(COIN, SWAP), np.kron(SWAP, COIN)], [0.6, 0, 0.8j, 0]
    for nodes, node_of in [(2, [0, 0, 1, 1]), ([2, 0, 1, 0], [2, 0, 1, 0])]:
        scheme = Scheme(steps, start, nodes)
        assert np.array_equal([step.toarray() for step in scheme.steps], steps)
        assert (scheme.start.tolist(), scheme.node_of.tolist()) == (start, node_of)
        twin = Scheme(scheme.steps, scheme.start, scheme.node_of)
        rows, columns, values = scheme.steps[0].nonzeros()
        assert np.array_equal(np.nonzero(steps[0]), [rows, columns])
        assert np.array_equal(values, steps[0][rows, columns])
        values[:] = 0
        for name in ("start", "node_of"):
            with pytest.raises(ValueError, match="WRITEABLE"):
                getattr(scheme, name).flags.writeable = True
        with pytest.raises(AttributeError):
            scheme.steps = steps
        assert twin.digest(b"abc") == scheme.digest(b"abc") and scheme.steps[0].toarray().any()
