"""Options of the commands that measure and draw."""

import argparse
import os
from pathlib import Path

from ._options import INSTANCE_NAMES

HASH_NAMES = f"{INSTANCE_NAMES}; or a hashlib name such as sha256"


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


def add_seed_and_json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--seed", type=int, default=0, metavar="S", help="seed of the random choices (default: 0)"
    )
    parser.add_argument("--json", action="store_true", help="print JSON in place of tables")


