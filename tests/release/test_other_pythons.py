"""The Python tests again: at both ends of what the wheel is for, and without the GIL."""

import os
import tomllib
from pathlib import Path

import pytest
from support import ROOT, posix_only, require
from tools import NOT_PORTABLE, build_wheel, output, pip, run_suite, toolchain

pytestmark = [posix_only, pytest.mark.timeout(1800)]


def run_the_tests(interpreter, folder, *requirements, absent="", leaving_out=()):
    python = folder / "env" / "bin" / "python"
    output(interpreter, "-m", "venv", "--without-pip", folder / "env")
    pip("--python", python, "install", "--only-binary=:all:", *requirements)
    ignored = [f"--ignore=tests/python/{path}" for path in leaving_out]
    return run_suite([python], "-m", "not host_only", *ignored, "tests/python", absent=absent)


def test_the_oldest_python_with_the_lowest_dependencies(wheel, tmp_path):
    interpreter = os.environ.get("QHFM_OLDEST_PYTHON", "")
    require(Path(interpreter).is_file(), "the path of a Python in QHFM_OLDEST_PYTHON")
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    declared = project["dependencies"] + project["optional-dependencies"]["plot"]
    lowest = [requirement.replace(">=", "==") for requirement in declared]
    # Checksums use none of these libraries.
    options = {"absent": NOT_PORTABLE, "leaving_out": ["cli/sums"]}
    assert run_the_tests(interpreter, tmp_path, "--group=test-lowest", *lowest, wheel, **options)


def test_the_newest_python(wheel, tmp_path):
    interpreter = toolchain("python-newest") / "bin" / "python"
    assert run_the_tests(interpreter, tmp_path, "--group=test", wheel, absent="qutip")


def test_a_free_threaded_python(tmp_path):
    interpreter = toolchain("python-free-threaded") / "bin" / "python"
    shared = {"CARGO_TARGET_DIR": ROOT / "target" / "free-threaded"}
    wheel = build_wheel(tmp_path, "--interpreter", interpreter, env=shared)
    # These run on one thread, or compare with another program.
    leaving_out = ["analysis/test_rendering.py", "cli/lab", "cli/sums/test_sum_like_sha256sum.py"]
    options = {"absent": NOT_PORTABLE, "leaving_out": leaving_out}
    passed = run_the_tests(interpreter, tmp_path, "--group=test-portable", wheel, **options)
    assert "cp314t" in wheel.name and "test_importing_leaves_the_gil_off" in passed
