"""Where messages come from: a file, standard input, an iterable, or a generator.

Nothing here knows a hash, and nothing in a corpus is ever run.
"""

import hashlib
import io
import math
import os
import random
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal, get_args

from ... import _streams, _text
from ..._progress import Progress
from . import archives, delimited, guess, json_texts, lines
from .records import BrokenRecord, Record

Source = str | os.PathLike[str] | Iterable[str | bytes | None] | None
Format = Literal["csv", "tsv", "json", "jsonl", "lines"]


@dataclass(frozen=True)
class Reading:
    """How to read a file. None leaves it to the file."""

    format: Format | None = None
    field: str | None = None
    encoding: str | None = None

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if not isinstance(value, str | None):
                raise TypeError(f"{name} must be a str or None, not {type(value).__name__}")
        if self.format not in (None, *get_args(Format)):
            raise ValueError(
                f"format must be one of {', '.join(get_args(Format))}, not {self.format!r}"
            )
        if self.format == "lines" and self.field is not None:
            raise ValueError("lines have no fields: leave out the field, or give another format")
        if self.encoding is not None:
            try:
                io.TextIOWrapper(io.BytesIO(), self.encoding)
            except LookupError:
                raise ValueError(f"unknown encoding {self.encoding!r}") from None


class Corpus:
    """Gives its messages once, and keeps count as it goes."""

    def __init__(self, source: Source, reading: Reading, seed: int, *, progress: bool) -> None:
        self.reading, self.skipped = reading, 0
        self._progress, self._fingerprint = progress, hashlib.sha256()
        self._texts: Iterable[bytes]
        if isinstance(source, str | os.PathLike):
            path = None if source == _streams.STDIN else os.fsdecode(source)
            name = "standard input" if path is None else os.path.basename(path)  # noqa: PTH119
            self.description = os.fsencode(name).decode(errors="replace")
            self._texts = self._from_file(path)
        elif reading != Reading():
            raise ValueError("format, field and encoding go only with a corpus file")
        elif source is None:
            self.description = "seeded, generated text (no corpus was given)"
            self._texts = _generated(random.Random(f"text {seed}"))
        elif hasattr(source, "columns"):
            raise TypeError("corpus is a table: give the column that holds the texts")
        else:
            self.description = "the messages given"
            self._texts = (
                b"" if _is_null(text) else as_message(text, f"corpus[{index}]")
                for index, text in enumerate(source)
            )

    def __iter__(self) -> Iterator[bytes]:
        for message in self._texts:
            if message:
                self._fingerprint.update(len(message).to_bytes(8) + message)
                yield message
            else:
                self.skipped += 1

    @property
    def fingerprint(self) -> str:
        """Of the messages, and so the same for every form of file."""
        return self._fingerprint.hexdigest()

    def _from_file(self, path: str | None) -> Iterator[bytes]:
        with (
            _streams.open_stdin() if path is None else io.FileIO(path) as file,
            Progress("reading", " records", enabled=self._progress) as bar,
        ):
            try:
                with archives.unpacked(file, self.description) as (stream, name):
                    for line, text in _records(stream, name, self.reading):
                        bar.advance(1)
                        yield _encode(text or "", line)
            except ValueError as error:
                raise ValueError(f"{path or self.description}: {error}") from None


def as_message(text: object, name: str) -> bytes:
    if not isinstance(text, str | bytes | bytearray):
        raise TypeError(f"{name} must be a str or bytes, not {type(text).__name__}")
    return text.encode() if isinstance(text, str) else bytes(text)


def _is_null(value: object) -> bool:
    """pandas has NaN and NA."""
    is_nan = isinstance(value, float) and math.isnan(value)
    return value is None or is_nan or type(value).__name__ == "NAType"


def _generated(rng: random.Random) -> Iterator[bytes]:
    """Made-up words, in texts about as long as abstracts."""
    syllables = [consonant + vowel for consonant in "bcdfghklmnprstvw" for vowel in "aeiou"]
    words = ["".join(rng.choices(syllables, k=1 + index % 4)) for index in range(2000)]
    for _ in range(2000):
        yield " ".join(rng.choices(words, k=60 + int(130 * rng.random()))).encode()


def _records(stream: io.BufferedIOBase, name: str, reading: Reading) -> Iterator[Record]:
    start, stream = _streams.look_ahead(stream, guess.HEAD_BYTES)
    head = _text.decode(io.BytesIO(start), reading.encoding).read().lstrip(_text.BYTE_ORDER_MARK)
    kind = reading.format or guess.format_of(name, head, reading.field)
    text = _text.decode(stream, reading.encoding)
    if kind == "lines":
        return lines.read(text)
    if kind in ("json", "jsonl"):
        return json_texts.read(text, reading.field)
    return delimited.read(text, delimited.find_header(head, reading.field, tabs_only=kind == "tsv"))


def _encode(text: str, line: int) -> bytes:
    try:
        return text.encode()
    except UnicodeEncodeError:
        raise BrokenRecord(
            line,
            "not valid UTF-8, or text in the encoding that was marked or given: "
            "name the file's own, as in --encoding cp1252",
        ) from None
