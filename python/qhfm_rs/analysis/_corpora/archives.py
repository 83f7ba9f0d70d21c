"""Unpacks gzip, bz2, xz and zip as it reads. Each is known by its first bytes."""

import errno
import gzip
import io
import re
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from typing import TYPE_CHECKING, Protocol, cast

from ..._io.streams import BlockingReader, look_ahead
from .text_files import Files

if TYPE_CHECKING:
    from _typeshed import WriteableBuffer

_MAGIC = {
    "gzip": rb"\x1f\x8b",
    "bz2": rb"BZh[1-9](1AY&SY|\x17rE8P\x90)",
    "xz": rb"\xfd7zXZ\x00",
    "zip": rb"PK(\x03\x04|\x05\x06)",
}
_NOT_READ = (
    rb"\x28\xb5\x2f\xfd|7z\xbc\xaf|Rar!\x1a|PAR1[\0-\x1f]|\xd0\xcf\x11\xe0|(?s:.{257})ustar[\0 ]"
)
_MAX_LAYERS = 3
# What archivers and publishers put beside the data.
_NOT_DATA = re.compile(r"(^|/)(__MACOSX/|\.[^/]*\Z|(readme|licen[cs]e|thumbs\.db)[^/]*\Z)", re.I)


@contextmanager
def unpacked(
    file: io.FileIO, name: str, *, wants_files: bool
) -> Iterator[tuple[io.BufferedIOBase, str] | Files]:
    """The data, and its name without the archive's ending. Damage is a ValueError.

    A zip gives its files instead, if they are wanted or it has several.
    """
    is_rewindable = file.seekable() and file.tell() == 0
    kind: str | None = None
    with ExitStack() as stack:
        stream: io.BufferedIOBase = stack.enter_context(io.BufferedReader(BlockingReader(file)))
        try:
            for layer in range(_MAX_LAYERS + 1):
                head, stream = look_ahead(stream, 512)
                name = re.sub(r"(?i)\.(gz|bz2|xz)\Z", "", name)
                if re.match(_NOT_READ, head):
                    raise ValueError(
                        "only gzip, bz2, xz and zip are read: unpack it first, or save it as CSV"
                    )
                found = next(
                    (kind for kind, magic in _MAGIC.items() if re.match(magic, head)), None
                )
                if found is None:
                    yield stream, name
                    return
                kind = found
                if kind == "zip":
                    whole = file if is_rewindable and layer == 0 else _spooled(stream, stack)
                    files = _files_in(stack.enter_context(zipfile.ZipFile(whole)))
                    data = [path for path in files if not _NOT_DATA.search(path)] or list(files)
                    if wants_files or len(data) != 1:
                        yield files
                        return
                    stream, name = stack.enter_context(files[data[0]]()), data[0]
                elif kind == "gzip":
                    stream = gzip.GzipFile(fileobj=stream)
                else:
                    stream = io.BufferedReader(_Streams(stream, _decompressor(kind)))
            raise ValueError(f"it is packed more than {_MAX_LAYERS} times over: unpack it first")
        except Exception as error:
            if not kind or not _is_damage(error):
                raise
            raise ValueError(f"the {kind} data is damaged or cut short ({error})") from None


def _is_damage(error: Exception) -> bool:
    # gzip and bz2 raise an OSError with no number. lzma is not in every Python, so goes by name.
    return (
        isinstance(error, EOFError | zlib.error | zipfile.BadZipFile | NotImplementedError)
        or (isinstance(error, OSError) and error.errno in (None, errno.EINVAL))
        or type(error).__name__ == "LZMAError"
    )


def _spooled(stream: io.BufferedIOBase, stack: ExitStack) -> io.BufferedRandom:
    """A zip file's list of contents is at its end."""
    copy = stack.enter_context(tempfile.TemporaryFile())  # noqa: SIM115 - the stack closes it
    shutil.copyfileobj(stream, copy)
    return copy


def _files_in(archive: zipfile.ZipFile) -> Files:
    members = [member for member in archive.infolist() if not member.is_dir()]
    files = {member.filename: partial(_open_member, archive, member) for member in members}
    if {"[Content_Types].xml", "mimetype"} & set(files):
        raise ValueError("this is a workbook or a document: save it as CSV")
    if len(files) < len(members):
        raise ValueError("the zip holds two files of one name: unpack it first")
    return files


def _open_member(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> io.BufferedIOBase:
    try:
        return cast(io.BufferedIOBase, archive.open(member))
    except RuntimeError:
        raise ValueError("the zip needs a password or a rare method: unpack it first") from None


class _Decompressor(Protocol):
    @property
    def eof(self) -> bool: ...
    @property
    def needs_input(self) -> bool: ...
    @property
    def unused_data(self) -> bytes: ...
    def decompress(self, data: bytes, max_length: int) -> bytes: ...


def _decompressor(kind: str) -> Callable[[], _Decompressor]:
    if kind == "bz2":
        import bz2

        return bz2.BZ2Decompressor
    import lzma

    return lzma.LZMADecompressor


class _Streams(io.RawIOBase):
    """Streams end to end. BZ2File and LZMAFile take a damaged later one for the end, in silence."""

    def __init__(self, packed: io.BufferedIOBase, start: Callable[[], _Decompressor]) -> None:
        self._packed, self._start, self._current = packed, start, start()

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: "WriteableBuffer", /) -> int:
        view, data = memoryview(buffer), b""
        while not data:
            more = b""
            if self._current.eof:
                more = self._current.unused_data
                while not (more := more.lstrip(b"\0")):  # xz allows padding between streams.
                    if not (more := self._packed.read(1 << 16)):
                        return 0
                self._current = self._start()
            elif self._current.needs_input and not (more := self._packed.read(1 << 16)):
                raise EOFError("it ends in the middle of a stream")
            data = self._current.decompress(more, len(view))
        view[: len(data)] = data
        return len(data)
