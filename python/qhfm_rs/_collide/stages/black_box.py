"""Messages straight through the hash.

hash the test's lookalikes, and more plain messages, until two have one digest
let the other stages go first
spend the time that is left on a birthday search
"""

import hashlib
import itertools
import math
from collections.abc import Generator, Iterator

from ..._messages import lookalikes
from ..._messages.bits import BitString
from ..._messages.lookalikes import Lookalikes
from ..._subjects.calling import Fault
from ..birthday import pair_on_the_path
from ..clock import OutOfTime
from ..search import Search
from ..streams import begin
from ..words import Pair, Word
from .interface import Lead, Leads, Stage

# No walk skips a byte, and the other stages find its long periods.
_LONGEST_FOR_A_WALK = 64
_SHOWN_BYTES = 16
# Up to here, chance alone gives a pair so soon that the other stages need not go first.
_SHORT_DIGEST_BITS = 40
_RANDOM_BYTES, _WORTH_TELLING = 16, 1 << 10
# With no limit on the time, a birthday search would never end.
_SECONDS_IF_ENDLESS = 120
_SHARE_OF_TIME = 0.25
_KEY_BYTES = 32


def _leads(search: Search) -> Leads:
    box, clock = _Box(search), search.clock
    alike = Lookalikes.draw(search.seed, box.fixed_size)
    seen, errors, has_waited = dict[bytes, bytes](), _Errors(), False
    for message in _messages(box, alike):
        if not has_waited and clock.elapsed > _SHARE_OF_TIME * clock.seconds:
            has_waited = True
            yield None
        clock.check()
        try:
            key = box.key_of(message)
        except Exception as error:  # Many a function refuses the shortest messages.
            errors.add(error)
            continue
        search.compared += len(seen)
        if (other := seen.setdefault(key, message)) != message:
            yield box.lead(other, message, _explain(other, message, alike))
    if errors.first and not seen:
        raise errors.first
    reason = f"{len(seen):,} messages have as many digests{errors}"
    del seen
    if search.subject.digest_bits > _SHORT_DIGEST_BITS:
        yield None
    return reason + (yield from _birthday(search, box))


def _birthday(search: Search, box: "_Box") -> Generator[Lead, None, str]:
    """It takes the time that is left, as a wide digest may come from a narrow state."""
    size = min(_RANDOM_BYTES, box.room, box.fixed_size or _RANDOM_BYTES)
    clock, rng, tried = search.clock, search.rng("black box"), 0
    if clock.is_endless:
        clock = clock.with_seconds_left(_SECONDS_IF_ENDLESS)

    def step(message: bytes) -> bytes:
        nonlocal tried
        clock.check()
        search.compared, tried = search.compared + tried - tried_before, tried + 1
        return hashlib.blake2b(salt + box.key_of(box.fitted(message)), digest_size=size).digest()

    try:
        # It has tried all of up to two bytes, and ends when it should have met every message.
        while size > 2 and tried < 4 * 256**size:
            salt, tried_before = rng.bytes(8), tried
            pair = [*map(box.fitted, pair_on_the_path(step, rng.bytes(size)) or ())]
            # Two digests may also lead to one message.
            if pair and box.key_of(pair[0]) == box.key_of(pair[1]):
                yield box.lead(pair[0], pair[1], _explain_state(tried, search.subject.digest_bits))
    except OutOfTime:
        if search.subject.digest_bits <= _SHORT_DIGEST_BITS:
            raise
    except Fault as error:
        return f". A birthday search ended as {error}"
    if tried < _WORTH_TELLING:
        return ""
    bits = 2 * math.log2(tried) - 3
    return f". So have {tried:,} random ones, enough for a state of up to about {bits:.0f} bits"


class _Box:
    """The hash, on what follows the prefix."""

    def __init__(self, search: Search) -> None:
        self._subject, self._prefix = search.subject, Word.of_bytes(search.prefix)
        self._start = begin(search.subject).after(search.prefix)
        self.fixed_size = (whole := search.subject.message_bytes) and whole - len(search.prefix)
        self.room = search.max_bytes - len(search.prefix)
        self.longest = min(self.room, _LONGEST_FOR_A_WALK) if search.subject.walk else self.room

    def fitted(self, message: bytes) -> bytes:
        return BitString(message).fitted(self.fixed_size).data if self.fixed_size else message

    def key_of(self, message: bytes) -> bytes:
        digest = self._start.after(message).digest()
        return digest if len(digest) <= _KEY_BYTES else hashlib.blake2s(digest).digest()

    def lead(self, first: bytes, second: bytes, explanation: str) -> Lead:
        if len({self.key_of(message) for message in (first, second) * 2}) > 1:
            raise Fault(f"{self._subject.name} must give one message the same digest every time")
        pair = Pair(Word.of_bytes(first), Word.of_bytes(second))
        return Lead(
            pair.between(self._prefix, "") if self._prefix.length else pair, explanation, True
        )


class _Errors:
    first: Exception | None = None
    count = 0

    def add(self, error: Exception) -> None:
        self.first, self.count = self.first or error, self.count + 1

    def __str__(self) -> str:
        return f", and the hash failed on {self.count:,} more ({self.first!r})" * bool(self.count)


def _messages(box: _Box, alike: Lookalikes) -> Iterator[bytes]:
    """The few that say most come first, for a slow function."""
    first = [message.data for message in alike.messages]
    tried = set(first)
    plain = map(box.fitted, lookalikes.every_plain_message())
    others = (message for message in plain if message not in tried)
    return (message for message in itertools.chain(first, others) if len(message) <= box.longest)


def _explain_state(tried: int, digest_bits: int) -> str:
    return (
        f"It took about {tried:,} random messages, as a function with {2 * math.log2(tried):.0f} "
        f"bits would, though the digest has {digest_bits}. Look for a state, or a step on the way, "
        "that is narrower than the digest."
    )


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
