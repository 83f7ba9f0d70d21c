"""Finds where in the user's own code an error arose."""

import traceback
from pathlib import Path

from .ownership import is_library, is_ours


def describe(error: BaseException) -> str:
    return ": ".join(filter(None, [type(error).__name__, str(error)])) + place_of(error)


def place_of(error: BaseException) -> str:
    """The deepest line of the user's that it passed through, to go after its message."""
    frames = [
        (frame.f_code.co_filename, line)
        for frame, line in traceback.walk_tb(error.__traceback__)
        if not is_ours(frame.f_code.co_filename)
    ]
    # If the hash is itself installed, every line is a library's, and the outermost is theirs.
    places = [place for place in frames if not is_library(place[0])] or [
        place for place in frames[:1] if "importlib" not in place[0] and "pathlib" not in place[0]
    ]
    # Only the name, since a sweep puts it into tables that get published.
    return f" ({Path(places[-1][0]).name}, line {places[-1][1]})" if places else ""
