"""SciPy's products, and the operators and states of QuTiP and Qiskit."""

import numpy as np
import pytest
from qhfm_rs import schemes
from qhfm_rs.schemes import Operator, Scheme, Steps
from support import optional


@pytest.mark.parametrize("kind", ["csr", "csc", "coo", "bsr", "dia", "dok", "lil"])
def test_scipy_leaves_its_product_to_an_operator(kind):
    sparse = optional("scipy.sparse")
    left, right = np.roll(np.diag([1, 2, 3]), 1, axis=0), schemes.grover(3)
    for make in (getattr(sparse, f"{kind}_{suffix}") for suffix in ("array", "matrix")):
        product = make(left) @ right
        assert isinstance(product, Operator) and np.array_equal(product, left @ right.toarray())
    assert np.array_equal(sparse.csr_array(right).toarray(), right.toarray())


def test_that_product_makes_no_dense_matrix():
    identity = optional("scipy.sparse").identity(10**5, format="csr")
    assert (identity @ schemes.shift(10**5, [1])).nonzeros()[1][:2].tolist() == [10**5 - 1, 0]


@pytest.mark.parametrize("storage", ["dense", "csr", "dia"])
@pytest.mark.filterwarnings("ignore:matplotlib not found")
def test_qutips_operators_and_kets(storage):
    qutip = optional("qutip")
    turn = qutip.sigmay().to(storage)
    ket = qutip.Qobj([[0.6], [0.8j]]).to(storage)
    assert Steps([turn]).apply([0], ket).tolist() == [0.8, 0.6j]
    assert Scheme([turn, turn], ket, 2).probabilities(bits="1").tolist() == [0.8 * 0.8, 0.6 * 0.6]
    assert np.array_equal(turn @ schemes.coin(0), [[0, 1j], [1j, 0]])
    with pytest.raises(ValueError, match="start is a bra"):
        Scheme([turn, turn], ket.dag(), 2)


def test_qutips_smallest_entries_are_kept_and_its_sparse_ones_stay_sparse():
    qutip = optional("qutip")
    assert Operator(qutip.Qobj(np.array([[1, 1e-20], [0, 1]]))).toarray()[0, 1] == 1e-20
    assert len(Operator(qutip.qeye(10**5)).nonzeros()[0]) == 10**5


def test_qiskits_operators_and_states_and_how_to_convert_a_circuit():
    circuit, info = optional("qiskit").QuantumCircuit(2), optional("qiskit.quantum_info")
    circuit.x(0)
    step, start = info.Operator(circuit), info.Statevector(circuit)
    assert Scheme([step, step], start, 4).probabilities(bits="1").tolist() == [1, 0, 0, 0]
    assert (Operator(step) @ start).tolist() == [1, 0, 0, 0]
    for refused in [
        lambda: Scheme([step, circuit], start, 4),
        lambda: Scheme([step, step], circuit, 4),
        lambda: Steps([circuit]),
        lambda: Operator(step) @ circuit,
        lambda: schemes.kron(step, circuit),
    ]:
        with pytest.raises(TypeError, match=r"is a circuit.*quantum_info\.Operator\(circuit\)"):
            refused()
