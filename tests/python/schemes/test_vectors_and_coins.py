"""An Operator times a vector, and a coin for each node."""

import itertools

import numpy as np
import pytest
from qhfm_rs import schemes
from qhfm_rs.schemes import Operator, Scheme, coin, coins, grover

MATRIX = np.array([[1, 2, 0], [0, 3j, 4], [5, 0, 6]])


def test_a_step_takes_the_start_on():
    scheme = schemes.INSTANCES["johnson-195"]
    state = scheme.steps[1] @ (scheme.steps[0] @ scheme.start)
    found = np.bincount(scheme.node_of, abs(state) ** 2)
    np.testing.assert_allclose(found, scheme.probabilities(bits="01"), rtol=0, atol=1e-15)


@pytest.mark.parametrize("matrix", [MATRIX, MATRIX.real])
@pytest.mark.parametrize("vector", [[1.0, 2, 3], (1.0, 2j, 3), np.array([1, 2, 3], complex)])
def test_a_vector_on_either_side_is_as_in_numpy(matrix, vector):
    operator, column, row = Operator(matrix), np.reshape(vector, (3, 1)), np.reshape(vector, (1, 3))
    for found, expected in [
        (operator @ vector, matrix @ vector),
        (vector @ operator, vector @ matrix),
        (operator @ column, matrix @ column),
        (row @ operator, row @ matrix),
    ]:
        assert (found.tolist(), found.dtype) == (expected.tolist(), expected.dtype)


def test_the_products_are_added_from_the_left():
    ones = Operator(np.ones((3, 3)))
    for vector, total in [([1e16, 1, -1e16], 0), ([1e16, -1e16, 1], 1)]:
        assert (ones @ vector).tolist() == (vector @ ones).tolist() == [total] * 3


def test_a_matrix_of_one_entry_stays_a_matrix():
    assert isinstance(Operator([[2]]) @ np.array([[3]]), Operator)
    assert (Operator([[2]]) @ [3]).tolist() == [6]


@pytest.mark.parametrize("vector", [[1, 2], np.ones((1, 3)), np.ones((4, 1))])
def test_a_vector_of_another_shape(vector):
    with pytest.raises(ValueError, match="can't multiply 3 by 3 with a vector of the shape"):
        Operator(MATRIX) @ vector


def test_coins_of_any_sizes_and_forms():
    found = coins(iter([[[1j]], Operator([[1, 2], [3, 4]]), np.array([[5]])]))
    assert found.toarray().tolist() == [[1j, 0, 0, 0], [0, 1, 2, 0], [0, 3, 4, 0], [0, 0, 0, 5]]


@pytest.mark.parametrize(
    ("error", "words", "matrices"),
    [
        (ValueError, "got none", []),
        (TypeError, "for each node, not one Operator", coin(0.5)),
        (ValueError, r"matrices\[1\] must be a square matrix", [coin(0.5), [1, 0]]),
        (ValueError, "nonzeros", itertools.repeat(grover(512))),
        (ValueError, "amplitudes", itertools.repeat(schemes.identity(1 << 18))),
    ],
)
def test_coins_that_are_refused(error, words, matrices):
    with pytest.raises(error, match=words):
        coins(matrices)


def test_single_precision_is_named():
    single = coin(0.5).toarray().astype(np.float32)
    for steps, start in [([coin(0.25) @ single] * 2, [1, 0]), ([coin(0.5)] * 2, single[0])]:
        with pytest.raises(ValueError, match="single precision"):
            Scheme(steps, start, 2)
    with pytest.raises(ValueError, match=r"is allowed$"):
        Scheme([abs(single)] * 2, [1, 0], 2)
