"""One function in one run: which shelves it may use, and what goes on its own.

first two calls    describe the function, and list the shelves that match it
every early call   drop each shelf that has another digest for that message
before long work   hash a sample of each shelf, adopt the old ones that agree, and use all left
during long work   put new digests on a shelf of its own
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from ...._messages.bits import BitString
from ...._subjects.subject import Subject
from ..inputs import Files, Watch
from .description import Description
from .layout import Origin, Shelf, key_of
from .reuse import Reuse
from .store import Store

# Messages to hash again, twice over: spread among all, and among their lengths.
_SAMPLE, _LEAST_A_SHELF = 16, 4
_OPTIONS = ("takes_bits", "returns", "block_bits", "message_bytes")

# None if the function refuses the message.
HashHere = Callable[[BitString], bytes | None]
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
        # The watch's files, when they were last put into the origin.
        self._files: Files = {}
        # The shelves that nothing speaks against so far, and which of them are from old releases.
        self._shelves: list[Shelf] = []
        self._old: set[Shelf] = set()
        self._why_none = "it holds none of its digests yet"
        self._early: _Table = {}

    def add_early(self, message: BitString, digest: bytes) -> None:
        """For a digest from before the long work."""
        new = {key_of(message): digest}
        self._early |= new
        if not self._origin and not self._is_closed:
            try:
                self._describe()
            except Exception as error:  # Their objects may do anything when they are looked at.
                self.close(f"its data can't be compared ({type(error).__name__}: {error})")
            new = self._early
        if not self._origin:
            return
        for key, now in new.items():
            stored = {shelf: self._store.digest(shelf, key) for shelf in self._shelves}
            for shelf, old in stored.items():
                if old not in (None, now):
                    self._reject(shelf)
            self._keep({} if now in stored.values() else {key: now})

    def stored(self, messages: Sequence[BitString], hash_here: HashHere) -> list[bytes | None]:
        """For each message."""
        if not self._shelves or self._is_closed:
            return [None] * len(messages)
        keys = {key_of(message): message for message in messages}
        tables = {shelf: self._store.digests(shelf) for shelf in self._shelves}
        self._check(keys, tables, hash_here)
        found, is_by_code = _Table(), True
        for shelf in sorted(self._shelves, key=lambda shelf: shelf.is_old):
            # One with no name may be another function's, so it is left if it adds nothing.
            if shelf.is_old and (shelf.origin or (tables[shelf].keys() & keys) - found.keys()):
                self._adopt(shelf)
                is_by_code = False
            if not shelf.is_old:
                found |= tables[shelf]
        self._keep({key: digest for key, digest in self._early.items() if key not in found})
        taken = len((found.keys() & keys.keys()) - self._early.keys())
        sampled = len(found.keys() & self._early.keys())
        self._reuse.note(self._subject, taken, sampled, is_by_code=is_by_code)
        return [found.get(key_of(message)) for message in messages]

    def add(self, digests: Mapping[BitString, bytes]) -> None:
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
                self._shelves.insert(0, shelf)
        self._old = {shelf for shelf in self._shelves if shelf.is_old}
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

    def _check(
        self, keys: dict[bytes, BitString], tables: dict[Shelf, _Table], hash_here: HashHere
    ) -> None:
        def check(message: BitString) -> None:
            digest = hash_here(message)
            for shelf in list(self._shelves):
                if tables[shelf].get(key_of(message), digest) != digest:
                    self._reject(shelf)

        count = max(_SAMPLE // len(tables), _LEAST_A_SHELF)
        for shelf, table in tables.items():
            held = [message for key, message in keys.items() if key in table]
            # An old shelf needs a sample, and goes to one function only.
            if shelf in self._old and not (held and shelf.is_old):
                self._drop(shelf)
            for message in _sample(held, _SAMPLE if shelf in self._old else count):
                if shelf in self._shelves:
                    check(message)
        # Two old shelves may be from before and after an edit that the sample misses.
        for key, message in keys.items() if self._old else []:
            if len({tables[shelf].get(key) for shelf in self._shelves} - {None}) > 1:
                check(message)

    def _reject(self, shelf: Shelf) -> None:
        if shelf.origin:  # One of version 1 has no name, and may be another function's.
            self._why_none = "it no longer gives the stored digests for a sample of the messages"
        self._drop(shelf)

    def _drop(self, shelf: Shelf) -> None:
        if shelf in self._shelves:
            self._shelves.remove(shelf)
            if not self._shelves:
                self._keep(self._early)  # Some were left out because a shelf had them.
                self._say_unused(self._why_none)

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
        if self._origin and self._files != self._watch.files:
            self._files = self._watch.files.copy()
            files = {self._portable(path): content for path, content in self._files.items()}
            self._origin = replace(self._origin, files=dict(sorted(files.items())))
        return self._origin

    def _portable(self, path: str) -> str:
        """So that a copy of the project is checked against its own files."""
        if self._folder and Path(path).is_relative_to(self._folder):
            return Path(path).relative_to(self._folder).as_posix()
        return path


def _sample(messages: list[BitString], count: int) -> list[BitString]:
    messages = sorted(messages, key=lambda message: message.length)
    one_a_length = list({message.length: message for message in messages}.values())
    return [
        each[(len(each) - 1) * step // (count - 1)]
        for each in (messages, one_a_length)
        for step in range(count)
        if each
    ]
