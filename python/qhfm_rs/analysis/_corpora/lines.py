"""One message a line."""

import io
from collections.abc import Iterator

from ..._io.text import read_lines
from .records import MAX_RECORD, BrokenRecord, Record, check_is_text


def read(text: io.TextIOBase) -> Iterator[Record]:
    for number, line in enumerate(read_lines(text, MAX_RECORD), 1):
        if line is None:
            raise BrokenRecord(number, f"longer than {MAX_RECORD} characters")
        check_is_text(line, number)
        if line.strip():
            yield number, line
