"""Where messages come from: a file, a folder, standard input, an iterable, or a generator.

Nothing here knows a hash, and nothing in a corpus is ever run.
"""

import hashlib
import io
import logging
import math
import os
import random
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, get_args

from ..._callbacks import is_one_message
from ..._io import streams
from ..._io.progress import Progress
from ..._io.text import BYTE_ORDER_MARK, decode
from . import archives, delimited, doubts, guess, json_texts, lines, text_files
from .records import Record, encoded

Source = str | os.PathLike[str] | Iterable[str | bytes | None] | None
Format = Literal["csv", "tsv", "json", "jsonl", "lines", "files"]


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
            if value is not None:  # A report would print NumPy's str with its type.
                object.__setattr__(self, name, str(value))
        if self.format not in (None, *get_args(Format)):
            raise ValueError(
                f"format must be one of {', '.join(get_args(Format))}, not {self.format!r}"
            )
        if self.format in ("lines", "files") and self.field is not None:
            raise ValueError(
                f"{self.format} have no fields: leave out the field, or give another format"
            )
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
            path = None if source == streams.STDIN else os.fsdecode(source)
            name = "standard input" if path is None else Path(os.path.abspath(path)).name  # noqa: PTH100
            self.description = os.fsencode(name).decode(errors="replace")
            self._texts = self._from_path(path)
        elif reading != Reading():
            raise ValueError("format, field and encoding go only with a corpus file")
        elif source is None:
            self.description = "seeded, generated text (no corpus was given)"
            self._texts = _generated(random.Random(f"text {seed}"))
        else:
            _refuse_misleading(source)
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

    def _from_path(self, path: str | None) -> Iterator[bytes]:
        with Progress("reading", " records", enabled=self._progress) as bar:
            try:
                for message in self._read(path):
                    bar.advance(1)
                    yield message
            except ValueError as error:
                raise ValueError(f"{path or self.description}: {error}") from None

    def _read(self, path: str | None) -> Iterator[bytes]:
        wants_files = self.reading.format == "files"
        if path and Path(path).is_dir():
            yield from _one_a_file(text_files.under(path), self.reading)
            return
        with (
            streams.open_stdin() if path is None else io.FileIO(path) as file,
            archives.unpacked(file, self.description, wants_files=wants_files) as found,
        ):
            if not isinstance(found, tuple):
                yield from _one_a_file(found, self.reading)
            elif wants_files:
                raise ValueError("the format files is for a folder or a zip, and this is neither")
            else:
                for line, text in _records(*found, self.reading):
                    yield encoded(text or "", line)


def _one_a_file(files: text_files.Files, reading: Reading) -> Iterator[bytes]:
    if reading.format not in (None, "files") or reading.field is not None:
        raise ValueError("each of its files is one message: leave out the format and the field")
    if reading.format is None and (tables := text_files.holding_many(files)):
        raise ValueError(
            f"it holds {', '.join(map(repr, tables[:5]))}: name one data file, unpacked, "
            "or give --format files if each file is one message"
        )
    return text_files.read(files, reading.encoding)


def _refuse_misleading(source: object) -> None:
    """Iterating over these would give something, but not their texts."""
    if hasattr(source, "columns"):
        raise TypeError("corpus is a table: give the column that holds the texts")
    # A Counter's or dict.fromkeys' keys are the texts.
    if isinstance(source, Mapping) and any(isinstance(v, Iterable) for v in source.values()):
        raise TypeError("corpus is a mapping: give the texts, such as one column or its .values()")
    if is_one_message(source):
        raise TypeError("corpus must be a path or an iterable of messages, not a single message")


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
    start, stream = streams.look_ahead(stream, guess.HEAD_BYTES)
    head = decode(io.BytesIO(start), reading.encoding).read().lstrip(BYTE_ORDER_MARK)
    kind = reading.format or guess.format_of(name, head, reading.field)
    text = decode(stream, reading.encoding)
    if kind == "lines":
        if reading.format is None and (doubt := doubts.about(head)):
            logging.getLogger("qhfm_rs").warning(
                "%r is read as one message a line, but looks like %s. If lines are meant, say so "
                "with --format lines",
                *(name, doubt),
            )
        return lines.read(text)
    if kind in ("json", "jsonl"):
        return json_texts.read(text, reading.field)
    return delimited.read(text, delimited.find_header(head, reading.field, tabs_only=kind == "tsv"))
