"""Searches of small schemes that are made from a seed. benches/collisions.py has the large ones."""

import hashlib
import json
import math
import os
import pickle
import re
import time
import zlib

import numpy as np
import pytest
import qhfm_rs as qhfm
from qhfm_rs import analysis, schemes
from qhfm_rs._collide import birthday
from qhfm_rs._collide.stages import black_box
from qhfm_rs.schemes import Scheme
from reference_recipes import messages_of

slow = pytest.mark.host_only
STAGES = ["black box", "relations", "recurrence", "reversal", "steering"]


@pytest.fixture
def no_birthday(monkeypatch):
    """That search takes all the time that is left. This one meets every message at once."""
    monkeypatch.setattr(black_box, "_RANDOM_BYTES", 2)


def unitary(size, rng):
    return np.linalg.qr(rng.normal(size=(size, size, 2)) @ [1, 1j])[0]


def ring(seed, nodes=7, moves=([1, -1], [1, -1]), **settings):
    rng, size = np.random.default_rng(seed), len(moves[0])
    coins = [np.kron(np.eye(nodes), unitary(size, rng)) for _ in moves]
    steps = [schemes.shift(nodes, move) @ coin for move, coin in zip(moves, coins, strict=True)]
    start = schemes.state(nodes, unitary(size, rng)[0])
    return Scheme(steps, start, nodes, **{"bits_per_node": 20, **settings})


def in_another_basis(scheme, seed):
    basis = unitary(len(scheme.start), np.random.default_rng(seed))
    steps = [basis @ step.toarray() @ basis.conj().T for step in scheme.steps]
    return Scheme(steps, basis @ scheme.start, scheme.nodes, bits_per_node=20)


def with_eigenvalues(angles, seed, ones=0):
    """A 0 and then so many 1s have these. The step for a 1 is random."""
    rng = np.random.default_rng(seed)
    basis, other = unitary(len(angles), rng), unitary(len(angles), rng)
    word = basis @ np.diag(np.exp(1j * np.array(angles))) @ basis.conj().T
    first = np.linalg.matrix_power(other, -ones) @ word
    return Scheme([first, other], unitary(len(angles), rng)[0], len(angles), bits_per_node=20)


