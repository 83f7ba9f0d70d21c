"""Where messages come from: a file of arXiv records or of lines, an iterable, or a generator."""

import gzip
import io
import os
import random
import re
import zlib
from collections.abc import Iterable, Iterator
from typing import cast

from .. import _text
from .._progress import Progress
from . import _json_records
from ._json_records import BrokenRecord

Corpus = str | os.PathLike[str] | Iterable[str | bytes] | None

MAX_RECORD = 1 << 20
_GZIP_MAGIC = b"\x1f\x8b"
_OTHER_ARCHIVES = (b"PK\x03\x04", b"BZh91AY", b"\xfd7zXZ\x00", b"\x28\xb5\x2f\xfd")
_JSON_START = re.compile(rb'\s*(\[\s*)?\{\s*["}]|\s*\[\s*\]\s*\Z')
_JSON_NAME = re.compile(r"\.(json|jsonl|ndjson)(\.gz)?\Z", re.IGNORECASE)


def describe(corpus: Corpus) -> str:
    if corpus is None:
        return "seeded, generated text (no corpus was given)"
    if isinstance(corpus, str | os.PathLike):
        return os.fsencode(os.path.basename(corpus)).decode(errors="replace")  # noqa: PTH119
    return "the messages given"


def messages(corpus: Corpus, seed: int, *, progress: bool) -> Iterator[bytes]:
    if corpus is None:
        return _generated(random.Random(f"text {seed}"))
    if isinstance(corpus, str | os.PathLike):
        return _from_file(os.fspath(corpus), progress)
    return (given(message, f"corpus[{index}]") for index, message in enumerate(corpus))


def given(message: object, name: str) -> bytes:
    if not isinstance(message, str | bytes | bytearray):
        raise TypeError(f"{name} must be a str or bytes, not {type(message).__name__}")
    if not message:
        raise ValueError(f"{name} is empty, so it has no bit to flip")
    return message.encode() if isinstance(message, str) else bytes(message)


def _generated(rng: random.Random) -> Iterator[bytes]:
    """Made-up words, in texts about as long as abstracts."""
    syllables = [consonant + vowel for consonant in "bcdfghklmnprstvw" for vowel in "aeiou"]
    words = ["".join(rng.choices(syllables, k=1 + index % 4)) for index in range(2000)]
    for _ in range(2000):
        yield " ".join(rng.choices(words, k=60 + int(130 * rng.random()))).encode()


def _from_file(path: str, progress: bool) -> Iterator[bytes]:
    with open(path, "rb") as file, Progress("reading", " records", enabled=progress) as bar:  # noqa: PTH123
        try:
            for message in _records(_unpacked(file), is_json=bool(_JSON_NAME.search(path))):
                bar.advance(1)
                yield message
        except (EOFError, zlib.error, gzip.BadGzipFile) as error:
            raise ValueError(f"{path}: the gzip data is damaged or cut short ({error})") from None
        except ValueError as error:
            raise ValueError(f"{path}: {error}") from None


def _unpacked(file: io.BufferedReader) -> io.BufferedReader:
    head = file.peek(8)
    if head.startswith(_OTHER_ARCHIVES):
        raise ValueError("this is an archive, and only gzip is read: unpack it first")
    if head.startswith(_GZIP_MAGIC):
        return io.BufferedReader(cast(io.RawIOBase, gzip.GzipFile(fileobj=file)))
    return file


def _records(stream: io.BufferedReader, *, is_json: bool) -> Iterator[bytes]:
    # Dropping all but ASCII makes the start look the same in every encoding.
    is_json |= bool(_JSON_START.match(re.sub(rb"[\0\x80-\xff]", b"", stream.peek(1))))
    with _text.decode(stream) as text:
        if is_json:
            for number, record in _json_records.values(text, MAX_RECORD):
                yield _encode(_abstract(record, number), number)
            return
        for number, line in enumerate(_text.lines(text, MAX_RECORD), 1):
            if line is None:
                raise BrokenRecord(number, f"longer than {MAX_RECORD} characters")
            if "\0" in line:
                raise BrokenRecord(number, "holds a NUL, so this is not a text file")
            if line.strip():
                yield _encode(line, number)


def _abstract(record: object, line: int) -> str:
    abstract = record.get("abstract") if isinstance(record, dict) else None
    if not isinstance(abstract, str) or not abstract:
        raise BrokenRecord(line, 'the record has no text under the key "abstract"')
    return abstract


def _encode(message: str, line: int) -> bytes:
    try:
        return message.encode()
    except UnicodeEncodeError:
        raise BrokenRecord(line, "not valid UTF-8 or UTF-16 text") from None
