"""Opens files and folders when descriptors run short, and by paths of any length."""

from __future__ import annotations

import errno
import io
import os
import time
from _thread import allocate_lock

from ..._io.streams import STDIN, BlockingReader, open_stdin
from .. import _names

TYPE_CHECKING = False  # Importing typing would slow the start of `qhfm sum`.
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import TypeVar

    _Result = TypeVar("_Result")

# Below the longest path of every Unix.
_STRETCH_BYTES = 1000
_NAP_SECONDS = 0.002
# The last thread retries this often, as an import or another process may yet free a descriptor.
_PATIENCE = 25


class Descriptors:
    """Lets fewer threads hold descriptors at a time, whenever the system refuses one."""

    def __init__(self, holders: int) -> None:
        self._allowed, self._holding = holders, 0
        self._lock = allocate_lock()

    def spend(self, use: Callable[[], _Result]) -> _Result:
        """Runs `use`, which opens what it needs before it does anything else, and closes it."""
        tries_alone = 0
        while True:
            is_alone = self._enter()
            try:
                return use()
            except OSError as error:
                tries_alone += is_alone
                if error.errno not in (errno.EMFILE, errno.ENFILE) or tries_alone > _PATIENCE:
                    raise
                with self._lock:
                    self._allowed = max(1, min(self._allowed, self._holding - 1))
            finally:
                with self._lock:
                    self._holding -= 1
            time.sleep(_NAP_SECONDS)

    def _enter(self) -> bool:
        while True:
            with self._lock:
                if self._holding < self._allowed:
                    self._holding += 1
                    return self._allowed == 1
            time.sleep(_NAP_SECONDS)


def open_input(name: str) -> BlockingReader:
    try:
        return BlockingReader(open_stdin() if name == STDIN else io.FileIO(name, opener=open_path))
    except PermissionError:
        if os.path.isdir(name):  # noqa: PTH112 - this is how Windows refuses a folder
            raise OSError(errno.EISDIR, os.strerror(errno.EISDIR), name) from None
        raise


def open_path(path: str, flags: int) -> int:
    return _reach(path, lambda rest, folder: os.open(rest, flags, dir_fd=folder))


def status_of(path: str) -> os.stat_result:
    return _reach(path, lambda rest, folder: os.stat(rest, dir_fd=folder))


def _reach(path: str, use: Callable[[str, int | None], _Result]) -> _Result:
    """Goes down a path that is too long for the system a stretch at a time."""
    try:
        return use(path, None)
    except OSError as error:
        if error.errno != errno.ENAMETOOLONG or os.open not in os.supports_dir_fd:
            raise
    rest, folder = os.fsencode(path), None
    try:
        while len(rest) > _STRETCH_BYTES and (end := rest.rfind(b"/", 1, _STRETCH_BYTES)) > 0:
            above, folder = folder, os.open(rest[:end], os.O_RDONLY | os.O_DIRECTORY, dir_fd=folder)
            rest = rest[end:].lstrip(b"/") or b"."
            if above is not None:
                os.close(above)
        return use(_names.decode(rest), folder)
    finally:
        if folder is not None:
            os.close(folder)
