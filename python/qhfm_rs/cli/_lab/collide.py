"""`qhfm collide`."""

import argparse
import json
from functools import partial
from pathlib import Path

from ... import analysis
from ..._collide.run import MAX_BYTES, SECONDS
from ..._io import writing
from .. import _options
from .._console import emit, quote
from . import loading, outputs, saving, shared

# 1 is an error, and 2 a wrong use.
NONE_FOUND = 3


def run(arguments: list[str]) -> int:
    options = _parser().parse_args(arguments)
    recipe, files = options.recipe and _load(options.recipe), [options.first, options.second]
    with loading.user_code():
        hash = loading.load_hash(options.algorithm)
        outputs.refuse_to_overwrite(options.recipe, files)
        with saving.tidy_on_signals():
            for file in files:
                writing.check_writable(file)
        limits = {name: getattr(options, name) for name in ("seconds", "seed", "max_bytes")}
        result = analysis.collide(hash, recipe=recipe, progress=True, **limits)
    status = 0 if result else NONE_FOUND
    if result.recipe and not saving.attempt(partial(result.recipe.write, *files)):
        status = 1  # The result is still worth printing.
    emit(_as_json(result) if options.json else result.to_text())
    return status


def _load(path: Path) -> analysis.Recipe:
    try:
        return analysis.Recipe.load(path)
    except ValueError as error:
        raise ValueError(f"{quote(str(path))}: {error}") from None


def _as_json(result: analysis.CollisionSearch) -> str:
    """A line for each key, as an indented recipe would be several times longer."""
    lines = (
        f" {json.dumps(key)}: {json.dumps(value, separators=(',', ':'))}"
        for key, value in result.to_dict().items()
    )
    return "{\n" + ",\n".join(lines) + "\n}\n"


def _parser() -> argparse.ArgumentParser:
    parser = shared.LabParser(
        inputs=("algorithm", "recipe"),
        prog="qhfm collide",
        description="Look for two different files with one digest, and write them.",
        epilog=f"If it finds none, it writes no file and exits with {NONE_FOUND}. That is no "
        "evidence that there are none.",
    )
    add = parser.add_argument
    add("first", type=outputs.output_file, metavar="FIRST", help="the file for one message")
    add("second", type=outputs.output_file, metavar="SECOND", help="the file for the other")
    add("-a", "--algorithm", required=True, metavar="NAME", help=loading.HASH_NAMES)
    add(
        "--seconds",
        type=float,
        default=SECONDS,
        metavar="S",
        help=f"for the whole run, the confirming too (default: {SECONDS})",
    )
    add(
        "--max-bytes",
        type=_options.at_least_one,
        default=MAX_BYTES,
        metavar="N",
        help=f"for each file (default: {MAX_BYTES}, which is 2 GiB)",
    )
    add("--seed", type=int, default=0, metavar="N", help="seed of the random choices (default: 0)")
    add("--json", action="store_true", help="print JSON, which holds the pair's recipe")
    add(
        "--recipe",
        type=Path,
        metavar="FILE",
        help="confirm and write the pair in this output of --json, with no search",
    )
    return parser
