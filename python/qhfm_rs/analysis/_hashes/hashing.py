"""Gets one hash's digests for a run: from this process, an executor or the cache."""

from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from contextlib import closing
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from ..._io.progress import Progress
from ..._messages.bits import BitString
from ..._messages.lazy import Message
from ..._subjects.subject import Subject
from . import executors
from .inputs import Watch
from .tasks import Done, Task

if TYPE_CHECKING:
    from .cache import Cache

# Messages at a time: enough to fill every core, unless they would fill the memory.
_BATCH, _BATCH_BYTES = 2000, 64 << 20


@dataclass(frozen=True)
class Digests:
    # A row for each message.
    table: NDArray[np.uint8]
    # The row of each message that the function refused -> why.
    refusals: dict[int, str]


class Hashing:
    def __init__(self, subject: Subject, watch: Watch, cache: "Cache | None") -> None:
        self.subject, self._watch = subject, watch
        self._cached = cache(subject) if cache and subject.caller else None
        # What it has given in this process, before the long work.
        self.known: dict[BitString, bytes] = {}
        # The same as they were asked for, so that none has to be made just to look it up.
        self._asked: dict[Message, bytes | None] = {}
        self._refused: dict[Message, str] = {}

    def first(self, asked: Message, *, may_refuse: bool = False) -> bytes | None:
        """Hashes a message here, unless it has already. None if the function refuses it."""
        message = asked.made()
        if message not in self.known and not (may_refuse and message in self._refused):
            (result,) = self.again([message], may_refuse=may_refuse)
            if isinstance(result, str):
                self._refused[message] = result
            else:
                self.known[message] = result
                if self._cached:
                    self._cached.add_early(message, result)
        self._asked[asked] = self._asked[message] = self.known.get(message)
        return self._asked[asked]

    def again(
        self,
        messages: Sequence[BitString],
        executor: Executor | None = None,
        *,
        may_refuse: bool = True,
    ) -> list[bytes | str]:
        """Calls the hash even if it has given a digest already. A str says why it refused."""
        results: dict[int, bytes | str] = {}
        batches = self._batches(messages, list(range(len(messages))), executor, may_refuse)
        with closing(batches):
            for places, done in batches:
                results.update(zip(places, done.results, strict=True))
        return [results[place] for place in range(len(messages))]

    def leave_the_cache(self, reason: str) -> None:
        if self._cached:
            self._cached.close(reason)
        self._cached = None

    def all(
        self,
        required: Sequence[Message],
        optional: Sequence[Message],
        executor: Executor | None,
        bar: Progress,
        label: str,
    ) -> Digests:
        """The rows of the required messages, and then those of the ones that it may refuse."""
        messages, size = [*required, *optional], self.subject.digest_size
        table, refusals = bytearray(len(messages) * size), dict[int, str]()
        due: tuple[list[int], list[int]] = [], []
        bar.begin(label, len(messages))
        for place, digest in enumerate(self._at_hand(messages)):
            if digest:
                table[place * size : (place + 1) * size] = digest
            elif place >= len(required) and messages[place] in self._refused:
                refusals[place] = self._refused[messages[place]]
            else:
                due[place >= len(required)].append(place)
        bar.begin(label, len(messages), done=len(messages) - sum(map(len, due)))

        for may_refuse, wanted in zip([False, True], due, strict=True):
            with closing(self._batches(messages, wanted, executor, may_refuse)) as batches:
                for places, done in batches:
                    fresh = {}
                    for place, result in zip(places, done.results, strict=True):
                        if isinstance(result, str):
                            refusals[place] = result
                        else:
                            table[place * size : (place + 1) * size] = result
                            fresh[messages[place]] = result
                    if self._cached:
                        self._cached.add(fresh)
                    bar.advance(len(places))
        return Digests(np.frombuffer(table, np.uint8).reshape(-1, size), refusals)

    def _at_hand(self, messages: Sequence[Message]) -> Iterator[bytes | None]:
        if not self._cached:
            return map(self._asked.get, messages)
        stored = self._cached.stored(messages, lambda m: self.first(m, may_refuse=True))
        return (self._asked.get(m) or digest for m, digest in zip(messages, stored, strict=True))

    def _batches(
        self,
        messages: Sequence[Message],
        due: list[int],
        executor: Executor | None,
        may_refuse: bool,
    ) -> executors.Batches:
        if not self.subject.caller:
            for places in executors.mixed(messages, due, _BATCH, _BATCH_BYTES):
                yield places, Done([*self.subject.hash_all(executors.made(messages, places))])
            return
        task = Task(self.subject.caller, may_refuse, self._watch)
        batches = (
            executors.on(executor, task, messages, due)
            if executor
            else executors.here(task, messages, due)
        )
        with closing(batches):
            for places, done in batches:
                self._watch.learn(done.files)
                yield places, done
                if done.failure:
                    raise done.failure.error
