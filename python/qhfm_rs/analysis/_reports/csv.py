"""A table for pandas or a spreadsheet."""

import csv
import io

from ..._io.text import printable
from .._battery.cells import Cell, Heading, Number, Table, Verdict


def table(table: Table) -> str:
    output = io.StringIO()
    writer = csv.writer(output, lineterminator="\n")
    writer.writerow(map(_cell, table.header))
    writer.writerows(map(_cell, row) for row in table.rows)
    return output.getvalue()


def _cell(cell: Cell | Heading) -> str:
    if isinstance(cell, Number):
        return "" if cell.value is None else repr(cell.value)
    if isinstance(cell, Verdict):
        return cell.text
    text = printable(cell.text)
    # A spreadsheet would run it as a formula.
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text
