"""Schemes in the lab, and sweeps over anything that makes a hash."""

import hashlib
import json
from pathlib import Path

import pytest
from qhfm_rs import analysis, schemes
from support import cli

MINE = """
import hashlib
from qhfm_rs import analysis, schemes

def make(nodes=9, Theta=0.6, label="a"):
    if label == "bug":
        return {}[nodes]
    coins = [schemes.kron(schemes.identity(nodes), schemes.coin(t)) for t in (Theta, 1.1)]
    steps = [schemes.shift(nodes, [1, -1]) @ coin for coin in coins]
    return schemes.Scheme(steps, schemes.state(nodes, [1, 0]), nodes, bits_per_node=5)

def cut(size):
    return analysis.Hash(lambda data: hashlib.sha256(data).digest()[:size])

walk = make()
"""


@pytest.mark.parametrize("authors", [None, "sensitivity"])
def test_a_scheme_gets_the_results_of_the_same_qhfm(authors):
    twin = schemes.memory(nodes=15, bits_per_node=13, rounding="nearest" if authors else "floor")
    report = analysis.analyze(["qhfm-195", twin], draws=200, authors=authors)
    ours, theirs = (
        {
            (test, key): f.value
            for test, found in r.findings.items()
            for key, f in found.figures.items()
        }
        for r in report.results
    )
    assert ours == theirs and report.results[1].block_sum_range == report.results[0].block_sum_range
    assert report.results[1].diffusion["p"].published is None
    assert report.to_dict()["results"][1]["scheme"]["bits_per_node"] == 13


def test_each_point_is_the_analysis_of_what_the_function_makes():
    sweep = analysis.sweep({"nodes": [0, 9], "lengths": [(1, 2), [3, 1]]}, "memory", draws=50)
    assert "nodes must be at least 1" in sweep.points[0].not_allowed
    alone = analysis.analyze(schemes.memory(nodes=9, lengths=(3, 1)), draws=50)
    assert sweep.points[3].result == alone.results[0] and "(3, 1)" in sweep.to_csv()
    assert json.loads(json.dumps(sweep.to_dict()))["base"] == "memory"

    def cut(size, **_):
        return analysis.Hash(lambda data: hashlib.sha256(data).digest()[:size])

    points = analysis.sweep({"size": [2, 5], "other": [None]}, cut, draws=9).points
    assert [point.result.digest_bits for point in points] == [16, 40]
    for match, vary, make in [
        ("unknown parameter 'size'", {"size": [1]}, schemes.ring),
        ("size has no default", {"other": [1]}, cut),
        ("must return a Scheme or a Hash, not int", {"n": [1]}, lambda n: n),
        ("or a family: ring", {"nodes": [9]}, "rung"),
    ]:
        with pytest.raises(ValueError, match=match):
            analysis.sweep(vary, make)


@pytest.mark.parametrize(
    ("arguments", "values", "bits"),
    [
        (
            "-a mine.py:make --vary nodes=9:11:2 --vary Theta=1",
            {"nodes": [9, 11], "Theta": [1.0]},
            [45, 55],
        ),
        ("-a mine.py:cut --vary size=2,3 --processes 2", {"size": [2, 3]}, [16, 24]),
        ("-a torus --vary nodes=3", {"nodes": [3]}, [72]),
        ("-a Memory-264 --vary lengths=(1,1),(2,3)", {"lengths": [[1, 1], [2, 3]]}, [264, 264]),
    ],
)
def test_the_command(arguments, values, bits):
    Path("mine.py").write_text(MINE)
    found = json.loads(cli("sweep", "--draws=9", "--json", *arguments.split()).stdout)
    assert found["vary"] == values and [p["result"]["digest_bits"] for p in found["points"]] == bits


def test_the_commands_load_schemes_and_name_their_faults():
    Path("mine.py").write_text(MINE)
    report = json.loads(
        cli("analyze", "--draws=9", "--json", "-amine.py:walk", "-aring-221").stdout
    )
    assert [(r["name"], r["block_bits"]) for r in report["results"]] == [
        ("walk", 5),
        ("ring-221", 13),
    ]
    found = json.loads(cli("sensitivity", "-a", "torus-200", "--text", "abc", "--json").stdout)
    assert found["conditions"][0]["hexdigest"] == schemes.torus().hexdigest(b"abc")
    for arguments, cause in [
        ("-a mine.py:make --vary label=bug", b"KeyError: 9 (mine.py, line 7)"),
        ("-a mine.py:walk --vary nodes=9", b"must be a function that makes"),
        ("-a ring --vary nodes=1.5", b"nodes must be an int"),
    ]:
        done = cli("sweep", *arguments.split())
        assert done.returncode == 1 and cause in done.stderr
