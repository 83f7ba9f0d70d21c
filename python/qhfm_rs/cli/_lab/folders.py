"""Keeps the command in the folder that it was typed in, and the user's code in its own."""

import os
from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

_Result = TypeVar("_Result")

# A file or module of theirs -> where it has gone with os.chdir.
_theirs: dict[str, str] = {}


def run_for(source: str, work: Callable[[], _Result]) -> _Result:
    home = _here()
    if source in _theirs:
        with suppress(OSError):  # It was a temporary one.
            os.chdir(_theirs[source])
    try:
        return work()
    finally:
        _theirs.pop(source, None)
        if home and (now := _here()) != home:
            os.chdir(home)
            if now:
                _theirs[source] = now


def _here() -> str | None:
    try:
        return os.getcwd()  # noqa: PTH109 - it runs twice for each message
    except OSError:  # The folder is deleted.
        return None
