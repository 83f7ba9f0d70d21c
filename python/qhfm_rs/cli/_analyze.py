"""`qhfm analyze`."""

import argparse
import json
from pathlib import Path

from .. import _plotting, analysis
from . import _lab_options, _options
from ._console import emit
from ._parser import Parser


def run(arguments: list[str]) -> int:
    options = _parser().parse_args(arguments)
    if options.html or options.plots:
        _plotting.require_matplotlib()
    if options.plots:
        options.plots.mkdir(parents=True, exist_ok=True)
    _lab_options.refuse_to_overwrite(options.corpus, options.html)
    report = analysis.analyze(
        *([options.algorithm] if options.algorithm else []),
        corpus=options.corpus,
        draws=options.draws,
        seed=options.seed,
        authors=options.authors,
        threads=options.threads,
        progress=True,
    )
    # Files first, since a closed pipe ends the process. The tables come even if a file fails.
    try:
        if options.html:
            options.html.write_bytes(report.to_html().encode())
        if options.plots:
            for name, figure in report.figures().items():
                _plotting.save(figure, options.plots / f"{name}.png")
    finally:
        emit(json.dumps(report.to_dict(), indent=1) + "\n" if options.json else report.to_text())
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = Parser(
        prog="qhfm analyze",
        description="Recompute the paper's Tables 2, 3 and 4 and its figures beside the published "
        "values, and run two tests that it lacks.",
    )
    add = parser.add_argument
    add(
        "-a",
        "--algorithm",
        action="append",
        metavar="NAME",
        help=f"{_lab_options.HASH_NAMES}; may be repeated (default: the paper's seven instances)",
    )
    _lab_options.add_corpus(parser)
    add("--draws", type=int, default=10_000, metavar="N", help="from 2 to 1000000 (default: 10000)")
    _lab_options.add_seed_and_json(parser)
    add(
        "--html",
        type=_lab_options.output_file,
        metavar="FILE",
        help="also write one page with the tables and figures",
    )
    add("--plots", type=Path, metavar="DIR", help="also write the figures as PNG files")
    _options.add_authors(parser)
    _options.add_threads(parser)
    return parser
