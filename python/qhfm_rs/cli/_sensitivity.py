"""`qhfm sensitivity`."""

import argparse
import json
import os

from .. import _plotting, analysis
from . import _lab_options, _options
from ._console import emit
from ._parser import Parser


def run(arguments: list[str]) -> int:
    options = _parser().parse_args(arguments)
    if options.plot:
        _plotting.require_matplotlib()
    result = analysis.sensitivity(
        options.algorithm,
        message=options.text,
        corpus=options.corpus,
        seed=options.seed,
        authors=options.authors,
        progress=True,
    )
    if options.plot:
        _plotting.save(result.figure(), options.plot)
    emit(json.dumps(result.to_dict(), indent=1) + "\n" if options.json else result.to_text())
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = Parser(
        prog="qhfm sensitivity",
        description="Hash a message as it is, and with one bit flipped, inserted and deleted.",
    )
    add = parser.add_argument
    add(
        "-a",
        "--algorithm",
        default="qhfm-195",
        metavar="NAME",
        help=f"{_lab_options.HASH_NAMES} (default: qhfm-195, as in the paper)",
    )
    source = parser.add_mutually_exclusive_group()
    source.add_argument("--text", type=os.fsencode, help="the message")
    _lab_options.add_corpus(source)
    _lab_options.add_seed_and_json(parser)
    add(
        "--plot",
        type=_lab_options.image_file,
        metavar="FILE",
        help="draw the paper's Figure 1: .png, .svg or .pdf",
    )
    _options.add_authors(parser)
    return parser
