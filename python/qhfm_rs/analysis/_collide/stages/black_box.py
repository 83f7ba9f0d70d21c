"""Short and plain messages, straight through the hash. It works on any function."""

import hashlib
import itertools
from collections.abc import Iterator

from ..._hashes.calling import Fault
from ..search import Search
from ..streams import begin
from ..words import Pair, Word
from .interface import Lead, Leads, Stage

_LONGEST = 32
# Up to here, it goes on until chance alone should have given four pairs.
_BIRTHDAY_BITS = 40
_SHARE_OF_TIME = 0.25
_KEY_BYTES = 32


def _leads(search: Search) -> Leads:
    subject, clock, start = search.subject, search.clock, begin(search.subject)

    def key_of(message: bytes) -> bytes:
        digest = start.after(message).digest()
        return digest if len(digest) <= _KEY_BYTES else hashlib.blake2s(digest).digest()

    messages = itertools.chain(_plain(), _random(search))
    seen, errors, has_waited = dict[bytes, bytes](), _Errors(), False
    for message in (message for message in messages if len(message) <= search.max_bytes):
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
            yield Lead(pair, _explain(other, message), is_finished=True)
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


def _plain() -> Iterator[bytes]:
    for size in range(3):
        yield from map(bytes, itertools.product(range(256), repeat=size))
    for size in range(3, _LONGEST + 1):
        yield from (bytes([byte]) * size for byte in range(256))
        yield from (((1 << ones) - 1).to_bytes(size) for ones in range(1, 8 * size))


def _random(search: Search) -> Iterator[bytes]:
    if (bits := search.subject.digest_bits) <= _BIRTHDAY_BITS:
        rng, size = search.rng("black box"), min(8, search.max_bytes)
        for _ in range(0, 3 << bits // 2 + bits % 2, 1024):
            data = rng.bytes(1024 * size)
            yield from (data[at * size :][:size] for at in range(1024))


def _explain(shorter: bytes, longer: bytes) -> str:
    if longer.startswith(shorter) or longer.endswith(shorter):
        extra = longer[len(shorter) :] if longer.startswith(shorter) else longer[: -len(shorter)]
        return (
            f"The bytes {extra.hex()} can be added to a message and change nothing. Make every "
            "byte change the state, the start too, and let the length go into the digest."
        )
    return (
        f"The hash does not tell {shorter.hex()} from {longer.hex()}. Follow both step by step, "
        "and look for parts that commute or cancel, or a symmetry that the digest does not show."
    )


STAGE = Stage(
    "black box", f"all messages of up to 2 bytes, and plain ones up to {_LONGEST}", _leads
)
