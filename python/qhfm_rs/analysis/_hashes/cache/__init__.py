"""Keeps the digests of users' functions in an SQLite file, as they come.

A *shelf* holds those that one function gave in one run. A later run uses it only if the function
has the same name, code, data and files, and gives the same digests for a sample. No rule can see
all that a function depends on, so the run also says what it took and what was compared.
"""

import os
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from functools import partial

from ...._subjects.subject import Subject
from ..inputs import Watch
from .cached_function import CachedFunction
from .reuse import Reuse
from .store import Warn, connected

Cache = Callable[[Subject], CachedFunction]


@contextmanager
def opened(path: str | os.PathLike[str], watch: Watch, warn: Warn) -> Iterator[Cache]:
    """A file that is damaged, or is not a cache, is refused before anything is written."""
    with connected(os.fsdecode(path), warn) as store, closing(Reuse(store, watch)) as reuse:
        yield partial(CachedFunction, store, watch, reuse)
