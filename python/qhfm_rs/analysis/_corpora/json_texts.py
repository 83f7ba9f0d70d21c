"""Strings, or one field of objects, from JSON Lines or one JSON array."""

import io
from collections.abc import Iterator

from . import json_values
from .records import MAX_RECORD, BrokenRecord, Record, choose_field


def read(text: io.TextIOBase, field: str | None) -> Iterator[Record]:
    # The first object settles the field, so that a corpus never mixes two.
    key = field
    for line, value in json_values.values(text, MAX_RECORD):
        if isinstance(value, dict):
            if key not in value:
                names = list(value)
                key = names[choose_field(names, key, line)]
            value = value[key]
            if not isinstance(value, str | None):
                raise BrokenRecord(line, f'the field "{key}" holds no text, but {_kind(value)}')
        elif not isinstance(value, str | None):
            raise BrokenRecord(line, f"a record must be an object or a string, not {_kind(value)}")
        elif field is not None and value:
            raise BrokenRecord(line, f'the record is a string, so it has no field "{field}"')
        yield line, value


def _kind(value: object) -> str:
    return {dict: "an object", list: "an array", bool: "true or false"}.get(type(value), "a number")
