import copy
import json
from pathlib import Path

import numpy as np
import pytest
import qhfm_rs as qhfm
import reference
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
