"""Tables for a terminal."""

import textwrap
from collections.abc import Iterable, Iterator, Sequence

from ..._io.text import printable
from .._battery.cells import MARK, Cell, Heading, Number, Table

_WIDTH, _GAP = 100, "  "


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
    parts = _folded(columns, table.row_names) if table.row_names else [columns]
    body = "\n\n".join(map(_ruled, parts))
    return "\n".join(filter(None, [printable(table.caption), body, _wrap(table.note.text)]))


def _folded(columns: list[list[str]], names: int) -> Iterator[list[list[str]]]:
    """Parts that fit a terminal. Each starts with the columns that name the rows."""
    part = columns[: names + 1]
    for column in columns[names + 1 :]:
        if len(_GAP.join(cells[0] for cells in [*part, column])) > _WIDTH:
            yield part
            part = columns[:names]
        part.append(column)
    yield part


def _ruled(columns: list[list[str]]) -> str:
    header, *rows = lines = [_GAP.join(row).rstrip() for row in zip(*columns, strict=True)]
    return "\n".join([header, "-" * max(map(len, lines)), *rows])


def _mark(cell: Cell | Heading) -> str:
    """A space stands in for it, so that digits line up."""
    return MARK if isinstance(cell, Number) and cell.is_outside else " "


def _wrap(text: str) -> str:
    return textwrap.fill(printable(text), _WIDTH, break_on_hyphens=False)
