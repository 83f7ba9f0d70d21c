"""Two messages as data: the stored format, which docs/collisions.md describes."""

from __future__ import annotations

import hashlib
import json
import os
import re
from collections.abc import Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import Any, Self

from .._io import writing
from .._io.text import BYTE_ORDER_MARK, decode
from .._messages.bits import BitString
from . import expansion
from .expansion import Piece
from .words import Pair, Repeat, Word

FORMAT, VERSION = "qhfm-rs collision recipe", 1
MAX_FILE_BYTES, MAX_MESSAGE_BYTES = 16 << 20, 1 << 60

_KEYS = {"format", "version", "bytes", "checksum", "words"}
_BITS = re.compile("[01]*")


class Recipe:
    """A short description of two long messages. It is data, and holds no code.

    data: the result of to_dict(), from a Recipe or a CollisionSearch.
    """

    def __init__(self, data: Mapping[str, Any]) -> None:
        is_a_search = isinstance(data, Mapping) and "words" not in data and "recipe" in data
        if is_a_search and (data := data["recipe"]) is None:
            raise ValueError("this search found no pair, so it holds no recipe")
        if not isinstance(data, Mapping) or data.get("format") != FORMAT:
            raise ValueError(f'this is no recipe: it lacks "format": "{FORMAT}"')
        if type(version := data.get("version")) is not int or version < 1:
            raise _damaged('its "version" must be an integer, such as 1')
        if version > VERSION:
            raise ValueError(f"the recipe has version {version}: upgrade qhfm-rs to read it")
        if unknown := sorted(map(str, data.keys() - _KEYS)):
            raise _damaged(f"it has the unknown key {unknown[0][:40]!r}")
        self._words, self._lengths = _checked(data.get("words"))
        if self._lengths[-2] % 8 or self._lengths[-1] % 8:
            raise _damaged("its messages are not whole bytes")
        if "bytes" in data and data["bytes"] != list(self.sizes):
            raise _damaged('its words do not match its "bytes"')
        if "checksum" in data and data["checksum"] != self._checksum():
            raise _damaged('its words do not match its "checksum"')
        if self._words[-2] == self._words[-1]:
            raise _damaged("its two messages are the same")

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Self:
        """Reads a JSON file, such as the output of `qhfm collide --json`."""
        with Path(path).open("rb") as file:
            text = decode(file).read(MAX_FILE_BYTES + 1)
        if len(text) > MAX_FILE_BYTES:
            raise ValueError(f"a recipe's file may have {MAX_FILE_BYTES >> 20} MiB at most")
        try:
            data = json.loads(text.lstrip(BYTE_ORDER_MARK))
        except RecursionError:
            raise _damaged("its JSON is nested too deeply") from None
        except ValueError as error:
            raise _damaged(f"it is not JSON ({error})") from None
        return cls(data)

    @property
    def sizes(self) -> tuple[int, int]:
        """The two messages' sizes, in bytes."""
        return self._lengths[-2] // 8, self._lengths[-1] // 8

    def chunks(self, which: int) -> Iterator[bytes]:
        """Message 0 or 1, in chunks of a few MB at most."""
        if which not in (0, 1):
            raise ValueError(f"which must be 0 or 1, not {which!r}")
        return expansion.chunks(self._words, self._lengths, len(self._words) - 2 + which)

    def messages(self) -> tuple[bytes, bytes]:
        """Both messages, whole in memory."""
        return b"".join(self.chunks(0)), b"".join(self.chunks(1))

    def write(self, first: str | os.PathLike[str], second: str | os.PathLike[str]) -> None:
        """Writes the messages to two files. Neither is changed until there is room for both."""
        if os.path.realpath(first) == os.path.realpath(second) and not Path(first).is_char_device():
            raise ValueError("the two messages need two files")
        writing.write(
            (Path(first), partial(self.chunks, 0)), (Path(second), partial(self.chunks, 1))
        )

    def to_dict(self) -> dict[str, Any]:
        """Plain data, ready for json.dump."""
        words = [[list(p) if isinstance(p, tuple) else p for p in word] for word in self._words]
        checks = {"bytes": list(self.sizes), "checksum": self._checksum()}
        return {"format": FORMAT, "version": VERSION, **checks, "words": words}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Recipe) and self._words == other._words

    def __hash__(self) -> int:
        return hash(self._words)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.to_dict(),)

    def __repr__(self) -> str:
        return f"<Recipe for {self.sizes[0]:,} and {self.sizes[1]:,} bytes>"

    def _checksum(self) -> str:
        text = json.dumps(self._words, separators=(",", ":"))
        return hashlib.sha256(text.encode()).hexdigest()[:16]


def recipe_of(pair: Pair) -> Recipe:
    numbers, words = dict[Word, int](), list[list[Piece]]()

    def flat(word: Word) -> list[Piece]:
        return [
            number_of(p)
            if isinstance(p, Word)
            else (p.bits, p.count)
            if isinstance(p, Repeat)
            else p
            for p in word.pieces
            if p != ""
        ]

    def number_of(word: Word) -> int:
        if word not in numbers:
            words.append(flat(word))
            numbers[word] = len(words) - 1
        return numbers[word]

    messages = flat(pair.first), flat(pair.second)
    return Recipe({"format": FORMAT, "version": VERSION, "words": [*words, *messages]})


def between(prefix: bytes, recipe: Recipe, suffix: bytes) -> Recipe:
    words = [*recipe._words, *([BitString(text).digits()] for text in (prefix, suffix))]
    messages = ([len(words) - 2, len(words) - 4 + which, len(words) - 1] for which in range(2))
    return Recipe({"format": FORMAT, "version": VERSION, "words": [*words, *messages]})


def _checked(given: object) -> tuple[tuple[tuple[Piece, ...], ...], list[int]]:
    """The words, and their lengths in bits."""
    if not isinstance(given, list | tuple) or len(given) < 2:
        raise _damaged('"words" must be a list of two or more')
    words, lengths = list[tuple[Piece, ...]](), list[int]()
    for number, word in enumerate(given):
        if not isinstance(word, (list, tuple)):
            raise _damaged(f"word {number} is not a list")
        pieces, length = [], 0
        for piece in word:
            # A file may hold millions of these, so they are spared a call.
            if type(piece) is int and 0 <= piece < number:
                length += lengths[piece]
            else:
                length += _length(piece, number)
            pieces.append(tuple(piece) if isinstance(piece, list) else piece)
        if length > 8 * MAX_MESSAGE_BYTES:
            raise ValueError(f"word {number} of the recipe is longer than any file")
        words.append(tuple(pieces))
        lengths.append(length)
    return tuple(words), lengths


def _length(piece: object, word: int) -> int:
    """Of a piece that is no earlier word."""
    match piece:
        case str() if _BITS.fullmatch(piece):
            return len(piece)
        case int() if type(piece) is int and piece >= 0:
            raise ValueError(
                f"the recipe is circular or out of order: word {word} may use only earlier words"
            )
        case [str(bits), int(count)] if _BITS.fullmatch(bits) and type(count) is int and count >= 0:
            return len(bits) * count
    raise _damaged(f"word {word} has a piece that is not bits, a word's number or [bits, count]")


def _damaged(cause: str) -> ValueError:
    return ValueError(f"the recipe is damaged: {cause}")
