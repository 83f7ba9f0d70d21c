"""Streams the values of JSON Lines, or of one JSON array, in bounded memory."""

import io
import json
import re
from collections.abc import Iterator

from .records import BrokenRecord

# A byte-order mark counts as space, since files get joined end to end.
_SPACE = re.compile(r"[ \t\n\ufeff]*")


def values(reader: "JsonReader") -> Iterator[tuple[int, object]]:
    """Each value with the line that it starts on."""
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


def kind_of(value: object) -> str:
    return {dict: "an object", list: "an array", bool: "true or false"}.get(type(value), "a number")


class JsonReader:
    """No value may be longer than `limit` characters."""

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

    def starts_with(self, pattern: re.Pattern[str]) -> bool:
        return bool(self.next_character() and pattern.match(self._buffer, self._position))

    def peek(self) -> object:
        """The next value, which stays to be read. None if it is broken or too long."""
        try:
            return self._decoder.raw_decode(self._buffer, self._position)[0]
        except (ValueError, RecursionError):
            return None

    def members(self) -> Iterator[str]:
        """The keys of the next object, however long. The caller reads each one's value."""
        is_open = self.accept("{") and not self.accept("}")
        while is_open:
            _, key = self.value()
            if not isinstance(key, str) or not self.accept(":"):
                raise BrokenRecord(self.line, "not valid JSON (expected a key and ':')")
            yield key
            if not (is_open := self.accept(",")) and not self.accept("}"):
                raise BrokenRecord(
                    self.line, "not valid JSON (expected ',' or '}'): is it cut short?"
                )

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
