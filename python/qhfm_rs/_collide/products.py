"""The matrix of a word, near enough to foretell the real hash after billions of steps.

An error in a piece comes back with each copy of it. So runs are always squared to about 75 bits,
and words are multiplied so on request. That takes doubles alone.
"""

import functools
from collections.abc import Iterable

import numpy as np

from .clock import Clock
from .walk import Array, DenseWalk
from .words import Piece, Repeat, Word

_CACHE_BYTES = 64 << 20
# Products of two multiples of 1 / _GRID, and their sums up to about 1, are exact in a double.
_GRID = 2.0**25

# A matrix as the sum of these: itself alone, or a part on the grid and the small rest.
_Parts = tuple[Array, ...]


class Products:
    def __init__(self, walk: DenseWalk, clock: Clock, *, is_fine: bool = False) -> None:
        self._walk, self._clock, self._is_fine = walk, clock, is_fine
        # For the latest bits to be repeated, their matrix to the powers 1, 2, 4, ...
        self._squares: dict[str, list[_Parts]] = {}
        keep = functools.lru_cache(max(16, _CACHE_BYTES // walk.steps[0].nbytes))
        # Apart, so that the many pieces of one word don't push out the words before it.
        self._of_word, self._of_piece = keep(self._multiply_out), keep(self._multiply_out)

    def matrix(self, piece: Piece) -> Array:
        return np.asarray(sum(self._parts(piece)))

    def _parts(self, piece: Piece) -> _Parts:
        return (self._of_word if isinstance(piece, Word) else self._of_piece)(piece)

    def _multiply_out(self, piece: Piece) -> _Parts:
        if isinstance(piece, Word):
            return self._in_turn(map(self._parts, piece.pieces), self._is_fine)
        if isinstance(piece, Repeat):
            squares = self._squares_of(piece.bits, piece.count.bit_length())
            used = (square for at, square in enumerate(squares) if piece.count >> at & 1)
            return self._in_turn(used, self._is_fine)
        if len(piece) <= (stride := 4 * self._walk.width):
            return self._in_turn(self._steps(piece), self._is_fine)
        cuts = (piece[at : at + stride] for at in range(0, len(piece), stride))
        return self._in_turn(map(self._parts, cuts), self._is_fine)

    def _steps(self, bits: str) -> list[_Parts]:
        return [(self._walk.steps[choice],) for choice in self._walk.choices(bits)]

    def _squares_of(self, bits: str, count: int) -> list[_Parts]:
        if bits not in self._squares:
            self._squares = {bits: [self._in_turn(self._steps(bits), True)]}
        while len(known := self._squares[bits]) < count:
            known.append(self._in_turn([known[-1]] * 2, True))
        return known

    def _in_turn(self, matrices: Iterable[_Parts], is_fine: bool) -> _Parts:
        product = None
        for parts in matrices:
            self._clock.check()
            if len(parts) != 1 + is_fine:
                parts = _on_the_grid(*parts) if is_fine else (parts[0] + parts[1],)
            product = _times(parts, product) if product else parts
        return product or (np.eye(self._walk.size),)


def _on_the_grid(matrix: Array, rest: Array | float = 0.0) -> _Parts:
    coarse = np.round((matrix + rest) * _GRID) / _GRID
    return coarse, matrix - coarse + rest


def _times(left: _Parts, right: _Parts) -> _Parts:
    if len(left) == 1:
        return (left[0] @ right[0],)
    rest = left[0] @ right[1] + left[1] @ (right[0] + right[1])
    return _on_the_grid(left[0] @ right[0], rest)
