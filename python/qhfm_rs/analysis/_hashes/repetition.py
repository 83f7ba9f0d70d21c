"""Hashes the awkward messages again, to see whether each has one digest."""

from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import NamedTuple

from ..._messages.bits import BitString
from ..._subjects import blame
from .hashing import Hashing

ON_EACH_CALL = (
    "it gives one message different digests from call to call: look for random numbers, the "
    "clock, memory that is not set, or state that is kept between calls"
)
_IN_EACH_PROCESS = (
    "it gives one message different digests in different processes or threads: look for Python's "
    "hash(), the order of a set, random numbers drawn on import, or a global set by the program"
)


class Change(NamedTuple):
    message: BitString
    digests: tuple[bytes, bytes]


@dataclass(frozen=True)
class Repetition:
    messages: int
    changes: list[Change]
    cause: str | None = None


def repeat(hashing: Hashing, elsewhere: Executor | None, warn: Callable[[str], None]) -> Repetition:
    """An error here does not end the run: if it lasts, the long work will report it."""
    # Backwards, so that each message follows another than before.
    known, name = dict(reversed(hashing.known.items())), hashing.subject.name

    def changes_in(results: Iterable[bytes | str]) -> list[Change]:
        pairs = zip(known.items(), results, strict=True)
        changes = [
            Change(message, (first, second))
            for (message, first), second in pairs
            if isinstance(second, bytes) and second != first
        ]
        return sorted(changes, key=lambda change: change.message.length)

    there: list[bytes | str] = []
    if elsewhere and hashing.subject.caller:
        try:
            there = hashing.again(list(known), elsewhere)
        except Exception as error:
            there = [blame.describe(error)] * len(known)
    # Where another process agrees, a slow function is spared a third round.
    if there == list(known.values()):
        return Repetition(len(known), [])
    if changes := changes_in(hashing.again(list(known))):
        return Repetition(len(known), changes, ON_EACH_CALL)
    if there and (changes := changes_in(there)):
        return Repetition(len(known), changes, _IN_EACH_PROCESS)
    if reason := next((result for result in there if isinstance(result, str)), None):
        warn(f"can't check that {name} gives the same digests in another process: {reason}")
    return Repetition(len(known), [])
