"""The Python tests again, on the same wheel, at both ends of what it is meant for."""

import os
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from support import ROOT, posix_only, require

pytestmark = [posix_only, pytest.mark.timeout(1800)]


def succeed(*command):
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


def run_the_tests(variable, directory, *requirements):
    interpreter = os.environ.get(variable, "")
    require(Path(interpreter).is_file(), f"the path of a Python in {variable}")
    python = directory / "bin" / "python"
    succeed(interpreter, "-m", "venv", "--without-pip", directory)
    succeed(sys.executable, "-m", "pip", "--python", python, "install", *requirements)
    succeed(python, "-m", "pytest", "-n", "auto", "-p", "no:cacheprovider", "tests/python")


def test_the_oldest_python_with_the_lowest_dependencies(wheel, tmp_path):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    declared = project["dependencies"] + project["optional-dependencies"]["plot"]
    lowest = [requirement.replace(">=", "==") for requirement in declared]
    run_the_tests("QHFM_OLDEST_PYTHON", tmp_path, "--group=test-lowest", *lowest, wheel)


def test_the_newest_python(wheel, tmp_path):
    run_the_tests("QHFM_NEWEST_PYTHON", tmp_path, "--group=test", wheel)
