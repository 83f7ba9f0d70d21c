"""Sets of messages that a weak design confuses, for the test and for the search's black box.

All are whole bytes, so every hash gets the same, and no way of padding bits is to blame.
"""

import itertools
import random
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

from .bits import BitString
from .chance import below, random_messages

_Set = Iterator[bytes]

_FILLERS = [b"\0", b"\xff", b"\x80", b"\1", b" ", b"\n", b"0"]
# Any period of up to 18 divides the difference of two of these, or of one and 0 or 1.
_FEW_LENGTHS = (16, 30, 52)
# Their differences are all the numbers up to 256.
_MANY_LENGTHS = (*range(16), *range(16, 257, 16))
_BLOCK_SIZES = (*range(1, 17), 20, 24, 28, 32, 48, 64, 100, 128, 256)
_LARGE_BLOCK_SIZES = (512, 1000, 1024, 4096)
# Bytes in a long message -> how many random places of it are changed. None is a round number.
_FAR = {131: 16, 521: 12, 2053: 6, 4099: 2, 16_381: 1}
_LONGEST_PLAIN = 32
_SHOWN_BYTES = 12


@dataclass(frozen=True)
class Lookalikes:
    # Each once, the shortest first.
    messages: list[BitString]
    # What a set's messages have in common -> their places in `messages`, in order.
    sets: dict[str, list[int]]

    @classmethod
    def draw(cls, seed: int, size: int | None = None) -> Self:
        """With a size, each message is cut or filled to so many bytes."""
        rng = random.Random(f"lookalikes {seed}")
        made = {
            "messages of up to two bytes": _short(rng),
            "bytes added behind": _added_behind(rng),
            "bytes added in front": _added_in_front(rng),
            "runs of a byte": _byte_runs(rng),
            "runs of a bit": _bit_runs(),
            "a change in the first 64 bytes": _early_changes(rng),
            "a change far into a message": _far_changes({size: 64} if size else _FAR, rng),
            "blocks swapped": _swapped_blocks(rng),
            "blocks repeated": _repeated_blocks(rng),
            "words or lines swapped": _swapped_words(rng),
            "words or lines repeated": _repeated_words(rng),
            "a text written in other ways": _rewritten(rng),
        }
        sets = {kind: {BitString(m).fitted(size) for m in each} for kind, each in made.items()}
        messages = sorted(set().union(*sets.values()), key=lambda m: (m.length, m.data))
        place = {message: index for index, message in enumerate(messages)}
        return cls(messages, {kind: sorted(place[m] for m in each) for kind, each in sets.items()})

    def kind_of(self, first: bytes, second: bytes) -> str | None:
        for kind, places in self.sets.items():
            if {first, second} <= {self.messages[place].data for place in places}:
                return kind
        return None


def every_plain_message() -> _Set:
    """The short messages and the runs in full, for a search that has time for 78,000."""
    for size in range(3):
        yield from map(bytes, itertools.product(range(256), repeat=size))
    for size in range(3, _LONGEST_PLAIN + 1):
        yield from (bytes([byte]) * size for byte in range(256))
        yield from (((1 << ones) - 1).to_bytes(size) for ones in range(1, 8 * size))


def in_words(first: bytes, second: bytes) -> str:
    """Both in hex if they are short, and otherwise where they part."""
    if max(len(first), len(second)) <= _SHOWN_BYTES:
        return " and ".join(message.hex() or "the empty message" for message in (first, second))
    differing = (at for at, (a, b) in enumerate(zip(first, second, strict=False)) if a != b)
    start = next(differing, min(len(first), len(second)))
    rests = (message[start:] for message in (first, second))
    a, b = (rest[:4].hex() + "..." * (len(rest) > 4) or "nothing" for rest in rests)
    sizes = " and ".join(dict.fromkeys(f"{len(message):,}" for message in (first, second)))
    return f"two messages of {sizes} bytes, which have {a} and {b} from byte {start:,} on"


def _random(size: int, rng: random.Random) -> bytes:
    return random_messages(size, 1, rng)[0].data


def _short(rng: random.Random) -> _Set:
    yield b""
    yield from (bytes([byte]) for byte in range(256))
    # All pairs of a few bytes, so that each comes in both orders, and with equal sums.
    some = [0, 1, 2, 3, 0x7F, 0x80, 0xFF, *_random(9, rng)]
    yield from map(bytes, itertools.product(some, repeat=2))
    yield from (_random(2, rng) for _ in range(256))


