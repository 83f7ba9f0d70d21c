"""`qhfm analyze`."""

import argparse
from functools import partial
from pathlib import Path
from typing import Any

from ... import analysis
from ..._io import plotting
from .. import _options
from . import loading, outputs, processes, shared
from .saving import write_each

_DOCUMENTS = {
    "html": (analysis.Report.to_html, "one page with the tables and plots"),
    "csv": (analysis.Report.to_csv, "a row for each statistic"),
    "latex": (analysis.Report.to_latex, "the tables for LaTeX with booktabs"),
    "markdown": (analysis.Report.to_markdown, "the tables in Markdown"),
}


def run(arguments: list[str]) -> int:
    options = _parser().parse_args(arguments)
    if options.html or options.plots:
        plotting.require_matplotlib()
    with loading.user_code(options.cache), processes.pool(options.processes) as executor:
        hashes = [loading.load_hash(name) for name in options.algorithm or []]
        folders = [options.plots, options.tables]
        named = [*(getattr(options, kind) for kind in _DOCUMENTS), options.cache]
        outputs.refuse_to_overwrite(options.corpus, named, folders)
        for folder in filter(None, folders):
            folder.mkdir(parents=True, exist_ok=True)
        report = analysis.analyze(
            *([hashes] if hashes else []),
            authors=options.authors,
            executor=executor,
            **shared.run_arguments(options),
        )
    # Files first, since a closed pipe ends the process. The tables come even if a file fails.
    try:
        status = write_each(
            (getattr(options, kind), partial(write, report))
            for kind, (write, _) in _DOCUMENTS.items()
        )
        in_folders = _in_folders(report, options)
        outputs.refuse_to_overwrite(options.corpus, [*named, *in_folders])
        return status | write_each(
            (path, partial(in_folders.__getitem__, path)) for path in in_folders
        )
    finally:
        shared.show(report, options)


def _in_folders(report: analysis.Report, options: argparse.Namespace) -> dict[Path, Any]:
    tables = report.latex_tables() if options.tables else {}
    figures = report.figures() if options.plots else {}
    return {options.tables / f"{key}.tex": table for key, table in tables.items()} | {
        options.plots / f"{key}{suffix}": figure
        for key, figure in figures.items()
        for suffix in outputs.IMAGE_SUFFIXES
    }


def _parser() -> argparse.ArgumentParser:
    parser = shared.LabParser(
        prog="qhfm analyze",
        description="Run the four statistical tests of QHFM's paper, and ten more, on any hash. "
        "Passing them is no evidence that a hash resists attack.",
    )
    add = parser.add_argument
    add(
        "-a",
        "--algorithm",
        action="append",
        metavar="NAME",
        help="a hash to test; repeat it for more (default: the paper's seven instances)",
    )
    _options.list_names(parser, loading.ANY_HASH)
    shared.add_corpus(parser)
    shared.add_run(parser)
    for kind, (_, summary) in _DOCUMENTS.items():
        add(f"--{kind}", type=outputs.output_file, metavar="FILE", help=f"also write {summary}")
    add("--tables", type=Path, metavar="DIR", help="also write each LaTeX table to its own file")
    add("--plots", type=Path, metavar="DIR", help="also write each plot as PNG, PDF and SVG")
    _options.add_authors(parser)
    _options.add_threads(parser)
    parser.keep_abbreviations({"--c": "--corpus", "--t": "--threads", "--p": "--plots"})
    return parser
