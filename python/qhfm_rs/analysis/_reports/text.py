"""Tables for a terminal."""

import textwrap
from collections.abc import Iterable, Sequence

from ..._io.text import printable
from .._battery.cells import MARK, Cell, Heading, Number, Table


def page(tables: Iterable[Table], introduction: str = "") -> str:
    return "\n\n".join(filter(None, [_wrap(introduction), *map(_table, tables)])) + "\n"


def _table(table: Table) -> str:
    rows: list[Sequence[Cell | Heading]] = [table.header, *table.rows]
    columns = []
    for index, cells in enumerate(zip(*rows, strict=True)):
        holds_words = table.holds_words(index)
        texts = [printable(cell.text) + ("" if holds_words else _mark(cell)) for cell in cells]
        width = max(map(len, texts))
        columns.append([text.ljust(width) if holds_words else text.rjust(width) for text in texts])
    lines = ["  ".join(row).rstrip() for row in zip(*columns, strict=True)]
    lines.insert(1, "-" * max(map(len, lines)))
    return "\n".join(filter(None, [printable(table.caption), *lines, _wrap(table.note.text)]))


def _mark(cell: Cell | Heading) -> str:
    """A space stands in for it, so that digits line up."""
    return MARK if isinstance(cell, Number) and cell.is_outside else " "


def _wrap(text: str) -> str:
    return textwrap.fill(printable(text), 100, break_on_hyphens=False)
