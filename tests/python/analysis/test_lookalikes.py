"""Designs that confuse two messages, which no flipped bit shows."""

import functools
import hashlib
import json
import math
import operator
import unicodedata

import numpy as np
import pytest
from qhfm_rs import analysis, schemes
from qhfm_rs._messages.lookalikes import every_plain_message
from qhfm_rs._subjects import calling
from qhfm_rs.analysis import Hash
from support import python


def sha(data):
    return hashlib.sha256(data).digest()


def blocks(data, size):
    return [data[at : at + size] for at in range(0, len(data), size)]


def xor_of(pieces):
    return functools.reduce(operator.xor, map(int.from_bytes, map(sha, pieces)), 0).to_bytes(32)


def sum_of(pieces):
    return b"%d" % sum(map(int.from_bytes, map(sha, pieces)))


def without_periods(data, run):
    return data.replace(run, b"")


def padded_if_short(data):
    return data + bytes([-len(data) % 16]) * (-len(data) % 16)


def text_of(data):
    return data.decode(errors="surrogateescape")


def found(hash, **settings):
    report = analysis.analyze(hash, draws=2, tests="lookalikes", **settings)
    return report.results[0].findings["lookalikes"]


WEAK = {
    "trailing zeros": (lambda d: d.rstrip(b"\0"), "bytes added behind"),
    "padding only a short block": (padded_if_short, "bytes added behind"),
    "a number": (lambda d: b"%x" % int.from_bytes(d), "bytes added in front"),
    "seven bits": (lambda d: bytes(byte & 0x7F for byte in d), None),
    "a period of 11": (lambda d: without_periods(d, b"q" * 11), "runs of a byte"),
    "a period of 251": (lambda d: without_periods(d, b"\xff" * 251), "runs of a byte"),
    "a skipped byte": (
        lambda d: d[:41] + d[42:] + b"%d" % len(d),
        "a change in the first 64 bytes",
    ),
    "the first 2 kB": (lambda d: d[:2048], "a change far into a message"),
    "the first 16 kB": (lambda d: d[:16_000], "a change far into a message"),
    "both ends": (lambda d: d[:4096] + d[-4096:], "a change far into a message"),
    "a byte between chunks": (lambda d: d[:8191] + d[8192:], "a change far into a message"),
    **{
        f"XOR of blocks of {size}": (lambda d, size=size: xor_of(blocks(d, size)), None)
        for size in (4, 64, 1000)
    },
    **{
        f"sum of blocks of {size}": (lambda d, n=size: sum_of(blocks(d, n)), "blocks swapped")
        for size in (7, 32, 512, 4096)
    },
    "each block once": (lambda d: repr(dict.fromkeys(blocks(d, 100))).encode(), "blocks repeated"),
    "sorted words": (lambda d: b" ".join(sorted(d.split())), "words or lines swapped"),
    "sorted lines": (lambda d: b"\n".join(sorted(d.split(b"\n"))), "words or lines swapped"),
    "each word once": (
        lambda d: b" ".join(dict.fromkeys(d.split(b" "))),
        "words or lines repeated",
    ),
    "NFC": (lambda d: ascii(unicodedata.normalize("NFC", text_of(d))).encode(), None),
}


@pytest.mark.parametrize("name", WEAK)
def test_a_weak_design_fails_with_a_true_pair(name):
    squeeze, kind = WEAK[name]
    finding = found(lambda data: sha(squeeze(data)))
    first, second = map(bytes.fromhex, finding.details["pair"])
    assert finding.passed is False and first != second and squeeze(first) == squeeze(second)
    assert kind in (None, finding.details["kind"])


@pytest.mark.parametrize("period", [8, 13, 200])
def test_a_step_that_returns_to_the_identity(period):
    turn = np.kron(np.eye(9), np.diag(np.exp(2j * np.pi * np.array([1, -2]) / period)))
    first = schemes.shift(9, [1, -1]) @ schemes.kron(schemes.identity(9), schemes.coin(0.6))
    basis = np.linalg.qr(np.random.default_rng(0).normal(size=(18, 18)))[0]
    scheme = schemes.Scheme([first, basis @ turn @ basis.T], schemes.state(9, [0.6, 0.8]), 9)
    finding = found(scheme)
    assert finding.passed is False and finding.details["kind"].startswith("runs of a")


def test_dense_coding_fails_and_the_report_shows_its_pair():
    report = analysis.analyze(["dense_coding-264", "sha256"], draws=2, tests="lookalikes")
    assert [result.passed["lookalikes"] for result in report.results] == [False, True]
    for form in (report.to_text, report.to_markdown, report.to_latex):
        assert "one digest to 5f and 7d (messages of up to two bytes)" in " ".join(form().split())
    assert json.loads(json.dumps(report.to_dict()))["results"][0]["lookalikes"]["details"][
        "pair"
    ] == ["5f", "7d"]


