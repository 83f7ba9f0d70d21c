"""Messages that are made only when they are hashed, as a run has far more than its corpus."""

import hashlib
from dataclasses import dataclass
from typing import Protocol

from .bits import BitString

# Up to here, a message weighs no more than what it is made from.
_SHORT_BITS = 256


class Message(Protocol):
    """A BitString is one too. Two that are unequal may still make the same bits."""

    @property
    def length(self) -> int: ...
    def made(self) -> BitString: ...
    def __hash__(self) -> int: ...


@dataclass(frozen=True, slots=True)
class Noise:
    label: str
    length: int

    def made(self) -> BitString:
        return BitString(hashlib.shake_128(self.label.encode()).digest(self.length // 8))


@dataclass(frozen=True, slots=True)
class Fitted:
    """Cut or filled to a length of whole bytes."""

    source: Message
    length: int

    def made(self) -> BitString:
        return self.source.made().fitted(self.length // 8)


@dataclass(frozen=True, slots=True)
class _Flipped:
    source: Message
    position: int
    length: int

    def made(self) -> BitString:
        return self.source.made().flipped(self.position)


def flipped(source: Message, position: int) -> Message:
    if (length := source.length) <= _SHORT_BITS:
        return source.made().flipped(position)
    return _Flipped(source, position, length)


def identity(message: Message) -> tuple[bytes, int]:
    """Small, and equal just where the bits are."""
    data, length = message.made().data, message.length
    return data if length <= _SHORT_BITS else hashlib.sha256(data).digest(), length
