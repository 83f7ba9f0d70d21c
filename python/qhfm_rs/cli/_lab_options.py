"""Options of the commands that measure and draw."""

import argparse
import json
from typing import Any

from ._console import emit
from ._parser import Parser


class LabParser(Parser):
    """Refuses a second value for an option that takes one, where argparse would drop the first."""

    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings)
        self.register("action", None, _Once)


class _Once(argparse.Action):
    def __call__(
        self,
        parser: argparse.ArgumentParser,
        namespace: argparse.Namespace,
        value: object,
        flag: str | None = None,
    ) -> None:
        if vars(namespace).setdefault("_given", {}).setdefault(self.dest, value) != value:
            raise argparse.ArgumentError(self, "may be given only once")
        setattr(namespace, self.dest, value)


def add_corpus(
    parser: argparse.ArgumentParser, source: argparse._ActionsContainer | None = None
) -> None:
    (source or parser).add_argument(
        "--corpus",
        metavar="FILE",
        help="draw from this CSV, TSV, JSON or text file, which may be packed by gzip, bz2, xz "
        "or zip; - is standard input (default: seeded, generated text)",
    )
    add = parser.add_argument
    add(
        "--format",
        choices=["csv", "tsv", "json", "jsonl", "lines"],
        help="the corpus' format (default: by its name and start)",
    )
    add("--field", metavar="NAME", help="the column or key to read (default: abstract, or text)")
    add("--encoding", metavar="NAME", help="such as cp1252 (default: UTF-8, UTF-16 or UTF-32)")


def corpus_arguments(options: argparse.Namespace) -> dict[str, Any]:
    names = ["corpus", "format", "field", "encoding", "seed"]
    return {"progress": True, **{name: getattr(options, name) for name in names}}


def add_draws(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--draws", type=int, default=10_000, metavar="N", help="from 2 to 1000000 (default: 10000)"
    )


def add_seed_and_json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--seed", type=int, default=0, metavar="S", help="seed of the random choices (default: 0)"
    )
    parser.add_argument("--json", action="store_true", help="print JSON in place of tables")


def show(result: Any, options: argparse.Namespace) -> None:
    emit(json.dumps(result.to_dict(), indent=1) + "\n" if options.json else result.to_text())
