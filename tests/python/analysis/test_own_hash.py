"""analysis.Hash, loading it by -a, and what the commands read and write."""

import hashlib
import json
import os
import subprocess
from pathlib import Path

import pytest
import qhfm_rs as qhfm
from qhfm_rs import analysis
from qhfm_rs.analysis import Hash
from support import QHFM, cli

MINE = """
import dataclasses, hashlib, sys
from qhfm_rs.analysis import Hash
print("loading")
open("was loaded", "w").close()

@dataclasses.dataclass
class Box:
    function = hashlib.md5

plain = lambda data: hashlib.md5(data)
short = Hash(lambda data: int.from_bytes(hashlib.md5(data).digest()) >> 3, bits=125)
fails = lambda data: bytes(1 // (len(data) != 3) * 8)
quits = lambda data: sys.exit(0)
text = lambda data: "digest"
def asserts(data): assert not data
"""


@pytest.fixture
def mine():
    Path("mine.py").write_text(MINE)


def top_195(data):
    return int.from_bytes(hashlib.sha256(data).digest()) >> 61


def test_a_sound_hash_of_195_bits_passes():
    as_bytes = Hash(lambda data: top_195(data).to_bytes(25), bits=195, name="bytes")
    report = analysis.analyze([as_bytes, Hash(top_195, bits=195), as_bytes.function], draws=3000)
    assert [list(result.passed.values()) for result in report.results[:2]] == [[True] * 14] * 2
    assert report["bytes"].flips_by_position == report["top_195"].flips_by_position
    assert not report["<lambda>"].passed["bias"] and "Hash(bits=...)" in report.to_text()


@pytest.mark.parametrize("bits", [2, 7, 9])
def test_digests_of_a_few_bits(bits):
    report = analysis.analyze(Hash(lambda data: top_195(data) % 2**bits, bits=bits), draws=300)
    assert list(report.results[0].passed.values()) == [True] * 12
    assert list(report.results[0].not_judged) == ["entropy", "dependence"]
    assert json.loads(json.dumps(report.to_dict(), allow_nan=False))["draws"] == 300


@pytest.mark.parametrize("program", [None, "sensitivity"])
def test_qhfm_wrapped_as_a_function_of_bits_gets_the_built_in_results(program):
    def wrapped(bits):
        hasher = qhfm.Hasher(params=f"qhfm:nodes=15,bits_per_node=13,rounding={rounding}")
        hasher.update_bits(bits)
        return hasher

    rounding = "nearest" if program else "floor"
    ours, theirs = analysis.analyze(
        ["qhfm-195", Hash(wrapped, bits=195, takes_bits=True)], draws=99, authors=program
    ).results
    digests = [[c.hexdigest for c in result.sensitivity.conditions] for result in (ours, theirs)]
    assert digests[0] == digests[1] and ours.flips_by_position == theirs.flips_by_position


def test_hashes_with_one_name_stay_apart_and_a_name_claims_nothing():
    hashes = [
        Hash(function, name=name)
        for function, name in [
            (hashlib.md5, "f"),
            (hashlib.sha1, "f"),
            (hashlib.sha224, "f (2)"),
            (hashlib.sha256, "qhfmx-256"),
            (hashlib.sha384, "qhfm-195"),
        ]
    ]
    report = analysis.analyze(hashes, draws=9)
    assert [report[name].digest_bits for name in ["f", "f (3)", "f (2)"]] == [128, 160, 224]
    assert "variant" not in report.to_text()
    findings = report["qhfm-195"].findings.values()
    assert {f.published for finding in findings for f in finding.figures.values()} == {None}


@pytest.mark.parametrize(
    ("error", "match", "make"),
    [
        (TypeError, "function must be callable", lambda: Hash("md5")),
        (TypeError, "bits must be an int", lambda: Hash(bytes, bits=8.0)),
        (ValueError, "at least 2", lambda: Hash(bytes, bits=0)),
        (ValueError, "zeros in front", lambda: Hash(hashlib.md5, bits=125)),
        (ValueError, "one length, 25 bytes, but gave 16", lambda: Hash(hashlib.md5, bits=195)),
        (ValueError, "no number of 9 bits", lambda: Hash(top_195, bits=9)),
        (ValueError, "int failed on a message of 4 bytes: ValueError", lambda: Hash(int)),
        (ValueError, "md5 failed on .* 32 bits", lambda: Hash(hashlib.md5, takes_bits=True)),
        (KeyError, "__getitem__ failed on a message of 4 bytes", lambda: {}.__getitem__),
    ],
)
def test_errors(error, match, make):
    with pytest.raises(error, match=match):
        analysis.analyze(make(), draws=9)


