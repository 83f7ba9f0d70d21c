"""Tables in GitHub's Markdown."""

import re
import textwrap
from collections.abc import Iterable

from ..._io.text import printable
from .._battery.cells import MARK, Cell, Digest, Heading, Number, Table


def page(tables: Iterable[Table], introduction: str) -> str:
    return "\n\n".join([_wrap(introduction), *map(_table, tables)]) + "\n"


def _table(table: Table) -> str:
    rule = ["---" if table.holds_words(index) else "--:" for index in range(len(table.header))]
    rows = [map(_cell, table.header), rule, *(map(_cell, row) for row in table.rows)]
    grid = "\n".join(f"| {' | '.join(row)} |" for row in rows)
    return "\n\n".join(
        filter(None, [f"### {_escape(table.caption)}", grid, _wrap(table.note.text)])
    )


def _cell(cell: Cell | Heading) -> str:
    if isinstance(cell, Digest):
        return f"`{cell.text}`"
    return _escape(cell.text + MARK * (isinstance(cell, Number) and cell.is_outside))


def _wrap(text: str) -> str:
    return textwrap.fill(_escape(text), 100, break_on_hyphens=False, break_long_words=False)


def _escape(text: str) -> str:
    # An underscore inside a word is no markup.
    return re.sub(r"[\\`*\[\]<>|&#~$]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", printable(text))
