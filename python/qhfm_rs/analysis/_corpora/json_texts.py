"""Strings, or one field of objects, from JSON Lines, one JSON array or a pandas table."""

import io
from collections.abc import Iterator

from . import json_frames, json_values
from .json_values import kind_of
from .records import MAX_RECORD, BrokenRecord, Record, choose_field


def read(text: io.TextIOBase, field: str | None) -> Iterator[Record]:
    reader = json_values.JsonReader(text, MAX_RECORD)
    if json_frames.is_next(reader, field):
        yield from json_frames.read(reader, field)
        return
    # The first object settles the field, so that a corpus never mixes two.
    key = field
    for line, value in json_values.values(reader):
        if isinstance(value, dict):
            if key not in value:
                names = list(value)
                key = names[choose_field(names, key, line)]
            value = value[key]
            if not isinstance(value, str | None):
                raise BrokenRecord(line, f'the field "{key}" holds no text, but {kind_of(value)}')
        elif not isinstance(value, str | None):
            raise BrokenRecord(
                line, f"a record must be an object or a string, not {kind_of(value)}"
            )
        elif field is not None and value:
            raise BrokenRecord(line, f'the record is a string, so it has no field "{field}"')
        yield line, value
