"""`qhfm sensitivity`."""

import argparse
import os
import sys
from contextlib import redirect_stdout

from .. import _plotting, analysis
from . import _lab_options, _loading, _options, _outputs


def run(arguments: list[str]) -> int:
    options = _parser().parse_args(arguments)
    if options.plot:
        _plotting.require_matplotlib()
    with redirect_stdout(sys.stderr):
        hash = _loading.load(options.algorithm)
        _outputs.refuse_to_overwrite(options.corpus, [options.plot])
        result = analysis.sensitivity(
            hash,
            message=options.text,
            authors=options.authors,
            **_lab_options.corpus_arguments(options),
        )
    if options.plot:
        _plotting.save(result.figure(), options.plot)
    _lab_options.show(result, options)
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = _lab_options.LabParser(
        prog="qhfm sensitivity",
        description="Hash a message as it is, and with one bit flipped, inserted and deleted.",
    )
    parser.add_argument(
        "-a",
        "--algorithm",
        default="qhfm-195",
        metavar="NAME",
        help=f"{_loading.HASH_NAMES} (default: qhfm-195, as in the paper)",
    )
    source = parser.add_mutually_exclusive_group()
    source.add_argument("--text", type=os.fsencode, help="the message")
    _lab_options.add_corpus(parser, source)
    _lab_options.add_seed_and_json(parser)
    _outputs.add_plot(parser, "the paper's Figure 1")
    _options.add_authors(parser)
    return parser
