"""Helpers that several test modules share."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
FIXTURES = ROOT / "tests" / "fixtures"
QHFM = [sys.executable, "-m", "qhfm_rs"]
PAPER_INSTANCES = [f"qhfm-{bits}" for bits in (296, 264, 221, 200, 195, 136, 120)]

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux")
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs fork, signals or POSIX names")


def vectors(name):
    return json.loads((ROOT / "tests" / "vectors" / f"{name}.json").read_bytes())


def run(command, *, stdin=b"", env=None, **options):
    environment = {**os.environ, "PYTHONIOENCODING": "utf-8", **(env or {})}
    done = subprocess.run(
        command, input=stdin, capture_output=True, env=environment, timeout=200, **options
    )
    assert b"Traceback" not in done.stderr, done.stderr.decode(errors="replace")
    return done


def cli(*arguments, **options):
    return run([*QHFM, *arguments], **options)


def python(code, **options):
    """What a fresh interpreter prints."""
    done = run([sys.executable, "-c", code], **options)
    assert done.returncode == 0, done.stderr
    return done.stdout.decode().strip()
