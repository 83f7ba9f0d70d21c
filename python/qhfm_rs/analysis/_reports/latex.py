"""Tables to \\input into a paper. They need booktabs alone, and are plain ASCII."""

import re
import textwrap
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from ..._io.text import printable
from .._battery.cells import MARK, Cell, Digest, Heading, Number, Prose, Row, Symbol, Table

_PREAMBLE = r"""% Needs \usepackage{booktabs}. With graphicx too, a wide table shrinks to fit.
\providecommand{\qhfmfit}[1]{\sbox0{#1}\ifdim\wd0>\linewidth\ifdefined\resizebox
  \resizebox{\linewidth}{!}{\usebox0}\else\makebox[\linewidth]{\usebox0}\fi\else\usebox0\fi}"""

_GREEK = {
    **{
        unicodedata.lookup(f"GREEK SMALL LETTER {name}"): name.replace("lamda", "lambda")
        for name in "alpha beta gamma delta epsilon theta lamda mu pi sigma phi psi omega".split()  # noqa: SIM905
    },
    "Δ": "Delta",
}
_SPECIAL = {
    **{char: f"\\{char}" for char in "#$%&_{}"},
    **{char: f"{{{char}}}" for char in "[]*`"},
    **{char: rf"\ensuremath{{\{name}}}" for char, name in _GREEK.items()},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    "ß": r"\ss{}",
    "ø": r"\o{}",
}
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308\u030a\u030c\u0327", "`'^~\"rvc", strict=True))


# Of the article class at 10 points: a column's width, and the lines of a table that fit a page.
_COLUMN_POINTS, _PAGE_LINES = 229, 44
# At \footnotesize: a digit or an average letter, and the space between two cells.
_CHARACTER_POINTS, _GAP_POINTS = 4.25, 6
_DIGITS_A_LINE, _DIGEST_LINES = 34, 4


def page(tables: Iterable[Table], introduction: str = "") -> str:
    comment = textwrap.fill(
        printable(introduction).encode("ascii", "backslashreplace").decode().replace("^", " "),
        100,
        initial_indent="% ",
        subsequent_indent="% ",
        break_on_hyphens=False,
    )
    floats = [_table(part, at) for table in tables for at, part in enumerate(_by_page(table), 1)]
    return "\n\n".join(filter(None, [comment, _PREAMBLE, *floats])) + "\n"


def _by_page(table: Table) -> Iterator[Table]:
    """A group that does not fit the rest of a page starts the next."""
    groups: list[list[Row]] = []
    lines = 0
    for group in table.groups:
        heights = [max(len(_lines(cell)) for cell in row) for row in group]
        for index, (row, height) in enumerate(zip(group, heights, strict=True)):
            if groups and lines + (height if index else sum(heights)) > _PAGE_LINES:
                yield replace(table, groups=groups)
                groups, lines = [], 0
            if index == 0 or not groups:
                groups.append([])
                lines += 1
            groups[-1].append(row)
            lines += height
    yield replace(table, groups=groups)


def _table(table: Table, part: int) -> str:
    columns = len(table.header)
    alignment = "".join("l" if table.holds_words(index) else "r" for index in range(columns))
    # In a document of one column, the two are the same.
    kind = "table*" if _width(table) > _COLUMN_POINTS else "table"
    label = re.sub(r"[^A-Za-z0-9]+", "-", str(table.number or table.key)) + f"-part-{part}" * (
        part > 1
    )
    lines = [
        rf"\begin{{{kind}}}[htbp]",
        rf"\caption{{{_escape(table.title)}{' (continued)' * (part > 1)}}}",
        rf"\label{{tab:qhfm-{label}}}",
        r"\smallskip\centering\footnotesize\setlength{\tabcolsep}{3pt}",
        rf"\qhfmfit{{\begin{{tabular}}{{{alignment}}}",
        r"\toprule",
        _row(table.header, columns),
    ]
    for group in table.groups:
        lines += [r"\midrule", *(_row(row, columns) for row in group)]
    lines += [
        r"\bottomrule",
        r"\end{tabular}}",
        rf"\par\smallskip\raggedright {_cell(table.note)}\par",
    ]
    return "\n".join([*lines, rf"\end{{{kind}}}"])


def _width(table: Table) -> float:
    rows: list[Sequence[Cell | Heading]] = [table.header, *table.rows]
    longest = [max(len(_lines(cell)[0]) for cell in cells) for cells in zip(*rows, strict=True)]
    return _CHARACTER_POINTS * sum(longest) + _GAP_POINTS * len(longest)


def _lines(cell: Cell | Heading) -> list[str]:
    if not isinstance(cell, Digest):
        return [cell.text]
    return textwrap.wrap(cell.text[: _DIGITS_A_LINE * _DIGEST_LINES], _DIGITS_A_LINE)


def _row(cells: Sequence[Cell | Heading], columns: int) -> str:
    if len(cells) < columns:
        return rf"\multicolumn{{{columns}}}{{l}}{{\emph{{{_cell(cells[0])}}}}} \\"
    return " & ".join(map(_cell, cells)) + r" \\"


def _cell(cell: Cell | Heading) -> str:
    if isinstance(cell, Symbol):
        return f"${cell.latex}$"
    if isinstance(cell, Prose):
        return "".join(map(_cell, cell.parts))
    if isinstance(cell, Digest):
        is_cut = len(cell.text) > _DIGITS_A_LINE * _DIGEST_LINES
        lines = r"\\".join(_lines(cell)) + r"\dots" * is_cut
        return rf"\texttt{{\begin{{tabular}}[t]{{@{{}}l@{{}}}}{lines}\end{{tabular}}}}"
    if isinstance(cell, Number):
        if cell.value is None:
            return "--"
        digits, _, exponent = cell.text.partition("e")
        power = rf"${{}}\times10^{{{int(exponent)}}}$" if exponent else ""
        return digits.replace("-", "$-$") + power + rf"\rlap{{{MARK}}}" * cell.is_outside
    return _escape(cell.text)


def _escape(text: str) -> str:
    # A long name must be able to break in a note.
    pieces = re.split(r"(\S{30})(?=\S)", unicodedata.normalize("NFC", printable(text)))
    escaped = "".join(
        "".join(map(_character, piece)) + r"\allowbreak{}" * (at % 2)
        for at, piece in enumerate(pieces)
    )
    return escaped.replace("--", "-{}-").replace("--", "-{}-").replace("''", "'{}'")


def _character(char: str) -> str:
    if char in _SPECIAL or char.isascii():
        return _SPECIAL.get(char, char)
    letter, *marks = list(unicodedata.normalize("NFD", char))
    if letter.isascii() and letter.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{letter}}}"
    # pdfLaTeX stops at a character that its fonts lack.
    return f"{{[}}U+{ord(char):04X}{{]}}"
