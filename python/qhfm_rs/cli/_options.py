"""Options that `sum` shares with the other commands."""

import argparse

from .. import INSTANCES, Params
from .._scheme_names import SCHEME_NAMES

INSTANCE_NAMES = (
    f"{', '.join(INSTANCES)} (this project's variant), or a custom set such as qhfm:nodes=65"
)
OUR_SCHEMES = {"this project's other walks": ", ".join(SCHEME_NAMES)}


def list_names(parser: argparse.ArgumentParser, others: dict[str, str]) -> None:
    """Ends the help with a paragraph for each kind of name that -a takes."""
    for kind, names in {"QHFM": INSTANCE_NAMES, **others}.items():
        parser.add_argument_group(f"NAME for {kind}", names)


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
        help="match this MATLAB program of the paper's authors, which differs from the paper in "
        "its rounding, its angles and how it turns text into bits",
    )


def at_least_one(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"must be at least 1, not {text!r}")
    return int(text)
