"""One HTML page that needs no other file, or a part of a notebook's."""

import base64
from collections.abc import Iterable
from html import escape

from ..._io.text import printable
from .._battery.cells import BLANK, MARK, Cell, Digest, Number, Row, Table, Verdict

# Where a table is too wide for the page, each row wraps, and each cell shows its heading.
_STYLE = """
.qhfm { font: 15px/1.5 system-ui, sans-serif; max-width: 74em; margin: 1em auto; padding: 0 0.5em;
  container-type: inline-size; }
.qhfm h2, .qhfm p, .qhfm .words, .qhfm .digest { overflow-wrap: anywhere; }
.qhfm table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
.qhfm th, .qhfm td { padding: 0.1em 0.45em; text-align: right; }
.qhfm th { font-size: 0.8em; }
.qhfm tbody { border-top: 1px solid #bbb; }
.qhfm .words, .qhfm .digest { text-align: left; }
.qhfm .digest { font-family: ui-monospace, Menlo, Consolas, monospace; font-size: 0.9em; }
.qhfm .outside { color: #c5221f; font-weight: bold; }
.qhfm img { display: block; max-width: 100%; margin: 1.5em 0; }
@container (max-width: 73em) {
  .qhfm table { font-size: 0.85em; }
}
@container (max-width: 62em) {
  .qhfm table, .qhfm tbody { display: block; font-size: 15px; }
  .qhfm thead, .qhfm td:empty { display: none; }
  .qhfm tr { display: flex; flex-wrap: wrap; padding: 0.3em 0; }
  .qhfm td { padding-left: 0; padding-right: 0.9em; text-align: left; }
  .qhfm td.name { flex-basis: 100%; font-weight: bold; }
  .qhfm td:not(.name)::before { content: attr(data-heading); display: block; color: #777;
    font: 12px system-ui, sans-serif; }
}
"""


def page(
    title: str, tables: Iterable[Table], about: str, images: Iterable[tuple[str, bytes]]
) -> str:
    """`images` holds captions, each with a PNG file's bytes."""
    figures = [
        f'<img alt="{_text(caption)}" src="data:image/png;base64,{base64.b64encode(png).decode()}">'
        for caption, png in images
    ]
    parts = [
        '<!doctype html>\n<html lang="en">\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{_text(title)}</title>\n<style>{_STYLE}</style>",
        f'<main class="qhfm">\n<h1>{_text(title)}</h1>',
        *_sections(tables, about),
        "<section>\n<h2>Figures</h2>",
        *figures,
        "</section>\n</main>\n</html>\n",
    ]
    return "\n".join(parts)


def fragment(tables: Iterable[Table], about: str) -> str:
    return "\n".join(
        [f'<div class="qhfm">\n<style>{_STYLE}</style>', *_sections(tables, about), "</div>"]
    )


def _sections(tables: Iterable[Table], about: str) -> list[str]:
    first, *rest = map(_table, tables)
    run = f"<section>\n<h2>This run</h2>\n<p>{_text(about)}</p>\n</section>" if about else ""
    return [first, run, *rest]


def _table(table: Table) -> str:
    headings = "".join(
        f'<th class="{"words" if table.holds_words(index) else "number"}">{_text(cell.text)}</th>'
        for index, cell in enumerate(table.header)
    )
    lines = [
        f"<section>\n<h2>{_text(table.caption)}</h2>\n<table>\n<thead><tr>{headings}</tr></thead>"
    ]
    for group in table.groups:
        lines += ["<tbody>", *(_row(row, table) for row in group), "</tbody>"]
    return "\n".join([*lines, f"</table>\n<p>{_text(table.note.text)}</p>\n</section>"])


def _row(row: Row, table: Table) -> str:
    cells = []
    for index, (cell, heading) in enumerate(zip(row, table.header, strict=True)):
        classes, text = _classes(cell), _text(cell.text)
        if classes == "words" and (index == 0 or heading == BLANK):
            classes += " name"
        if isinstance(cell, Number) and cell.is_outside:
            text += MARK
        cells.append(f'<td class="{classes}" data-heading="{_text(heading.text)}">{text}</td>')
    return f"<tr>{''.join(cells)}</tr>"


def _classes(cell: Cell) -> str:
    if isinstance(cell, Number):
        return "number outside" if cell.is_outside else "number"
    if isinstance(cell, Verdict):
        return "verdict outside" if cell.is_good is False else "verdict"
    return "digest" if isinstance(cell, Digest) else "words"


def _text(text: str) -> str:
    return escape(printable(text))
