"""Keeps the digests of users' functions in an SQLite file, as they come.

A *shelf* holds those that one function gave in one run. A later run uses it only if the function
holds the same code and data, its files are the same, and it gives the same for a sample.
"""

import os
from collections.abc import Iterator
from contextlib import contextmanager

from ...._subjects.subject import Subject
from ..inputs import Watch
from .cached_function import CachedFunction
from .store import Store, Warn, connected


class Cache:
    def __init__(self, store: Store, watch: Watch) -> None:
        self._store, self._watch = store, watch

    def account(self, subject: Subject) -> CachedFunction:
        return CachedFunction(self._store, self._watch, subject)


@contextmanager
def opened(path: str | os.PathLike[str], watch: Watch, warn: Warn) -> Iterator[Cache]:
    """A file that is damaged, or is not a cache, is refused before anything is written."""
    with connected(os.fsdecode(path), warn) as store:
        yield Cache(store, watch)
