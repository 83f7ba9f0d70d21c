"""Lays tables out as text, and as one HTML page that needs no other file."""

import base64
import textwrap
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from html import escape

# After a figure that is outside sampling error.
MARK = "*"

_STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; max-width: 74em; margin: 2em auto; padding: 0 1em; }
section { overflow-x: auto; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; white-space: nowrap; }
th, td { padding: 0.1em 0.7em; text-align: right; }
tbody { border-top: 1px solid #bbb; }
.words { text-align: left; }
.outside { color: #b00020; font-weight: bold; }
img { display: block; max-width: 100%; margin: 1.5em 0; }
"""


@dataclass(frozen=True)
class Table:
    title: str
    header: list[str]
    # Rows that belong together, such as those of one hash.
    groups: list[list[list[str]]]
    note: str
    # This many columns hold words, and the rest hold numbers.
    word_columns: int = 2


def as_text(tables: Iterable[Table], introduction: str = "") -> str:
    parts = [_wrap(introduction)] if introduction else []
    for table in tables:
        rows = [table.header, *(row for group in table.groups for row in group)]
        rows = [[_printable(cell) for cell in row] for row in rows]
        for row in rows:  # Leave room for the mark, so that digits line up.
            row[table.word_columns :] = [
                cell if cell.endswith(MARK) else f"{cell} " for cell in row[table.word_columns :]
            ]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        lines = [
            "  ".join(
                cell.ljust(width) if index < table.word_columns else cell.rjust(width)
                for index, (cell, width) in enumerate(zip(row, widths, strict=True))
            ).rstrip()
            for row in rows
        ]
        lines.insert(1, "-" * max(map(len, lines)))
        parts.append("\n".join([_printable(table.title), *lines, _wrap(table.note)]))
    return "\n\n".join(parts) + "\n"


def as_html(
    title: str, introduction: str, tables: Iterable[Table], images: Mapping[str, bytes]
) -> str:
    """`images` maps a description to a PNG file's bytes."""
    parts = [
        '<!doctype html>\n<html lang="en">\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{escape(title)}</title>\n<style>{_STYLE}</style>",
        f"<h1>{escape(title)}</h1>\n<p>{escape(introduction)}</p>",
    ]
    for table in tables:
        parts.append(f"<section>\n<h2>{escape(table.title)}</h2>\n<table>")
        parts.append(f"<thead>{_html_row('th', table.header, table)}</thead>")
        for group in table.groups:
            parts += ["<tbody>", *(_html_row("td", row, table) for row in group), "</tbody>"]
        parts.append(f"</table>\n<p>{escape(table.note)}</p>\n</section>")
    parts.append("<h2>Figures</h2>")
    for description, png in images.items():
        source = f"data:image/png;base64,{base64.b64encode(png).decode()}"
        parts.append(f'<img alt="{escape(description)}" src="{source}">')
    return "\n".join([*parts, "</html>\n"])


def _html_row(tag: str, row: list[str], table: Table) -> str:
    def cell(index: int, text: str) -> str:
        is_outside = text.endswith(MARK) or text in ("NO", "FAIL")
        kind = "words" if index < table.word_columns else "outside" if is_outside else "number"
        return f'<{tag} class="{kind}">{escape(text)}</{tag}>'

    return f"<tr>{''.join(cell(index, text) for index, text in enumerate(row))}</tr>"


def _wrap(text: str) -> str:
    return textwrap.fill(_printable(text), 100, break_on_hyphens=False)


def _printable(text: str) -> str:
    """A name from the user must not steer the terminal."""
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)
