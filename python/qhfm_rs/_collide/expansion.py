"""Turns a recipe's words into bytes, a piece at a time."""

from collections.abc import Iterator, Sequence

import numpy as np

# Bits, the number of an earlier word, or bits and how often they come.
Piece = str | int | tuple[str, int]
Words = Sequence[Sequence[Piece]]

# Words up to this length are written out once, as a byte for each bit, while there is room.
_SHORT_BITS, _ROOM = 1 << 20, 1 << 27
_CHUNK_BITS, _CHUNK_PIECES = 1 << 23, 1 << 12


def chunks(words: Words, lengths: Sequence[int], number: int) -> Iterator[bytes]:
    """None takes long to make, so some may be empty."""
    waiting = bytearray()
    for count, digits in enumerate(_digits(words, lengths, number), 1):
        waiting += digits
        if len(waiting) >= _CHUNK_BITS or count % _CHUNK_PIECES == 0:
            whole = len(waiting) // 8 * 8
            yield _packed(waiting, whole)
            del waiting[:whole]
    yield _packed(waiting, len(waiting))


def _packed(digits: bytearray, count: int) -> bytes:
    return np.packbits(np.frombuffer(digits, np.uint8)[:count] & 1).tobytes()


def _digits(words: Words, lengths: Sequence[int], number: int) -> Iterator[bytes]:
    """As the characters 0 and 1. While it prepares, it gives empty pieces."""
    known, room = dict[int, bytes](), _ROOM
    for at, word in enumerate(words[:number]):
        is_ready = all(piece in known for piece in word if isinstance(piece, int))
        if is_ready and lengths[at] <= min(_SHORT_BITS, room):
            parts = []
            for part in _unfolded(words, known, at):
                parts.append(part)
                yield b""
            known[at], room = b"".join(parts), room - lengths[at]
        yield b""
    yield from _unfolded(words, known, number)


def _unfolded(words: Words, known: dict[int, bytes], number: int) -> Iterator[bytes]:
    # No recursion, as a recipe may be nested to any depth.
    pending = [iter(words[number])]
    while pending:
        piece = next(pending[-1], None)
        if piece is None:
            pending.pop()
        elif isinstance(piece, str):
            yield piece.encode()
        elif isinstance(piece, int):
            yield known.get(piece, b"")
            if piece not in known:
                pending.append(iter(words[piece]))
        elif piece[0]:
            bits, stride = piece[0].encode(), 1 + _SHORT_BITS // len(piece[0])
            yield from (bits * min(left, stride) for left in range(piece[1], 0, -stride))
