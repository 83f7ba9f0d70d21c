"""Helpers that several test modules share."""

import importlib.util
import json
import os
import select
import shlex
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
FIXTURES = ROOT / "tests" / "fixtures"
QHFM = [sys.executable, "-m", "qhfm_rs"]
PAPER_INSTANCES = [f"qhfm-{bits}" for bits in (296, 264, 221, 200, 195, 136, 120)]

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux")
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs fork, signals or POSIX names")


def utf8(text):
    return text.encode("utf-8", "surrogateescape")


def utf8_name(text):
    """The file name whose bytes are the text's in UTF-8, whatever the locale."""
    return os.fsdecode(utf8(text))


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


def shell(line, **options):
    """Runs a line in which `qhfm` is the command."""
    return run(["sh", "-c", f'qhfm() {{ {shlex.join(QHFM)} "$@"; }}; {line}'], **options)


def dribble(arguments, pieces):
    """The status and output of the command, fed with pauses through a non-blocking pipe."""
    reader, writer = os.pipe()
    os.set_blocking(reader, False)
    with subprocess.Popen([*QHFM, *arguments], stdin=reader, stdout=subprocess.PIPE) as process:
        for piece in pieces:
            os.write(writer, piece)
            while process.poll() is None and select.select([reader], [], [], 0)[0]:
                time.sleep(0.01)
            time.sleep(0.1)
        os.close(writer)
        os.close(reader)
        output = process.stdout.read()
    return process.returncode, output


def optional(name):
    """A library that not every platform's run installs."""
    library = name.partition(".")[0]
    if importlib.util.find_spec(library) is None:
        require(library in os.environ.get("QHFM_ABSENT", "").split(), library)
        pytest.skip(f"needs {library}")
    return importlib.import_module(name)


def require_latex():
    """A small installation has pdflatex, and lacks the packages that the tables use."""
    require(shutil.which("pdflatex") and shutil.which("kpsewhich"), "pdflatex")
    found = subprocess.run(["kpsewhich", "booktabs.sty", "graphicx.sty"], capture_output=True)
    require(len(found.stdout.splitlines()) == 2, "LaTeX's booktabs and graphicx")


def require(is_here, what):
    """Skips aloud, unless .ci/run has promised that everything is installed."""
    if not is_here:
        (pytest.fail if os.environ.get("QHFM_REQUIRE_TOOLS") else pytest.skip)(f"needs {what}")
