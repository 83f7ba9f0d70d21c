"""The test's lookalikes and more plain messages, straight through the hash."""

import hashlib
import itertools
import math
from collections.abc import Iterator

from ..._messages import lookalikes
from ..._messages.bits import BitString
from ..._messages.lookalikes import Lookalikes
from ..._subjects.calling import Fault
from ..search import Search
from ..streams import begin
from ..words import Pair, Word
from .interface import Lead, Leads, Stage

# No walk skips a byte, and the other stages find its long periods.
_LONGEST_FOR_A_WALK = 64
_SHOWN_BYTES = 16
# Up to here, it goes on until chance alone should have given four pairs.
_BIRTHDAY_BITS = 40
_SHARE_OF_TIME = 0.25
_KEY_BYTES = 32


def _leads(search: Search) -> Leads:
    subject, clock, start = search.subject, search.clock, begin(search.subject)

    def key_of(message: bytes) -> bytes:
        digest = start.after(message).digest()
        return digest if len(digest) <= _KEY_BYTES else hashlib.blake2s(digest).digest()

    alike = Lookalikes.draw(search.seed, subject.message_bytes)
    seen, errors, has_waited = dict[bytes, bytes](), _Errors(), False
    for message in _messages(search, alike):
        if not has_waited and clock.elapsed > _SHARE_OF_TIME * clock.seconds:
            has_waited = True
            yield None
        clock.check()
        try:
            key = key_of(message)
        except Exception as error:  # Many a function refuses the shortest messages.
            errors.add(error)
            continue
        search.compared += len(seen)
        if (other := seen.setdefault(key, message)) != message:
            if not key_of(other) == key_of(message) == key:
                raise Fault(f"{subject.name} must give one message the same digest every time")
            pair = Pair(Word.of_bytes(other), Word.of_bytes(message))
            yield Lead(pair, _explain(other, message, alike), is_finished=True)
    if errors.first and not seen:
        raise errors.first
    return f"{len(seen):,} messages have as many digests{errors}"


class _Errors:
    first: Exception | None = None
    count = 0

    def add(self, error: Exception) -> None:
        self.first, self.count = self.first or error, self.count + 1

    def __str__(self) -> str:
        return f", and the hash failed on {self.count:,} more ({self.first!r})" * bool(self.count)


def _messages(search: Search, alike: Lookalikes) -> Iterator[bytes]:
    """The few that say most come first, for a slow function."""
    size = search.subject.message_bytes
    longest = min(search.max_bytes, _LONGEST_FOR_A_WALK if search.subject.walk else math.inf)
    first = [message.data for message in alike.messages]
    rest = itertools.chain(lookalikes.every_plain_message(), _random(search))
    tried = set(first)
    others = (data for each in rest if (data := BitString(each).fitted(size).data) not in tried)
    return (message for message in itertools.chain(first, others) if len(message) <= longest)


def _random(search: Search) -> Iterator[bytes]:
    if (bits := search.subject.digest_bits) <= _BIRTHDAY_BITS:
        rng, size = search.rng("black box"), min(8, search.max_bytes)
        for _ in range(0, 3 << bits // 2 + bits % 2, 1024):
            data = rng.bytes(1024 * size)
            yield from (data[at * size :][:size] for at in range(1024))


def _explain(first: bytes, second: bytes, alike: Lookalikes) -> str:
    shorter, longer = sorted([first, second], key=len)
    if longer.startswith(shorter) or longer.endswith(shorter):
        extra = longer[len(shorter) :] if longer.startswith(shorter) else longer[: -len(shorter)]
        added = (
            f"The bytes {extra.hex()}" if len(extra) <= _SHOWN_BYTES else f"{len(extra):,} bytes"
        )
        return (
            f"{added} can be added to a message and change nothing. Make every "
            "byte change the state, the start too, and let the length go into the digest."
        )
    kind = alike.kind_of(first, second)
    return (
        f"The hash gives one digest to {lookalikes.in_words(shorter, longer)}"
        + f" ({kind})" * bool(kind)
        + ". Follow both step by step, and look for bytes that are skipped, parts that commute or "
        "cancel, or a symmetry that the digest does not show."
    )


STAGE = Stage("black box", "the lookalikes, all messages of up to 2 bytes, and runs", _leads)
