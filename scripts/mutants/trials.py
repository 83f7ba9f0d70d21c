"""Runs, on a copy of the package, the tests that reach a fault."""

import contextlib
import importlib.util
import itertools
import os
import re
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import coverage
import qhfm_rs._native

from mutants.faults import Fault

ROOT = Path(__file__).parents[2]
PACKAGE = ROOT / "python" / "qhfm_rs"
FOLDER = ROOT / "target" / "mutants-python"
COPY = FOLDER / "site" / "qhfm_rs"
PYTEST = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider"]
ENVIRONMENT = os.environ | {"PYTHONPATH": str(COPY.parent), "PYTHONDONTWRITEBYTECODE": ""}

COVERAGE_SETTINGS = f"""
[run]
parallel = true
data_file = {FOLDER}/coverage
source = {COPY}
context = ${{PYTEST_CURRENT_TEST}}
disable_warnings = no-data-collected, module-not-measured
"""


class Trials:
    def __init__(self, seconds: float) -> None:
        shutil.rmtree(COPY, ignore_errors=True)
        shutil.copytree(PACKAGE, COPY, ignore=shutil.ignore_patterns("__pycache__"))
        shutil.copy(qhfm_rs._native.__file__, COPY)
        if not (FOLDER / "coverage").exists():
            _survey()
        printed = (FOLDER / "survey").read_text("utf-8")
        passed = set(re.findall(r"(?m)^PASSED (.+)", printed))
        timed = re.findall(r"(?m)^(\S+)s call +(.+)", printed)
        self._costs = {test: float(time) + 0.01 for time, test in timed if test in passed}
        self._lines, self._seconds = coverage.CoverageData(FOLDER / "coverage"), seconds
        self._lines.read()
        if self._run(self._likeliest(set(self._costs), Path())[::10]) != "missed":
            sys.exit(f"The tests fail without a fault. If they have changed, remove {FOLDER}.")

    def outcome(self, fault: Fault) -> str:
        """One of caught, missed and stalled. The last counts as caught."""
        path = COPY / fault.path
        reaching = self._lines.contexts_by_lineno(str(path))
        contexts = reaching.get(fault.line, [])
        if "" in contexts or not contexts:  # A constant, or a statement's later line.
            run_by_tests = (each for each in reaching.values() if "" not in each)
            contexts = [*itertools.chain.from_iterable(run_by_tests)]
        _replace(path, fault.source)
        try:
            return self._run(self._likeliest(self._tests_of(set(contexts)), fault.path))
        finally:
            _replace(path, fault.module.code)

    def _tests_of(self, contexts: set[str]) -> set[str]:
        tests = {context.rpartition(" (")[0] for context in contexts}
        # Any test of the file may share a fixture.
        files = tuple({each.partition("::")[0] for each in contexts if each.endswith("(setup)")})
        return {test for test in self._costs if test in tests or test.startswith(files)}

    def _likeliest(self, tests: set[str], path: Path) -> list[str]:
        """As many as there is time for: those named after the file or its folder, then the rest."""
        names = {part.strip("_") for part in (path.parent.name, path.stem)} - {"", "analysis"}

        def is_foreign(test: str) -> bool:
            return not any(name in test.partition("::")[0] for name in [*names, "released"])

        ordered = sorted(tests, key=lambda test: (is_foreign(test), self._costs[test], test))
        totals = itertools.accumulate(self._costs[test] for test in ordered)
        return [test for test, total in zip(ordered, totals, strict=True) if total <= self._seconds]

    def _run(self, tests: list[str]) -> str:
        if not tests:
            return "missed"
        # A fault in a limit may ask for any amount of memory.
        command = ["sh", "-c", 'ulimit -Sv 8000000; exec "$@"', "sh", *PYTEST, "-x", *tests]
        quiet = subprocess.DEVNULL
        process = subprocess.Popen(
            command, cwd=ROOT, env=ENVIRONMENT, stdout=quiet, stderr=quiet, start_new_session=True
        )
        try:
            return "caught" if process.wait(20 + 2 * self._seconds) else "missed"
        except subprocess.TimeoutExpired:
            return "stalled"
        finally:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


def _replace(path: Path, source: str) -> None:
    """Python would trust its bytecode of a file with the same size and second."""
    path.write_text(source, "utf-8")
    Path(importlib.util.cache_from_source(str(path))).unlink(missing_ok=True)


def _survey() -> None:
    """Notes each test's lines and time. One that fails under coverage.py is left out."""
    settings = FOLDER / "settings.ini"
    settings.write_text(COVERAGE_SETTINGS)
    options = ["-n", "auto", "-p", "mutants.contexts", "-rp", "--durations=0", "--durations-min=0"]
    measured = ENVIRONMENT | {"COVERAGE_PROCESS_START": str(settings)}
    with (FOLDER / "survey").open("w") as printed:
        subprocess.run([*PYTEST, *options, "tests/python"], cwd=ROOT, env=measured, stdout=printed)
    combine = [sys.executable, "-m", "coverage", "combine", "--quiet", f"--rcfile={settings}"]
    subprocess.run(combine, check=True)
