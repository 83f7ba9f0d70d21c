"""All that the search sees of a hash: its matrices, start, nodes and cut."""

import itertools
import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import Params, _native
from .._variant import VARIANT
from ..schemes import Scheme, Steps
from ..schemes._qhfm import as_scheme
from ..schemes._scheme import count_steps
from .clock import Clock
from .words import Word

Array = NDArray[Any]

# The matrices are dense here, and no single product may hold up the clock.
MAX_AMPLITUDES, MAX_ENTRIES = 512, 1 << 22

_QHFM_AMPLITUDES_A_NODE = 8
# The last digits by which the nodes may differ in all, before a suffix.
_SLACK = 15
_PREFIX_STEPS_AT_A_TIME = 1024


class Skipped(Exception):
    """Says why a stage does not apply to this hash."""


class DenseWalk:
    """A symbol is the bits that pick one step. The start is the state after the prefix."""

    def __init__(self, hash: Params | Scheme, prefix: bytes, clock: Clock) -> None:
        scheme = as_scheme(hash)
        self.steps: Array = np.array([step.toarray() for step in scheme.steps])
        self.start: Array = scheme.start if scheme.start.imag.any() else scheme.start.real
        self.size, self.width = len(self.start), len(self.steps).bit_length() - 1
        self.symbols = [f"{number:0{self.width}b}" for number in range(len(self.steps))]
        self._sums_by_node = np.eye(scheme.nodes)[scheme.node_of]
        self.scale, self._offset = 10.0**scheme.digits, (scheme.rounding == "nearest") / 2
        self.prefix = Word.of_bytes(prefix)
        if hash == VARIANT:
            prefix = _native.QHFMX_PREFIX + prefix
        bits = np.unpackbits(np.frombuffer(prefix, np.uint8)).reshape(-1, self.width)
        choices, kernel = bits @ (1 << np.arange(self.width)[::-1]), Steps(scheme.steps)
        for at in range(0, len(choices), _PREFIX_STEPS_AT_A_TIME):
            clock.check()
            self.start = kernel.apply(choices[at : at + _PREFIX_STEPS_AT_A_TIME], self.start)

    @property
    def nodes(self) -> int:
        return len(self._sums_by_node.T)

    @property
    def goal(self) -> float:
        """A gap between two states at which a suffix can give them one digest.

        A gap g moves each of n probabilities by about 2 g / sqrt(n * size).
        """
        return float(_SLACK / (2 * self.scale) * (self.size / self.nodes) ** 0.5)

    def random(self, count: int, rng: np.random.Generator) -> str:
        """So many symbols."""
        return "".join(self.symbols[at] for at in rng.integers(len(self.symbols), size=count))

    def choices(self, bits: str) -> list[int]:
        return [int(bits[at : at + self.width], 2) for at in range(0, len(bits), self.width)]

    def advanced(self, states: Array, bits: str) -> Array:
        """The amplitudes lie along the last axis."""
        for choice in self.choices(bits):
            states = states @ self.steps[choice].T
        return states

    def branched(self, states: Array, count: int) -> Array:
        """The states after each of all_words(count), along a new axis before the amplitudes."""
        shape = states.shape[:-1]
        for _ in range(count):
            rows = states.reshape(-1, self.size)
            states = np.stack([rows @ step.T for step in self.steps], 1)
        return states.reshape(*shape, -1, self.size)

    def all_words(self, count: int) -> list[str]:
        return list(map("".join, itertools.product(self.symbols, repeat=count)))

    def units(self, states: Array) -> Array:
        """The nodes' probabilities, scaled so that the digest is cut from their floors."""
        squares = states.real**2 + states.imag**2 if np.iscomplexobj(states) else states**2
        return np.asarray(squares @ self._sums_by_node * self.scale + self._offset)


def in_whole_symbols(prefix: bytes, hash: Params | Scheme | None) -> bytes:
    """With the zeros that let the next byte begin a symbol."""
    width = count_steps(hash).bit_length() - 1 if isinstance(hash, Scheme) else 1
    return prefix + bytes(-len(prefix) % (width // math.gcd(width, 8)))


def check_size(hash: Params | Scheme) -> None:
    if isinstance(hash, Scheme):
        size, steps = len(hash.start), count_steps(hash)
    else:
        size, steps = _QHFM_AMPLITUDES_A_NODE * hash.nodes, 2
    if size > MAX_AMPLITUDES:
        raise Skipped(f"the walk has {size:,} amplitudes, and the limit is {MAX_AMPLITUDES}")
    if steps * size**2 > MAX_ENTRIES:
        raise Skipped(
            f"the steps have {steps * size**2:,} entries, and the limit is {MAX_ENTRIES:,}"
        )


def dagger(matrices: Array) -> Array:
    return matrices.conj().swapaxes(-1, -2)


def inverse_of(unitaries: Array) -> Array:
    """With the adjoint alone in its place, a drift from unitarity would grow with each use."""
    adjoints = dagger(unitaries)
    return np.asarray(2 * adjoints - adjoints @ unitaries @ adjoints)


def nearest_unitary(matrices: Array) -> Array:
    """Of matrices that have drifted by their rounding."""
    return np.asarray(1.5 * matrices - 0.5 * matrices @ dagger(matrices) @ matrices)


def squared_norms(matrices: Array) -> Array:
    return np.asarray((matrices.real**2 + matrices.imag**2).sum((-2, -1)))
