"""The cache's format.

Version 2 added the table `origins`. Version 3 describes functions by another rule, and marks each
origin that follows it.
"""

import hashlib
import json
import sqlite3
import stat
import zlib
from collections.abc import Mapping
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

from ...._messages.lazy import Message

_APPLICATION, _VERSION = b"QHFM", 3
_TABLES = [
    f"PRAGMA application_id = {int.from_bytes(_APPLICATION)}",
    f"PRAGMA user_version = {_VERSION}",
    "CREATE TABLE IF NOT EXISTS shelves (shelf INTEGER PRIMARY KEY, function BLOB NOT NULL)",
    """CREATE TABLE IF NOT EXISTS digests (
    shelf INTEGER NOT NULL, message BLOB NOT NULL, digest BLOB NOT NULL, crc INTEGER NOT NULL,
    PRIMARY KEY (shelf, message)
) WITHOUT ROWID""",
    """CREATE TABLE IF NOT EXISTS origins (
    shelf INTEGER PRIMARY KEY, origin BLOB NOT NULL, crc INTEGER NOT NULL
)""",
]


@dataclass(frozen=True)
class Origin:
    """What a shelf's digests came from."""

    # The function's name, and its point in a sweep.
    title: str
    # The name of each part of its code and data -> a digest of it.
    contents: dict[str, str]
    # A path, from the function's folder if it lies in there -> the file's SHA-256.
    files: dict[str, str]
    version: int = _VERSION


@dataclass(eq=False)
class Shelf:
    # None until it is written.
    number: int | None = None
    # None for a shelf of version 1, which has no name and no files.
    origin: Origin | None = None
    # Whether it is of an earlier version, and no function has adopted it yet.
    is_old: bool = False


def key_of(message: Message) -> bytes:
    data, spare = message.made()
    return hashlib.sha256(bytes([spare]) + data).digest()[:16]


def check_header(name: str) -> None:
    """Before the file is opened for use, as SQLite may then change even one that is not ours."""
    try:
        status = Path(name).stat()
    except FileNotFoundError:
        return
    if not stat.S_ISREG(status.st_mode):
        raise _not_a_cache(name)
    if not status.st_size:
        return
    # Through SQLite: closing a descriptor of our own would drop all of this process' locks on it.
    untouched = f"{Path(name).absolute().as_uri()}?mode=ro&immutable=1"
    try:
        with closing(sqlite3.connect(untouched, uri=True)) as connection:
            _check_marks(connection, name)
    except sqlite3.Error as error:
        # Any other may come from a write that is under way. If it lasts, it is met again.
        if error.sqlite_errorname == "SQLITE_NOTADB":
            raise _not_a_cache(name) from None


def _check_marks(connection: sqlite3.Connection, name: str) -> None:
    if connection.execute("PRAGMA application_id").fetchall() != [(int.from_bytes(_APPLICATION),)]:
        raise _not_a_cache(name)
    if _version(connection) > _VERSION:
        raise ValueError(f"the cache {name} is from a later release: upgrade, or name another file")


def _not_a_cache(name: str) -> ValueError:
    return ValueError(f"{name} is not a cache of qhfm-rs, and is left alone: name another file")


def checked_shelves(connection: sqlite3.Connection, name: str) -> list[Shelf]:
    """SQLite checks its own structure, but would not notice a changed digest."""
    with connection:
        connection.execute("BEGIN")
        if connection.execute("SELECT count(*) FROM sqlite_master").fetchone() == (0,):
            return []
        _check_marks(connection, name)
        if connection.execute("PRAGMA integrity_check(1)").fetchone() != ("ok",):
            raise sqlite3.DatabaseError("it fails SQLite's own check")
        for row in connection.execute("SELECT shelf, message, digest, crc FROM digests"):
            if tuple(map(type, row)) != (int, bytes, bytes, int) or row != _row(*row[:3]):
                raise sqlite3.DatabaseError("a digest does not match its checksum")
        origins = {}
        listed = "SELECT shelf, origin, crc FROM origins"
        for number, text, crc in connection.execute(listed) if _version(connection) > 1 else []:
            if not isinstance(text, bytes) or crc != _crc(number, text):
                raise sqlite3.DatabaseError("a function's record does not match its checksum")
            origins[number] = Origin(**{"version": 2} | json.loads(text))
        present = {number for number, origin in origins.items() if origin.version == _VERSION}
        rows = connection.execute("SELECT shelf FROM shelves ORDER BY shelf DESC")
        return [Shelf(n, origins.get(n), is_old=n not in present) for (n,) in rows]


def digests(connection: sqlite3.Connection, shelf: Shelf, *keys: bytes) -> dict[bytes, bytes]:
    """Of the messages with these keys, or else of all."""
    among = f" AND message IN ({','.join('?' * len(keys))})" * bool(keys)
    each = f"SELECT message, digest FROM digests WHERE shelf = ?{among}"
    return dict(connection.execute(each, (shelf.number, *keys)))


def bring_up_to_date(connection: sqlite3.Connection) -> None:
    """Within the first write, so that a file which is only read stays as it is."""
    for statement in _TABLES if _version(connection) < _VERSION else []:
        connection.execute(statement)


def write(
    connection: sqlite3.Connection, shelf: Shelf, origin: Origin, digests: Mapping[bytes, bytes]
) -> int:
    """Gives the shelf's number."""
    number = shelf.number
    if number is None:
        number = connection.execute("INSERT INTO shelves (function) VALUES (x'')").lastrowid
        assert number, "the row was inserted"
    if origin != shelf.origin:
        text = json.dumps(vars(origin), separators=(",", ":")).encode()
        row = number, text, _crc(number, text)
        connection.execute("INSERT OR REPLACE INTO origins VALUES (?, ?, ?)", row)
    rows = (_row(number, *each) for each in sorted(digests.items()))
    connection.executemany("INSERT OR IGNORE INTO digests VALUES (?, ?, ?, ?)", rows)
    return number


def _version(connection: sqlite3.Connection) -> int:
    return int(connection.execute("PRAGMA user_version").fetchall()[0][0])


def _row(shelf: int, message: bytes, digest: bytes) -> tuple[int, bytes, bytes, int]:
    return shelf, message, digest, _crc(shelf, message + digest)


def _crc(shelf: int, data: bytes) -> int:
    return zlib.crc32(b"%d " % shelf + data)
