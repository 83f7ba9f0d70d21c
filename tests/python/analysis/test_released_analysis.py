"""What earlier releases gave for seed 7 still comes out, and what they pickled still opens."""

import csv
import importlib
import io
import json
import pickle
import re
import zlib

import pytest
from qhfm_rs import __version__, analysis, schemes
from support import FIXTURES

RUNS = {
    "report": lambda: analysis.analyze(["qhfm-195", "qhfmx-256", "sha256"], draws=300, seed=7),
    "sensitivity": lambda: analysis.sensitivity("qhfm-195", seed=7),
    "sweep": lambda: analysis.sweep(
        {"digits": [2, 3, 8], "theta0": [0.3, 0.9]}, "qhfm-120", draws=150, seed=7
    ),
}


def assert_holds(released, now):
    """New keys are welcome. The last bits of a statistic depend on NumPy and the C library."""
    if isinstance(released, dict):
        for key, value in released.items():
            assert_holds(value, now[key])
    elif isinstance(released, list):
        for pair in zip(released, now, strict=True):
            assert_holds(*pair)
    else:
        assert now == (pytest.approx(released, 1e-9) if isinstance(released, float) else released)


def by_this_version(released):
    return released | {"version": __version__} if "version" in released else released


def stored(kind):
    return pickle.loads((FIXTURES / f"v1-{kind}.pickle").read_bytes())


@pytest.mark.parametrize("kind", RUNS)
def test_the_same_seed_keeps_its_numbers_and_keys(kind):
    released, fresh = json.loads((FIXTURES / f"v1-{kind}.json").read_bytes()), RUNS[kind]()
    assert_holds(by_this_version(released), fresh.to_dict())
    assert_holds(released, stored(kind).to_dict())
    assert pickle.loads(pickle.dumps(fresh)) == fresh


def test_a_released_sweep_prints_and_its_csv_keeps_its_columns():
    sweep, released = stored("sweep"), (FIXTURES / "v1-sweep.csv").read_text()
    tables = [list(csv.reader(io.StringIO(text))) for text in (released, sweep.to_csv())]
    assert [row[: len(tables[0][0])] for row in tables[1]] == tables[0]
    fresh = list(csv.reader(io.StringIO(RUNS["sweep"]().to_csv())))
    old, new = (list(map(float, table[-1][21:33])) for table in (tables[1], fresh))
    assert old == pytest.approx(new)
    assert "FAIL" in sweep.to_latex() and len(sweep.figure().axes) == 10


def test_released_findings_and_a_released_hash():
    kept, released = stored("findings"), json.loads((FIXTURES / "v1-findings.json").read_bytes())
    assert kept["hash"] == analysis.Hash(zlib.adler32, name="Adler", bits=32)
    assert (
        kept["findings"] == kept["report"]["Adler"].findings
        and not kept["findings"]["diffusion"].passed
    )
    fresh = analysis.analyze([kept["hash"], "md5"], draws=150, seed=7)
    for report, expected in [(kept["report"], released), (fresh, by_this_version(released))]:
        now = report.to_dict()
        now["comparisons"] = [pair for pair in now["comparisons"] if not pair["is_mixed"]]
        # The other widths can turn a false pass into a failure.
        now["results"][0]["passed"]["block_sum"] = released["results"][0]["passed"]["block_sum"]
        assert_holds(expected, now)


def test_new_pickles_name_no_private_module_and_the_old_names_import():
    for result in (RUNS["sweep"](), stored("findings")):
        assert b"analysis._" not in pickle.dumps(result)
    old = "_hash.Hash _report.Report _results.HashResult _results.LengthResult _verdict.Finding"
    old += " _verdict.Statistic _sensitivity.Condition _sensitivity.Sensitivity _sweep_report.Sweep"
    for module, name in (each.split(".") for each in [*old.split(), "_sweep_report.SweepPoint"]):
        found = getattr(importlib.import_module(f"qhfm_rs.analysis.{module}"), name)
        assert found is getattr(analysis, name)


def test_pickled_functions_and_errors_open_and_new_ones_name_no_private_module():
    kept = stored("functions")
    for name, function in kept["functions"].items():
        assert function is getattr(schemes if name in schemes.__all__ else analysis, name)
    assert not re.search(rb"(schemes|analysis)\._", pickle.dumps(kept["functions"]))
    assert [(isinstance(error, TypeError), str(error)) for error in kept["errors"]] == [
        (False, "its text"),
        (True, "its text"),
    ]


def test_old_pickles_print_in_every_form():
    report = stored("report")
    for form in [report.to_text, report.to_html, report.to_latex, report.to_markdown]:
        assert "97.9733" in form() and "variant)" in form()
    assert "qhfm-195,diffusion,mean_b,97.9733" in report.to_csv()
    assert {"sensitivity", "uniformity", "by_length"} < set(report.figures())
    assert len(report["sha256"].passed) == 6
    assert repr(report) == "<Report on 'qhfm-195', 'qhfmx-256', 'sha256': 300 draws, seed 7>"
    assert stored("sensitivity").to_text().startswith("Sensitivity of qhfm-195")
    assert len(stored("sensitivity").figure().axes) == 4
