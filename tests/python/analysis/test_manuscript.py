"""The LaTeX that goes into someone else's paper. test_rendering.py checks the figures in it."""

import hashlib
import math
import re
import subprocess
from pathlib import Path

import pytest
from qhfm_rs import analysis
from support import cli, require_latex


def weak(data):
    return hashlib.sha256(data).digest()[:15] + b"\0"


@pytest.fixture(scope="module")
def report():
    hashes = [analysis.Hash(weak, name="Mine"), "qhfm-195", "qhfmx-256", "sha512", "sha384"]
    return analysis.analyze(hashes, draws=600, seed=5, corpus=["a text " * 30, "another " * 30])


@pytest.fixture(scope="module")
def sweep():
    return analysis.sweep(
        {"theta0": [0, *(step / 50 for step in range(1, 60))]}, "qhfm-120", draws=9
    )


def test_each_table_stands_alone(report, sweep):
    tables = report.latex_tables() | {"sweep": sweep.to_latex()}
    for key, source in tables.items():
        printed = re.sub(r"(?m)^%.*", "", source)
        assert not re.search(r"(?i)\b(the|this) (paper|project)|paper's|Added test", printed), key
        assert not re.search(
            r"textasciicircum|I\\_DC|ensuremath|\de-\d", printed.split("Not allowed")[0]
        ), key
        assert (r"\rlap{*}" in printed) <= ("A star ({*}) marks" in printed), key
        if key not in ("published-kl", "sweep"):
            assert "600 draws with seed 5. Corpus: the messages given, 2 messages" in printed
        assert printed.count(r"\label{") == printed.count(r"\caption{") > 0
    labels = re.findall(r"\\label\{tab:qhfm-(.*)\}", report.to_latex() + sweep.to_latex())
    assert labels[:4] == ["1", "2", "3", "4"] and len(labels) == len(set(labels))
    assert report["Mine"].sensitivity.conditions[1].hexdigest in tables["sensitivity"]


def test_tables_2_to_4_have_one_row_for_each_scheme(report):
    rows = re.findall(r"(?m)^(\S.*?) & (.*) \\\\$", report.latex_tables()["diffusion"])
    assert len(rows) == 1 + 5 + 14 and rows[1][0] == "Mine" and rows[1][1].count("*") == 3
    assert rows[10] == ("qhfm-195", "97.5591 & 50.0303 & 6.9844 & 3.5817 & 1.8060")
    assert rows[-1] == ("Yang16-128", "64.2894 & 50.2261 & 5.6686 & 4.4286 & 2.3274")


def test_a_users_hash_meets_the_published_rows_nearest_in_length(report):
    mixed = {(c["first"], c["second"]): c for c in report.to_dict()["comparisons"] if c["is_mixed"]}
    assert [second for first, second in mixed if first == "Mine"] == ["Yang16-128"]
    assert "qhfm-195" not in {first for first, _ in mixed}
    # 128 bits: the ideal I_DC is 2.2097, and its error at 10,000 draws 4.4194 * sqrt(1.5) / 200.
    theirs = (2.3274 - 2.2097) / (4.4194 * math.sqrt(1.5) / 200)
    expected = (report["Mine"].diffusion["i_dc"].z - theirs) / math.sqrt(2)
    assert mixed["Mine", "Yang16-128"]["z"]["i_dc"] == pytest.approx(expected, abs=0.01)
    assert re.search(r"Mine +Yang16-128 +mixed", report.to_text())


@pytest.mark.parametrize("columns", ["onecolumn", "twocolumn"])
@pytest.mark.host_only
def test_they_fit_an_article(report, sweep, columns):
    require_latex()
    Path("all.tex").write_text(report.to_latex() + sweep.to_latex(), "ascii")
    # The tables that the field prints must not need shrinking.
    own = [report.latex_tables()[key] for key in ("diffusion", "uniformity", "collisions")]
    unshrunk = r"\renewcommand{\qhfmfit}[1]{#1}" + "\n".join(own) * (columns == "twocolumn")
    Path("paper.tex").write_text(
        rf"\documentclass[{columns}]{{article}}\usepackage{{booktabs,graphicx}}\begin{{document}}"
        rf"\input{{all}}\clearpage{unshrunk}\end{{document}}"
    )
    done = subprocess.run(["pdflatex", "-halt-on-error", "paper"], input=b"", capture_output=True)
    assert done.returncode == 0 and not re.search(rb"Overfull|too large", done.stdout), (
        done.stdout.decode()
    )


def test_the_command_writes_them_one_by_one():
    assert cli("analyze", "-amd5", "--draws=9", "--tables=t", "--latex=all.tex").returncode == 0
    expected = analysis.analyze("md5", draws=9).latex_tables()
    assert {path.stem: path.read_text() for path in Path("t").iterdir()} == expected
    assert cli("sensitivity", "--latex=s.tex").returncode == 0
    assert r"\label{tab:qhfm-sensitivity}" in Path("s.tex").read_text()
