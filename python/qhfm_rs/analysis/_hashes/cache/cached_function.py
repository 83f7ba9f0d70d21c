"""One function in one run: which shelves it may use, and what goes on its own.

first two calls    describe the function, and list the shelves that match it
before long work   hash a sample of each shelf, drop those that disagree, and adopt the old ones
during long work   put new digests on a shelf of its own
"""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from ...._messages.bits import BitString
from ...._messages.lazy import Message
from ...._subjects.subject import Subject
from ..inputs import Watch
from .description import Description
from .layout import Origin, Shelf, key_of
from .reuse import Reuse
from .store import Store

# Messages to hash again, twice over: spread among all, and among their lengths.
_SAMPLE, _LEAST_A_SHELF = 16, 4
_OPTIONS = ("takes_bits", "returns", "block_bits", "message_bytes")
_FAILS_THE_SAMPLE = "it no longer gives the stored digests for a sample of the messages"

# None if the function refuses the message.
HashHere = Callable[[Message], bytes | None]
# The key of a message -> its digest.
_Table = dict[bytes, bytes]


class CachedFunction:
    def __init__(self, store: Store, watch: Watch, reuse: Reuse, subject: Subject) -> None:
        assert subject.caller, "only functions are cached"
        self._store, self._watch, self._reuse = store, watch, reuse
        self._subject, self._caller = subject, subject.caller
        self._own, self._is_closed = Shelf(), False
        self._first_look: Description | None = None
        self._origin: Origin | None = None
        self._folder: Path | None = None
        # Each shelf that matches, and whether it was old then: another function may adopt it.
        self._shelves: dict[Shelf, bool] = {}
        self._why_none = "it holds none of its digests yet"
        # What it has given before the long work. Those are never taken from a shelf.
        self._early: _Table = {}

    def add_early(self, message: BitString, digest: bytes) -> None:
        self._early[key_of(message)] = digest
        if not self._origin and not self._is_closed:
            try:
                self._describe()
            except Exception as error:  # Their objects may do anything when they are looked at.
                self.close(f"its data can't be compared ({type(error).__name__}: {error})")
        if not self._shelves:
            self._keep(self._early)

    def stored(self, messages: Sequence[Message], hash_here: HashHere) -> list[bytes | None]:
        """For each message."""
        if not self._shelves or self._is_closed:
            return [None] * len(messages)
        keys = list(map(key_of, messages))
        wanted = dict(zip(keys, messages, strict=True))
        found, has_adopted = _Table(), False
        for shelf, table in self._agreeing(wanted, hash_here).items():
            # One with no name may be another function's, so it is left if it adds nothing.
            if shelf.is_old and (shelf.origin or (table.keys() & wanted) - found.keys()):
                self._adopt(shelf)
                has_adopted = True
            found |= {} if shelf.is_old else table
        if not found:
            self._say_unused(self._why_none)
        self._keep({key: digest for key, digest in self._early.items() if key not in found})
        taken, sampled = (found.keys() & wanted) - self._early.keys(), found.keys() & self._early
        self._reuse.note(self._subject, len(taken), len(sampled), is_by_code=not has_adopted)
        return list(map(found.get, keys))

    def add(self, digests: Mapping[Message, bytes]) -> None:
        self._keep({key_of(message): digest for message, digest in digests.items()})

    def close(self, reason: str) -> None:
        if not self._is_closed:
            self._say_unused(reason)
        self._is_closed, self._origin = True, None

    def _describe(self) -> None:
        caller, point = self._caller, self._subject.point
        description = Description(caller.hash.function, self._watch, self._first_look)
        if not self._first_look:
            self._first_look = description
            return
        self._first_look, self._folder = None, description.folder
        self._watch.packages |= description.installed_home
        # Only those that are set, so that a later option changes nothing.
        options = [f"{name}={value}" for name in _OPTIONS if (value := getattr(caller.hash, name))]
        contents = {"an option": " ".join([f"bits={caller.bits}", *options]), **description.digests}
        self._origin = Origin(caller.name + f" at {point}" * bool(point), contents, {})
        self._find_shelves(self._origin)

    def _find_shelves(self, now: Origin) -> None:
        for shelf in reversed(self._store.shelves):
            if shelf.origin and shelf.origin.title != now.title:
                continue
            if shelf.origin and (change := self._change(shelf.origin, now)):
                self._why_none = f"{change} has changed"
            else:
                self._shelves[shelf] = shelf.is_old
        if self._store.shelves and not self._shelves:
            self._say_unused(self._why_none)

    def _change(self, then: Origin, now: Origin) -> str | None:
        for path, content in then.files.items():
            if self._watch.content_of(str(Path(self._folder or "", path))) != content:
                return path
        if then.version < now.version:  # It was described by another rule.
            return None
        names = [*now.contents, *then.contents]
        changed = [name for name in names if then.contents.get(name) != now.contents.get(name)]
        # The name of a global tells the user more than that of the whole function.
        return min(changed, key=lambda name: name == Description.ROOT, default=None)

    def _agreeing(self, wanted: dict[bytes, Message], hash_here: HashHere) -> dict[Shelf, _Table]:
        """The digests of each shelf that passes its sample. The old shelves come last."""
        free = [shelf for shelf, was_old in self._shelves.items() if shelf.is_old == was_old]
        ordered = sorted(free, key=lambda shelf: shelf.is_old)
        # Only these few at first, as every function meets every shelf of version 1.
        tables = {shelf: self._store.digests(shelf, *self._early) for shelf in ordered}

        def check(key: bytes, digest: bytes | None) -> None:
            for shelf in [s for s, table in tables.items() if table.get(key, digest) != digest]:
                del tables[shelf]
                if shelf.origin:  # One of version 1 has no name, and may be another function's.
                    self._why_none = _FAILS_THE_SAMPLE

        for key, digest in self._early.items():
            check(key, digest)
        tables.update({shelf: self._store.digests(shelf) for shelf in tables})
        for shelf, table in tables.copy().items():
            held = [message for key, message in wanted.items() if key in table]
            if shelf.is_old and not held:
                tables.pop(shelf, None)
            count = _SAMPLE if shelf.is_old else max(_SAMPLE // len(ordered), _LEAST_A_SHELF)
            for message in _sample(held, count) if shelf in tables else []:
                check(key_of(message), hash_here(message))
        # Two old shelves may be from before and after an edit that the sample misses.
        for key, message in wanted.items() if any(self._shelves.values()) else []:
            if len({table.get(key) for table in tables.values()} - {None}) > 1:
                check(key, hash_here(message))
        return tables

    def _adopt(self, shelf: Shelf) -> None:
        self._store.warn(
            f"the cache {self._store.name} has digests from an earlier release, whose record of "
            f"code can't be compared. They are adopted for {self._caller.name}, as a sample "
            "agrees: delete the cache if the function has changed since"
        )
        shelf.is_old = False
        if origin := self._present_origin():
            # It keeps its own files, since this run may not reach the messages that read them.
            files = origin.files | (shelf.origin.files if shelf.origin else {})
            self._store.keep(shelf, replace(origin, files=files), {})

    def _say_unused(self, reason: str) -> None:
        name = self._caller.name
        self._store.warn(f"the cache {self._store.name} is not used for {name}: {reason}")

    def _keep(self, digests: Mapping[bytes, bytes]) -> None:
        if digests and (origin := self._present_origin()):
            self._store.keep(self._own, origin, digests)
        self._store.commit_if_due()

    def _present_origin(self) -> Origin | None:
        if self._watch.changed:
            self.close(f"{self._portable(self._watch.changed)} has changed during the run")
        files = {self._portable(path): content for path, content in self._watch.files.items()}
        return self._origin and replace(self._origin, files=files)

    def _portable(self, path: str) -> str:
        """So that a copy of the project is checked against its own files."""
        folder = f"{self._folder}{os.sep}"
        return path[len(folder) :].replace(os.sep, "/") if path.startswith(folder) else path


def _sample(messages: list[Message], count: int) -> list[Message]:
    messages = sorted(messages, key=lambda message: message.length)
    one_a_length = list({message.length: message for message in messages}.values())
    return [
        each[(len(each) - 1) * step // (count - 1)]
        for each in (messages, one_a_length)
        for step in range(count)
        if each
    ]
