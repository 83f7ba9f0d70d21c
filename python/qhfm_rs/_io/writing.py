"""The one way to write a file. An old file is not touched until all of the new one has room.

A file                                      write a draft beside it, and rename the draft
One that may be written but not replaced    make room in it, and then overwrite it in place
A pipe, a device or an open descriptor      write to it as it is

A file can't be replaced if its folder is closed to us, if it is mounted by itself, or if it has
other hard links.
"""

import errno
import io
import os
import stat
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path

from .streams import write_all

# Gives a file's bytes in pieces. It may be called more than once.
Content = Callable[[], Iterable[bytes]]

_CAN_NOT_REPLACE = (errno.EACCES, errno.EPERM, errno.EBUSY, errno.EROFS)
_ZEROS_AT_A_TIME = 1 << 20


def write(*outputs: tuple[Path, Content]) -> None:
    """Prepares all of the files before it changes any."""
    with ExitStack() as stack:
        files = {}
        for path, content in outputs:
            with _blaming(path):
                if is_a_stream(path):
                    _send(path, content)
                else:
                    files[path] = stack.enter_context(closing(_File(path, content)))
                    files[path].prepare()
        for path, file in files.items():
            with _blaming(path):
                file.finish()


def check_writable(path: Path) -> None:
    """Raises now what write() would raise after the long work."""
    with _blaming(path):
        if not is_a_stream(path):
            with closing(_File(path, list)) as file:
                file.prepare()


def is_a_stream(path: Path) -> bool:
    status = _status_of(path)
    return bool(status and (not stat.S_ISREG(status.st_mode) or _descriptor_of(path) is not None))


def _status_of(path: Path) -> os.stat_result | None:
    try:
        return path.stat()
    except FileNotFoundError:
        return None


def _descriptor_of(path: Path) -> int | None:
    """For /dev/fd/3, and for any name of what standard output or standard error goes to."""
    if path.name.isdecimal() and os.path.realpath(path.parent) == os.path.realpath("/dev/fd"):
        return int(path.name)
    status = path.stat()
    for descriptor in (1, 2):
        with suppress(OSError):
            # On Windows, all pipes and devices have the inode 0.
            if status.st_ino and os.path.samestat(status, os.fstat(descriptor)):
                return descriptor
    return None


def _send(path: Path, content: Content) -> None:
    """A descriptor is used itself. Opened again by name, its file would be emptied."""
    descriptor = _descriptor_of(path)
    if printed := {1: sys.__stdout__, 2: sys.__stderr__}.get(descriptor or 0):
        printed.flush()
    target = path if descriptor is None else descriptor
    with io.FileIO(target, "w", closefd=descriptor is None) as stream:
        for piece in content():
            write_all(stream, piece)


class _File:
    def __init__(self, path: Path, content: Content) -> None:
        self._content, self._old = content, _status_of(path)
        self._target = Path(os.path.realpath(path))
        self._draft = self._target.with_name(f".qhfm-{os.urandom(8).hex()}")
        # Whether the old file has been given room, and not yet the new content.
        self._has_room = False

    def prepare(self) -> None:
        if self._old:
            self._target.open("ab").close()  # A rename would not ask whether it may be written.
        if (self._old and self._old.st_nlink > 1) or not self._is_allowed(self._write_draft):
            self._make_room()

    def finish(self) -> None:
        if not self._has_room:
            if self._is_allowed(lambda: self._draft.replace(self._target)):
                return
            self._draft.unlink()
            self._make_room()
        try:
            self._overwrite()
        except KeyboardInterrupt:  # The old content is lost by now, so the new must be whole.
            self._overwrite()
            raise

    def close(self) -> None:
        """Removes the traces of a write that was not finished."""
        with suppress(OSError):
            self._draft.unlink()
        if self._old and self._has_room:
            os.truncate(self._target, self._old.st_size)

    def _is_allowed(self, step: Callable[[], object]) -> bool:
        try:
            step()
        except OSError as error:
            if not self._old or error.errno not in _CAN_NOT_REPLACE:
                raise
            return False
        return True

    def _write_draft(self) -> None:
        with self._draft.open("xb") as file:
            if self._old:
                self._draft.chmod(stat.S_IMODE(self._old.st_mode))
                if hasattr(os, "chown"):
                    with suppress(OSError):
                        os.chown(self._draft, self._old.st_uid, self._old.st_gid)
            file.writelines(self._content())
            file.flush()
            os.fsync(file.fileno())

    def _make_room(self) -> None:
        """Writes as far as the new content will reach, and changes none of the old bytes."""
        size, self._has_room = sum(map(len, self._content())), True
        with self._target.open("r+b") as file:
            # The last old byte too, since a limit on a file's size also holds within the file.
            last = file.seek(max(min(file.seek(0, os.SEEK_END), size) - 1, 0))
            byte = file.read(min(size, 1))
            file.seek(last)
            file.write(byte)
            while (missing := size - file.tell()) > 0:
                file.write(bytes(min(missing, _ZEROS_AT_A_TIME)))

    def _overwrite(self) -> None:
        with self._target.open("r+b") as file:
            file.writelines(self._content())
            self._has_room = False
            file.truncate()


@contextmanager
def _blaming(path: Path) -> Iterator[None]:
    """An error names the file that was asked for, and not its draft."""
    try:
        yield
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
