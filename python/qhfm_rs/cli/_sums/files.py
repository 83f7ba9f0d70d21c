"""Hashes files on several threads, and hands the results back in order."""

from __future__ import annotations

import codecs
import errno
import stat
from collections import deque
from collections.abc import Iterable, Iterator, Sequence

from ... import Hasher, Params, _native
from ..._io.progress import Progress
from ..._io.streams import STDIN, BlockingReader
from .algorithms import new_hasher
from .opening import Descriptors, open_input, status_of
from .workers import Outcome, Task, Workers

TYPE_CHECKING = False  # Importing typing would slow the start of `qhfm sum`.
if TYPE_CHECKING:
    from typing import TypeVar

    from ...authors import Program
    from .algorithms import Algorithm

    _Item = TypeVar("_Item")

_READ_BYTES = 1 << 16
# How far the other threads may run ahead of one long file.
_LOOKAHEAD = 1024
_MAX_THREADS = 256
# In bytes times nodes. Less than this is done sooner than it is handed to a thread.
_QUICK_WORK = 1 << 14

# A file's name and the instances to hash it with, or an outcome that is known already.
Job = tuple[str, Sequence["Algorithm"]] | Outcome


class FileHasher:
    def __init__(self, threads: int | None, program: Program | None, progress: Progress) -> None:
        self._threads = min(threads or _native.cores(), _MAX_THREADS)
        self._program = program
        self.progress = progress
        self.descriptors = Descriptors(self._threads + 1)

    def in_order(self, jobs: Iterable[tuple[_Item, Job]]) -> Iterator[tuple[_Item, Outcome]]:
        """Each item with the outcome of its job."""
        workers = Workers(self._threads)
        pending: deque[tuple[_Item, Task]] = deque()
        try:
            for item, job in jobs:
                pending.append((item, self._start(workers, job)))
                while pending and (len(pending) > _LOOKAHEAD or pending[0][1].is_ready()):
                    oldest, task = pending.popleft()
                    yield oldest, task.outcome()
            for item, task in pending:
                yield item, task.outcome()
        finally:
            workers.dismiss()

    def _start(self, workers: Workers, job: Job) -> Task:
        if not isinstance(job, tuple):
            return Task(lambda: job, is_quick=True)
        name, instances = job
        size = _regular_size(name)
        self.progress.expect(size or 0)
        is_small = size is not None and size * instances[0].nodes < _QUICK_WORK
        is_quick = is_small or self._threads == 1
        task = Task(lambda: self._outcome(name, instances), is_quick=is_quick)
        # A pipe is read in its turn, as two names may stand for the same one.
        if size is not None and not is_quick:
            workers.take(task)
        return task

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
        while piece := reader.read(_READ_BYTES):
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
