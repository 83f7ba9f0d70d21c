"""The cache's file. Once it is open, no fault of the disk and no lock ends the run."""

import sqlite3
import time
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing, contextmanager
from pathlib import Path
from typing import TypeVar

from . import layout
from .layout import Origin, Shelf

Warn = Callable[[str], None]
_Result = TypeVar("_Result")

_COMMIT_SECONDS = 0.25
# SQLite's own wait is deaf to Ctrl-C, so it is short, and is repeated from here.
_TRY_SECONDS, _SILENT_SECONDS, _PATIENT_SECONDS = 0.05, 1, 60
_LOCKS = ("BUSY", "LOCKED")
_NOT_DAMAGE = (*_LOCKS, "CANTOPEN", "READONLY", "FULL", "IOERR", "PERM")
_NO_LOCKS = "its file system has no locks: name a file on a local disk"


@contextmanager
def connected(name: str, warn: Warn) -> Iterator["Store"]:
    layout.check_header(name)
    try:
        # A whole path, as some names mean more to SQLite than a file.
        connection = sqlite3.connect(
            Path(name).absolute(), timeout=_TRY_SECONDS, isolation_level=None
        )
    except sqlite3.Error as error:
        raise ValueError(f"can't use the cache {name}: {error}") from None
    with closing(connection):
        store, patience = Store(connection, name, warn), _PATIENT_SECONDS
        try:
            yield store
        except KeyboardInterrupt:
            patience = 0
            raise
        finally:
            store.finish(patience)


def _kind(error: Exception) -> str:
    return getattr(error, "sqlite_errorname", "").removeprefix("SQLITE_").partition("_")[0]


def _cause(error: Exception) -> str:
    """SQLite calls it an error of the disk, if the system says that it knows no locks."""
    is_of_a_lock = getattr(error, "sqlite_errorname", "").endswith("LOCK")
    return _NO_LOCKS if is_of_a_lock else str(error)


class Store:
    def __init__(self, connection: sqlite3.Connection, name: str, warn: Warn) -> None:
        self._connection, self.name, self.warn = connection, name, warn
        self._digests: defaultdict[Shelf, dict[bytes, bytes]] = defaultdict(dict)
        self._origins: dict[Shelf, Origin] = {}
        self._tried = self._written = time.monotonic()
        self._can_read = self._can_write = True
        # Those of earlier runs, the newest first.
        self.shelves = self._read(lambda: layout.checked_shelves(connection, name)) or []

    def digests(self, shelf: Shelf, *keys: bytes) -> dict[bytes, bytes]:
        return self._read(lambda: layout.digests(self._connection, shelf, *keys)) or {}

    def keep(self, shelf: Shelf, origin: Origin, digests: Mapping[bytes, bytes]) -> None:
        """The origin goes in with the digests, or before them."""
        if self._can_write:
            self._digests[shelf].update(digests)
            self._origins[shelf] = origin

    def commit_if_due(self) -> None:
        if time.monotonic() - self._tried < _COMMIT_SECONDS:
            return
        if self._commit(patience=0):
            self._written = time.monotonic()
        elif time.monotonic() - self._written > _SILENT_SECONDS:
            self._warn_of_a_lock("new digests wait")
        self._tried = time.monotonic()

    def finish(self, patience: float) -> None:
        if not self._commit(patience):
            self._warn_of_a_lock("the last digests are not kept")

    def _warn_of_a_lock(self, outcome: str) -> None:
        """SQLite reports the two causes alike."""
        self.warn(
            f"another process has locked the cache {self.name}: {outcome}. Or else {_NO_LOCKS}"
        )

    def _commit(self, patience: float) -> bool:
        """False if a lock is in the way."""
        try:
            if self._origins:
                self._patiently(self._write, patience)
        except sqlite3.Error as error:
            if _kind(error) in _LOCKS:
                return False
            self._can_write = False
            self.warn(
                f"can't add to the cache {self.name}, so the run goes on without: {_cause(error)}"
            )
        self._digests.clear()
        self._origins.clear()
        return True

    def _write(self) -> None:
        with self._connection:
            self._connection.execute("BEGIN EXCLUSIVE")
            layout.bring_up_to_date(self._connection)
            numbers = [
                layout.write(self._connection, shelf, origin, self._digests[shelf])
                for shelf, origin in self._origins.items()
            ]
        for (shelf, origin), number in zip(self._origins.items(), numbers, strict=True):
            shelf.number, shelf.origin = number, origin

    def _read(self, read: Callable[[], _Result]) -> _Result | None:
        try:
            return self._patiently(read, _PATIENT_SECONDS) if self._can_read else None
        except (sqlite3.Error, UnicodeDecodeError) as error:
            if _kind(error) not in _NOT_DAMAGE:
                self._can_write = False
                self._origins.clear()
                raise ValueError(
                    f"the cache {self.name} is damaged ({error}), and is left alone: name another "
                    "file"
                ) from None
            self._can_read = self._can_write = False
            self.warn(
                f"can't read the cache {self.name}, so the run goes on without: {_cause(error)}"
            )
            return None

    def _patiently(self, work: Callable[[], _Result], patience: float) -> _Result:
        began = time.monotonic()
        while True:
            try:
                return work()
            except sqlite3.OperationalError as error:
                if _kind(error) not in _LOCKS or (waited := time.monotonic() - began) >= patience:
                    raise
            if waited > _SILENT_SECONDS:
                self._warn_of_a_lock(f"waiting for up to {patience:.0f} s")
            time.sleep(_TRY_SECONDS)
