"""Makes a table stand alone, in a paper whose reader has never seen this project."""

from dataclasses import replace
from typing import TypeVar

from ... import _variant
from .._battery.cells import MARK, Cell, Number, Prose, Symbol, Table, Words
from .._battery.tables import ADDED, PAPERS_THEORY

_Piece = TypeVar("_Piece", bound=Cell | Symbol)


def standing_alone(table: Table, run: str) -> Table:
    """`run` says what the figures were measured on."""
    title, note = _renamed(table.title), Prose(tuple(map(_reworded, table.note.parts)))
    if title.startswith(ADDED):
        title = title[len(ADDED)].upper() + title[len(ADDED) + 1 :]
        note += " This test is not one of Zhou and Lu's."
    if any(isinstance(cell, Number) and cell.is_outside for row in table.rows for cell in row):
        note += f" A star ({MARK}) marks {table.marks}."
    groups = [[list(map(_reworded, row)) for row in group] for group in table.groups]
    return replace(table, title=title, groups=groups, note=note + f" {run}".rstrip())


def _reworded(piece: _Piece) -> _Piece | Words:
    if not isinstance(piece, Words):
        return piece
    return Words("Zhou and Lu's theory" if piece.text == PAPERS_THEORY else _renamed(piece.text))


def _renamed(text: str) -> str:
    variant = _variant.VARIANT
    return text.replace(
        _variant.label(variant.name, variant), f"{variant.name} (a qhfm-rs variant)"
    )
