"""Hashes files on several threads, and hands the results back in order."""

import codecs
import errno
import io
import os
import stat
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import TypeVar

from .. import Hasher, Params, authors
from .._progress import Progress

STDIN = "-"
_READ_BYTES = 1 << 16
# How far the other threads may run ahead of one long file.
_LOOKAHEAD = 1024
_MAX_THREADS = 256

_Item = TypeVar("_Item")
# A file's name, and the instances to hash it with.
Job = tuple[str, Sequence[Params]]
# A digest for each instance, or why there is none.
Outcome = list[bytes] | OSError


def open_input(name: str) -> io.FileIO:
    return io.FileIO(0, closefd=False) if name == STDIN else io.FileIO(name)


class FileHasher:
    def __init__(
        self, threads: int | None, program: authors.Program | None, progress: Progress
    ) -> None:
        self._threads = min(threads or _cores(), _MAX_THREADS)
        self._program = program
        self.progress = progress

    def in_order(self, jobs: Iterable[tuple[_Item, Job | None]]) -> Iterator[tuple[_Item, Outcome]]:
        """Each item with the outcome of its job. An item with no job only keeps its place."""
        pool = ThreadPoolExecutor(self._threads)
        pending: deque[tuple[_Item, Callable[[], Outcome]]] = deque()
        try:
            for item, job in jobs:
                pending.append((item, self._start(pool, *job) if job else list))
                if len(pending) > _LOOKAHEAD:
                    oldest, finish = pending.popleft()
                    yield oldest, finish()
            for item, finish in pending:
                yield item, finish()
        finally:
            pool.shutdown(wait=False, cancel_futures=True)

    def _start(
        self, pool: ThreadPoolExecutor, name: str, instances: Sequence[Params]
    ) -> Callable[[], Outcome]:
        work = partial(self._hash, name, instances)
        size = _regular_size(name)
        self.progress.expect(size or 0)
        # A pipe is read in its turn, as two names may stand for the same one.
        if size is not None and self._threads > 1:
            try:
                return pool.submit(work).result
            except RuntimeError:  # The system gives no thread.
                self._threads = 1
        return work

    def _hash(self, name: str, instances: Sequence[Params]) -> Outcome:
        try:
            with open_input(name) as file:
                if self._program:
                    return _hash_as_authors(self._pieces(file), instances, self._program)
                hashers = [Hasher(params=params) for params in instances]
                for piece in self._pieces(file):
                    for hasher in hashers:
                        hasher.update(piece)
                return [hasher.digest() for hasher in hashers]
        except OSError as error:
            return error

    def _pieces(self, file: io.FileIO) -> Iterator[bytes]:
        is_typed = file.isatty()
        # Unlike file.read, this never mistakes "nothing yet" on a non-blocking pipe for the end.
        while piece := os.read(file.fileno(), _READ_BYTES):
            yield piece
            if not is_typed:
                self.progress.advance(len(piece))


def _hash_as_authors(
    pieces: Iterator[bytes], instances: Sequence[Params], program: authors.Program
) -> list[bytes]:
    hashers = [Hasher(params=authors.params(params, program=program)) for params in instances]
    try:
        for text in codecs.iterdecode(pieces, "utf-8"):
            for hasher in hashers:
                hasher.update_bits(authors.text_to_bits(text))
    except UnicodeDecodeError:
        raise OSError(errno.EILSEQ, "--authors needs UTF-8 text") from None
    return [hasher.digest() for hasher in hashers]


def _regular_size(name: str) -> int | None:
    if name == STDIN:
        return None
    try:
        status = os.stat(name)  # noqa: PTH116 - Path would turn "" into "."
    except OSError:
        return None
    return status.st_size if stat.S_ISREG(status.st_mode) else None


def _cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
