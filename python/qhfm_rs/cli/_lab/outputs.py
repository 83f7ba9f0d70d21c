"""The files that a command writes, checked before its work rather than after."""

import argparse
import os
import stat
import sys
from collections.abc import Iterable
from pathlib import Path

from ..._io.streams import STDIN
from ..._io.writing import is_a_stream
from .._console import quote

IMAGE_SUFFIXES = (".png", ".pdf", ".svg")


def output_file(name: str) -> Path:
    path = Path(name)
    if os.path.isdir(path):  # noqa: PTH112 - Path.is_dir raises on a name that is too long
        raise argparse.ArgumentTypeError(f"{name!r} is a directory")
    if not os.path.isdir(path.parent):  # noqa: PTH112
        raise argparse.ArgumentTypeError(f"there is no directory {str(path.parent)!r}")
    return path


def cache_file(name: str) -> Path:
    path = output_file(name)
    if _identity(path) and is_a_stream(path):
        raise argparse.ArgumentTypeError(f"{name!r} is where the output goes: name another file")
    return path


def image_file(name: str) -> Path:
    path = output_file(name)
    if path.suffix.lower() not in IMAGE_SUFFIXES:
        raise argparse.ArgumentTypeError(f"{name!r} must end in .png, .svg or .pdf")
    return path


def add_plot(parser: argparse.ArgumentParser, what: str) -> None:
    parser.add_argument(
        "--plot", type=image_file, metavar="FILE", help=f"draw {what}: .png, .svg or .pdf"
    )


def refuse_to_overwrite(
    source: str | Path | None, outputs: Iterable[Path | None], folders: Iterable[Path | None] = ()
) -> None:
    """No output may be the source, a loaded module, or another output."""
    names = [source, *(getattr(module, "__file__", None) for module in [*sys.modules.values()])]
    inputs = {_identity(0 if n == STDIN else n) for n in names if isinstance(n, str | Path)}
    written: set[object] = set()
    files = list(filter(None, outputs))
    if source and source != STDIN and os.path.isdir(source):  # noqa: PTH112
        for path in [*files, *filter(None, folders)]:
            if Path(os.path.realpath(path)).is_relative_to(os.path.realpath(source)):
                raise ValueError(f"{quote(str(path))} is inside the input: choose another place")
    for path in files:
        identity = _identity(path)
        if identity and identity in inputs:
            raise ValueError(f"{quote(str(path))} is the input: choose another name for the output")
        place = identity or os.path.realpath(path)
        if place in written and not is_a_stream(path):
            raise ValueError(f"{quote(str(path))} is named for two outputs")
        written.add(place)


def _identity(file: int | str | Path) -> tuple[int, int] | None:
    """None unless it is a regular file, as writing destroys nothing else."""
    try:
        status = os.stat(file)  # noqa: PTH116 - it may be a descriptor
    except OSError:
        return None
    return (status.st_dev, status.st_ino) if stat.S_ISREG(status.st_mode) else None
