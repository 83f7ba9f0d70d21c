"""The Fourier modes of a ring of any size, as values of its qubits.

A ring of n = 2^a m nodes, with m odd, is a ring of 2^a times a ring of m. The lower a wires hold a
mode of the first, as in Draper's adder. The others hold an odd k from -m to m, as a sign and the
Gray code of u = (|k| - 1) / 2. Both k = m and k = -m stand for the constant mode.

In that code, k is a sum of powers of two, each with the sign (-1)^parity of a run of the top wires.
Each run is one wire longer than the last, and that is what makes a move cheap.
"""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from .._synthesis.gates import Array, Wires


class Term(NamedTuple):
    """A move by one node turns the phase by so much, times (-1)^parity of the wires in the mask."""

    mask: int
    turns: Fraction


class Modes:
    def __init__(self, size: int, wires: Wires) -> None:
        self.size, self.odd = size, size // (size & -size)
        twos = (size // self.odd).bit_length() - 1
        self.even_wires, self.odd_wires = wires[:twos], wires[twos:]
        # With this factor, a move by 2^a turns mode k by k / m.
        self.factor = pow(1 << twos, -1, self.odd)

    def powers(self) -> list[tuple[int, int]]:
        """Each odd wire from the sign down, with the power of two that its run adds to k."""
        top = len(self.odd_wires) - 1
        return [
            (wire, 1 << place if place == top else -1 << place)
            for place, wire in reversed(list(enumerate(self.odd_wires)))
        ]

    def terms(self) -> list[Term]:
        even = [Term(1 << wire, Fraction(-1, 4 << at)) for at, wire in enumerate(self.even_wires)]
        # Where all the even wires are 0, their terms must cancel.
        offset = -sum((term.turns for term in even), Fraction())
        terms, mask = [Term(0, offset), *even] if even else [], 0
        for wire, power in self.powers():
            mask |= 1 << wire
            terms.append(Term(mask, Fraction(power * self.factor % self.odd, self.odd)))
        return terms

    def table(self) -> tuple[Array, Array]:
        """For each value of the wires: its mode, from 0 to n - 1, and its amplitude at node 0."""
        twos = len(self.even_wires)
        lower = np.zeros(1, np.int64)
        for place in range(twos):
            lower = np.append(lower, lower + (self.size >> place + 1))
        magnitudes, half = np.arange((self.odd + 1) // 2), 1 << len(self.odd_wires) >> 1
        upper, shares = np.zeros(max(1, 2 * half), np.int64), np.zeros(max(1, 2 * half))
        for sign, first in ((1, 0), (-1, half)):
            codes = first + (magnitudes ^ magnitudes >> 1)
            upper[codes] = sign * (2 * magnitudes + 1) * self.factor << twos
            shares[codes] += np.where(2 * magnitudes + 1 == self.odd, 0.5, 1) / self.size
        return np.add.outer(upper, lower).ravel() % self.size, np.sqrt(shares).repeat(1 << twos)
