"""Tells a file's format from its name and a fixed amount of its start."""

import re
from typing import Literal

from . import delimited

HEAD_BYTES = 1 << 18

_STRING = r'"(?:[^"\\\n]|\\.)*+'
_JSON_START = re.compile(
    rf'\s*(?:(?:\[\s*)?\{{\s*["}}]|\[\s*\]\s*\Z|\[\s*(?:{_STRING}"|null)\s*(?:,|\]\s*\Z)'
    rf"|\[\s*{_STRING}\\?\Z)"
)


def format_of(name: str, head: str, field: str | None) -> Literal["json", "csv", "lines"]:
    """ "csv" stands for any separator: spreadsheets put tabs and semicolons in .csv files too."""
    suffix = name.lower().rpartition(".")[2]
    if suffix in ("json", "jsonl", "ndjson"):
        return "json"
    if suffix in ("csv", "tsv", "tab"):
        return "csv"
    if _JSON_START.match(head):
        return "json"
    if field is not None or delimited.is_table(head, is_named_text=suffix == "txt"):
        return "csv"
    return "lines"
