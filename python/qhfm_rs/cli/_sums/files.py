"""Hashes files on several threads, and hands the results back in order."""

from __future__ import annotations

import codecs
import errno
import stat
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial

from ... import Hasher, Params, _native
from ..._io.progress import Progress
from ..._io.streams import STDIN, BlockingReader
from .algorithms import new_hasher
from .opening import Descriptors, open_input, status_of

TYPE_CHECKING = False  # Importing typing would slow the start of `qhfm sum`.
if TYPE_CHECKING:
    from concurrent.futures import Future, ThreadPoolExecutor
    from typing import TypeVar

    from ...authors import Program
    from .algorithms import Algorithm

    _Item = TypeVar("_Item")

_READ_BYTES = 1 << 16
# How far the other threads may run ahead of one long file.
_LOOKAHEAD = 1024
_MAX_THREADS = 256
# In bytes times nodes. Less work than this is quicker than handing it to a thread.
_QUICK_WORK = 1 << 14
# Importing concurrent.futures takes as long as this much work, so less never starts a thread.
_WORK_BEFORE_THREADS = 1 << 21

# A digest for each instance, or why there is none.
Outcome = list[bytes] | OSError
# A file's name and the instances to hash it with, or an outcome that is known already.
Job = tuple[str, Sequence["Algorithm"]] | Outcome


class FileHasher:
    def __init__(self, threads: int | None, program: Program | None, progress: Progress) -> None:
        self._threads = min(threads or _native.default_threads(), _MAX_THREADS)
        self._program = program
        self.progress = progress
        self.descriptors = Descriptors(self._threads + 1)
        self._pool: ThreadPoolExecutor | None = None
        self._work_seen, self._is_abandoned = 0, False

    def in_order(self, jobs: Iterable[tuple[_Item, Job]]) -> Iterator[tuple[_Item, Outcome]]:
        """Each item with the outcome of its job."""
        # With each item: whether it can be had at once, and what gives its outcome.
        pending: deque[tuple[_Item, Callable[[], bool], Callable[[], Outcome]]] = deque()
        try:
            for item, job in jobs:
                pending.append((item, *self._start(job)))
                while pending and (len(pending) > _LOOKAHEAD or pending[0][1]()):
                    oldest, _, outcome = pending.popleft()
                    yield oldest, outcome()
            for item, _, outcome in pending:
                yield item, outcome()
        except BaseException:
            self._is_abandoned = True  # Or Python would wait for the threads at exit.
            if self._pool:
                self._pool.shutdown(wait=False, cancel_futures=True)
            raise

    def _start(self, job: Job) -> tuple[Callable[[], bool], Callable[[], Outcome]]:
        if not isinstance(job, tuple):
            return lambda: True, lambda: job
        name, instances = job
        size, here = _regular_size(name), partial(self._outcome, name, instances)
        if size is None:  # A pipe is read in its turn, as two names may stand for the same one.
            return lambda: self._threads == 1, here
        self.progress.total += size
        self._work_seen += (work := size * instances[0].nodes)
        is_long = work >= _QUICK_WORK and self._work_seen >= _WORK_BEFORE_THREADS
        if is_long and self._threads > 1 and (future := self._submit(here)):
            return future.done, future.result
        return lambda: True, here

    def _submit(self, work: Callable[[], Outcome]) -> Future[Outcome] | None:
        from concurrent.futures import ThreadPoolExecutor

        self._pool = self._pool or ThreadPoolExecutor(self._threads)
        try:
            return self._pool.submit(work)
        except RuntimeError:  # The system gives no more threads.
            self._threads = 1
            return None

    def _outcome(self, name: str, instances: Sequence[Algorithm]) -> Outcome:
        try:
            return self.descriptors.spend(lambda: self._hash(name, instances))
        except OSError as error:
            return error

    def _hash(self, name: str, instances: Sequence[Algorithm]) -> list[bytes]:
        with open_input(name) as reader:
            if self._program:
                sets = [each for each in instances if isinstance(each, Params)]
                return _hash_as_authors(self._pieces(reader), sets, self._program)
            hashers = [new_hasher(each) for each in instances]
            for piece in self._pieces(reader):
                for hasher in hashers:
                    hasher.update(piece)
            return [hasher.digest() for hasher in hashers]

    def _pieces(self, reader: BlockingReader) -> Iterator[bytes]:
        is_typed = reader.file.isatty()
        while not self._is_abandoned and (piece := reader.read(_READ_BYTES)):
            yield piece
            if not is_typed:
                self.progress.advance(len(piece))


def _hash_as_authors(
    pieces: Iterator[bytes], instances: Sequence[Params], program: Program
) -> list[bytes]:
    from ... import authors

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
        status = status_of(name)
    except OSError:
        return None
    return status.st_size if stat.S_ISREG(status.st_mode) else None
