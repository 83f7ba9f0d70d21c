"""Keeps the digests of users' functions in an SQLite file, as they come.

A *shelf* holds those of one function. It is used again only for the same code, and only if that
still gives the stored digests for a sample of the messages.
"""

import hashlib
import logging
import os
import sqlite3
import stat
import time
import zlib
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from ..._bits import BitString
from .calling import Caller
from .fingerprint import fingerprint

_APPLICATION, _VERSION = b"QHFM", 1
_TABLES = f"""
BEGIN IMMEDIATE;
PRAGMA application_id = {int.from_bytes(_APPLICATION)};
PRAGMA user_version = {_VERSION};
CREATE TABLE IF NOT EXISTS shelves (shelf INTEGER PRIMARY KEY, function BLOB NOT NULL);
CREATE TABLE IF NOT EXISTS digests (
    shelf INTEGER NOT NULL, message BLOB NOT NULL, digest BLOB NOT NULL, crc INTEGER NOT NULL,
    PRIMARY KEY (shelf, message)
) WITHOUT ROWID;
COMMIT;
"""
_SAMPLE = 16
# The most work that a killed run loses, besides the calls under way.
_COMMIT_SECONDS = 0.5

_Row = tuple[int, bytes, bytes, int]


@contextmanager
def opened(path: str | os.PathLike[str]) -> Iterator["Cache"]:
    """A file that is damaged, or is not a cache, is refused before anything is written."""
    name = os.fsdecode(path)
    _check_header(name)
    with _reporting(name):
        # A whole path, as some names mean more to SQLite than a file.
        connection = sqlite3.connect(Path(name).absolute(), timeout=60)
    with closing(connection):
        cache = Cache(connection, name)
        try:
            yield cache
        finally:
            cache.commit()


def _check_header(name: str) -> None:
    """By hand, since SQLite may change a file by just opening it."""
    try:
        status = Path(name).stat()
    except FileNotFoundError:
        return
    header = b"?"
    if stat.S_ISREG(status.st_mode):
        with Path(name).open("rb") as file:
            header = file.read(100)
    if header and (header[:16], header[68:72]) != (b"SQLite format 3\0", _APPLICATION):
        raise ValueError(f"{name} is not a cache of qhfm-rs, and is left alone: name another file")
    if int.from_bytes(header[60:64]) > _VERSION:
        raise ValueError(f"the cache {name} is from a later release: upgrade, or name another file")


@contextmanager
def _reporting(name: str) -> Iterator[None]:
    try:
        yield
    except (sqlite3.Error, UnicodeDecodeError) as error:
        kind = getattr(error, "sqlite_errorname", "").removeprefix("SQLITE_").partition("_")[0]
        if kind in ("BUSY", "LOCKED", "CANTOPEN", "READONLY", "FULL", "IOERR", "PERM"):
            raise ValueError(f"can't use the cache {name}: {error}") from None
        raise ValueError(
            f"the cache {name} is damaged ({error}), and is left alone: name another file"
        ) from None


class Cache:
    def __init__(self, connection: sqlite3.Connection, name: str) -> None:
        self._connection, self._name = connection, name
        self._pending: list[_Row] = []
        self._committed, self._has_failed = time.monotonic(), False
        with _reporting(name):
            if connection.execute("SELECT count(*) FROM sqlite_master").fetchone() == (0,):
                connection.executescript(_TABLES)
            self._check()

    def _check(self) -> None:
        """SQLite checks its own structure, but would not notice a changed digest."""
        if self._connection.execute("PRAGMA integrity_check(1)").fetchone() != ("ok",):
            raise sqlite3.DatabaseError("it fails SQLite's own check")
        self._connection.execute("SELECT shelf, function FROM shelves").fetchall()
        for row in self._connection.execute("SELECT shelf, message, digest, crc FROM digests"):
            if tuple(map(type, row)) != (int, bytes, bytes, int) or row != _row(*row[:3]):
                raise sqlite3.DatabaseError("a digest does not match its checksum")

    def shelf(
        self, caller: Caller, messages: Sequence[BitString], known: dict[BitString, bytes]
    ) -> "Shelf":
        """`known` has digests that the function has just given, and gains those of the sample."""
        hash = caller.hash
        settings = ascii((caller.name, caller.bits, hash.takes_bits, hash.returns, hash.block_bits))
        function = hashlib.sha256(fingerprint(hash.function) + settings.encode()).digest()
        self.commit()
        listed = "SELECT shelf FROM shelves WHERE function = ? ORDER BY shelf DESC"
        for (number,) in self._run(listed, function):
            stored = dict(self._run("SELECT message, digest FROM digests WHERE shelf = ?", number))
            shelf = Shelf(self, number, stored)
            if _still_holds(shelf, caller, messages, known):
                break
        else:
            self._run("INSERT INTO shelves (function) VALUES (?)", function)
            shelf = Shelf(self, self._run("SELECT last_insert_rowid()")[0][0], {})
        shelf.add(list(known), list(known.values()))
        shelf.stored.update((_key(message), digest) for message, digest in known.items())
        return shelf

    def _run(self, statement: str, *values: object) -> list[tuple[Any, ...]]:
        with _reporting(self._name), self._connection:
            return self._connection.execute(statement, values).fetchall()

    def keep(self, rows: list[_Row]) -> None:
        self._pending += rows
        if time.monotonic() - self._committed >= _COMMIT_SECONDS:
            self.commit()

    def commit(self) -> None:
        """A full disk must not cost the run."""
        try:
            if self._pending and not self._has_failed:
                with self._connection:
                    insert = "INSERT OR IGNORE INTO digests VALUES (?, ?, ?, ?)"
                    self._connection.executemany(insert, self._pending)
        except sqlite3.Error as error:
            self._has_failed = True
            logging.getLogger("qhfm_rs").warning(
                "can't add to the cache %s, so the run goes on without: %s", self._name, error
            )
        self._pending, self._committed = [], time.monotonic()


class Shelf:
    def __init__(self, cache: Cache, number: int, stored: dict[bytes, bytes]) -> None:
        self._cache, self._number, self.stored = cache, number, stored

    def get(self, message: BitString) -> bytes | None:
        return self.stored.get(_key(message))

    def add(self, messages: Sequence[BitString], digests: Sequence[bytes]) -> None:
        pairs = zip(messages, digests, strict=True)
        self._cache.keep([_row(self._number, _key(message), digest) for message, digest in pairs])


def _still_holds(
    shelf: Shelf, caller: Caller, messages: Sequence[BitString], known: dict[BitString, bytes]
) -> bool:
    stored = sorted(filter(shelf.get, messages), key=lambda message: message.length)
    one_a_length = list({message.length: message for message in stored}.values())
    for message in [*filter(shelf.get, known), *_spread(stored), *_spread(one_a_length)]:
        if message not in known:
            known[message] = caller.digest(message)
        if known[message] != shelf.get(message):
            return False
    return bool(stored)


def _spread(messages: list[BitString]) -> list[BitString]:
    """The first, the last, and some evenly between."""
    last = len(messages) - 1
    return [messages[last * step // (_SAMPLE - 1)] for step in range(_SAMPLE) if messages]


def _key(message: BitString) -> bytes:
    return hashlib.sha256(bytes([message.spare]) + message.data).digest()[:16]


def _row(shelf: int, message: bytes, digest: bytes) -> _Row:
    return shelf, message, digest, zlib.crc32(b"%d " % shelf + message + digest)
