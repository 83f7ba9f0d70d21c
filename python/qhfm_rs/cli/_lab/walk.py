"""`qhfm walk`."""

import argparse
import io
import json
import os
import random
from pathlib import Path

from ... import Params, Walk, _native
from ..._io import plotting
from ..._io.streams import read_at_most
from ..._messages.bits import BitString
from ..._variant import VARIANT, label
from .. import _options
from .._console import emit
from . import outputs, ranges, shared
from .saving import write_each
from .walk_trace import follow

_DEFAULT_STEPS = 100
# The whole message is held, so that the spread can be sampled at even intervals.
_MAX_RING_STEPS = 1 << 27


def run(arguments: list[str]) -> int:
    parser = _parser()
    options = parser.parse_args(arguments)
    if options.steps is not None and (options.bits, options.text, options.file) != (None,) * 3:
        parser.error(
            "--steps goes with --memory or with random bits: a message sets its own length"
        )
    if options.plot:
        plotting.require_matplotlib()
    outputs.refuse_to_overwrite(options.file, [options.plot])
    params = options.algorithm or Params()
    angles = {
        name: getattr(params, name) if (given := getattr(options, name)) is None else given
        for name in ("theta0", "theta1", "alpha")
    }
    walk, place = _start(options.algorithm, options.nodes, angles)
    message, description = _message(
        options, _MAX_RING_STEPS if walk.nodes else _native.MAX_LINE_STEPS
    )
    trace = follow(walk, message, f"{description} on {place}", angles)
    status = write_each([(options.plot, trace.figure)])
    emit(json.dumps(vars(trace)) + "\n" if options.json else trace.to_text())
    return status


def _start(params: Params | None, nodes: int | None, angles: dict[str, float]) -> tuple[Walk, str]:
    nodes = params.nodes if params else nodes
    walk = Walk(nodes, **angles)
    if params == VARIANT:
        walk.update(_native.QHFMX_PREFIX)
        return walk, f"the ring of {label(VARIANT.name, VARIANT)}, after its prefix"
    return walk, "the line" if nodes is None else f"a ring of {nodes} nodes"


def _message(options: argparse.Namespace, limit: int) -> tuple[BitString, str]:
    if options.file:
        message = BitString(read_at_most(io.FileIO(options.file), limit // 8 + 1))
    elif options.text is not None:
        message = BitString(options.text)
    elif options.bits is not None:
        message = options.bits
    else:
        return _generated(options, limit)
    if message.length > limit:
        raise ValueError(f"the message is too long: this walk takes at most {limit} steps")
    return message, f"{message.length} steps of the controlled walk"


def _generated(options: argparse.Namespace, limit: int) -> tuple[BitString, str]:
    steps = _DEFAULT_STEPS if options.steps is None else options.steps
    if not 0 <= steps <= limit:
        raise ValueError(f"--steps must be from 0 to {limit}, not {steps}")
    size, spare = (steps + 7) // 8, -steps % 8
    if options.memory:
        fill, kind = {1: (b"\x00", "one"), 2: (b"\xff", "two")}[options.memory]
        return BitString(fill * size, spare), f"{steps} steps with {kind}-step memory"
    data = random.Random(f"walk {options.seed}").randbytes(size)
    return BitString(data, spare), f"{steps} random steps (seed {options.seed})"


def _instance(name: str) -> Params:
    if not name.lower().startswith("qhfm"):
        raise argparse.ArgumentTypeError(
            f"this command is for QHFM alone, and {name!r} is none of {_options.INSTANCE_NAMES}. "
            "For a scheme, its method probabilities() gives the distribution"
        )
    return _options.instance(name)


def _bits(text: str) -> BitString:
    if text.strip("01"):
        raise argparse.ArgumentTypeError("must hold only 0 and 1")
    return BitString.parse(text)


def _angle(text: str) -> float:
    try:
        return ranges.angle(text)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def _parser() -> argparse.ArgumentParser:
    parser = shared.LabParser(
        prog="qhfm walk",
        description="Print where QHFM's walker is, by default after 100 random steps on the line.",
    )
    add = parser.add_mutually_exclusive_group().add_argument
    add("--nodes", type=int, metavar="N", help="walk on a ring of N nodes, odd or even")
    add(
        "-a",
        "--algorithm",
        type=_instance,
        metavar="NAME",
        help="walk on this hash's ring, with its angles",
    )
    _options.list_names(parser, {})

    add = parser.add_mutually_exclusive_group().add_argument
    add(
        "--bits", type=_bits, help="a step with one-step memory for each 0, and two-step for each 1"
    )
    add("--text", type=os.fsencode, help="a step for each bit of this text")
    add("--file", type=Path, help="a step for each bit of this file")
    add("--memory", type=int, choices=[1, 2], help="only steps with one-step, or two-step, memory")

    add = parser.add_argument
    add(
        "--steps",
        type=int,
        metavar="T",
        help=f"the number of steps, if no message is given (default: {_DEFAULT_STEPS})",
    )
    add(
        "--theta0",
        type=_angle,
        metavar="ANGLE",
        help="the coin for one-step memory (default: pi/4)",
    )
    add(
        "--theta1",
        type=_angle,
        metavar="ANGLE",
        help="the coin for two-step memory (default: pi/3)",
    )
    add("--alpha", type=_angle, metavar="ANGLE", help="the coin state at the start (default: pi/4)")
    shared.add_seed_and_json(parser)
    outputs.add_plot(parser, "the distribution and its spread over time")
    return parser
