import csv
import io
import itertools
import json
import math
from pathlib import Path

import numpy as np
import pytest
from qhfm_rs import analysis
from support import cli

FEW = {"draws": 200, "corpus": ["a message that is long enough to spread the walker round"]}


@pytest.fixture(scope="module")
def grid():
    return analysis.sweep({"digits": np.array([2, 3, 8]), "theta0": [0.5, 0.9]}, "qhfm-120", **FEW)


def test_each_point_is_the_analysis_of_its_parameters(grid):
    assert [tuple(point.values.values()) for point in grid.points] == list(
        itertools.product([2, 3, 8], [0.5, 0.9])
    )
    assert [point.result is None for point in grid.points] == [True] * 2 + [False] * 4
    assert "10^digits > 2^bits_per_node" in grid.points[0].not_allowed
    alone = analysis.analyze("qhfm:nodes=15,theta0=0.5", **FEW)
    assert grid.points[4].result == alone.results[0]
    data = json.loads(json.dumps(grid.to_dict(), allow_nan=False))
    assert data["points"][4]["result"] == json.loads(json.dumps(alone.to_dict()))["results"][0]


def test_the_table_the_csv_and_the_heat_map(grid):
    parts = [
        part.partition("--\n")[2].splitlines()[:6] for part in grid.to_text().split("\n\n")[1:]
    ]
    rows = [
        first.split() + [cell for line in rest for cell in line.split()[2:]]
        for first, *rest in zip(*parts, strict=True)
    ]
    assert rows[0] == ["2", "0.5", "not", "allowed"]
    # Three digits leave a block's top bits at 0. Eight fail only what every QHFM fails.
    assert (rows[2][:2], rows[2][4], rows[2][10]) == (["3", "0.5"], "FAIL", "FAIL")
    assert rows[5][3:] == ["pass"] * 4 + ["FAIL"] * 2 + ["pass"] * 8
    table = list(csv.DictReader(io.StringIO(grid.to_csv())))
    assert [row["bias"] for row in table] == ["", "", "FAIL", "FAIL", "pass", "pass"]
    assert [float(row["bias_max_z"]) > 4 for row in table[2:]] == [True, True, False, False]
    assert [row["entropy"] for row in table] == ["", "", "FAIL", "FAIL", "pass", "pass"]
    assert list(table[5])[-6::2] == ["determinism", "avalanche", "dependence"]
    assert list(table[5].values())[-6:-4] == ["pass", "0.0"]
    axes = grid.figure().axes[0]
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("theta0", "digits")
    failed = [row.count("FAIL") or None for row in rows]
    assert axes.images[0].get_array().ravel().tolist() == failed


def test_the_figures_come_with_their_sampling_error(grid):
    row, result = list(csv.DictReader(io.StringIO(grid.to_csv())))[4], grid.points[4].result
    # One message, flipped at one of 448 bits, repeats: n draws are worth about 1 / (1/n + 1/448).
    draws = 1 / (1 / 200 + 1 / 448)
    errors = {
        "p": 50 / math.sqrt(120 * draws),
        "i_dc": 25 * math.sqrt(1.5 / (120 * draws)),
        "delta_q": 50 / math.sqrt(2 * 119 * draws),
    }
    for key, error in errors.items():
        figure = (result.diffusion | result.uniformity)[key]
        assert (float(row[key]), float(row[f"{key}_ideal"])) == (figure.value, figure.ideal)
        assert float(row[f"{key}_standard_error"]) == pytest.approx(error, rel=0.05)
    maps = [axes for axes in grid.figure().axes if axes.images][1:]
    shown = [axes.images[0].get_array()[2, 0] for axes in maps]
    assert shown == [float(row[key]) for key in [*errors, "kl_corrected"]]
    assert [text.get_position() for text in maps[0].texts] == [(0, 1), (1, 1)]
    assert (
        f"{result.diffusion['p'].value:.2f} & {float(row['p_standard_error']):.2f}"
        in grid.to_latex()
    )


def test_curves():
    sweep = analysis.sweep({"digits": [8, 3, 1]}, **FEW)
    x, y = sweep.figure().axes[0].lines[1].get_data()
    assert list(x) == [1, 3, 8] and math.isnan(y[0]) and y[1] > 4 > y[2]
    p = sweep.figure().axes[1]
    assert p.lines[0].get_ydata()[2] == sweep.points[0].result.diffusion["p"].value
    band = p.collections[-1].get_paths()[0].vertices[:, 1]
    assert band.max() - 50 == pytest.approx(100 * math.sqrt((1 / 200 + 1 / 448) / 264), rel=0.05)
    words = analysis.sweep({"rounding": ["floor", "nearest"]}, draws=9).figure().axes[0]
    assert [label.get_text() for label in words.get_xticklabels()] == ["floor", "nearest"]


@pytest.mark.parametrize(
    ("vary", "values"),
    [
        ("theta0=0.1:1.5:15", [tenths / 10 for tenths in range(1, 16)]),
        ("alpha=0,pi/5,2*pi/5", [0, math.pi / 5, 2 * math.pi / 5]),
        ("nodes=3:9:4,10", [3, 5, 7, 9, 10]),
    ],
)
def test_the_command(vary, values):
    done = cli("sweep", "--vary", vary, "--draws=5", "--json", "--csv=a.csv", "--plot=a.pdf")
    assert (done.returncode, done.stderr) == (0, b"")
    assert json.loads(done.stdout)["vary"] == {vary.partition("=")[0]: values}
    assert len(Path("a.csv").read_text().splitlines()) == 1 + len(values)
    assert Path("a.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("digits", b"digits=3,8"),
        ("size=3", b"unknown parameter"),
        ("digits=3.5", b"not a whole number"),
        ("digits=3:8:3", b"not whole numbers"),
        ("theta0=0:1", b"FROM:TO:COUNT"),
        ("theta0=nan", b"not finite"),
        ("theta0=0:1:99999999999", b"1,000 points"),
        ("theta0=0:1:40 --vary alpha=0:1:40", b"1,000 points"),
        ("digits=8 --vary nodes=3 --vary alpha=1", b"one or two"),
        ("digits=8 -a qhfmx-256", b"no parameters to vary"),
    ],
)
def test_the_command_names_what_is_wrong(arguments, cause):
    done = cli("sweep", "--vary", *arguments.split())
    assert done.returncode != 0 and cause in done.stderr.splitlines()[-1] and not done.stdout


def test_wrong_arguments():
    with pytest.raises(ValueError, match="at most 1,000 points"):
        analysis.sweep({"nodes": itertools.count(3, 2)})
    for vary in [["digits"], {"digits": 8}, {"digits": [8.0]}, {"rounding": "floor"}]:
        with pytest.raises(TypeError, match="must"):
            analysis.sweep(vary)
