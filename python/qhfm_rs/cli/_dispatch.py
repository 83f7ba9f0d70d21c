"""Finds the subcommand, and turns its failures into one line and a status."""

import argparse
import importlib
from collections.abc import Callable

from .. import __version__, backend
from ._console import describe, warn

_COMMANDS = {
    "sum": "print or check the digests of files, as sha256sum does",
    "analyze": "run the paper's statistical tests, and two that it lacks",
    "sensitivity": "show how a digest changes when one bit of its message does",
    "walk": "print or draw the distribution of the quantum walk",
}


def run(arguments: list[str]) -> int:
    # Each command parses its own arguments, so that `sum` starts without importing NumPy.
    command = _parser().parse_args(arguments[:1]).command
    try:
        backend()
        run_command: Callable[[list[str]], int] = importlib.import_module(
            f"._{command}", __package__
        ).run
        return run_command(arguments[1:])
    except BrokenPipeError:
        pass
    except OSError as error:
        warn(describe(error))
    except (ValueError, ModuleNotFoundError) as error:
        warn(str(error))
    except MemoryError:
        warn("out of memory")
    return 1


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="qhfm",
        description="QHFM is a research hash with known flaws. Do not protect anything with it.",
    )
    parser.add_argument("--version", action="version", version=f"qhfm {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, summary in _COMMANDS.items():
        commands.add_parser(name, help=summary)
    return parser
