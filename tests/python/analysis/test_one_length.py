"""Hash(message_bytes=...), for a hash that takes one length only."""

import hashlib
import math
import pickle

import pytest
from qhfm_rs import analysis
from qhfm_rs.analysis import Hash

OTHER_LENGTHS = ["sensitivity", "by_length", "block_sum", "lookalikes"]


def block(calls, size=32, used=slice(None), **options):
    def function(message):
        calls.append(message)
        return hashlib.sha256(repr(message[used]).encode())

    return Hash(function, message_bytes=size, **options)


@pytest.mark.parametrize(
    ("size", "takes_bits", "authors"),
    [(32, False, None), (5, True, "statistics"), (700, False, None)],
)
def test_it_gets_nothing_else_and_the_rest_is_not_judged(size, takes_bits, authors):
    hashes = [block(calls := [], size, takes_bits=takes_bits), "sha256"]
    report = analysis.analyze(hashes, draws=400, authors=authors, cache="c")
    ours, other = report.results
    assert set(map(len, calls)) == {size * (8 if takes_bits else 1)}
    assert list(ours.not_judged) == OTHER_LENGTHS and list(ours.passed.values()) == [True] * 10
    assert f"takes only {size} bytes" in ours.not_judged["by_length"]
    assert other == analysis.analyze("sha256", draws=400, authors=authors).results[0]
    assert pickle.loads(pickle.dumps(report)) == report


def test_it_prints_in_every_form():
    report = analysis.analyze(block([]), draws=50)
    for form in [report.to_text, report.to_html, report.to_latex, report.to_markdown]:
        assert "cut or filled with zeros to 32 bytes" in " ".join(form().split())
    assert "takes only 32 bytes" in report.to_csv() and "by_length" not in report.figures()


def test_texts_are_cut_or_filled():
    analysis.analyze(block(calls := [], 4), corpus=["ab", "abcdef"], draws=50, tests="paper")
    assert {b"ab\0\0", b"abcd"} < set(calls)


def test_a_fault_that_shows_at_its_length_still_fails():
    result = analysis.analyze(block([], 3000, slice(-1)), draws=9).results[0]
    assert result.passed["lookalikes"] is False
    stuck = analysis.analyze(block([], used=slice(0)), draws=200).results[0]
    assert (stuck.passed["sensitivity"], stuck.passed["block_sum"]) == (False, False)


def test_a_sweeps_errors_are_those_of_its_own_draws():
    sweep = analysis.sweep(
        {"size": [1]}, lambda size: block([], size), corpus=["a" * 999], draws=800
    )
    row = dict(zip(*(line.split(",") for line in sweep.to_csv().splitlines()), strict=False))
    # One byte has 8 bits to flip, so the draws are worth about 8.
    assert float(row["p_standard_error"]) == pytest.approx(50 / math.sqrt(256 * 8), rel=0.02)


def test_sensitivity_and_collide_keep_to_it():
    hash = block(calls := [], 6, slice(5))
    assert [c.change for c in analysis.sensitivity(hash).conditions] == ["original", "flipped"]
    first, second = analysis.collide(hash).recipe.messages()
    assert first[:5] == second[:5] and set(map(len, calls)) == {6}
    with pytest.raises(ValueError, match="takes only 6 bytes, not 3"):
        analysis.sensitivity(hash, message="abc")


@pytest.mark.parametrize(
    ("size", "error"), [(0, ValueError), (65_537, ValueError), (8.0, TypeError)]
)
def test_a_length_that_can_not_be(size, error):
    with pytest.raises(error, match="message_bytes must be"):
        Hash(hashlib.md5, message_bytes=size)


def test_a_function_that_refuses_its_first_message_is_told_of_the_option():
    def block_only(data):
        assert len(data) == 32

    with pytest.raises(ValueError, match="one length only, message_bytes=N"):
        analysis.analyze(Hash(block_only))
