"""What the search works out from a walk's matrices, against what theory and the kernel say."""

from fractions import Fraction

import numpy as np
import pytest
import qhfm_rs as qhfm
from qhfm_rs import schemes
from qhfm_rs._collide.clock import Clock
from qhfm_rs._collide.finish import Finish
from qhfm_rs._collide.recipe import recipe_of
from qhfm_rs._collide.search import Search
from qhfm_rs._collide.stages import reversal, steering
from qhfm_rs._collide.words import Pair, Repeat, Word
from qhfm_rs._io.progress import Progress
from qhfm_rs._subjects.subject import resolve
from qhfm_rs.schemes import Scheme
from reference_recipes import bits_of


def search_of(hash):
    return Search(resolve(hash, None, 1), Clock(1e6, Progress("", "", enabled=False)), 0, 1 << 31)


def test_a_real_ring_has_a_sector_for_each_pair_of_fourier_modes():
    sectors = search_of(schemes.ring(nodes=9)).sectors()
    assert sectors.steps.shape == (2, 5, 2, 2)
    assert sorted(sectors.weights * 2 * 9) == pytest.approx([1, 2, 2, 2, 2])


def test_copies_are_kept_once_and_sectors_that_the_start_lacks_not_at_all():
    rng = np.random.default_rng(0)

    def unitary(size):
        return np.linalg.qr(rng.normal(size=(size, size, 2)) @ [1, 1j])[0]

    parts = [[unitary(size) for size in (3, 2, 4)] for _ in range(2)]
    basis, steps = unitary(12), np.zeros((2, 12, 12), complex)
    for step, (twice, once, unused) in zip(steps, parts, strict=True):
        step[:6, :6], step[6:8, 6:8], step[8:, 8:] = np.kron(np.eye(2), twice), once, unused
    start = basis @ np.repeat([8**-0.5, 0], [8, 4])
    search = search_of(Scheme(basis @ steps @ basis.conj().T, start, 12))
    for sectors in (search.sectors(), search.base.sectors):
        order = np.argsort(-sectors.is_used.sum(1))
        assert sectors.is_used[order].tolist() == [[True] * 3, [True, True, False]]
        traces = [np.trace(parts[1][at] @ parts[1][at] @ parts[0][at]) for at in (0, 1)]
        assert np.einsum("bii->b", sectors.matrix("011"))[order] == pytest.approx(traces)


def test_the_nearest_returns_are_those_of_trying_every_count():
    search = search_of(schemes.ring(nodes=5))
    base, matrix = search.base, search.base.sectors.matrix(search.base.bits)
    powers = np.array([np.linalg.matrix_power(matrix, count) for count in range(4096, 8192)])
    distances = (2 - abs(np.einsum("cbii->cb", powers)) ** 2 / 2) @ base.sectors.weights
    counts, found = base.nearest_returns(12, 3, search.clock)
    assert counts.tolist() == (4096 + distances.argsort()[:3]).tolist()
    assert found**2 == pytest.approx(np.sort(distances)[:3])


@pytest.mark.host_only
def test_steering_also_closes_the_sectors_in_which_its_runs_return_exactly():
    """Grover's step has a finite order in some modes, so no run is a small rotation there."""
    search = search_of("two_particles-125")
    pair = next(lead.pair for lead in steering.STAGE.leads(search) if lead.pair.size > 15_000)
    first, second = map(search.matrix, (pair.first, pair.second))
    assert np.linalg.norm((first - second) @ search.walk.start) < 0.05


@pytest.mark.parametrize(("rounding", "blocks"), [("floor", [6, 3]), ("nearest", [6, 4])])
def test_it_foretells_the_cut(rounding, blocks):
    scheme = Scheme([np.eye(2)] * 2, [0.8, 0.6], 2, bits_per_node=3, digits=1, rounding=rounding)
    walk = search_of(scheme).walk
    assert np.floor(walk.units(walk.start)).tolist() == blocks
    assert divmod(scheme.digest(b"")[0], 8) == tuple(blocks)


def doubled(times):
    word = Word("0")
    for _ in range(times):
        word = Word(word, word)
    return word


@pytest.mark.parametrize("piece", [Repeat("0", 1 << 32), doubled(32)])
def test_a_long_word_stays_unitary_and_near_its_exact_matrix(piece):
    cos, sin = map(Fraction, schemes.cos_sin(0.375))
    turn = np.array([[cos, -sin], [sin, cos]], float)
    # The exact power of these doubles, in whole numbers of 2^-200.
    real, imaginary = int(cos * 2**200), int(sin * 2**200)
    for _ in range(32):
        real, imaginary = (real**2 - imaginary**2) >> 200, 2 * real * imaginary >> 200
    matrix = search_of(Scheme([turn, np.eye(2)], [1, 0], 2)).matrix(Word(piece))
    exact = np.array([real / 2**200, imaginary / 2**200])
    assert matrix[:, 0] == pytest.approx(exact / np.linalg.norm(exact), abs=1e-5, rel=0)
    assert matrix @ matrix.conj().T == pytest.approx(np.eye(2), abs=1e-14, rel=0)


@pytest.mark.parametrize("hash", ["qhfm-120", "torus-200", "broken_line-296"])
def test_a_word_moves_the_start_as_the_steps_do_one_by_one(hash):
    search, inner = search_of(hash), Word("0110", Repeat("011", 37))
    bits = 2 * ("0110" + "011" * 37) + "1"
    state = search.walk.start
    for bit in bits:
        state = search.walk.steps[int(bit)] @ state
    assert search.matrix(Word(inner, inner, "1")) @ search.walk.start == pytest.approx(state)


@pytest.mark.parametrize("hash", ["qhfm-120", "qhfmx-256", "dense_coding-264"])
def test_the_gap_that_it_reports_is_the_real_walks(hash, monkeypatch):
    search, seen = search_of(hash), []
    between = Pair.between
    monkeypatch.setattr(Pair, "between", lambda *a: seen.append(a[1:]) or between(*a))
    words = "01" * 9 + "0010", "0010" + "01" * 9
    pair = Pair(Word(Repeat("01", 9), "0010"), Word("0010", Word(Repeat("01", 9))))
    nearness = Finish(search, pair).nearness()
    messages = [seen[0][0].pieces[-1] + word + seen[0][1] for word in words]
    if hash in schemes.INSTANCES:
        first, second = (schemes.INSTANCES[hash].probabilities(bits=bits) for bits in messages)
    else:
        hashers = [qhfm.Hasher(b"", hash) for _ in messages]
        for hasher, bits in zip(hashers, messages, strict=True):
            hasher.update_bits(bits)
        first, second = (hasher.probabilities() for hasher in hashers)
    assert nearness.gap == pytest.approx(abs(first - second).max())
    assert nearness.size == len(messages[0]) / 8 + 3  # The suffix is still to come.


@pytest.mark.host_only
def test_a_long_palindrome_narrows_the_gap_where_a_random_one_would_not():
    search, gaps = search_of(schemes.lively(nodes=23)), []
    for pair in (lead.pair for lead in reversal.STAGE.leads(search)):
        first, second = map(search.matrix, (pair.first, pair.second))
        gaps.append(np.linalg.norm(first - second))
        if is_long := isinstance(pair.first.pieces[1], Word) and pair.size > 10_000:
            break
    assert is_long and gaps[-1] < gaps[-2] / 2
    texts = bits_of(recipe_of(pair.between("", "0" * (-pair.length % 8))).to_dict())
    word, reverse = (text[: pair.length] for text in texts)
    assert word == reverse[::-1] != reverse
