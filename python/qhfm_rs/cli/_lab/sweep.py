"""`qhfm sweep`."""

import argparse
import inspect
from typing import Any

from ... import Params, analysis
from ..._io import plotting
from ...analysis._runs.grid import MAX_POINTS, QHFM_KINDS
from ...analysis._runs.sweep import Make, base_named
from ...schemes._names import FAMILIES
from .. import _options
from .._console import CommandError
from . import loading, outputs, processes, ranges, shared
from .saving import write_each


def run(arguments: list[str]) -> int:
    parser = _parser()
    options = parser.parse_args(arguments)
    if options.plot:
        plotting.require_matplotlib()
    with loading.user_code(options.cache), processes.pool(options.processes) as executor:
        base = _base(parser, options.algorithm)
        vary = _vary(parser, options.vary, base)
        files = [options.csv, options.latex, options.markdown, options.plot, options.cache]
        outputs.refuse_to_overwrite(options.corpus, files)
        try:
            result = analysis.sweep(vary, base, executor=executor, **shared.run_arguments(options))
        except TypeError as error:  # A value of the wrong kind, for a family.
            raise CommandError(str(error)) from None
    status = write_each(
        [
            (options.csv, result.to_csv),
            (options.latex, result.to_latex),
            (options.markdown, result.to_markdown),
            (options.plot, result.figure),
        ]
    )
    shared.show(result, options)
    return status


def _base(parser: argparse.ArgumentParser, name: str) -> Params | Make:
    if loading.is_code(name):
        return loading.load_maker(name)
    try:
        return Params.from_name(name)
    except ValueError:
        pass
    try:
        return base_named(name)
    except ValueError as error:
        parser.error(f"argument -a/--algorithm: {error}")


def _vary(parser: argparse.ArgumentParser, texts: list[str], base: Params | Make) -> dict[str, Any]:
    defaults, vary = None, dict[str, Any]()
    if not isinstance(base, Params):
        defaults = {name: p.default for name, p in inspect.signature(base).parameters.items()}
    for text in texts:
        try:
            vary.update([ranges.axis(text, defaults)])
        except ValueError as error:
            parser.error(f"argument --vary: {text!r}: {error}")
    if len(vary) < len(texts):
        parser.error("argument --vary: give each parameter once, with all its values")
    return vary


def _parser() -> argparse.ArgumentParser:
    parser = shared.LabParser(
        prog="qhfm sweep",
        description="Run the tests of `qhfm analyze` while one or two parameters vary. Each set "
        f"of values is a point, and there may be up to {MAX_POINTS:,}.",
    )
    add = parser.add_argument
    add(
        "--vary",
        action="append",
        required=True,
        metavar="NAME=VALUES",
        help="a parameter and its values: a list, as digits=3,8, or FROM:TO:COUNT, as "
        "theta0=0.1:1.5:15. Give it twice to vary two. "
        f"QHFM's parameters are {', '.join(QHFM_KINDS)}",
    )
    add(
        "-a",
        "--algorithm",
        default="qhfm-264",
        metavar="NAME",
        help="the hash whose parameters vary (default: qhfm-264)",
    )
    own = (
        "file.py:attribute or module:attribute, where the attribute is a function that takes the "
        "parameters as keywords, and returns a Scheme or an analysis.Hash"
    )
    _options.list_names(parser, {"a family of walks": ", ".join(FAMILIES), "your own hash": own})
    shared.add_corpus(parser)
    shared.add_run(parser)
    for kind, what in [
        ("csv", "a row for each point"),
        ("latex", "the tables for LaTeX"),
        ("markdown", "the tables in Markdown"),
    ]:
        add(f"--{kind}", type=outputs.output_file, metavar="FILE", help=f"also write {what}")
    outputs.add_plot(parser, "the verdicts and four statistics, as curves or heat maps")
    _options.add_threads(parser)
    parser.keep_abbreviations({"--t": "--threads", "--p": "--plot"})
    return parser
