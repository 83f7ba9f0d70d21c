"""The families, and the pieces that they are made of."""

import cmath
import inspect
import math
import pickle
import random
import typing

import numpy as np
import pytest
import qhfm_rs as qhfm
import reference_schemes
from qhfm_rs import analysis, schemes
from support import vectors

FAMILIES = [name.partition("-")[0] for name in schemes.INSTANCES]


@pytest.mark.parametrize("family", FAMILIES)
def test_the_vectors(family):
    cases = [case for case in vectors("schemes")["cases"] if case["family"] == family]
    assert len(cases) >= 5
    for case in cases:
        scheme = getattr(schemes, family)(**case["settings"])
        assert scheme.hexdigest(bits=reference_schemes.message(case["bits"])) == case["digest"]


def test_an_answer_from_outside():
    """As printed by the GitHub repository mschubs/yquantum2025."""
    assert schemes.lively(nodes=32, digits=10).hexdigest(b"Quantum hashing!") == (
        "0184602b0cb9d8b7e50a6b51946492c21ab6d0f5f10aa55a4378c2f054121223"
    )


@pytest.mark.parametrize("settings", [{}, {"nodes": 9, "theta1": 0.3, "rounding": "nearest"}])
def test_memories_of_one_and_two_are_qhfm_to_the_last_bit(settings):
    message = random.Random(1).randbytes(20_000)
    tuned = qhfm.Hasher(message, qhfm.Params(**settings))
    scheme = schemes.memory(lengths=(1, 2), **settings)
    assert scheme.probabilities(message).tobytes() == tuned.probabilities().tobytes()
    assert scheme.digest(message) == tuned.digest()


def test_names():
    for name, scheme in schemes.INSTANCES.items():
        assert name == scheme.name and name.endswith(f"-{scheme.digest_bits}")
    assert len(schemes.INSTANCES) == 9 and "Li18-200" not in schemes.INSTANCES
    assert schemes.ring(nodes=17).name == "ring-221"
    assert schemes.ring(theta0=0.3, nodes=9).name == "ring:nodes=9,theta0=0.3"
    assert schemes.memory(lengths=[2, 3]).name == "memory:lengths=(2,3)"


@pytest.mark.parametrize(
    ("family", "bits"), list(zip(FAMILIES, [13, 8, 8, 8, 8, 13, 5, 8, 8], strict=True))
)
def test_help_shows_the_cuts_keywords_and_no_other_is_taken(family, bits):
    make = getattr(schemes, family)
    assert str(inspect.signature(make)).endswith(
        f", bits_per_node: int = {bits}, digits: int = 8, "
        "rounding: Literal['floor', 'nearest'] = 'floor') -> qhfm_rs.schemes.Scheme"
    )
    assert list(typing.get_type_hints(make)) == [*inspect.signature(make).parameters, "return"]
    scheme = make(bits_per_node=7, digits=9, rounding="nearest")
    assert (scheme.bits_per_node, scheme.digits, scheme.rounding) == (7, 9, "nearest")
    with pytest.raises(
        TypeError, match=rf"^{family}\(\) got an unexpected keyword argument 'name'"
    ):
        make(name="mine")


@pytest.mark.parametrize("name", schemes.INSTANCES)
def test_the_defaults_pass_the_papers_tests_and_feel_the_first_bit(name):
    texts = [random.Random(seed).randbytes(100) for seed in range(300)]
    result = analysis.analyze(name.upper(), corpus=texts, draws=600, tests="paper")[name]
    assert list(result.passed.values()) == [True] * 4
    scheme, rest = schemes.INSTANCES[name], reference_schemes.message(400)
    shares = [scheme.probabilities(bits=first + rest) for first in "01"]
    assert abs(shares[0] - shares[1]).max() > 1e-4 and shares[0].min() > 0


def test_the_two_traps():
    assert np.count_nonzero(schemes.ring(nodes=16).probabilities(bytes(range(99)))) == 8
    assert np.count_nonzero(schemes.torus(nodes=4).probabilities(bytes(range(99)))) == 4
    coins = [schemes.kron(schemes.identity(9), schemes.coin(theta)) for theta in (0.6, 1.1)]
    steps = [schemes.shift(9, [1, -1]) @ coin for coin in coins]
    even = schemes.Scheme(steps, schemes.state(9, [0.5**0.5, 1j * 0.5**0.5]), 9)
    shares = even.probabilities(bits="0110100")
    assert shares == pytest.approx(even.probabilities(bits="1110100"), abs=1e-15)
    assert shares[1:] == pytest.approx(shares[:0:-1], abs=1e-15)


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize(
    ("nodes", "error"),
    [(0, ValueError), (10**7, ValueError), (10**30, ValueError), (9.0, TypeError)],
)
def test_wrong_sizes_are_refused_at_once(family, nodes, error):
    with pytest.raises(error, match=r"nodes|amplitudes"):
        getattr(schemes, family)(nodes=nodes)


def test_the_pieces():
    assert schemes.cos_sin(math.pi / 3) == (0.5, 0.8660254037844386)
    assert schemes.coin(0).toarray().tolist() == [[1, 0], [0, -1]]
    assert schemes.grover(4).toarray().tolist() == (0.5 - np.eye(4)).tolist()
    for size in (1, 2, 7, 8, 12):
        assert np.allclose(schemes.fourier(size), np.fft.ifft(np.eye(size), norm="ortho"), 0, 1e-15)
        for power in range(-size, 2 * size):
            exact = cmath.exp(2j * math.pi * (power % size) / size)
            assert schemes.root_of_unity(power, size) == pytest.approx(exact, abs=2e-15)
    start = schemes.state(3, [0.6, 0.8], node=2)
    assert (schemes.shift(3, [1, -1]).toarray() @ start).tolist() == [0.6, 0, 0, 0.8, 0, 0]
    assert (schemes.permutation([1, 2, 0]).toarray() @ [7, 8, 9]).tolist() == [9, 7, 8]
    for match, call in [
        ("lack 1", lambda: schemes.permutation([0, 0])),
        ("from 0 to pi/2", lambda: schemes.coin(2)),
        ("nonzeros", lambda: schemes.fourier(10**5)),
        ("can't multiply", lambda: schemes.identity(2) @ np.eye(3)),
        ("lengths must", lambda: schemes.memory(lengths=(0, 1))),
    ]:
        with pytest.raises(ValueError, match=match):
            call()


def test_products_add_from_left_to_right_and_fuse_nothing():
    a, b = np.random.default_rng(5).normal(size=(2, 6, 6, 2)).view(complex)[..., 0]
    a[a.real > 1] = b[b.real > 0.5] = 0
    expected = np.zeros((6, 6), complex)
    for i, j, k in np.ndindex(6, 6, 6):
        (p, q), (x, y) = ((float(z.real), float(z.imag)) for z in (a[i, k], b[k, j]))
        expected[i, j] += complex(p * x - q * y, p * y + q * x)
    for product in (schemes.Operator(a) @ b, a @ schemes.Operator(b)):
        assert (pickle.loads(pickle.dumps(product)).toarray() == expected).all()
    assert (schemes.kron(a.real, b.real[:2, :2]).toarray() == np.kron(a.real, b.real[:2, :2])).all()
