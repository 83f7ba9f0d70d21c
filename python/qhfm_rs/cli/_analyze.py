"""`qhfm analyze`."""

import argparse
import sys
from contextlib import redirect_stdout
from pathlib import Path

from .. import _plotting, analysis
from . import _lab_options, _loading, _options, _outputs

_DOCUMENTS = {
    "html": (analysis.Report.to_html, "one page with the tables and figures"),
    "csv": (analysis.Report.to_csv, "a row for each figure"),
    "latex": (analysis.Report.to_latex, "the tables for LaTeX with booktabs"),
    "markdown": (analysis.Report.to_markdown, "the tables in Markdown"),
}


def run(arguments: list[str]) -> int:
    options = _parser().parse_args(arguments)
    if options.html or options.plots:
        _plotting.require_matplotlib()
    # What the user's code prints must not end up in the JSON.
    with redirect_stdout(sys.stderr):
        hashes = [_loading.load(name) for name in options.algorithm or []]
        documents = [getattr(options, kind) for kind in _DOCUMENTS]
        _outputs.refuse_to_overwrite(options.corpus, documents)
        if options.plots:
            options.plots.mkdir(parents=True, exist_ok=True)
        report = analysis.analyze(
            *([hashes] if hashes else []),
            draws=options.draws,
            authors=options.authors,
            threads=options.threads,
            **_lab_options.corpus_arguments(options),
        )
    # Files first, since a closed pipe ends the process. The tables come even if a file fails.
    try:
        figures = report.figures() if options.plots else {}
        images = {
            options.plots / f"{key}{suffix}": figure
            for key, figure in figures.items()
            for suffix in _outputs.IMAGE_SUFFIXES
        }
        _outputs.refuse_to_overwrite(options.corpus, [*documents, *images])
        for path, (write, _) in zip(documents, _DOCUMENTS.values(), strict=True):
            if path:
                path.write_bytes(write(report).encode())
        for path, figure in images.items():
            _plotting.save(figure, path)
    finally:
        _lab_options.show(report, options)
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = _lab_options.LabParser(
        prog="qhfm analyze",
        description="Recompute the paper's tables and figures beside the published values, and "
        "run five tests that it lacks, on QHFM or any other hash.",
    )
    add = parser.add_argument
    add(
        "-a",
        "--algorithm",
        action="append",
        metavar="NAME",
        help=f"{_loading.HASH_NAMES}; may be repeated (default: the paper's seven instances)",
    )
    _lab_options.add_corpus(parser)
    _lab_options.add_draws(parser)
    _lab_options.add_seed_and_json(parser)
    for kind, (_, summary) in _DOCUMENTS.items():
        add(f"--{kind}", type=_outputs.output_file, metavar="FILE", help=f"also write {summary}")
    add("--plots", type=Path, metavar="DIR", help="also write each figure as PNG, PDF and SVG")
    _options.add_authors(parser)
    _options.add_threads(parser)
    # This stood for --corpus before there was --csv.
    add("--c", dest="corpus", help=argparse.SUPPRESS)
    return parser
