"""Options that several commands share."""

import argparse
import os
from pathlib import Path
from typing import get_args

from .. import INSTANCES, Params
from ..authors import Program

INSTANCE_NAMES = (
    f"{', '.join(INSTANCES)} (this project's variant), or a custom set such as qhfm:nodes=65"
)
HASH_NAMES = f"{INSTANCE_NAMES}; or a hashlib name such as sha256"


def instance(name: str) -> Params:
    try:
        return Params.from_name(name)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def output_file(name: str) -> Path:
    """Refuses a path that can't be written before the work, rather than after it."""
    path = Path(name)
    if os.path.isdir(path):  # noqa: PTH112 - Path.is_dir raises on a name that is too long
        raise argparse.ArgumentTypeError(f"{name!r} is a directory")
    if not os.path.isdir(path.parent):  # noqa: PTH112
        raise argparse.ArgumentTypeError(f"there is no directory {str(path.parent)!r}")
    return path


def image_file(name: str) -> Path:
    path = output_file(name)
    if path.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise argparse.ArgumentTypeError(f"{name!r} must end in .png, .svg or .pdf")
    return path


def refuse_to_overwrite(source: str | None, output: Path | None) -> None:
    if source and output and output.exists() and output.samefile(source):
        raise ValueError(f"{output} is the input: choose another name for the output")


def add_corpus(parser: argparse._ActionsContainer) -> None:
    parser.add_argument(
        "--corpus",
        metavar="FILE",
        help="draw from arXiv records in JSON, or from one message a line, gzipped or not "
        "(default: seeded, generated text)",
    )


def add_threads(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--threads",
        type=_thread_count,
        metavar="N",
        help="use at most N threads (default: one a core)",
    )


def add_authors(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--authors",
        choices=get_args(Program),
        help="give what this MATLAB program of the paper's authors gives: "
        "its rounding, its angles and its way to turn text into bits",
    )


def add_seed_and_json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--seed", type=int, default=0, metavar="S", help="seed of the random choices (default: 0)"
    )
    parser.add_argument("--json", action="store_true", help="print JSON in place of tables")


def _thread_count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"must be at least 1, not {text!r}")
    return int(text)
