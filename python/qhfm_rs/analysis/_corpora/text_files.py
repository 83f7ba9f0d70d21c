"""One message a file, from a folder or a zip. Both give their files in the order of their paths."""

import io
import os
import re
import unicodedata
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from pathlib import Path

from ..._io.text import BYTE_ORDER_MARK, decode
from .records import MAX_RECORD, BrokenRecord, check_is_text, encoded

# A file's path, with slashes -> what opens it.
Files = Mapping[str, Callable[[], io.BufferedIOBase]]

# What systems, editors and publishers put beside the texts.
_NOT_A_TEXT = re.compile(
    r"(^|/)(__MACOSX/|\.[^./]|((readme|licen[cs]e)(\.\w+)?|thumbs\.db|desktop\.ini|[^/]*~)\Z)", re.I
)
_HOLDS_MANY = re.compile(r"\.(csv|tsv|tab|json|jsonl|ndjson|gz|bz2|xz|zip)\Z", re.I)


def under(folder: str) -> Files:
    def fail(error: OSError) -> None:
        raise error

    files = {}
    for place, folders, names in os.walk(folder, onerror=fail):
        folders[:] = [name for name in folders if not _NOT_A_TEXT.search(f"{name}/")]
        for path in (Path(place, name) for name in names):
            # A pipe would hang the run. A broken link is reported when it is opened.
            if path.is_file() or not path.exists():
                files[path.relative_to(folder).as_posix()] = partial(_open, path)
    return files


def _open(path: Path) -> io.BufferedIOBase:
    return path.open("rb")


def holding_many(files: Files) -> list[str]:
    """Those that are named as tables or archives, and so are unlikely to be one message."""
    return [name for name in _texts(files) if _HOLDS_MANY.search(name)]


def read(files: Files, encoding: str | None) -> Iterator[bytes]:
    for name in _texts(files):
        with files[name]() as stream:
            text = decode(stream, encoding).read(MAX_RECORD + 2)
        text = text.lstrip(BYTE_ORDER_MARK)
        try:
            check_is_text(text, 1)
            if len(text) > MAX_RECORD:
                raise BrokenRecord(1, f"longer than {MAX_RECORD} characters")
            message = encoded(text, 1)
        except BrokenRecord as error:
            raise ValueError(f"the file {name!r}: {error.reason}") from None
        yield message if text.strip() else b""


def _texts(files: Files) -> list[str]:
    # macOS takes accents apart.
    names = (name for name in files if not _NOT_A_TEXT.search(name))
    return sorted(names, key=lambda name: (unicodedata.normalize("NFC", name), name))
