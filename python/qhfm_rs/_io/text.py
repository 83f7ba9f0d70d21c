"""Reads text files as people save them: any line ends, and UTF-8, UTF-16 or UTF-32."""

import codecs
import io
from collections.abc import Iterator

from .streams import look_ahead

# UTF-32 comes first, as its little-endian mark starts with UTF-16's.
_WIDE_ENCODINGS = ["utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be"]
BYTE_ORDER_MARK = "\ufeff"

# Like "surrogateescape", which the wide codecs lack: bad input gives what no good input does.
codecs.register_error("qhfm_rs.mark", lambda error: ("\udcff", getattr(error, "end", 0)))


def decode(stream: io.BufferedIOBase, encoding: str | None = None) -> io.TextIOWrapper:
    """Lines end in "\\n". Bytes that are not text become lone surrogates. A mark stays in."""
    head, stream = look_ahead(stream, 4)
    given = codecs.lookup(encoding).name if encoding else None
    # A mark outranks what the caller says, and "utf-16" leaves the byte order open.
    found = _detect(head, marked_only=given not in (None, "utf-16", "utf-32")) or given or "utf-8"
    return io.TextIOWrapper(
        stream, found, "surrogateescape" if found == "utf-8" else "qhfm_rs.mark"
    )


def _detect(head: bytes, *, marked_only: bool) -> str | None:
    if head.startswith(codecs.BOM_UTF8):
        return "utf-8"
    if b"\0" in head or head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        for encoding in _WIDE_ENCODINGS:
            first = head.decode(encoding, "replace")[:1]
            # Without a mark, an ASCII character in front gives the width away.
            if first == BYTE_ORDER_MARK or (not marked_only and "\0" < first < "\x80"):
                return encoding
    return None


def read_lines(text: io.TextIOBase, limit: int) -> Iterator[str | None]:
    """Each line without its end, or None as soon as one passes `limit` characters."""
    while line := text.readline(limit + 1):
        if len(line) > limit and not line.endswith("\n"):
            yield None
            while line and not line.endswith("\n"):
                line = text.readline(limit)
        else:
            # Files that were joined end to end have marks further down too.
            yield line.removesuffix("\n").lstrip(BYTE_ORDER_MARK)


def printable(text: str) -> str:
    """A user's name for something must not steer a terminal, or break a line or an encoder."""
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)
