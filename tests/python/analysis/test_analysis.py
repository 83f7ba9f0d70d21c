import hashlib
import json
import sys
import zlib
from functools import reduce
from operator import xor

import pytest
import qhfm_rs as qhfm
from qhfm_rs import analysis, authors
from support import PAPER_INSTANCES, cli, run


@pytest.fixture(scope="module")
def report():
    return analysis.analyze([*PAPER_INSTANCES, "qhfmx-256", "sha256"])


@pytest.mark.parametrize("name", PAPER_INSTANCES)
def test_the_papers_instances_agree_with_its_tables_and_fail_two_added_tests(report, name):
    result = report[name]
    assert [test for test, passed in result.passed.items() if not passed] == [
        "by_length",
        "block_sum",
    ]
    figures = (result.diffusion | result.uniformity | result.collisions).values()
    assert [f.agrees_with_published for f in figures if f.published is not None] == [True] * 16


@pytest.mark.parametrize("name", ["sha256", "qhfmx-256"])
def test_the_control_and_the_variant_pass_everything(report, name):
    assert list(report[name].passed.values()) == [True] * 14
    assert report[name].by_length[0].length == 1 and all(
        row.passed for row in report[name].by_length
    )


def test_qhfm_264_fails_where_the_specification_says(report):
    rows = {row.length: row for row in report["qhfm-264"].by_length}
    for length, zeros, changed in [
        (1, 74, 13),
        (2, 50, 24),
        (4, 21, 38),
        (6, 0.5, 49),
        (8, 0.4, 50),
    ]:
        assert rows[length].zero_blocks.value == pytest.approx(zeros, abs=1)
        assert rows[length].changed_bits.value == pytest.approx(changed, abs=1)
        assert rows[length].changed_bits.within_sampling_error == (length == 8)
    low, high = report["qhfm-264"].block_sum_range
    assert 8 <= low < high <= 25


def test_weak_hashes_fail():
    def stuck_bit(data):
        return (int.from_bytes(hashlib.sha256(data).digest()) | 1).to_bytes(32)

    def adler(data):
        return zlib.adler32(data).to_bytes(4)

    report = analysis.analyze([stuck_bit, adler, lambda _: bytes(300)], draws=2000)
    assert not report["stuck_bit"].passed["uniformity"]
    assert not any(
        report["adler"].passed[test]
        for test in ["diffusion", "uniformity", "collisions", "by_length"]
    )
    assert [test for test, passed in report["<lambda>"].passed.items() if passed] == ["determinism"]
    assert json.loads(json.dumps(report.to_dict(), allow_nan=False))["draws"] == 2000


def test_the_numbers_depend_on_the_seed_alone():
    first = analysis.analyze(["qhfm-120", "qhfm-136"], draws=100, seed=7, threads=1)
    as_callable = analysis.analyze(lambda data: qhfm.digest(data, "qhfm-136"), draws=100, seed=7)
    assert first["qhfm-136"] == analysis.analyze("qhfm-136", draws=100, seed=7).results[0]
    assert first["qhfm-136"].flips_by_position == as_callable.results[0].flips_by_position
    assert first["qhfm-136"] != analysis.analyze("qhfm-136", draws=100, seed=-7).results[0]
    done = cli(
        "analyze", "-a", "qhfm-120", "-a", "qhfm-136", "--draws", "100", "--seed", "7", "--json"
    )
    assert json.loads(done.stdout) == json.loads(json.dumps(first.to_dict()))


@pytest.mark.parametrize("program", [None, "statistics"])
def test_sensitivity_makes_the_changes_that_it_names(program):
    result = analysis.sensitivity("qhfm-195", message="a message", seed=3, authors=program)
    params = authors.params("qhfm-195", program=program) if program else "qhfm-195"
    bits = authors.text_to_bits("a message") if program else f"{int.from_bytes(b'a message'):072b}"

    def hexdigest(digits):
        hasher = qhfm.Hasher(params=params)
        hasher.update_bits(digits)
        return hasher.hexdigest()

    original, flipped, inserted, deleted = result.conditions
    assert original.hexdigest == hexdigest(bits)
    at = flipped.position
    assert flipped.hexdigest == hexdigest(bits[:at] + "10"[int(bits[at])] + bits[at + 1 :])
    at = inserted.position
    assert inserted.hexdigest in [hexdigest(bits[:at] + bit + bits[at:]) for bit in "01"]
    assert deleted.hexdigest == hexdigest(bits[: deleted.position] + bits[deleted.position + 1 :])
    assert (
        deleted.changed_bits.value
        == (int(deleted.hexdigest, 16) ^ int(original.hexdigest, 16)).bit_count()
    )


