"""What Steps takes, gives and refuses. tests/steps.rs has its arithmetic on each back end."""

import array
import itertools
import math
import pickle
from collections import deque
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from qhfm_rs import schemes
from qhfm_rs.schemes import Scheme, Steps
from support import FIXTURES

COIN, SWAP, PHASE = [[0.6, 0.8], [0.8, -0.6]], [[0, 1], [1, 0]], [[1, 0], [0, 1j]]


def unitaries(count, size, kind):
    parts = np.random.default_rng(size).normal(size=(2, count, size, size))
    return np.linalg.qr(parts[0] + 1j * parts[1] if kind is complex else parts[0])[0]


def literal(matrices, choices, state):
    """As docs/spec.md writes it, for all rows at once."""
    state = np.array(state, complex)
    for choice in choices:
        re = im = np.zeros(len(state))
        for column, amplitude in zip(np.array(matrices[choice], complex).T, state, strict=True):
            a, b, x, y = column.real, column.imag, amplitude.real, amplitude.imag
            re, im = re + a * x - b * y, im + b * x + a * y
        state = np.column_stack([re, im]).view(complex).ravel()
    return state


@pytest.mark.parametrize("size", [3, 40])
@pytest.mark.parametrize(
    ("kind", "state_kind"), list(itertools.product([float, complex], repeat=2))
)
def test_it_has_the_specifications_bits_and_numpys_types(size, kind, state_kind):
    matrices, choices = unitaries(3, size, kind), [2, 0, 0, 1, 2]
    state, steps = 3 * unitaries(1, size, state_kind)[0, 0], Steps(matrices)
    before = state.copy()
    for _ in range(2):
        found = steps.apply(choices, state)
        assert found.astype(complex).tobytes() == literal(matrices, choices, before).tobytes()
    assert found.dtype == (matrices[0] @ state).dtype and found.flags.writeable
    assert np.array_equal(state, before) and choices == [2, 0, 0, 1, 2]
    same = steps.apply([], state)
    assert np.array_equal(same, state) and not np.shares_memory(same, state)


def test_no_zero_is_negative():
    found = Steps([-np.eye(3)]).apply([0], np.array([0, 1, 0], complex))
    assert np.signbit(found.view(float)).tolist() == [False, False, True, False, False, False]


CHOICES = [2, 0, 1, 1] * 20
FORMS = {
    "tuple": tuple,
    "bytes": bytes,
    "bytearray": bytearray,
    "memoryview": lambda choices: memoryview(bytes(choices)),
    "iterator": iter,
    "deque": deque,
    "array": lambda choices: array.array("i", choices),
    "int64": np.array,
    "uint8": lambda choices: np.array(choices, np.uint8),
    "strided": lambda choices: np.repeat(np.array(choices, np.uint8), 2)[::2],
    "big-endian": lambda choices: np.array(choices, ">u2"),
    "objects": lambda choices: np.array(choices, object),
    "NumPy's ints": lambda choices: list(np.array(choices)),
}


@pytest.mark.parametrize("form", FORMS)
def test_choices_in_any_form(form):
    matrices = [COIN, SWAP, PHASE]
    for choices in (CHOICES, CHOICES[:3], []):
        found = Steps(matrices).apply(FORMS[form](choices), [1, 0])
        assert np.array_equal(found, literal(matrices, choices, [1, 0]))


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("at", [0, 79])
def test_the_first_choice_past_the_last_step_is_named_in_any_form(form, at):
    with pytest.raises(ValueError, match=rf"choices\[{at}\] must be .* from 0 to 2, not 3$"):
        Steps([COIN, SWAP, PHASE]).apply(FORMS[form]([*CHOICES[:at], 3]), [1, 0])


def test_bits_are_choices_too():
    for bits in ([False, True], np.array([False, True]), list(np.array([False, True])), range(2)):
        assert Steps([COIN, SWAP]).apply(bits, [1, 0]).tolist() == [0.8, 0.6]


def test_a_state_in_any_form():
    steps, state = Steps([COIN]), np.array([0.5, 2])
    for given in [
        state.tolist(),
        state[:, None],
        state[None],
        np.repeat(state, 2)[::2],
        *(state.astype(kind) for kind in (">f8", "f4", ">c16", "c8", object)),
        np.frombuffer(b"\0" + state.tobytes(), offset=1),
        pickle.loads(pickle.dumps(state)),
    ]:
        assert steps.apply([0], given).tolist() == literal([COIN], [0], state).tolist()
    assert steps.apply([0], np.array([1j, 0], object)).tolist() == [0.6j, 0.8j]