def _added_behind(rng: random.Random) -> _Set:
    for size in (3, 16, 29, 55):
        yield (message := _random(size, rng))
        yield from (message + filler * count for filler in _FILLERS for count in (1, 2, 3, 8, 64))
        yield message + b"\r\n"
        # What a hash pads with, if it does so only where a block is not full.
        for block in (8, 16, 32, 64, 128):
            gap = -size % block or block
            yield from (message + bytes([first]) + bytes(gap - 1) for first in (0, 1, 0x80))
            yield message + bytes([gap]) * gap


def _added_in_front(rng: random.Random) -> _Set:
    for size in (3, 16, 29):
        yield (message := _random(size, rng))
        yield from (filler * count + message for filler in _FILLERS for count in (1, 2, 3, 8, 64))
        yield b"\xef\xbb\xbf" + message


def _byte_runs(rng: random.Random) -> _Set:
    yield from (bytes([byte]) * n for byte in range(256) for n in (0, 1, *_FEW_LENGTHS))
    # Also within other bytes, as a walk's start lies on the edge of a last digit.
    before, after = _random(8, rng), _random(8, rng)
    for byte in (b"\0", b"\xff", b"\x55", b"\xaa"):
        yield from (before + byte * count + after for count in _MANY_LENGTHS)
    for byte in (b"\0", b"\xff"):
        yield from (byte * count for count in (*_MANY_LENGTHS, 512, 1024, 4096))


def _bit_runs() -> _Set:
    """In 8 bytes: two runs, or two with one other bit between them."""
    for count in range(64):
        for bits in ((1 << count) - 1, 1 << count):
            yield from (number.to_bytes(8) for number in (bits, ~bits % (1 << 64)))


def _early_changes(rng: random.Random) -> _Set:
    yield (message := _random(67, rng))
    yield from (BitString(message).flipped(bit).data for bit in range(8 * 64))


def _far_changes(counts: dict[int, int], rng: random.Random) -> _Set:
    edge = 64
    for size, count in counts.items():
        yield (message := _random(size, rng))
        places = [0, size // 2, size - 1, *(below(size, rng) for _ in range(count))]
        # A loop over chunks may lose a byte where two meet.
        while edge < size:
            places, edge = [*places, edge - 1, edge], 2 * edge
        yield from (BitString(message).flipped(8 * at + below(8, rng)).data for at in places)


def _arranged(orders: str, pieces: list[bytes], between: bytes = b"") -> _Set:
    for order in orders.split():
        yield between.join(pieces["ABCD".index(letter)] for letter in order)


def _blocks(small: str, large: str, rng: random.Random) -> _Set:
    for sizes, orders in [(_BLOCK_SIZES, small), (_LARGE_BLOCK_SIZES, large)]:
        for size in sizes:
            yield from _arranged(orders, [_random(size, rng) for _ in range(3)])


def _swapped_blocks(rng: random.Random) -> _Set:
    return _blocks("ABC BAC ACB CBA BCA", "AB BA", rng)


def _repeated_blocks(rng: random.Random) -> _Set:
    return _blocks("AB AAB ABB ABAB ABCC ABAA", "A AA BB", rng)


def _word(rng: random.Random) -> bytes:
    return bytes(ord("a") + below(26, rng) for _ in range(3 + below(6, rng)))


def _texts(orders: str, rng: random.Random) -> _Set:
    for between in (b" ", b","):
        yield from _arranged(orders, [_word(rng) for _ in range(4)], between)
    lines = [b" ".join(_word(rng) for _ in range(3)) + b"\n" for _ in range(4)]
    yield from _arranged(orders, lines)


def _swapped_words(rng: random.Random) -> _Set:
    return _texts(" ".join(map("".join, itertools.permutations("ABCD"))), rng)


def _repeated_words(rng: random.Random) -> _Set:
    return _texts("ABC AABC ABBC ABCC ABCA ABCABC ABCAA ABCDD", rng)


def _rewritten(rng: random.Random) -> _Set:
    text = "{} caf\u00e9, {}.\n{}\n".format(*(_word(rng).decode() for _ in range(3)))
    changes = [(" ", "  "), (" ", "\t"), (" ", ""), ("\n", "\r\n"), ("\n", "\n\n"), (",", "")]
    changes += [("\u00e9", other) for other in ("", "e", "\u00e8", "?")]
    others = [text.upper(), text.title(), unicodedata.normalize("NFD", text)]
    yield from (each.encode() for each in [text, *others, *(text.replace(*c) for c in changes)])