@pytest.mark.parametrize("size", [1, 2, 3, 4, 32])
def test_a_sound_hash_passes_against_the_birthday_count(size):
    digests = {}

    def blake(data):
        return digests.setdefault(data, hashlib.blake2b(data, digest_size=size).digest())

    finding = found(Hash(blake, bits=8 * size))
    figure, count = finding.figures["equal_digests"], len(digests)
    assert finding.passed and figure.value == count - len(set(digests.values()))
    expected = sum(-math.expm1(earlier * math.log1p(-(256.0**-size))) for earlier in range(count))
    assert figure.ideal == pytest.approx(expected, 1e-3, 0) and finding.details["messages"] == count
    assert {b"", *(bytes([byte]) for byte in range(256))} < set(digests)
    assert 3000 < count < 4000 and 16_000 < max(map(len, digests)) <= 16_384


def test_a_few_true_pairs_show_among_a_short_digests_chance_ones():
    finding = found(lambda data: sha(data[:2048])[:2])
    assert finding.figures["equal_digests"].within_sampling_error and finding.passed is False
    assert finding.details["kind"] == "a change far into a message"


def test_fewer_repeats_than_by_chance_are_no_fault():
    assert found(lambda data: data if len(data) == 1 else sha(data)[:1]).passed
    assert found(lambda data: data if len(data) == 2 else sha(data)[:2]).passed


def test_a_seed_gives_its_messages():
    seen = [[], [], []]
    for calls, seed in zip(seen, [5, 5, 6], strict=True):
        found(lambda data, calls=calls: calls.append(data) or sha(data), seed=seed)
    assert seen[0] == seen[1] != seen[2]
    # As first released, since a seed keeps its draws on every platform.
    assert sha(b"|".join(sorted(set(seen[0])))).hex()[:16] == "9b788431c58ceb69"


def test_the_plain_messages_of_a_search():
    """As docs/collisions.md lists them."""
    expected = {b"", *(n.to_bytes(size) for size in (1, 2) for n in range(256**size))}
    for size in range(3, 33):
        expected |= {bytes([byte] * size) for byte in range(256)}
        expected |= {int("1" * ones, 2).to_bytes(size) for ones in range(1, 8 * size)}
    assert set(every_plain_message()) == expected


def endless(data):
    while len(data) < 8:
        data += data
    return sha(b"%d" % len(data) + data)


@pytest.mark.parametrize(
    ("function", "refused", "why"),
    [
        (lambda data: sha(bytes([data[0]]) + data), 1, "IndexError"),
        (lambda data: sha(data) if data else exit(), 1, "SystemExit"),
        (lambda data: sha(data)[: 32 * (len(data) < 16_000)], 7, "digests of one length"),
        (lambda data: sha(b"%d" % len(data) + endless(data)), 1, "does not finish on the empty"),
    ],
)
def test_a_function_that_refuses_some_still_gets_its_report(function, refused, why, monkeypatch):
    monkeypatch.setattr(calling, "_PATIENCE_SECONDS", 1)
    report = analysis.analyze(function, draws=9)
    finding = report.results[0].findings["lookalikes"]
    assert finding.passed and finding.details["refused"] == refused
    assert why in finding.details["refusal"] and why in " ".join(report.to_text().split())


NEVER_ENDS = """
import concurrent.futures, hashlib
from qhfm_rs import analysis
from qhfm_rs._subjects import calling
calling._PATIENCE_SECONDS = 0.5
def mine(data):
    if not data:
        while True: pass
    return hashlib.md5(data.rstrip(bytes(1)) if len(data) > 9 else data)
def refusal():
    finding = analysis.analyze(mine, draws=2, tests="lookalikes").results[0].findings["lookalikes"]
    return finding.details["refusal"]
"""


@pytest.mark.parametrize(
    ("call", "printed"),
    [
        ("refusal()", "mine does not finish on the empty message"),
        ("concurrent.futures.ThreadPoolExecutor().submit(refusal).result()", "does not finish"),
        ("analysis.collide(mine).found", "True"),
    ],
)
def test_the_tightest_loop_on_the_empty_message_stops_no_run(call, printed):
    assert printed in python(f"{NEVER_ENDS}print({call})")


def test_a_function_that_refuses_most_is_not_judged():
    finding = found(lambda data: sha(data.decode("ascii").encode() + b"." * (1 // (len(data) < 9))))
    assert finding.passed is None and "refuses most" in finding.not_judged
