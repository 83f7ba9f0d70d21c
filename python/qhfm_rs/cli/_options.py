"""Options that `sum` shares with the other commands."""

import argparse

from .. import INSTANCES, Params
from .._scheme_names import SCHEME_NAMES

INSTANCE_NAMES = (
    f"{', '.join(INSTANCES)} (this project's variant), or a custom set such as qhfm:nodes=65"
)
SCHEMES = f"one of this project's schemes, {', '.join(SCHEME_NAMES)}"


def instance(name: str) -> Params:
    try:
        return Params.from_name(name)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def add_threads(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--threads",
        type=at_least_one,
        metavar="N",
        help="use at most N threads (default: RAYON_NUM_THREADS, or one a core)",
    )


def add_authors(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--authors",
        choices=["sensitivity", "statistics"],
        help="give what this MATLAB program of the paper's authors gives: "
        "its rounding, its angles and its way to turn text into bits",
    )


def at_least_one(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"must be at least 1, not {text!r}")
    return int(text)
