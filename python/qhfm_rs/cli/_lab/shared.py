"""Options of the commands that measure and draw."""

import argparse
import json
import logging
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from .. import _options
from .._console import emit, quote, warn
from .._parser import Parser
from . import outputs

# The options whose value is something to work on, and not a setting.
_INPUTS = ("corpus", "text", "file", "bits")


class LabParser(Parser):
    """The last value of an option counts, as aliases expect. Dropping an input gets a warning."""

    def __init__(self, *, inputs: tuple[str, ...] = (), **settings: Any) -> None:
        super().__init__(**settings)
        self.inputs = _INPUTS + inputs
        self.register("action", None, _Last)
        log = logging.getLogger("qhfm_rs")
        log.handlers, log.propagate = [_Warnings()], False

    def keep_abbreviations(self, meanings: Mapping[str, str]) -> None:
        """Keeps released abbreviations working, where a later option has made them ambiguous."""
        for short, whole in meanings.items():
            action = next(action for action in self._actions if whole in action.option_strings)
            self.add_argument(
                short, dest=action.dest, type=action.type or str, help=argparse.SUPPRESS
            )


class _Last(argparse.Action):
    def __call__(
        self,
        parser: argparse.ArgumentParser,
        namespace: argparse.Namespace,
        value: object,
        flag: str | None = None,
    ) -> None:
        given = vars(namespace).setdefault("_given", {})
        earlier, given[self.dest] = given.get(self.dest, value), value
        if earlier != value and isinstance(parser, LabParser) and self.dest in parser.inputs:
            dropped = quote(str(earlier)) if isinstance(earlier, str | Path) else "an earlier one"
            warn(f"warning: only the last --{self.dest} counts, and {dropped} is dropped")
        setattr(namespace, self.dest, value)


class _Warnings(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        warn(f"warning: {record.getMessage()}")


def add_corpus(
    parser: argparse.ArgumentParser, source: argparse._ActionsContainer | None = None
) -> None:
    (source or parser).add_argument(
        "--corpus",
        metavar="FILE",
        help="take messages from this CSV, TSV, JSON or text file, compressed or not, or from a "
        "folder of text files; - is standard input (default: generated text)",
    )
    add = parser.add_argument
    add(
        "--format",
        choices=["csv", "tsv", "json", "jsonl", "lines", "files"],
        help="the corpus' format (default: judged by its name and first bytes)",
    )
    add("--field", metavar="NAME", help="the column or key to read (default: abstract, or text)")
    add(
        "--encoding",
        metavar="NAME",
        help="the corpus' encoding, such as cp1252 (default: UTF-8, UTF-16 or UTF-32)",
    )


def corpus_arguments(options: argparse.Namespace) -> dict[str, Any]:
    names = ["corpus", "format", "field", "encoding", "seed"]
    return {"progress": True, **{name: getattr(options, name) for name in names}}


def add_run(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--draws",
        type=int,
        default=10_000,
        metavar="N",
        help="how many messages to hash with and without a flipped bit, from 2 to 1000000 "
        "(default: 10000)",
    )
    add(
        "--tests",
        action="append",
        metavar="NAMES",
        help="run only these tests, such as diffusion,bias; "
        "'paper' means the paper's four (default: all)",
    )
    add(
        "--processes",
        type=_options.at_least_one,
        metavar="N",
        help="run your own function in N processes (default: 1)",
    )
    add(
        "--cache",
        type=outputs.cache_file,
        metavar="FILE",
        help="keep your own function's digests in this SQLite file, and reuse them in later runs",
    )
    add_seed_and_json(parser)


def run_arguments(options: argparse.Namespace) -> dict[str, Any]:
    names = ["draws", "threads", "tests", "cache"]
    return {**corpus_arguments(options), **{name: getattr(options, name) for name in names}}


def add_seed_and_json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--seed", type=int, default=0, metavar="S", help="seed of the random choices (default: 0)"
    )
    parser.add_argument("--json", action="store_true", help="print JSON in place of tables")


def show(result: Any, options: argparse.Namespace) -> None:
    emit(json.dumps(result.to_dict(), indent=1) + "\n" if options.json else result.to_text())
