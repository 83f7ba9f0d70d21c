"""Tables to \\input into a paper. They need booktabs alone, and are plain ASCII."""

import textwrap
import unicodedata
from collections.abc import Iterable

from .._cells import MARK, Cell, Digest, Heading, Number, Symbol, Table, printable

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


def page(tables: Iterable[Table], introduction: str) -> str:
    comment = textwrap.fill(
        printable(introduction).encode("ascii", "backslashreplace").decode().replace("^", " "),
        100,
        initial_indent="% ",
        subsequent_indent="% ",
        break_on_hyphens=False,
    )
    return "\n\n".join([comment, _PREAMBLE, *map(_table, tables)]) + "\n"


def _table(table: Table) -> str:
    alignment = "".join("l" if table.holds_words(i) else "r" for i in range(len(table.header)))
    lines = [
        r"\begin{table}[htbp]",
        rf"\caption{{{_escape(table.title)}}}",
        *([rf"\label{{tab:qhfm-{table.number}}}"] if table.number else []),
        r"\centering\footnotesize\setlength{\tabcolsep}{3pt}",
        rf"\qhfmfit{{\begin{{tabular}}{{{alignment}}}",
        r"\toprule",
        _row(table.header),
    ]
    for group in table.groups:
        lines += [r"\midrule", *map(_row, group)]
    lines += [
        r"\bottomrule",
        r"\end{tabular}}",
        rf"\par\smallskip\raggedright {_escape(table.note)}",
    ]
    return "\n".join([*lines, r"\end{table}"])


def _row(cells: Iterable[Cell | Heading]) -> str:
    return " & ".join(map(_cell, cells)) + r" \\"


def _cell(cell: Cell | Heading) -> str:
    if isinstance(cell, Symbol):
        return f"${cell.latex}$"
    if isinstance(cell, Digest):
        return rf"\texttt{{{cell.text}}}"
    if isinstance(cell, Number):
        if cell.value is None:
            return "--"
        return cell.text.replace("-", "$-$") + rf"\rlap{{{MARK}}}" * cell.is_outside
    return _escape(cell.text)


def _escape(text: str) -> str:
    escaped = "".join(map(_character, unicodedata.normalize("NFC", printable(text))))
    return escaped.replace("--", "-{}-").replace("--", "-{}-").replace("''", "'{}'")


def _character(char: str) -> str:
    if char in _SPECIAL or char.isascii():
        return _SPECIAL.get(char, char)
    letter, *marks = list(unicodedata.normalize("NFD", char))
    if letter.isascii() and letter.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{letter}}}"
    # pdfLaTeX stops at a character that its fonts lack.
    return f"{{[}}U+{ord(char):04X}{{]}}"
