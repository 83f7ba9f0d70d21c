"""Finds the subcommand, and turns its failures into one line and a status."""

import os
from collections.abc import Callable

from .. import __version__, backend
from . import _console
from ._console import CommandError, describe, warn
from ._parser import Parser

_COMMANDS = {
    "sum": "print or check the digests of files, as sha256sum does",
    "analyze": "run the paper's statistical tests, and ten that it lacks, on any hash",
    "circuit": "make a hash's quantum circuit, and say what a device would need",
    "collide": "look for two different files with one digest",
    "sensitivity": "show how a digest changes when one bit of its message does",
    "sweep": "run the tests while one or two parameters vary",
    "walk": "print or draw the distribution of QHFM's walk",
}


def run(arguments: list[str]) -> int:
    try:
        _console.start()
        status = _find(arguments[:1])(arguments[1:])
        return max(status, _console.finish())
    except BrokenPipeError:
        pass
    except OSError as error:
        warn(describe(error))
    except (ValueError, ImportError, CommandError) as error:
        warn(str(error))
    except MemoryError:
        warn("out of memory")
    return 1


def _find(first: list[str]) -> Callable[[list[str]], int]:
    # Each command parses its own arguments, so that `sum` starts without importing the others.
    command = first[0] if first and first[0] in _COMMANDS else _parser().parse_args(first).command
    backend()
    # Plain imports, which a freezer can follow.
    if command == "sum":
        from ._sums.command import run
    elif command == "analyze":
        from ._lab.analyze import run
    elif command == "circuit":
        from ._lab.circuit import run
    elif command == "collide":
        # The search's matrices are small. On a busy machine, OpenBLAS's threads wait for each other
        # and make it several times slower. This is read when NumPy is imported.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
        from ._lab.collide import run
    elif command == "sensitivity":
        from ._lab.sensitivity import run
    elif command == "sweep":
        from ._lab.sweep import run
    else:
        from ._lab.walk import run
    return run


def _parser() -> Parser:
    parser = Parser(
        prog="qhfm",
        description="QHFM is a research hash with known flaws, and every instance has known "
        "collisions. Do not protect anything with it.",
    )
    parser.add_argument("--version", action="version", version=f"qhfm {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, summary in _COMMANDS.items():
        commands.add_parser(name, help=summary)
    return parser