@pytest.mark.parametrize(
    ("error", "match", "choices", "state"),
    [
        (ValueError, r"choices\[1\] must be a step's number, from 0 to 2, not 3", [0, 3], [1, 0]),
        (ValueError, r"choices\[0\] .* not 97", b"abc", [1, 0]),
        (ValueError, r"choices\[1\] .* not -1", [0, -1], [1, 0]),
        (ValueError, r"choices\[0\] .* not 256", np.array([256]), [1, 0]),
        (ValueError, r"choices\[99\] .* not 257", np.array([0] * 99 + [257]), [1, 0]),
        (ValueError, r"choices\[99\] .* not -255", np.array([0] * 99 + [-255]), [1, 0]),
        (ValueError, r"choices\[3\] .* not 3", range(10**30), [1, 0]),
        (ValueError, "one dimension, not 2", np.zeros((2, 2), np.uint8), [1, 0]),
        (ValueError, "choices is masked", np.ma.masked_equal([0, 1], 1), [1, 0]),
        (TypeError, r"choices\[0\] must be an int, not float", [1.0], [1, 0]),
        (TypeError, r"choices\[0\] must be an int, not float64", np.zeros(99), [1, 0]),
        (TypeError, "sequence of ints, not str", "01", [1, 0]),
        (TypeError, "sequence of ints, not int", 2, [1, 0]),
        (TypeError, "sequence of ints, not set", {0, 1}, [1, 0]),
        (ValueError, "state has 3 amplitudes, but the steps are 2 by 2", [0], np.ones(3)),
        (ValueError, "state has 0 amplitudes", [0], []),
        (ValueError, "state must be a vector", [0], np.eye(2)),
        (ValueError, "state must be a vector", [0], np.array(1.0)),
        (ValueError, "state has NaN.* at index 1", [0], np.array([0, math.nan])),
        (ValueError, "beyond 1e150 at index 0", [0], [1e200j, 0]),
        (ValueError, "state is masked", [0], np.ma.masked_equal([1.0, 0], 0)),
        (TypeError, "state must hold numbers", [0], ["1", "0"]),
    ],
)  # fmt: skip
def test_refusals(error, match, choices, state):
    steps = Steps([COIN, SWAP, SWAP])
    with pytest.raises(error, match=match):
        steps.apply(choices, state)
    assert steps.apply([0], [1, 0]).tolist() == [0.6, 0.8]


@pytest.mark.parametrize(
    ("match", "matrices"),
    [
        ("from 1 to 256 matrices, not 0", []),
        ("from 1 to 256 matrices, not more", itertools.repeat(SWAP)),
        (r"steps\[1\] is not unitary", [SWAP, np.abs(COIN)]),
        (r"steps\[0\] must be a square", COIN),
    ],
)
def test_what_makes_no_steps(match, matrices):
    with pytest.raises(ValueError, match=match):
        Steps(matrices)


def test_it_gives_its_matrices_back_and_makes_a_scheme():
    torus = schemes.torus()
    steps = Steps(torus.steps)
    assert (len(steps), steps.size, repr(steps)) == (2, 50, "<Steps: 2 of 50 by 50>")
    assert np.array_equal(steps[-1], torus.steps[1]) and np.array_equal(list(steps), torus.steps)
    assert Scheme(steps, torus.start, 25).digest(b"abc") == torus.digest(b"abc")


def test_pickles():
    matrices = [COIN, SWAP, PHASE]
    saved = pickle.dumps(Steps(matrices))
    assert b"_steps" not in saved and b"_native" not in saved
    for data in (saved, (FIXTURES / "v1-steps.pickle").read_bytes()):
        found = pickle.loads(data).apply(CHOICES, [1, 0])
        assert np.array_equal(found, literal(matrices, CHOICES, [1, 0]))
    with pytest.raises(ValueError, match="format version 2: upgrade"):
        Steps.__new__(Steps).__setstate__((2,))


def test_threads_may_share_it():
    steps, states = Steps(unitaries(2, 40, complex)), unitaries(1, 40, complex)[0]
    expected = [steps.apply(b"\0\1" * 2000, state) for state in states]
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(steps.apply, itertools.repeat(b"\0\1" * 2000), states))
    assert np.array_equal(found, expected)
