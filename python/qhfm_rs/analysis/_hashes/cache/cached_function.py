"""One function's dealings with the cache in one run: which shelves it may use, and its own."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from ...._messages.bits import BitString
from ...._subjects.subject import Subject
from ..inputs import Watch
from . import first_rule
from .contents import Contents
from .layout import Origin, Shelf, key_of
from .store import Store

# Messages to hash again, twice over: spread among all, and among their lengths.
_SAMPLE, _LEAST_A_SHELF = 16, 4
_OPTIONS = ("takes_bits", "returns", "block_bits", "message_bytes")

# None if the function refuses the message.
HashHere = Callable[[BitString], bytes | None]


class CachedFunction:
    def __init__(self, store: Store, watch: Watch, subject: Subject) -> None:
        assert subject.caller, "only functions are cached"
        self._store, self._watch, self._caller = store, watch, subject.caller
        self._title = self._caller.name + (f" at {subject.point}" if subject.point else "")
        self._own, self._is_closed = Shelf(), False
        self._first_look: Contents | None = None
        self._origin: Origin | None = None
        self._folder: Path | None = None
        # The shelves that nothing speaks against so far.
        self._shelves: list[Shelf] = []
        self._early: dict[bytes, bytes] = {}

    def add_early(self, message: BitString, digest: bytes) -> None:
        """For a digest from before the long work. The first two calls show what it holds."""
        new = {key_of(message): digest}
        self._early |= new
        if not self._origin and not self._is_closed:
            try:
                self._identify()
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
        """For each message. It hashes a sample of each shelf's first."""
        if not self._shelves or self._is_closed:
            return [None] * len(messages)
        keys, found = list(map(key_of, messages)), dict[bytes, bytes]()
        count = max(_SAMPLE // len(self._shelves), _LEAST_A_SHELF)
        tables = {shelf: self._store.digests(shelf) for shelf in self._shelves}
        for shelf, table in tables.items():
            held = [message for message, key in zip(messages, keys, strict=True) if key in table]
            for message in _sample(held, count):
                if shelf in self._shelves and hash_here(message) != table[key_of(message)]:
                    self._reject(shelf)
            if held and shelf in self._shelves and not shelf.origin:
                self._adopt(shelf)
        for shelf in self._shelves:
            found |= tables[shelf]
        return list(map(found.get, keys))

    def add(self, digests: Mapping[BitString, bytes]) -> None:
        self._keep({key_of(message): digest for message, digest in digests.items()})

    def close(self, reason: str) -> None:
        if not self._is_closed:
            self._say(reason)
        self._is_closed, self._origin = True, None

    def _say(self, reason: str) -> None:
        name = self._caller.name
        self._store.warn(f"the cache {self._store.name} is not used for {name}: {reason}")

    def _identify(self) -> None:
        caller = self._caller
        contents = Contents(caller.hash.function, self._watch, self._first_look)
        if not self._first_look:
            self._first_look = contents
            return
        self._first_look, self._folder = None, contents.folder
        self._watch.packages |= contents.installed_home
        # Only those that are set, so that a later option changes nothing.
        options = [f"{name}={value}" for name in _OPTIONS if (value := getattr(caller.hash, name))]
        parts = {"an option": " ".join([f"bits={caller.bits}", *options]), **contents.digests}
        self._origin = Origin(self._title, parts, {})
        self._find_shelves(self._origin)

    def _find_shelves(self, now: Origin) -> None:
        shelves = self._store.shelves
        changes = {
            shelf: self._change(shelf.origin, now)
            for shelf in shelves
            if shelf.origin and shelf.origin.title == now.title
        }
        self._shelves = [shelf for shelf, change in changes.items() if not change]
        if released := [shelf for shelf in shelves if not shelf.origin]:
            fingerprint = first_rule.fingerprint(self._caller)
            for shelf in released:
                # That rule may take two functions for one, so only the first gets the shelf.
                if shelf.fingerprint == fingerprint and not shelf.is_claimed:
                    shelf.is_claimed = True
                    self._shelves.append(shelf)
        if shelves and not self._shelves:
            latest = next(iter(changes.values()), None)
            self._say(f"{latest} has changed" if latest else "it holds none of its digests yet")

    def _change(self, then: Origin, now: Origin) -> str | None:
        for path, content in then.files.items():
            if self._watch.content_of(str(Path(self._folder or "", path))) != content:
                return path
        # The function itself comes first, and changes with most of its parts.
        names = [*now.contents, *then.contents]
        changed = [name for name in names if then.contents.get(name) != now.contents.get(name)]
        return min(changed, key=lambda name: name == Contents.ROOT, default=None)

    def _reject(self, shelf: Shelf) -> None:
        if shelf in self._shelves:
            self._shelves.remove(shelf)
            shelf.is_claimed = False
            self._keep(self._early)  # Some were left out because that shelf had them.
            if not self._shelves:
                self._say("it no longer gives the stored digests for a sample of the messages")

    def _adopt(self, shelf: Shelf) -> None:
        """From now on a shelf of version 1 is held to today's rule."""
        self._store.warn(
            f"the cache {self._store.name} has digests of {self._caller.name} from an earlier "
            "release, which missed some edits: delete it if the function has changed since"
        )
        if origin := self._present_origin():
            self._store.keep(shelf, origin, {})

    def _keep(self, digests: Mapping[bytes, bytes]) -> None:
        if digests and (origin := self._present_origin()):
            self._store.keep(self._own, origin, digests)
        self._store.commit_if_due()

    def _present_origin(self) -> Origin | None:
        if self._watch.changed:
            self.close(f"{self._portable(self._watch.changed)} has changed during the run")
        if self._origin and len(self._origin.files) < len(self._watch.files):
            files = {self._portable(path): content for path, content in self._watch.files.items()}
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
