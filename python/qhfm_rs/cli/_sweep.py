"""`qhfm sweep`."""

import argparse
import math
from fractions import Fraction

from .. import Params, _native, _plotting, analysis
from ..analysis._sweep import MAX_POINTS, PARAMETERS, kind_of
from ..analysis._sweep_report import Value
from . import _lab_options, _options, _outputs


def run(arguments: list[str]) -> int:
    parser = _parser()
    options = parser.parse_args(arguments)
    vary = dict(options.vary)
    if len(vary) < len(options.vary):
        parser.error("argument --vary: give each parameter once, with all its values")
    if options.plot:
        _plotting.require_matplotlib()
    _outputs.refuse_to_overwrite(options.corpus, [options.csv, options.plot])
    result = analysis.sweep(
        vary,
        options.algorithm,
        draws=options.draws,
        threads=options.threads,
        **_lab_options.corpus_arguments(options),
    )
    try:
        if options.csv:
            options.csv.write_bytes(result.to_csv().encode())
        if options.plot:
            _plotting.save(result.figure(), options.plot)
    finally:
        _lab_options.show(result, options)
    return 0


def _axis(text: str) -> tuple[str, list[Value]]:
    name, has_values, listed = text.lower().partition("=")
    try:
        if not has_values:
            raise ValueError("write it as digits=3,8 or as theta0=0.1:1.5:15")
        kind = kind_of(name := name.strip())
        return name, [value for part in listed.split(",") for value in _values(part, kind)]
    except ValueError as error:
        raise argparse.ArgumentTypeError(f"{text!r}: {error}") from None


def _values(text: str, kind: type[Value]) -> list[Value]:
    if kind is str:
        return [text.strip()]
    if ":" not in text:
        return [_number(text, kind)]
    if text.count(":") != 2:
        raise ValueError("a range is FROM:TO:COUNT")
    *ends, length = text.split(":")
    count = int(_number(length, int))
    if not 2 <= count <= MAX_POINTS:
        raise ValueError(f"a range has from 2 to {MAX_POINTS:,} points")
    # In decimals, so that 0.1:1.5:15 has 0.3 and not its neighbour.
    first, last = (Fraction(repr(_number(end, kind))) for end in ends)
    values = [first + (last - first) * step / (count - 1) for step in range(count)]
    if kind is int and any(value.denominator != 1 for value in values):
        raise ValueError(f"{count} even steps from {first} to {last} are not whole numbers")
    return [int(value) if kind is int else float(value) for value in values]


def _number(text: str, kind: type[Value]) -> float:
    if kind is float:
        if not math.isfinite(angle := _native.parse_angle(text)):
            raise ValueError(f"{text!r} is not finite")
        return angle
    try:
        return int(text)
    except ValueError:
        raise ValueError(f"{text!r} is not a whole number") from None


def _parser() -> argparse.ArgumentParser:
    parser = _lab_options.LabParser(
        prog="qhfm sweep",
        description="Run the tests of `qhfm analyze` while one or two of QHFM's parameters vary, "
        f"at up to {MAX_POINTS:,} points.",
    )
    add = parser.add_argument
    add(
        "--vary",
        type=_axis,
        action="append",
        required=True,
        metavar="NAME=VALUES",
        help="a list, as digits=3,8, or FROM:TO:COUNT, as theta0=0.1:1.5:15; may be given twice. "
        f"The names are {', '.join(PARAMETERS)}",
    )
    add(
        "-a",
        "--algorithm",
        type=_options.instance,
        default=Params(),
        metavar="NAME",
        help="the instance or custom set that gives the other parameters (default: qhfm-264)",
    )
    _lab_options.add_corpus(parser)
    _lab_options.add_draws(parser)
    _lab_options.add_seed_and_json(parser)
    add("--csv", type=_outputs.output_file, metavar="FILE", help="also write a row for each point")
    _outputs.add_plot(parser, "curves, or a heat map for two parameters")
    _options.add_threads(parser)
    return parser
