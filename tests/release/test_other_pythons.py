"""The Python tests again: at both ends of what the wheel is for, and without the GIL."""

import os
import sys
import tomllib
from pathlib import Path

import pytest
import selections
from support import ROOT, posix_only, require
from tools import NOT_PORTABLE, build_wheel, output, pip, run_suite, toolchain

pytestmark = [posix_only, pytest.mark.timeout(1800)]


PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]


def lowest(requirements):
    return [requirement.replace(">=", "==") for requirement in requirements]


def run_the_tests(interpreter, folder, selection, *requirements, absent=NOT_PORTABLE):
    python = folder / "env" / "bin" / "python"
    output(interpreter, "-m", "venv", "--without-pip", folder / "env")
    pip("--python", python, "install", "--only-binary=:all:", "--no-compile", *requirements)
    return run_suite([python], selection, absent=absent)


def test_the_oldest_python_with_the_lowest_dependencies(wheel, tmp_path):
    interpreter = os.environ.get("QHFM_OLDEST_PYTHON", "")
    require(Path(interpreter).is_file(), "the path of a Python in QHFM_OLDEST_PYTHON")
    declared = PROJECT["dependencies"] + PROJECT["optional-dependencies"]["plot"]
    needs = ["--group=test-lowest", *lowest(declared), wheel]
    assert run_the_tests(interpreter, tmp_path, selections.LOWEST_DEPENDENCIES, *needs)


def test_the_lowest_qiskit_and_cirq(wheel, tmp_path):
    needs = ["--group=test-cirq", *lowest(PROJECT["optional-dependencies"]["qiskit"]), wheel]
    passed = run_the_tests(sys.executable, tmp_path, selections.LOWEST_QISKIT, *needs, absent="")
    assert passed.count("test_cirq_reads_the_same_circuit") == 4


def test_the_newest_python(wheel, tmp_path):
    interpreter = toolchain("python-newest") / "bin" / "python"
    needs = ["--group=test", wheel]
    assert run_the_tests(interpreter, tmp_path, selections.NEWEST_PYTHON, *needs, absent="qutip")


def test_a_free_threaded_python(tmp_path):
    interpreter = toolchain("python-free-threaded") / "bin" / "python"
    shared = {"CARGO_TARGET_DIR": ROOT / "target" / "free-threaded"}
    wheel = build_wheel(tmp_path, "--interpreter", interpreter, env=shared)
    needs = ["--group=test-runner", wheel]
    passed = run_the_tests(
        interpreter, tmp_path, selections.FREE_THREADED, *needs, absent=f"{NOT_PORTABLE} scipy"
    )
    assert "cp314t" in wheel.name and "test_importing_leaves_the_gil_off" in passed
