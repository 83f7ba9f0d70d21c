"""Integers of any type, and sizes at and past the limits."""

import inspect
import itertools
import pickle
import tracemalloc

import numpy as np
import pytest
from qhfm_rs import analysis, schemes
from qhfm_rs.schemes import Operator, Scheme, Steps

FAMILIES = [getattr(schemes, name.partition("-")[0]) for name in schemes.INSTANCES]
HUGE = range(10**9)


class Index:
    def __init__(self, number):
        self.number = number

    def __index__(self):
        return self.number


@pytest.mark.parametrize("kind", [np.uint8, np.int8, np.uint32, np.uint64, Index])
def test_an_integer_of_any_type_builds_the_same_walk(kind):
    for family in FAMILIES:
        defaults = {key: p.default for key, p in inspect.signature(family).parameters.items()}
        given = {key: value for key, value in defaults.items() if isinstance(value, int)}
        given["nodes"] = 13 if given["nodes"] <= 15 else 101
        found = family(**{key: kind(value) for key, value in given.items()})
        assert pickle.dumps(found) == pickle.dumps(family(**given))
    for make in [
        lambda n: schemes.shift(n(101), [n(100), -1, n(0)]),
        lambda n: schemes.permutation([n(1), 0]),
        lambda n: schemes.identity(n(101)),
        lambda n: schemes.grover(n(17)),
        lambda n: schemes.fourier(n(17)),
        lambda n: schemes.root_of_unity(n(100), n(101)),
        lambda n: schemes.state(n(101), [1, 0, 0], n(100)),
        lambda n: schemes.memory(lengths=(n(1), 2)).digest(b"abc"),
        lambda n: analysis.Hash(len, bits=n(13), block_bits=n(13), message_bytes=n(13)),
    ]:
        assert pickle.dumps(make(kind)) == pickle.dumps(make(int))


def test_a_move_of_any_length_goes_round_the_ring():
    for moves in ([2**64 - 1], np.array([2**64 - 1], np.uint64), [10**30]):
        assert np.array_equal(schemes.shift(5, moves), np.eye(5))
    with pytest.raises(ValueError, match="far too large"):
        schemes.permutation([2**64, 1])


TOO_LARGE = {
    "dense_coding": lambda: schemes.dense_coding(nodes=2**18 + 1),
    "swapped_coins": lambda: schemes.swapped_coins(nodes=2**18 + 1),
    "torus": lambda: schemes.torus(nodes=513),
    "two_particles": lambda: schemes.two_particles(nodes=363),
    "lively": lambda: schemes.lively(nodes=233_017),
    "johnson": lambda: schemes.johnson(nodes=129),
    "ring": lambda: schemes.ring(nodes=2**19 + 1),
    "broken_line": lambda: schemes.broken_line(nodes=2**19 + 1),
    "memory": lambda: schemes.memory(nodes=2**17 + 1),
    "digits": lambda: schemes.ring(nodes=2**19, digits=16),
    "an angle": lambda: schemes.ring(nodes=2**19, alpha=2),
    "lengths": lambda: schemes.memory(lengths=HUGE),
    "permutation": lambda: schemes.permutation(HUGE),
    "beyond len": lambda: schemes.permutation(range(10**30)),
    "endless": lambda: schemes.permutation(itertools.repeat(0)),
    "a view": lambda: schemes.permutation(np.broadcast_to(0, 10**9)),
    "shift": lambda: schemes.shift(1, HUGE),
    "a wide shift": lambda: schemes.shift(2**20, [0] * 99),
    "a wide state": lambda: schemes.state(2**20, [0] * 99),
    "a long memory": lambda: schemes.memory(lengths=(1, 19), nodes=3),
    "state": lambda: schemes.state(1, HUGE),
    "a row": lambda: Operator([HUGE]),
    "rows": lambda: Operator([range(10**5)] * 10**4),
    "start": lambda: Scheme([[[1]]] * 2, HUGE, 1),
    "nodes": lambda: Scheme([[[1]]] * 2, [1], HUGE),
    "apply": lambda: Steps([[[1]]]).apply([], HUGE),
}


@pytest.mark.parametrize("case", TOO_LARGE)
def test_what_is_past_a_limit_is_refused_before_it_is_made(case):
    tracemalloc.start()
    try:
        with pytest.raises(ValueError, match=r"1048576 amp|from 1 to|4194304 non|pi/2|wrong shape"):
            TOO_LARGE[case]()
        assert tracemalloc.get_traced_memory()[1] < 20e6
    finally:
        tracemalloc.stop()


@pytest.mark.host_only
def test_a_family_is_refused_only_past_the_limit():
    assert schemes.torus(nodes=512).nodes == 512**2
    # These coins have half the nonzeros.
    assert schemes.dense_coding(nodes=2**18 + 1, theta0=0).nodes == 2**18 + 1


def test_the_limit_of_nonzeros_is_for_all_steps_together():
    quarter = schemes.identity(2**20)
    assert len(Steps([quarter] * 4)) == 4
    with pytest.raises(ValueError, match="4194304 nonzeros"):
        Steps([quarter] * 5)


@pytest.mark.parametrize("number", [2**63, -(2**63) - 1])
def test_an_integer_past_64_bits_does_not_wrap(number):
    with pytest.raises(ValueError, match="far too large"):
        schemes.permutation([number])


def test_shapes_that_are_no_matrix():
    for given in (np.ones((2, 3)), np.ones((3, 2)), [range(0)]):
        with pytest.raises(ValueError, match="must be a square matrix"):
            Operator(given)


def test_a_product_of_too_many_terms_is_refused():
    with pytest.raises(ValueError, match=f"at most {2**24} terms, not {257**3}"):
        schemes.grover(257) @ schemes.grover(257)


def test_a_square_list_is_read_only_up_to_the_limit():
    with pytest.raises(ValueError, match="4194304 nonzeros"):
        Operator([[1.0] * 10**5] * 10**5)


def test_a_product_that_takes_several_blocks():
    a, b = np.random.default_rng(3).normal(size=(2, 170, 170))
    a[5:9] = 0
    from_left_to_right = sum(map(np.outer, a.T, b))
    assert np.array_equal(Operator(a) @ b, from_left_to_right)
