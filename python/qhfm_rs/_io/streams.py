"""Streams that go on to their true end, even if another process has made them non-blocking."""

from __future__ import annotations

import errno
import io
import os
import sys

from .._callbacks import wait_for, wait_to_read

TYPE_CHECKING = False  # Importing typing would slow the start of `qhfm sum`.
if TYPE_CHECKING:
    from typing import IO, TextIO

    from _typeshed import WriteableBuffer

STDIN = "-"


class BlockingReader(io.RawIOBase):
    """Waits for data where a non-blocking file has none yet, which would look like its end.

    After the true end it reads no more, or a terminal would want a second Ctrl-D.
    """

    def __init__(self, file: io.FileIO) -> None:
        self.file, self._ended = file, False

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: WriteableBuffer, /) -> int:
        if self._ended:
            return 0
        while (count := self.file.readinto(buffer)) is None:
            wait_to_read(self.file)
        self._ended = count == 0
        return count

    def close(self) -> None:
        self.file.close()
        super().close()


def open_stdin() -> io.FileIO:
    # If it was closed at the start, descriptor 0 may be some other file by now.
    if sys.__stdin__ is None:
        raise OSError(errno.EBADF, os.strerror(errno.EBADF), STDIN)
    return io.FileIO(0, closefd=False)


def read_at_most(file: io.FileIO, size: int) -> bytes:
    """It closes the file."""
    with io.BufferedReader(BlockingReader(file)) as reader:
        return reader.read(size)


def look_ahead(stream: io.BufferedIOBase, size: int) -> tuple[bytes, io.BufferedReader]:
    """The first `size` bytes, however they arrive, and a stream that still starts with them."""
    head = stream.read(size)
    return head, io.BufferedReader(_Replay(head, stream))


class _Replay(io.RawIOBase):
    def __init__(self, head: bytes, rest: io.BufferedIOBase) -> None:
        self._head, self._rest = io.BytesIO(head), rest

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: WriteableBuffer, /) -> int:
        if count := self._head.readinto(buffer):
            return count
        # `readinto1` would wait for more, with data already in hand.
        view = memoryview(buffer)
        data = self._rest.read1(len(view))
        view[: len(data)] = data
        return len(data)


def write_all(stream: IO[bytes], data: bytes) -> None:
    """Goes past any buffer, so that nothing is left to fail when Python exits."""
    raw = getattr(stream, "raw", stream)
    rest = memoryview(data)
    while rest:
        count: int | None = raw.write(rest)
        if count is None:
            wait_for(raw, "POLLOUT")
        rest = rest[count:]


def write_text(stream: TextIO | None, output: bytes | str) -> None:
    """To standard output or standard error, or to whatever stands in for it."""
    if stream is None:
        raise OSError(errno.EBADF, os.strerror(errno.EBADF))
    if not hasattr(stream, "buffer"):  # A notebook's, or a StringIO.
        stream.write(os.fsdecode(output))
        return
    if isinstance(output, str):
        # Windows' console takes UTF-8. Its files and pipes would get a code page that lacks Δ.
        is_code_page = sys.platform == "win32" and not os.environ.get("PYTHONIOENCODING")
        output = output.encode("utf-8" if is_code_page else stream.encoding, "backslashreplace")
    stream.flush()
    write_all(stream.buffer, output)
