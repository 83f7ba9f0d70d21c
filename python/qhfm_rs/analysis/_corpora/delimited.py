"""One column of a CSV or TSV file, as pandas and spreadsheets save them."""

import csv
import io
import itertools
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

from ..._io.text import BYTE_ORDER_MARK
from .records import MAX_RECORD, BrokenRecord, Record, check_is_text, choose_field, matching_fields

_SEPARATORS = ",;\t|"
# For a single column, where a spreadsheet that separates by semicolons leaves commas unquoted.
_NO_SEPARATOR = "\0"
_HEADER_WITHIN_ROWS = 30
_COLUMN_NAME = re.compile(r"(?:[^\W\d][\w.:#-]*(?: [\w.:#()-]+){0,2})?")

# The line that a row starts on, and its cells.
_Row = tuple[int, list[str]]


@dataclass(frozen=True)
class Header:
    separator: str
    line: int
    names: list[str]
    column: int


def read(text: io.TextIOBase, header: Header) -> Iterator[Record]:
    # Titles are not parsed, as their quotes need not be in order.
    for _ in range(header.line - 1):
        text.readline(MAX_RECORD)
    is_spaced = len(header.names) > 1 and all(name[:1] == " " for name in header.names[1:])
    rows = _rows(text, header.separator, header.line, strict=True, skip_spaces=is_spaced)
    _, names = next(rows)
    width = len(_trimmed(names))
    for line, cells in rows:
        if len(names) == 1 and cells == [""]:  # pandas writes "" for a missing value here.
            yield line, None
        elif not _trimmed(cells) or (width > 1 and cells == names):  # Files get joined too.
            continue
        elif len(cells) < width or len(_trimmed(cells)) > len(names):
            raise BrokenRecord(
                line,
                f"the header has {width} cells and this row has {len(cells)}: "
                "is a quote missing, or is this --format lines?",
            )
        else:
            yield line, cells[header.column]


def find_header(head: str, field: str | None, *, tabs_only: bool) -> Header:
    check_is_text(head.partition("\n")[0], 1)
    views = _views(head, "\t" if tabs_only else _SEPARATORS)
    for separator in views:
        if (index := _header_index(rows := views[separator], field)) is not None:
            break
    else:
        # The likeliest header, for the error to list.
        separator = max(views, key=lambda separator: _rows_alike(views[separator]))
        rows = views[separator]
        if not rows:
            raise ValueError("the corpus has no messages")
        widths = [len(_trimmed(cells)) for _, cells in rows]
        index = widths.index(max(widths, key=lambda width: (widths.count(width), width)))
    line, names = rows[index]
    return Header(separator, line, names, choose_field(names, field, line))


def is_table(head: str, *, is_named_text: bool) -> bool:
    """For a file whose name does not tell. Prose has commas too, and even the word "text"."""
    for separator, rows in _views(head, _SEPARATORS).items():
        index = _header_index(rows, None)
        if separator == _NO_SEPARATOR:
            return index == 0 and not is_named_text
        if index is not None:
            below, names = rows[index:], rows[index][1]
            is_typed = index == 0 and all(name.strip().isidentifier() for name in names)
            if (
                _are_column_names(names)
                or (is_typed and _rows_alike(below[:2]) == 2)
                or _rows_alike(below) > max(2, len(below) / 2)
            ):
                return True
        elif separator == "\t" or not is_named_text:
            # A table without the field, which `find_header` refuses. The last row may be cut.
            below = list(itertools.dropwhile(lambda row: len(_trimmed(row[1])) < 2, rows))
            is_even = len(below) > 1 and _rows_alike(below) >= max(2, len(below) - 1)
            if is_even and len(rows) - len(below) < 4 and _are_column_names(below[0][1]):
                return True
    return False


def _views(head: str, separators: str) -> dict[str, list[_Row]]:
    """The first rows that are not empty, as each separator would cut them."""
    views: dict[str, list[_Row]] = {}
    for separator in separators + _NO_SEPARATOR:
        rows = views[separator] = []
        with suppress(BrokenRecord):  # Reading reports it, if this is the separator.
            filled = (row for row in _rows(io.StringIO(head), separator, 1) if _trimmed(row[1]))
            rows.extend(itertools.islice(filled, _HEADER_WITHIN_ROWS))
        if separator != _NO_SEPARATOR and all(len(cells) == 1 for _, cells in rows):
            del views[separator]
    return views


def _header_index(rows: list[_Row], field: str | None) -> int | None:
    is_cut = any(len(cells) > 1 for _, cells in rows)
    for index, (_, cells) in enumerate(rows):
        if matching_fields(cells, field) and (len(cells) > 1 or not is_cut):
            following = rows[index + 1][1] if index + 1 < len(rows) else []
            # A spreadsheet pads a title such as "Abstract" to the table's width.
            is_title = len(_trimmed(cells)) == 1 < len(_trimmed(following))
            if not (is_title and matching_fields(following, field)):
                return index
        elif _are_column_names(cells) and _rows_alike(rows[index:]) == len(rows) - index:
            return None  # This is the header, and what follows is data.
        elif not is_cut and any(separator in cells[0] for separator in _SEPARATORS):
            return None  # There are several columns, and a later line may be part of a cell.
    return None


def _are_column_names(cells: list[str]) -> bool:
    names = _trimmed(cells)
    return len(names) > 1 and all(map(_COLUMN_NAME.fullmatch, names))


def _rows_alike(rows: list[_Row]) -> int:
    """How many rows have the commonest number of cells, if that is more than one."""
    widths = [len(cells) for _, cells in rows if len(cells) > 1]
    return max(map(widths.count, widths), default=0)


def _trimmed(cells: list[str]) -> list[str]:
    end = len(cells)
    while end and not cells[end - 1].strip():
        end -= 1
    return cells[:end]


def _rows(
    text: io.TextIOBase,
    separator: str,
    line: int,
    *,
    strict: bool = False,
    skip_spaces: bool = False,
) -> Iterator[_Row]:
    """`line` is the number of the next line of `text`."""
    start, size = line, 0

    def feed() -> Iterator[str]:
        nonlocal line, size
        while content := text.readline(MAX_RECORD + 1):
            check_is_text(content, line)
            content = content if size else content.lstrip(BYTE_ORDER_MARK)
            line, size = line + 1, size + len(content)
            if size > MAX_RECORD:
                raise BrokenRecord(
                    start, f"longer than {MAX_RECORD} characters, or a quote is open"
                )
            yield content

    reader = csv.reader(feed(), delimiter=separator, strict=strict, skipinitialspace=skip_spaces)
    while True:
        # The limit is the whole process's, so it is raised only for the moment.
        usual_limit = csv.field_size_limit(max(MAX_RECORD, csv.field_size_limit()))
        try:
            cells = next(reader, None)
        except csv.Error as error:
            cause = str(error).replace(_NO_SEPARATOR, "\\n")
            raise BrokenRecord(start, f"a quote is open or out of place ({cause})") from None
        finally:
            csv.field_size_limit(usual_limit)
        if cells is None:
            return
        yield start, cells
        start, size = line, 0
