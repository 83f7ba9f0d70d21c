"""A table as pandas' to_json() saves it: one object of columns, each an object by the index.

A single column, from a Series, is just the inner object.
"""

import json
import re
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack
from typing import IO

from .json_values import JsonReader, kind_of
from .records import BrokenRecord, Record, choose_field, matching_fields

_KEY = r'"(?:[^"\\]|\\.)*+"\s*:\s*'
_START = re.compile(rf'\{{\s*(?:{_KEY}\{{|"\d+"\s*:)')


def is_next(reader: JsonReader, field: str | None) -> bool:
    """A record of JSON Lines may start in the same way, but has a text of its own."""
    if not reader.starts_with(_START):
        return False
    whole = reader.peek()
    if not isinstance(whole, dict):  # It is longer than any record, or broken.
        return True
    if all(isinstance(value, dict) for value in whole.values()):
        return True
    return all(map(str.isdecimal, whole)) and not matching_fields(list(whole), field)


def read(reader: JsonReader, field: str | None) -> Iterator[Record]:
    with ExitStack() as stack:
        # A column that may hold the texts waits on disk, as a better one may follow.
        names, spools = list[str](), dict[int, IO[str]]()
        for name in reader.members():
            if name.isdecimal() and not names and field is None and reader.next_character() != "{":
                yield _text(*reader.value(), "the column")
                continue
            if matching_fields([name], field):
                spools[len(names)] = stack.enter_context(
                    tempfile.TemporaryFile("w+", encoding="ascii")
                )
            if reader.next_character() != "{":
                raise BrokenRecord(
                    reader.line, f'"{name}" is no column, and the record is too long'
                )
            for _ in reader.members():
                record = reader.value()
                if spool := spools.get(len(names)):
                    spool.write(json.dumps(record) + "\n")
            names.append(name)
        if reader.next_character():
            raise BrokenRecord(reader.line, "there is text after the end of the table")
        if names:
            spool = spools[place := choose_field(names, field, 1)]
            spool.seek(0)
            for line, value in map(json.loads, spool):
                yield _text(line, value, f'the column "{names[place]}"')


def _text(line: int, value: object, column: str) -> Record:
    if not isinstance(value, str | None):
        raise BrokenRecord(line, f"{column} holds no text, but {kind_of(value)}")
    return line, value
