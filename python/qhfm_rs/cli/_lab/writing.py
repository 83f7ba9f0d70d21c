"""Writes a command's files. One that fails costs neither the others nor its own older version."""

from __future__ import annotations

import errno
import os
import stat
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from ... import _plotting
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
                _write(path, _plotting.render(content, path.suffix[1:].lower()))
        except OSError as error:
            warn(describe(error, str(path)))
            status = 1
        except (ValueError, RuntimeError) as error:  # Matplotlib's, from a user's settings.
            warn(f"{quote(str(path))}: {error}")
            status = 1
    return status


def _write(path: Path, data: bytes) -> None:
    try:
        old = path.stat()
    except FileNotFoundError:
        old = None
    if old and (not stat.S_ISREG(old.st_mode) or _is_a_standard_stream(old)):
        path.write_bytes(data)
        return
    target = Path(os.path.realpath(path))
    if old:
        target.open("ab").close()  # A rename would not ask whether it may be written.
    try:
        if old and old.st_nlink > 1:
            _overwrite(target, data)
        else:
            _replace(target, data, old)
    except OSError as error:
        # The folder is closed to us, or the file is mounted by itself or held open.
        if not old or error.errno not in (errno.EACCES, errno.EPERM, errno.EBUSY, errno.EROFS):
            raise
        _overwrite(target, data)


def _is_a_standard_stream(status: os.stat_result) -> bool:
    return any(os.path.samestat(status, os.fstat(descriptor)) for descriptor in (1, 2))


def _replace(target: Path, data: bytes, old: os.stat_result | None) -> None:
    draft = target.with_name(f".qhfm-{os.urandom(8).hex()}")
    try:
        with draft.open("xb") as file:
            if old:
                draft.chmod(stat.S_IMODE(old.st_mode))
                if hasattr(os, "chown"):
                    with suppress(OSError):
                        os.chown(draft, old.st_uid, old.st_gid)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    finally:
        with suppress(OSError):
            draft.unlink()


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
