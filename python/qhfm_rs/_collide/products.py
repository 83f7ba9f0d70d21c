"""The matrix of a word, in each of a stack of sectors."""

import functools
from collections.abc import Iterable
from weakref import WeakKeyDictionary

import numpy as np

from .clock import Clock
from .walk import Array, DenseWalk, dagger, nearest_unitary
from .words import Piece, Repeat, Word

_CACHE_BYTES = 64 << 20
_BITS_AT_A_TIME = 8


class Products:
    """steps: as [symbol, sector, row, column]."""

    def __init__(self, walk: DenseWalk, steps: Array, clock: Clock) -> None:
        self._walk, self._steps, self._clock = walk, steps, clock
        self._stride = max(_BITS_AT_A_TIME // walk.width, 1) * walk.width
        self._identity = nearest_unitary(steps[0] @ dagger(steps[0]))
        # Those that were asked for, as the next round is made of them. A round's inner words are
        # far more, and are kept only while it is worked out.
        self._of_word = WeakKeyDictionary[Word, Array]()
        keep = functools.lru_cache(max(32, _CACHE_BYTES // 2 // steps[0].nbytes))
        self._of_bits, self._of_run = keep(self._multiply_bits), keep(self._multiply_run)

    def matrix(self, word: Word) -> Array:
        self._of_word[word] = self._of_piece(word, dict(self._of_word))
        return self._of_word[word]

    def _of_piece(self, piece: Piece, known: dict[Word, Array]) -> Array:
        if isinstance(piece, Repeat):
            return self._of_run(piece.bits, piece.count)
        if isinstance(piece, str):
            cuts = (piece[at : at + self._stride] for at in range(0, len(piece), self._stride))
            return self._in_turn(map(self._of_bits, cuts))
        if piece not in known:
            parts = (self._of_piece(part, known) for part in piece.pieces)
            known[piece] = nearest_unitary(self._in_turn(parts))
        return known[piece]

    def _multiply_bits(self, bits: str) -> Array:
        return self._in_turn(self._steps[choice] for choice in self._walk.choices(bits))

    def _multiply_run(self, bits: str, count: int) -> Array:
        if count < 2:
            return self._of_piece(bits * count, {})
        # The largest power of two below it, whose matrix many runs share.
        part = 1 << (count - 1).bit_length() - 1
        parts = self._of_run(bits, part), self._of_run(bits, count - part)
        return nearest_unitary(self._in_turn(parts))

    def _in_turn(self, matrices: Iterable[Array]) -> Array:
        product = None
        for matrix in matrices:
            self._clock.check()
            product = matrix if product is None else matrix @ product
        return np.asarray(self._identity if product is None else product)
