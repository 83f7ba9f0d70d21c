"""Strings of bits that may be far too long to write out."""

from __future__ import annotations

from dataclasses import dataclass

from .._messages.bits import BitString


@dataclass(frozen=True)
class Repeat:
    """The same bits, so many times over."""

    bits: str
    count: int


class Word:
    """Its pieces, one after the other. Words share their pieces, and are equal only if the same."""

    def __init__(self, *pieces: Piece) -> None:
        self.pieces = pieces
        self.length: int = sum(map(length_of, pieces))

    @classmethod
    def of_bytes(cls, message: bytes) -> Word:
        return cls(BitString(message).digits())


Piece = str | Repeat | Word


def length_of(piece: Piece) -> int:
    """In bits."""
    if isinstance(piece, Repeat):
        return len(piece.bits) * piece.count
    return len(piece) if isinstance(piece, str) else piece.length


@dataclass(frozen=True)
class Pair:
    """Two different words, whose lengths differ by whole bytes."""

    first: Word
    second: Word

    @property
    def length(self) -> int:
        return max(self.first.length, self.second.length)

    @property
    def size(self) -> int:
        """Of the longer, in bytes."""
        return -(-self.length // 8)

    def around(self, middle: Piece) -> Pair:
        """(a w b, b w a)."""
        return Pair(Word(self.first, middle, self.second), Word(self.second, middle, self.first))

    def between(self, before: Piece, after: Piece) -> Pair:
        return Pair(Word(before, self.first, after), Word(before, self.second, after))