def test_the_authors_conventions_reach_the_analysis():
    report = analysis.analyze(
        "qhfm-120", corpus=["the only message"], draws=50, authors="statistics"
    )
    expected = authors.hexdigest("the only message", "qhfm-120", program="statistics")
    assert report.results[0].sensitivity.conditions[0].hexdigest == expected
    assert "authors' statistics program" in " ".join(report.to_text().split())


def test_the_text_says_where_each_figure_comes_from(report):
    text = report.to_text()
    assert "generated text" in text and "qhfmx-256 (this project's variant)" in text
    rows = [line.split() for line in text.splitlines() if line.startswith("Li18-200")]
    assert [row[1] for row in rows[:3]] == ["published"] * 3


def sha256(data):
    return hashlib.sha256(data).digest()


def biased(data):
    digest = hashlib.sha512(data).digest()
    return digest[:31] + bytes([digest[31] & 0xFE | (digest[40] < 141)])


BROKEN = {
    "duplicates": lambda data: sha256(sha256(data)[:2]),
    "bias": biased,
    "rank": lambda data: sha256(data)[:31] + bytes([reduce(xor, sha256(data)[:31])]),
}


@pytest.mark.parametrize("test", BROKEN)
def test_each_added_test_catches_what_the_papers_miss(test):
    passed = analysis.analyze(BROKEN[test]).results[0].passed
    assert not passed[test] and passed["collisions"]
    assert all(passed[other] for other in BROKEN if other != test)


def test_what_can_not_be_judged_says_so_and_does_not_pass():
    few = analysis.analyze("sha256", corpus=["a"], draws=500)
    assert list(few["sha256"].not_judged) == [*BROKEN, "entropy", "dependence"]
    assert "needs 281 distinct ones, and the draws gave 9" in few["sha256"].not_judged["rank"]
    assert not set(BROKEN) & set(few["sha256"].passed)
    assert few.to_text().split("Summary")[1].count("not judged") == 6
    wide = analysis.analyze(lambda data: hashlib.shake_128(data).digest(513), draws=200)
    assert wide.results[0].not_judged == {
        "rank": "it takes digests of up to 4,096 bits, not 4,104",
        "avalanche": "it looks at the first 4,096 bits only",
    }


@pytest.mark.parametrize(("corpus", "draws"), [(["a"], 40), (["ab", "some text"], 40), (None, 300)])
@pytest.mark.host_only
def test_sound_hashes_seldom_raise_an_alarm(corpus, draws):
    """scripts/false_alarms.py measures the rate."""
    hashes = [
        lambda data, key=key: hashlib.blake2b(data, digest_size=4 + key, key=bytes([key]))
        for key in range(61)
    ]
    results = analysis.analyze(hashes, corpus=corpus, draws=draws).results
    assert sum(not all(result.passed.values()) for result in results) <= 2


@pytest.mark.parametrize(
    "arguments", ["analyze --html a.html", "sensitivity --plot a.png", "walk --plot a.png"]
)
def test_without_matplotlib_the_error_says_how_to_install_it(arguments):
    code = "import sys; sys.modules['matplotlib'] = None; from qhfm_rs.cli import main; main()"
    done = run([sys.executable, "-c", code, *arguments.split()])
    assert done.returncode == 1 and b'pip install ".[plot]"' in done.stderr


@pytest.mark.parametrize(
    ("error", "match", "arguments"),
    [
        (ValueError, "draws must be from 2", {"draws": 1}),
        (ValueError, "draws must be from 2", {"draws": 10**7}),
        (TypeError, "draws must be an int", {"draws": 1e4}),
        (TypeError, "seed must be an int", {"seed": None}),
        (ValueError, "threads must be", {"threads": 0}),
        (ValueError, "authors must be", {"authors": True}),
        (ValueError, "at least one", {"hashes": []}),
        (ValueError, "unknown hash", {"hashes": "sha999"}),
        (ValueError, "no fixed digest length", {"hashes": "shake_128"}),
        (TypeError, "a hash must be", {"hashes": 264}),
        (TypeError, "must return bytes", {"hashes": zlib.crc32}),
        (ValueError, "one length", {"hashes": bytes, "draws": 5}),
        (TypeError, "cache must be a path", {"cache": 3}),
        (ValueError, "messages of UTF-8", {"corpus": [b"\xff"], "authors": "statistics"}),
        (ValueError, "no messages", {"corpus": []}),
        (TypeError, r"corpus\[1\] must be", {"corpus": ["a", 7]}),
        (
            ValueError,
            "limit is 2 GiB",
            {"hashes": "qhfm:nodes=65535", "draws": 10**6, "corpus": "?"},
        ),
    ],
)
def test_wrong_arguments(error, match, arguments):
    with pytest.raises(error, match=match):
        analysis.analyze(**arguments)
