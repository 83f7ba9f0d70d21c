"""Tells the user's own code from libraries, and finds where in it an error arose."""

import functools
import site
import sysconfig
import traceback
from pathlib import Path


@functools.cache
def _libraries() -> list[Path]:
    kinds = ["stdlib", "platstdlib", "purelib", "platlib"]
    folders = [*map(sysconfig.get_path, kinds), *site.getsitepackages(), site.getusersitepackages()]
    return [Path(folder).resolve() for folder in folders]


def _is_ours(file: str) -> bool:
    return Path(file).is_relative_to(Path(__file__).parents[2])


def is_library(file: str) -> bool:
    path = Path(file).resolve()
    return (
        file.startswith("<frozen") or _is_ours(file) or any(map(path.is_relative_to, _libraries()))
    )


def describe(error: BaseException) -> str:
    return ": ".join(filter(None, [type(error).__name__, str(error)])) + place_of(error)


def place_of(error: BaseException) -> str:
    """The deepest line of the user's that it passed through, to go after its message."""
    frames = [
        (frame.f_code.co_filename, line)
        for frame, line in traceback.walk_tb(error.__traceback__)
        if not _is_ours(frame.f_code.co_filename)
    ]
    # A hash that has been installed is a library too.
    places = [place for place in frames if not is_library(place[0])] or [
        place for place in frames[:1] if "importlib" not in place[0] and "pathlib" not in place[0]
    ]
    # Only the name, since a sweep puts it into tables that get published.
    return f" ({Path(places[-1][0]).name}, line {places[-1][1]})" if places else ""