def random_unitaries(size=40):
    rng = np.random.default_rng(40)
    return Scheme([unitary(size, rng), unitary(size, rng)], np.eye(size)[0], size // 2)


def confirmed(digest, result):
    first, second = messages_of(result.to_dict()["recipe"])
    assert result and first != second and digest(first) == digest(second) == result.digest
    assert result.sha256 == tuple(hashlib.sha256(m).hexdigest() for m in (first, second))
    return first, second


def statuses(result):
    assert [attempt.stage for attempt in result.attempts] == STAGES
    return [attempt.status for attempt in result.attempts]


def assert_no_praise(result):
    assert not result and result.recipe is None and "no collision found" in result.to_text()
    assert not re.search("(?i)pass|safe|secur", result.to_text() + json.dumps(result.to_dict()))


SEARCHES = {
    "ring": (lambda: ring(1), "reversal"),
    "other moves": (lambda: ring(2, moves=([1, -1], [2, -3])), "reversal"),
    "another basis": (lambda: in_another_basis(ring(3), 3), "reversal"),
    "nearest": (lambda: ring(4, rounding="nearest", digits=10), "reversal"),
    "eight steps": (lambda: ring(5, moves=[[1, -1]] * 8), "reversal"),
    "011 of order 6": (lambda: with_eigenvalues(np.arange(6) * math.pi / 3 + 1, 0, 2), "relations"),
    "one frequency": (lambda: with_eigenvalues([0.2, 1.2] * 3, 1), "recurrence"),
    "torus": (lambda: schemes.torus(nodes=3, theta0=0.4, theta1=1.1, bits_per_node=20), "reversal"),
}


@pytest.mark.parametrize(
    "name", [pytest.param(name, marks=[slow] * (name != "ring")) for name in SEARCHES]
)
def test_each_weakness_is_found_by_its_stage(name):
    make, stage = SEARCHES[name]
    result = analysis.collide(scheme := make(), seconds=200)
    confirmed(scheme.digest, result)
    assert (result.stage, result.by_chance, result.stopped_by_time) == (stage, False, False)
    assert statuses(result).index("found") == STAGES.index(stage)


@slow
def test_qhfm_goes_in_as_its_matrices():
    params = qhfm.Params(5, 20, theta0=0.7, digits=7)
    result = analysis.collide(params, seconds=200)
    confirmed(lambda message: qhfm.digest(message, params), result)
    assert result.stage == "steering" and "reversal    skipped" in result.to_text()


@slow
def test_a_seed_gives_its_pair_whatever_the_time_and_numpys_settings():
    first, other = (analysis.collide(ring(1), seed=seed) for seed in (1, -2))
    with np.errstate(all="raise"):
        again = analysis.collide(ring(1), seed=1, seconds=math.inf)
    assert first.recipe == again.recipe != other.recipe
    assert pickle.loads(pickle.dumps(again)) == again and b"analysis._" not in pickle.dumps(again)
    assert json.loads(json.dumps(again.to_dict(), allow_nan=False)) == again.to_dict()


@slow
def test_steps_that_nearly_agree_are_still_two():
    scheme = schemes.ring(nodes=9, theta0=0.5, theta1=0.50000001, bits_per_node=32, digits=10)
    confirmed(scheme.digest, analysis.collide(scheme, seconds=200))


@pytest.mark.parametrize(
    ("hash", "prefix"),
    [
        pytest.param(ring(1), b"%PDF-1.7\n\xff" * 40, id="ring", marks=slow),
        pytest.param(ring(5, moves=[[1, -1]] * 8), b"four", id="3 bits a step", marks=slow),
        pytest.param(lambda data: hashlib.md5(data.rstrip(b"\0")).digest(), b"ab", id="function"),
        pytest.param(
            analysis.Hash(lambda data: hashlib.md5(data[:7]).digest(), message_bytes=8),
            b"abcde",
            id="one length",
        ),
    ],
)
def test_both_messages_start_with_the_prefix(hash, prefix):
    digest = getattr(hash, "digest", None) or getattr(hash, "function", hash)
    result = analysis.collide(hash, prefix=bytearray(prefix), seconds=200)
    assert all(message.startswith(prefix) for message in confirmed(digest, result))


@slow
def test_a_walks_recipe_serves_after_a_prefix_with_a_new_suffix():
    scheme = ring(2, nodes=9)
    plain = analysis.collide(scheme).recipe
    prefixes = (b"Dear %d," % number for number in range(100))
    prefix = next(p for p in prefixes if len({scheme.digest(p + m) for m in plain.messages()}) > 1)
    longer = confirmed(scheme.digest, analysis.collide(scheme, recipe=plain, prefix=prefix))
    assert [message[:-3] for message in longer] == [prefix + m for m in plain.messages()]
    limit = len(longer[0]) - 1
    assert not analysis.collide(scheme, recipe=plain, prefix=prefix, max_bytes=limit)


@pytest.mark.parametrize(
    ("options", "error", "cause"),
    [
        ({"prefix": "text"}, TypeError, "must be bytes, not str"),
        ({"prefix": bytes(2**20 + 1)}, ValueError, "1 MiB at most"),
        ({"prefix": b"abc", "max_bytes": 3}, ValueError, "3 bytes, and max_bytes leaves it 2"),
        ({"prefix": bytes(8)}, ValueError, "takes only messages of 8"),
    ],
)
def test_a_prefix_that_is_refused(options, error, cause):
    with pytest.raises(error, match=cause):
        analysis.collide(analysis.Hash(hashlib.md5, message_bytes=8), **options)


@slow
def test_random_unitaries_give_no_pair(no_birthday):
    result = analysis.collide(random_unitaries(), seconds=200)
    assert_no_praise(result)
    assert statuses(result) == ["nothing"] * 3 + ["skipped"] * 2 and not result.stopped_by_time
    assert "a sector of 40 rows, and the limit is 12" in result.to_text()
    assert 1e-3 < result.nearest.gap < 1 and f"{result.nearest.gap:.1e}" in result.to_text()


def test_sha256_gives_no_pair_and_gets_the_black_box_alone(no_birthday):
    result = analysis.collide("sha256")
    assert_no_praise(result)
    assert statuses(result) == ["nothing"] + ["skipped"] * 4 and result.nearest is None
    assert "the black box alone" in " ".join(result.to_text().split())


@slow
def test_no_message_is_longer_than_allowed(no_birthday):
    result = analysis.collide(ring(1, nodes=21), max_bytes=100)
    assert_no_praise(result)
    rounds = result.attempts[3].rounds
    assert "limit of 100 bytes" in result.attempts[3].reason and 40 < rounds[-1].size <= 100
    assert rounds[0].gap > rounds[-1].gap >= result.nearest.gap > 1e-8
    runs = analysis.Hash(lambda data: hashlib.md5(bytes(len(data) > 9) or data).digest())
    assert analysis.collide(runs, max_bytes=10) and not analysis.collide(runs, max_bytes=9)


def test_time_alone(monkeypatch):
    """By a clock that only the hash moves."""
    calls = []
    monkeypatch.setattr(time, "monotonic", lambda: len(calls))
    result = analysis.collide(lambda data: calls.append(0) or hashlib.md5(data), seconds=50)
    assert_no_praise(result)
    assert len(calls) == 50 and result.stopped_by_time and "Time alone" in result.to_text()


def test_a_walk_that_is_too_large_skips_aloud():
    result = analysis.collide(schemes.ring(nodes=100_001), seconds=0.3)
    assert_no_praise(result)
    assert statuses(result) == ["out of time"] + ["skipped"] * 4
    assert result.to_text().count("skipped: the walk has 200,002 amplitudes") == 4


@pytest.mark.parametrize(
    ("function", "pair", "still"),
    [
        (lambda data: data.rstrip(b"\0"), (b"", b"\0"), (0, 8, 0)),
        (lambda data: data.lstrip(b"\7"), (b"", b"\7"), (8, 0, 0)),
        (lambda data: bytes(sorted(data)), (b"\0\1", b"\1\0"), (8, 8, 8)),
    ],
)
def test_other_text_is_tried_by_hashing(function, pair, still):
    def hash(data):
        return hashlib.sha256(function(data)).digest()

    result = analysis.collide(hash)
    assert confirmed(hash, result) == pair and not result.by_chance
    assert result.contexts == {
        place: analysis.Context(count, 8)
        for place, count in zip(["after", "before", "around"], still, strict=True)
    }


def test_the_black_box_has_the_lookalikes_and_tries_them_first():
    calls = []

    def head(data):
        calls.append(data)
        return hashlib.sha256(data[:9000]).digest()

    result = analysis.collide(head)
    assert len(calls) < 4000 and "a change far into a message" in result.explanation
    assert len(result.explanation) < 400 and len(confirmed(head, result)[0]) > 9000
    shown = analysis.analyze(head, draws=2, tests="lookalikes").results[0].findings["lookalikes"]
    assert [message.hex() for message in result.recipe.messages()] == shown.details["pair"]


@pytest.mark.parametrize("size", [1, 3, pytest.param(4, marks=slow)])
def test_a_short_digest_is_said_to_collide_by_chance(size):
    def hash(data):
        hashed.add(data)
        return hashlib.blake2b(data, digest_size=size).digest()

    hashed = set()
    result = analysis.collide(analysis.Hash(hash, bits=8 * size))
    searched = [message for message in hashed if b"Other" not in message]
    assert result.birthday == pytest.approx(math.comb(len(searched), 2) / 256**size, rel=0.01)
    confirmed(hash, result)
    assert result.by_chance and f"{8 * size} bits is so short" in result.explanation
    assert f"gives {result.birthday:.2g} collisions" in " ".join(result.to_text().split())


def test_a_narrow_state_behind_a_wide_digest():
    def hash(data):
        # The plain messages go the wide way, so only the birthday search can find it.
        state = hashlib.sha256(data).digest()[: 4 if len(data) == 16 and len(set(data)) > 9 else 32]
        return hashlib.sha256(state).digest()

    result = analysis.collide(hash, seconds=200)
    confirmed(hash, result)
    assert not result.by_chance and "narrower than the digest" in result.explanation
    assert 26 <= int(re.search(r"function with (\d+) bits", result.explanation)[1]) <= 40


def test_a_birthday_search_that_finds_nothing_takes_the_time_and_says_how_far_it_came(monkeypatch):
    calls = []
    monkeypatch.setattr(time, "monotonic", lambda: len(calls) / 1000)
    result = analysis.collide(lambda data: calls.append(0) or hashlib.md5(data), seconds=100)
    assert_no_praise(result)
    plain, drawn = (int(n.replace(",", "")) for n in re.findall(r"\d+,\d+", result.to_text()))
    assert len(calls) == 100_000 and 99_990 < plain + drawn <= 100_000
    assert not result.stopped_by_time


@pytest.mark.parametrize("seed", range(20))
def test_the_birthday_search_finds_where_its_path_joins_itself_with_few_marks(seed, monkeypatch):
    def step(message):
        return hashlib.md5(bytes([seed]) + message).digest()[:3]

    came_from, message = {}, b"\1\2\3"
    while step(message) not in came_from:
        came_from[step(message)], message = message, step(message)
    monkeypatch.setattr(birthday, "MOST_MARKS", 16)
    assert birthday.pair_on_the_path(step, b"\1\2\3") == (came_from[step(message)], message)


def test_a_path_that_leads_back_to_its_start_gives_no_pair():
    assert birthday.pair_on_the_path(lambda m: bytes([(m[0] + 1) % 256]), b"\7") is None


def test_it_takes_what_analyze_takes():
    adler = analysis.collide(analysis.Hash(zlib.adler32, bits=32, name="A\x1b[2J"))
    confirmed(lambda data: zlib.adler32(data).to_bytes(4), adler)
    assert adler.to_text().startswith("A\\x1b[2J: collision found")
    ones = analysis.Hash(lambda bits: f"{bits.count('1'):064b}", takes_bits=True, returns="bits")
    assert analysis.collide(ones).recipe.messages() == (b"", b"\0")
    assert analysis.collide("Dense_Coding-264").recipe.messages() == (b"\x5f", b"\x7d")


def test_a_function_may_refuse_some_messages_but_not_all(no_birthday):
    picky = analysis.Hash(lambda data: hashlib.md5(bytes([data[0]]) + data).digest(), bits=128)
    assert "failed on 1 more" in analysis.collide(picky).attempts[0].reason
    with pytest.raises(ValueError, match="failed on a message of 0 bytes: IndexError"):
        analysis.collide(analysis.Hash(lambda data: data[9], bits=128), max_bytes=1)


def test_random_digests_are_no_collision():
    with pytest.raises(ValueError, match="the same digest every time"):
        analysis.collide(lambda _: os.urandom(3))


@pytest.mark.parametrize(
    ("argument", "error"),
    [
        *(({"seconds": value}, ValueError) for value in (0, -1, math.nan)),
        *(({"seconds": value}, TypeError) for value in ("1", None, True)),
        *(({"max_bytes": value}, ValueError) for value in (0, 1 << 61)),
        *(({name: 1.0}, TypeError) for name in ("max_bytes", "seed", "recipe")),
    ],
)
def test_bad_arguments(argument, error):
    with pytest.raises(error, match=f"{next(iter(argument))} must"):
        analysis.collide("broken_line-296", **argument)
