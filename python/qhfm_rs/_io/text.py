"""Reads text files as people save them: any line ends, and UTF-8, UTF-16 or UTF-32."""

import codecs
import io
from collections.abc import Iterator

from .streams import look_ahead

BYTE_ORDER_MARK = "\ufeff"

# Turns bad bytes into a lone surrogate. UTF-16 and UTF-32 can't use "surrogateescape" for that.
codecs.register_error("qhfm_rs.mark", lambda error: ("\udcff", getattr(error, "end", 0)))


def decode(stream: io.BufferedIOBase, encoding: str | None = None) -> io.TextIOWrapper:
    """Lines end in "\\n". Bytes that are not text become lone surrogates."""
    head, stream = look_ahead(stream, 4)
    found, given = _detected(head), encoding and codecs.lookup(encoding).name
    # A byte-order mark outranks the caller, and "utf-16" leaves the byte order to be found.
    is_marked = found in ("utf-8-sig", "utf-16", "utf-32")
    if given and not is_marked and (found == "utf-8" or given not in ("utf-16", "utf-32")):
        found = given
    errors = "surrogateescape" if found.startswith("utf-8") else "qhfm_rs.mark"
    return io.TextIOWrapper(stream, found, errors)


def _detected(head: bytes) -> str:
    if head.isascii() and b"\0" not in head:  # This spares `qhfm sum -c` the import.
        return "utf-8"
    import json

    return json.detect_encoding(head)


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
