"""Streams the values of JSON Lines, or of one JSON array, in bounded memory."""

import io
import json
import re
from collections.abc import Iterator

from .records import BrokenRecord

# A byte-order mark counts as space, since files get joined end to end.
_SPACE = re.compile(r"[ \t\n\ufeff]*")


def values(text: io.TextIOBase, limit: int) -> Iterator[tuple[int, object]]:
    """Each value with the line that it starts on. None may be longer than `limit` characters."""
    reader = _Reader(text, limit)
    if not reader.accept("["):
        while reader.next_character():
            yield reader.value()
        return
    if not reader.accept("]"):
        yield reader.value()
        while reader.accept(","):
            yield reader.value()
        if not reader.accept("]"):
            raise BrokenRecord(reader.line, "expected ',' or ']': is the array cut short?")
    if reader.next_character():
        raise BrokenRecord(reader.line, "there is text after the end of the array")


class _Reader:
    def __init__(self, text: io.TextIOBase, limit: int) -> None:
        self._text, self._limit = text, limit
        self._decoder = json.JSONDecoder()
        self._buffer, self._position, self._ended = "", 0, False
        self.line = 1

    def next_character(self) -> str:
        """Skips space, and leaves a whole record in the buffer. Gives "" at the end."""
        while True:
            if not self._ended and len(self._buffer) - self._position <= self._limit:
                more = self._text.read(self._limit)
                self._buffer, self._position = self._buffer[self._position :] + more, 0
                self._ended = not more
            elif (space := _SPACE.match(self._buffer, self._position)) and space[0]:
                self._move_to(space.end())
            else:
                return self._buffer[self._position : self._position + 1]

    def accept(self, character: str) -> bool:
        found = self.next_character() == character
        self._position += found
        return found

    def value(self) -> tuple[int, object]:
        self.next_character()
        line = self.line
        try:
            value, end = self._decoder.raw_decode(self._buffer, self._position)
        except (ValueError, RecursionError) as error:
            cause = (
                error.msg.removesuffix(" at") if isinstance(error, json.JSONDecodeError) else error
            )
            if self._buffer.find("\n", self._position) < 0 and not self._ended:
                cause = f"{cause}, or longer than {self._limit} characters"
            raise BrokenRecord(line, f"not valid JSON ({cause})") from None
        if end - self._position > self._limit:
            raise BrokenRecord(line, f"longer than {self._limit} characters")
        self._move_to(end)
        return line, value

    def _move_to(self, position: int) -> None:
        self.line += self._buffer.count("\n", self._position, position)
        self._position = position
