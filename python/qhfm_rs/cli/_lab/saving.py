"""Saves a command's files. One that fails is named, and costs none of the others."""

from __future__ import annotations

import signal
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from ..._io import plotting, writing
from .._console import describe, quote, warn

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def write_each(outputs: Iterable[tuple[Path | None, Callable[[], str | Figure]]]) -> int:
    """Takes each file, if it was asked for, with what makes it. Gives the command's status."""
    status = 0
    for path, make in outputs:
        if path is None:
            continue
        try:
            made, suffix = make(), path.suffix[1:].lower()
            data = made.encode() if isinstance(made, str) else plotting.render(made, suffix)
        except ValueError as error:
            warn(f"{quote(str(path))}: {error}")
            status = 1
        else:
            status |= not attempt(partial(writing.write, (path, [data].copy)))
    return status


def attempt(write: Callable[[], None]) -> bool:
    try:
        with tidy_on_signals():
            write()
    except OSError as error:
        warn(describe(error))
        return False
    return True


class _Signalled(KeyboardInterrupt):
    pass


@contextmanager
def tidy_on_signals() -> Iterator[None]:
    """A signal still ends the process, but only once no file is half written."""

    def interrupt(number: int, _: object) -> None:
        for other in deadly:
            signal.signal(other, signal.SIG_IGN)
        raise _Signalled(number)

    names = "SIGINT", "SIGTERM", "SIGHUP", "SIGPIPE"
    numbers = [getattr(signal, name) for name in names if hasattr(signal, name)]
    deadly = [number for number in numbers if signal.getsignal(number) == signal.SIG_DFL]
    caught = None
    try:
        for number in deadly:
            signal.signal(number, interrupt)
        yield
    except _Signalled as signalled:
        caught = signalled.args[0]
    finally:
        for number in deadly:
            signal.signal(number, signal.SIG_DFL)
    if caught:
        if sys.platform != "win32":  # There it would exit with 3, which means something else.
            signal.raise_signal(caught)
        sys.exit(128 + caught)
