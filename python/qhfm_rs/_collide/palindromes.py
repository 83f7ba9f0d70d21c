"""Finds the short palindrome p that brings x p x nearest to its reverse.

once: list the matrices of all inner palindromes q
for each outer half h: find the quadratic form that gives the gap for p = h q (h reversed)
p = the best of all h and q, from one product of the two lists
"""

import numpy as np

from .clock import Clock
from .sectors import Sectors
from .walk import Array, dagger

# By the sectors' size: the symbols on either side of a palindrome's centre.
HALF = {1: 2, 2: 22, 3: 22, 4: 20}

_INNER = 12
_SCORES_AT_A_TIME = 1 << 21


class ShortPalindromes:
    """Of the first two symbols."""

    def __init__(self, sectors: Sectors, clock: Clock) -> None:
        self._sectors, self._clock = sectors, clock
        self._symbols = sectors.walk.symbols[:2]
        # Odd lengths too: in a ring's constant mode, every even palindrome is the identity.
        self._centres = ["", *self._symbols]
        self._inner = min(_INNER, HALF[sectors.size])
        self._outer = HALF[sectors.size] - self._inner
        wraps = on_both_sides(sectors.steps[:2])
        inner = np.stack([sectors.matrix(c).reshape(sectors.count, -1) for c in self._centres], -1)
        for _ in range(self._inner):
            clock.check()
            inner = np.concatenate(list(wraps @ inner), -1)
        # Symmetric matrices span fewer dimensions than they have entries.
        values, vectors = np.linalg.eigh(inner @ dagger(inner))
        self._basis = vectors[..., -(values > 1e-10 * values.max()).sum(1).max() :]
        self._wraps = dagger(self._basis) @ wraps @ self._basis
        inner = (dagger(self._basis) @ inner).astype(np.complex64).swapaxes(1, 2)
        self._table = np.concatenate(
            [_as_reals(v[:, :, None] * v[:, None].conj()) for v in inner], 1
        )

    def best_between(self, first: Array, second: Array) -> str:
        gaps = (on_both_sides(first) - on_both_sides(second)) @ self._basis
        forms = (self._sectors.weights[:, None, None] * dagger(gaps) @ gaps)[None]
        forms /= abs(forms).max() or 1
        for _ in range(self._outer):
            self._clock.check()
            forms = np.stack([dagger(wrap) @ forms @ wrap for wrap in self._wraps], 1)
            forms = forms.reshape(-1, *forms.shape[2:])
        rows = _as_reals(forms.astype(np.complex64)).reshape(len(forms), -1)
        best, stride = (np.inf, 0), _SCORES_AT_A_TIME // len(self._table)
        for at in range(0, len(rows), stride):
            self._clock.check()
            scores = (rows[at : at + stride] @ self._table.T).ravel()
            place = int(scores.argmin())
            best = min(best, (scores[place], at * len(self._table) + place))
        outside, centre = divmod(best[1], len(self._centres))
        half = [self._symbols[int(bit)] for bit in f"{outside:0{self._outer + self._inner}b}"]
        return "".join([*half, self._centres[centre], *reversed(half)])


def on_both_sides(matrices: Array) -> Array:
    """The map P -> M P M, on the entries of P in a row."""
    entries = matrices.shape[-1] ** 2
    maps = np.einsum("...ij,...lk->...ikjl", matrices, matrices)
    return np.asarray(maps.reshape(*matrices.shape[:-2], entries, entries))


def _as_reals(hermitians: Array) -> Array:
    """The dot product of two of these is the trace of the matrices' product."""
    return np.asarray((hermitians.real + hermitians.imag).reshape(*hermitians.shape[:-2], -1))
