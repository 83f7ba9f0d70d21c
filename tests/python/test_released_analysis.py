"""What the first release gave for seed 7 still comes out, and what it pickled still opens."""

import json
import pickle

import pytest
from qhfm_rs import analysis
from support import FIXTURES

RUNS = {
    "report": lambda: analysis.analyze(["qhfm-195", "qhfmx-256", "sha256"], draws=300, seed=7),
    "sensitivity": lambda: analysis.sensitivity("qhfm-195", seed=7),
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


def stored(kind):
    return pickle.loads((FIXTURES / f"v1-{kind}.pickle").read_bytes())


@pytest.mark.parametrize("kind", RUNS)
def test_the_same_seed_keeps_its_numbers_and_keys(kind):
    released, fresh = json.loads((FIXTURES / f"v1-{kind}.json").read_bytes()), RUNS[kind]()
    assert_holds(released, fresh.to_dict())
    assert_holds(released, stored(kind).to_dict())
    assert pickle.loads(pickle.dumps(fresh)) == fresh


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
