"""The real hash, for a message that comes in pieces."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

from .. import Hasher, Params
from .._messages.bits import BitString
from .._subjects.subject import Subject, Updatable
from ..schemes import Scheme


class Stream(Protocol):
    """It never changes, so many messages can go on from it."""

    def after(self, data: bytes) -> "Stream": ...
    def digest(self) -> bytes: ...


def begin(subject: Subject) -> Stream:
    if isinstance(subject.walk, Scheme):
        return _Updating(subject.walk.new())
    if isinstance(subject.walk, Params):
        return _Updating(Hasher(b"", subject.walk))
    if subject.empty:
        return _Updating(subject.empty)
    return _Collecting(lambda message: subject.hash_all([BitString(message)])[0])


@dataclass(frozen=True)
class _Updating:
    hasher: Updatable

    def after(self, data: bytes) -> Stream:
        hasher = self.hasher.copy()
        hasher.update(data)
        return _Updating(hasher)

    def digest(self) -> bytes:
        return self.hasher.digest()


@dataclass(frozen=True)
class _Collecting:
    """A function takes its message whole."""

    function: Callable[[bytes], bytes]
    pieces: tuple[bytes, ...] = ()

    def after(self, data: bytes) -> Stream:
        return _Collecting(self.function, (*self.pieces, data))

    def digest(self) -> bytes:
        return self.function(b"".join(self.pieces))