def test_the_commands_load_files_and_modules(mine):
    names = ["mine.py:plain", f"{Path.cwd() / 'mine.py'}:short", "mine:Box.function", "hashlib:md5"]
    done = cli("analyze", "--draws=9", "--json", *(f"-a{name}" for name in names))
    results = json.loads(done.stdout)["results"]
    assert [(result["name"], result["digest_bits"]) for result in results] == [
        ("plain", 128),
        ("short", 125),
        ("Box.function", 128),
        ("md5", 128),
    ]
    done = cli("sensitivity", "-a", "mine.py:plain", "--text", "abc", "--json")
    assert json.loads(done.stdout)["conditions"][0]["hexdigest"] == hashlib.md5(b"abc").hexdigest()


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("mine.py:fails", b"fails failed on a message of 3 bytes: ZeroDivisionError"),
        ("mine.py:fails", b"by zero (mine.py, line 13)"),
        ("mine.py:asserts", b"bytes: AssertionError (mine.py, line 16)"),
        ("mine.py:quits", b"quits failed on a message of 4 bytes: SystemExit"),
        ("mine.py:text", b"text must return bytes"),
        ("mine.py:sys", b"must be a callable"),
        ("mine.py:absent", b"no attribute 'absent'"),
        ("mine.py", b"mine.py:my_hash"),
        ("absent.py:f", b"FileNotFoundError"),
        ("absent:f", b"No module named"),
    ],
)
def test_the_command_names_what_is_wrong_with_their_hash(mine, name, cause):
    done = cli("analyze", "--draws=9", "-a", name)
    assert (done.returncode, done.stdout) == (1, b"") and cause in done.stderr.splitlines()[-1]


def test_nothing_else_loads_code(mine):
    Path("list").write_text(f"mine.py:plain (list) = {'0' * 32}\n")
    for arguments in ["sum -c list", "sum -a {}", "walk -a {}"]:
        assert cli(*arguments.format("mine.py:plain").split()).returncode != 0
    with pytest.raises(ValueError, match="unknown hash"):
        analysis.analyze("mine.py:plain")
    assert not Path("was loaded").exists()


def test_a_parameter_is_varied_once():
    done = cli("sweep", "--vary", "digits=8", "--vary", "digits=9")
    assert done.returncode == 2 and b"once" in done.stderr.splitlines()[-1]


@pytest.mark.parametrize(
    "arguments",
    [
        "walk --file in.png --plot in.png",
        "walk --file in.png --plot link.png",
        "sensitivity --corpus in.png --plot ./in.png",
        "sweep --vary digits=8 --corpus in.png --csv in.png",
        "analyze --corpus in.png --latex link.png",
        "analyze --corpus - --html in.png",
        "analyze -a md5 --draws 9 --corpus in.png --plots .",
        "analyze -a mine.py:plain --csv mine.py",
        "analyze -a mine.py:plain --cache mine.py",
        "analyze -a mine:plain --markdown mine.py",
    ],
)
def test_no_command_writes_over_what_it_reads(mine, arguments):
    Path("in.png").write_text("some text")
    for name in ["link.png", "uniformity.svg"]:
        os.link("in.png", name)
    with Path("in.png").open("rb") as stdin:
        done = subprocess.run([*QHFM, *arguments.split()], stdin=stdin, capture_output=True)
    assert done.returncode == 1 and b"is the input" in done.stderr
    assert (Path("in.png").read_text(), Path("mine.py").read_text()) == ("some text", MINE)


def test_two_outputs_do_not_share_a_file():
    assert b"two outputs" in cli("analyze", "--csv", "out", "--latex", "./out").stderr


def test_the_commands_write_their_files():
    documents = ["--html=r.html", "--csv=r.csv", "--latex=r.tex", "--markdown=r.md"]
    done = cli("analyze", "-a", "sha256", "-a", "md5", "--draws=20", *documents, "--plots=out")
    assert (done.returncode, done.stderr) == (0, b"") and b"Table 4" in done.stdout
    report = analysis.analyze(["sha256", "md5"], draws=20)
    assert "Table 4" in Path("r.html").read_text("utf-8")
    written = [Path(f"r.{suffix}").read_text("utf-8") for suffix in ["csv", "tex", "md"]]
    assert written == [report.to_csv(), report.to_latex(), report.to_markdown()]
    keys = ["sensitivity", "sensitivity-2-md5", "uniformity", "uniformity-2-md5", "by_length"]
    keys += ["avalanche", "avalanche-2-md5"]
    assert list(report.figures()) == keys and len(list(Path("out").iterdir())) == 21
    for suffix, start in [("png", b"\x89PNG"), ("pdf", b"%PDF"), ("svg", b"<?xml")]:
        assert all(Path("out", f"{key}.{suffix}").read_bytes().startswith(start) for key in keys)
    done = cli("sensitivity", "--text", "abc", "--json", "--plot", "figure.svg")
    original = json.loads(done.stdout)["conditions"][0]
    assert original["hexdigest"] == qhfm.hexdigest(b"abc", "qhfm-195")
    assert ">qhfm-195: digests" in Path("figure.svg").read_text("utf-8")
    assert "Figure" not in Path("out/uniformity.svg").read_text("utf-8")
    # 300 dpi, in pixels a metre, both ways.
    assert b"pHYs" + (11_811).to_bytes(4) * 2 in Path("out/uniformity.png").read_bytes()
