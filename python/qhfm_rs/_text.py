"""Reads text files as people save them: any line ends, and UTF-8, UTF-16 or UTF-32."""

import codecs
import io
from collections.abc import Iterator

# UTF-32 comes first, as its little-endian mark starts with UTF-16's.
_WIDE_ENCODINGS = ["utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be"]
_BYTE_ORDER_MARK = "\ufeff"

# Like "surrogateescape", which the wide codecs lack: bad input gives what no good input does.
codecs.register_error("qhfm_rs.mark", lambda error: ("\udcff", getattr(error, "end", 0)))


def decode(stream: io.BufferedReader) -> io.TextIOWrapper:
    """Lines end in "\\n". Bytes that are not text become lone surrogates. A mark stays in."""
    head = stream.peek(4)[:4]
    for encoding in _WIDE_ENCODINGS:
        first = head.decode(encoding, "replace")[:1]
        # Without a mark, an ASCII character in front gives the width away.
        if first == _BYTE_ORDER_MARK or "\0" < first < "\x80":
            return io.TextIOWrapper(stream, encoding, "qhfm_rs.mark")
    return io.TextIOWrapper(stream, "utf-8", "surrogateescape")


def lines(text: io.TextIOBase, limit: int) -> Iterator[str | None]:
    """Each line without its end, or None as soon as one passes `limit` characters."""
    while line := text.readline(limit + 1):
        if len(line) > limit and not line.endswith("\n"):
            yield None
            while line and not line.endswith("\n"):
                line = text.readline(limit)
        else:
            # Files that were joined end to end have marks further down too.
            yield line.removesuffix("\n").lstrip(_BYTE_ORDER_MARK)
