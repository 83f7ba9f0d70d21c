"""Builds the package into .venv and runs every test. It needs only Python and Rust."""

import argparse
import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).parents[1]
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
WHEELS = ROOT / "target" / "tested-wheel"


def succeeds(*command: str | Path) -> bool:
    print("+", *command, flush=True)
    return subprocess.run(command, cwd=ROOT).returncode == 0


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--quick", action="store_true", help="leave out the largest vectors and tests/release"
    )
    parser.add_argument("--no-run", action="store_true", help="only build and install")
    given = parser.parse_args()
    quick = given.quick
    if not PYTHON.exists():
        venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
    install = (PYTHON, "-m", "pip", "install", "--quiet")
    build = (PYTHON, "-m", "maturin", "build", "--release", "--locked", "--interpreter", PYTHON)
    cross = ["--group=cross"] if os.environ.get("QHFM_TOOLCHAINS") else []
    shutil.rmtree(WHEELS, ignore_errors=True)
    # Dependency groups came with pip 25.1.
    if not (
        succeeds(*install, "pip>=25.1")
        and succeeds(*install, "--group=test", "--group=release", *cross)
        and succeeds(*build, "--out", WHEELS)
        and succeeds(*install, "--force-reinstall", "--no-deps", *WHEELS.iterdir())
    ):
        return 1
    cargo_test = ("cargo", "test", "--locked", "--no-fail-fast", "--features=digest,rayon")
    if given.no_run:
        return 0 if succeeds(*cargo_test, "--no-run") else 1
    rust = succeeds(*cargo_test, *(["--", "--skip=large"] if quick else []))
    # pytest's own count overlooks a container's quota.
    count = "import qhfm_rs; print(min(qhfm_rs._native.cores(), 8))"
    workers = subprocess.check_output([PYTHON, "-c", count], text=True).strip()
    python = succeeds(PYTHON, "-m", "pytest", "-n", workers, "tests/python")
    # Three keep two cores busy, as each waits at times. -rP shows what the inner runs skip.
    options = ("-n3", "--maxschedchunk=1", "-v", "-raP", "--durations=0")
    release = quick or succeeds(PYTHON, "-m", "pytest", *options, "tests/release")
    return 0 if rust and python and release else 1


if __name__ == "__main__":
    sys.exit(main())
