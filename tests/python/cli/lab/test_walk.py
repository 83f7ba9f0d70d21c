import copy
import json
from pathlib import Path

import numpy as np
import pytest
import qhfm_rs as qhfm
import reference
from qhfm_rs._messages.bits import BitString
from qhfm_rs.cli._lab.walk_trace import follow
from support import cli


@pytest.mark.parametrize("memory", [1, 2])
def test_each_memory_alone_on_the_line(memory):
    walk = qhfm.Walk()
    walk.run(20, memory=memory)
    expected = np.roll(reference.amplitudes(41, [memory - 1] * 20), 20, axis=0)
    np.testing.assert_allclose(walk.amplitudes(), expected, rtol=0, atol=1e-14)
    np.testing.assert_allclose(walk.probabilities(), (expected**2).sum(1), rtol=0, atol=1e-14)
    assert (walk.nodes, walk.steps, walk.positions().tolist()) == (None, 20, list(range(-20, 21)))


def test_copies_are_independent():
    walk = qhfm.Walk(4)
    for twin in [walk.copy(), copy.copy(walk), copy.deepcopy(walk)]:
        twin.update(b"a")
        assert (walk.steps, twin.steps) == (0, 8)


def test_refusals_take_no_step():
    walk = qhfm.Walk()
    for match, call in [
        ("at most 1048576 steps", lambda: walk.run(2**20 + 1, memory=1)),
        ("at most 1048576 steps", lambda: walk.update(bytes(2**17 + 1))),
        ("steps must be", lambda: walk.run(-1, memory=1)),
        ("memory must be 1 or 2", lambda: walk.run(1, memory=3)),
        ("nodes must be from 1", lambda: qhfm.Walk(0)),
    ]:
        with pytest.raises(ValueError, match=match):
            call()
    assert walk.steps == 0


def test_the_command_gives_the_distribution_and_the_spread():
    trace = json.loads(cli("walk", "--bits", "0110101", "--theta1", "pi/5", "--json").stdout)
    expected = (np.roll(reference.amplitudes(15, "0110101", theta1=np.pi / 5), 7, axis=0) ** 2).sum(
        1
    )
    np.testing.assert_allclose(trace["probabilities"], expected, rtol=0, atol=1e-14)
    assert trace["sampled_steps"] == list(range(8))
    assert trace["spread"][-1] == pytest.approx(
        np.cov(trace["positions"], aweights=expected, ddof=0) ** 0.5
    )


@pytest.mark.parametrize("name", ["qhfm-120", "qhfmx-256"])
def test_the_command_walks_as_an_instance_does(name):
    message = bytes(range(256)) * 3
    Path("message").write_bytes(message)
    trace = json.loads(cli("walk", "-a", name, "--file", "message", "--json").stdout)
    assert trace["probabilities"] == qhfm.Hasher(message, name).probabilities().tolist()
    assert ("this project's variant" in trace["description"]) == (name == "qhfmx-256")


def test_the_command_prints_and_draws():
    done = cli("walk", "--nodes", "10", "--memory", "2", "--steps", "33", "--plot", "walk.png")
    assert np.loadtxt(done.stdout.decode().splitlines())[:, 1].sum() == pytest.approx(1)
    assert Path("walk.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--steps 2000000", b"--steps must be"),
        ("--bits 012", b"only 0 and 1"),
        ("--bits 01 --steps 3", b"own length"),
        ("--nodes 0", b"nodes must be"),
        ("--theta0 pi/0", b"radians"),
        ("--alpha 2", b"alpha must be"),
        ("--file missing", b"missing"),
        ("--plot walk.txt", b".png"),
        ("--plot nowhere/walk.png", b"no directory"),
    ],
)
def test_the_command_names_what_is_wrong(arguments, cause):
    done = cli("walk", *arguments.split())
    assert done.returncode != 0 and cause in done.stderr and not done.stdout


def test_the_spread():
    ring = qhfm.Walk(9)
    ring.update_bits("0110101")
    shares = (reference.amplitudes(9, "0110101") ** 2).sum(1)
    centred = [0, 1, 2, 3, 4, -4, -3, -2, -1]
    assert ring.spread() == pytest.approx(np.cov(centred, aweights=shares, ddof=0) ** 0.5)


def test_the_command_takes_the_ends_and_multiples_of_pi():
    arguments = ["--bits=0110", "--theta0", "2*pi/5", "--theta1=PI/2", "--alpha=0", "--json"]
    trace = json.loads(cli("walk", *arguments).stdout)
    angles = {"theta0": 2 * np.pi / 5, "theta1": np.pi / 2, "alpha": 0}
    assert {name: trace[name] for name in angles} == angles
    expected = (np.roll(reference.amplitudes(9, "0110", **angles), 4, axis=0) ** 2).sum(1)
    np.testing.assert_allclose(trace["probabilities"], expected, rtol=0, atol=1e-14)


def test_a_rings_plot_has_the_start_in_the_middle_and_the_angles():
    angles = {"theta0": 0.25, "theta1": 0.5, "alpha": 0}
    figure = follow(qhfm.Walk(7, **angles), BitString.parse("0"), "one step", angles).figure()
    bars = figure.axes[0].collections[0].get_segments()
    assert sorted(foot[0] for foot, _ in bars) == [-3, -2, -1, 0, 1, 2, 3]
    assert sorted(foot[0] for foot, top in bars if top[1]) == [-1, 1]
    assert "θ0 = 0.25, θ1 = 0.5" in figure.get_suptitle()


def test_the_command_says_that_it_is_for_qhfm_alone():
    done = cli("walk", "-a", "ring-221")
    assert done.returncode == 2 and b"for QHFM alone" in done.stderr
