"""`qhfm collide`."""

import argparse
import io
import json
import shlex
import time
from dataclasses import replace
from functools import partial
from pathlib import Path

from ... import analysis
from ..._collide.result import ample
from ..._collide.run import MAX_BYTES, MAX_PREFIX_BYTES, SECONDS
from ..._io import writing
from ..._io.streams import read_at_most
from .. import _options
from .._console import emit, quote, warn
from . import loading, outputs, saving, shared

# 1 is an error, and 2 a wrong use.
NONE_FOUND = 3
_NO_TIME = 1e-9


def run(arguments: list[str]) -> int:
    options = _parser().parse_args(arguments)
    began, files = time.monotonic(), [options.first, options.second]
    recipe = options.recipe and _load(options.recipe)
    # A large recipe takes seconds to read, and they count.
    spent = time.monotonic() - began
    left = max(options.seconds - spent, min(options.seconds, _NO_TIME))
    prefix = _read_prefix(options.prefix) if options.prefix else b""
    with loading.user_code():
        hash = loading.load_hash(options.algorithm)
        for source in (options.recipe, options.prefix):
            outputs.refuse_to_overwrite(source, files)
        with saving.tidy_on_signals():
            for file in files:
                writing.check_writable(file)
        limits = {"seconds": left, "seed": options.seed, "max_bytes": options.max_bytes}
        result = analysis.collide(hash, recipe=recipe, prefix=prefix, progress=True, **limits)
    needed = result.seconds_needed and result.seconds_needed + spent
    elapsed = result.elapsed + spent
    result = replace(result, seconds=options.seconds, elapsed=elapsed, seconds_needed=needed)
    status = 0 if result else NONE_FOUND
    if result.recipe and not saving.attempt(partial(result.recipe.write, *files)):
        status = 1  # The result is still worth printing.
    emit(_as_json(result) if options.json else result.to_text())
    if result.stopped_by_time:
        warn(f"for more time, run: {_with_seconds(options, result)}")
    return status


def _with_seconds(options: argparse.Namespace, result: analysis.CollisionSearch) -> str:
    """The same command with ample time. Its seed leads it the same way again."""
    words, defaults = ["qhfm", "collide", "-a", options.algorithm], _parser()
    for name in ("recipe", "prefix", "seed", "max_bytes"):
        if (value := getattr(options, name)) != defaults.get_default(name):
            words.append(f"--{name.replace('_', '-')}={value}")
    seconds = ample(result.seconds_needed or max(2 * result.seconds, SECONDS))
    files = [str(options.first), str(options.second)]
    words += ["--json"] * options.json + ["--seconds", str(seconds)]
    return shlex.join(words + ["--"] * any(file.startswith("-") for file in files) + files)


def _read_prefix(path: Path) -> bytes:
    """One byte past the limit is enough to refuse it."""
    return read_at_most(io.FileIO(path), MAX_PREFIX_BYTES + 1)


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
        inputs=("algorithm", "recipe", "prefix"),
        prog="qhfm collide",
        description="Look for two different files with one digest, and write them.",
        epilog=f"If it finds none, it writes no file and exits with {NONE_FOUND}. That is no "
        "evidence that there are none.",
    )
    add = parser.add_argument
    add("first", type=outputs.output_file, metavar="FIRST", help="the file for one message")
    add("second", type=outputs.output_file, metavar="SECOND", help="the file for the other")
    add("-a", "--algorithm", required=True, metavar="NAME", help="the hash to break")
    _options.list_names(parser, loading.ANY_HASH)
    add(
        "--seconds",
        type=float,
        default=SECONDS,
        metavar="S",
        help=f"the time allowed to find a pair and confirm it (default: {SECONDS})",
    )
    add(
        "--max-bytes",
        type=_options.at_least_one,
        default=MAX_BYTES,
        metavar="N",
        help=f"the largest file allowed (default: {MAX_BYTES}, which is 2 GiB)",
    )
    add("--seed", type=int, default=0, metavar="N", help="seed of the random choices (default: 0)")
    add("--json", action="store_true", help="print JSON, with a short recipe for the two files")
    add(
        "--recipe",
        type=Path,
        metavar="FILE",
        help="skip the search: confirm and write the pair from an earlier run's --json",
    )
    add(
        "--prefix",
        type=Path,
        metavar="FILE",
        help="start both files with the contents of FILE, of up to 1 MiB",
    )
    return parser
