"""`qhfm sensitivity`."""

import argparse
import os

from ... import analysis
from ..._io import plotting
from .. import _options
from . import loading, outputs, shared
from .saving import write_each


def run(arguments: list[str]) -> int:
    options = _parser().parse_args(arguments)
    if options.plot:
        plotting.require_matplotlib()
    with loading.user_code():
        hash = loading.load_hash(options.algorithm)
        outputs.refuse_to_overwrite(options.corpus, [options.latex, options.plot])
        result = analysis.sensitivity(
            hash,
            message=options.text,
            authors=options.authors,
            **shared.corpus_arguments(options),
        )
    status = write_each([(options.latex, result.to_latex), (options.plot, result.figure)])
    shared.show(result, options)
    return status


def _parser() -> argparse.ArgumentParser:
    parser = shared.LabParser(
        inputs=("algorithm",),
        prog="qhfm sensitivity",
        description="Hash a message as it is, and with one bit flipped, inserted and deleted.",
    )
    parser.add_argument(
        "-a",
        "--algorithm",
        default="qhfm-195",
        metavar="NAME",
        help="the hash (default: qhfm-195, as in the paper)",
    )
    _options.list_names(parser, loading.ANY_HASH)
    source = parser.add_mutually_exclusive_group()
    source.add_argument("--text", type=os.fsencode, help="the message")
    shared.add_corpus(parser, source)
    shared.add_seed_and_json(parser)
    parser.add_argument(
        "--latex", type=outputs.output_file, metavar="FILE", help="also write the table for LaTeX"
    )
    outputs.add_plot(parser, "the paper's Figure 1")
    _options.add_authors(parser)
    return parser
