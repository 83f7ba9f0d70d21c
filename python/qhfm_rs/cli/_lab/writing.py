"""Writes a command's files. One that fails costs neither the others nor its own older version."""

from __future__ import annotations

import errno
import os
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from ..._io import plotting
from ..._io.writing import draft_of, is_a_stream, status_of, target_of
from .._console import describe, quote, warn

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# A file, if it was asked for, and what makes its contents.
Output = tuple[Path | None, Callable[[], "str | Figure"]]


def write_each(outputs: Iterable[Output]) -> int:
    """Gives the command's status."""
    status = 0
    for path, make in outputs:
        if path is None:
            continue
        try:
            content = make()
            if isinstance(content, str):
                _write(path, content.encode())
            else:
                _write(path, plotting.render(content, path.suffix[1:].lower()))
        except OSError as error:
            warn(describe(error, str(path)))
            status = 1
        except (ValueError, RuntimeError) as error:  # Matplotlib's.
            warn(f"{quote(str(path))}: {error}")
            status = 1
    return status


def _write(path: Path, data: bytes) -> None:
    if (old := status_of(path)) and is_a_stream(old):
        path.write_bytes(data)
        return
    target = target_of(path, old)
    try:
        if old and old.st_nlink > 1:
            _overwrite(target, data)
        else:
            with draft_of(target, old, [data]) as draft:
                draft.replace(target)
    except OSError as error:
        # The folder is closed to us, or the file is mounted by itself or held open.
        if not old or error.errno not in (errno.EACCES, errno.EPERM, errno.EBUSY, errno.EROFS):
            raise
        _overwrite(target, data)


def _overwrite(target: Path, data: bytes) -> None:
    """In place. The last byte and any new room come first, as they are what a limit refuses."""
    size = target.stat().st_size
    try:
        with target.open("r+b") as file:
            file.seek(start := min(size, max(len(data) - 1, 0)))
            file.write(data[start:])
    except OSError:
        os.truncate(target, size)
        raise
    with target.open("r+b") as file:
        file.write(data)
        file.truncate()
