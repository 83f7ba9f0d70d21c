"""Splits a walk into the small walks that never mix: its irreducible sectors.

On a ring these are the Fourier modes. Nothing here knows that, so any basis will do.

    H = a random Hermitian sum of words. Each eigenspace lies within the copies of one sector
    join the eigenspaces that a step links
    for each joined set that the start has a share in:
        keep one copy of its sector, unless that is the complex conjugate of an earlier one
"""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from .clock import Clock
from .walk import MAX_ENTRIES, Array, DenseWalk, Skipped, dagger

MAX_SECTOR = 128

_LETTERS = 24
_SAME_EIGENVALUE, _SAME_TRACE = 1e-9, 1e-8
# A link between two spaces counts from this share of the walk's goal on, but rounding gives some.
_WEAKEST_LINK, _LINK_LIMITS = 0.01, (1e-10, 1e-6)
# Of squared amplitudes.
_NO_SHARE = 1e-24


@dataclass(frozen=True)
class Sectors:
    walk: DenseWalk
    # As [symbol, sector, row, column]. Zeros pad them to one size.
    steps: Array
    # As [sector, row]: True, but for the padding.
    is_used: Array
    # Each sector's share of the probability, which no step changes, over its size.
    weights: Array
    # As [part, amplitude, column]: a basis for each sector with all its copies. Zeros pad them.
    parts: Array

    @property
    def count(self) -> int:
        return len(self.weights)

    @property
    def size(self) -> int:
        return int(self.steps.shape[-1])

    def matrix(self, bits: str) -> Array:
        product: Array = self.is_used[:, None] * np.eye(self.size, dtype=complex)
        for choice in self.walk.choices(bits):
            product = self.steps[choice] @ product
        return product

    @property
    def memories(self) -> Array:
        """For each sector, about how many random symbols it takes to mix a state."""
        mixers = (
            np.mean([np.kron(s, s.conj()) for s in steps], 0) for steps in self.steps.swapaxes(0, 1)
        )
        # The largest is 1, for the identity.
        seconds = [np.sort(np.linalg.eigvals(mixer).real)[-2:][0] for mixer in mixers]
        return np.asarray(1 / np.maximum(1 - np.array(seconds), 1e-9))

    def only(self, which: Array) -> "Sectors":
        steps, is_used, weights = self.steps[:, which], self.is_used[which], self.weights[which]
        return replace(self, steps=steps, is_used=is_used, weights=weights)


@dataclass
class _Sector:
    steps: Array
    weight: float
    traces: Array


def split(walk: DenseWalk, rng: np.random.Generator, clock: Clock) -> Sectors:
    letters = rng.permutation(np.arange(max(_LETTERS, 2 * len(walk.steps))) % len(walk.steps))
    values, vectors = np.linalg.eigh(_random_hermitian(walk, letters, rng, clock))
    firsts = np.flatnonzero(np.diff(values, prepend=-np.inf) > _SAME_EIGENVALUE)
    spaces = np.split(np.arange(walk.size), firsts[1:])
    steps = np.empty(walk.steps.shape, complex)
    for step, given in zip(steps, walk.steps, strict=True):
        clock.check()
        step[:] = dagger(vectors) @ given @ vectors
    links = np.add.reduceat(np.add.reduceat((abs(steps) ** 2).sum(0), firsts, 0), firsts, 1)
    shares = np.add.reduceat(abs(dagger(vectors) @ walk.start) ** 2, firsts)

    found, parts = list[_Sector](), list[Array]()
    weakest = np.clip(_WEAKEST_LINK * walk.goal, *_LINK_LIMITS)
    for members in _connected(links + links.T > weakest**2):
        clock.check()
        if (weight := shares[members].sum() / len(members)) < _NO_SHARE:
            continue
        check_sector(len(members), MAX_SECTOR)
        parts.append(vectors[:, np.concatenate([spaces[member] for member in members])])
        sector = _one_copy(steps, [spaces[member] for member in members])
        traces = np.einsum("kii->k", list(itertools.accumulate(sector[letters], np.matmul)))
        twins = (other for other in found if abs(other.traces - traces.conj()).max() < _SAME_TRACE)
        if twin := next(twins, None):
            twin.weight += weight
        else:
            found.append(_Sector(sector, weight, traces))
    # The stages' two words hold the same symbols, which is all that a 1x1 sector can tell.
    kept = [sector for sector in found if sector.steps.shape[-1] > 1] or found
    return _padded(walk, kept, _stacked(parts))


def check_sector(size: int, largest: int) -> None:
    if size > largest:
        raise Skipped(f"the walk has a sector of {size} rows, and the limit is {largest}")


def _random_hermitian(
    walk: DenseWalk, letters: Array, rng: np.random.Generator, clock: Clock
) -> Array:
    word, total = np.eye(walk.size), np.zeros((walk.size, walk.size), complex)
    for letter in letters:
        clock.check()
        word = walk.steps[letter] @ word
        total += complex(*rng.normal(size=2)) * word
    return np.asarray(total + dagger(total))


def _connected(is_linked: Array) -> Iterator[Array]:
    is_free = np.ones(len(is_linked), bool)
    while is_free.any():
        members = newest = np.arange(len(is_free)) == is_free.argmax()
        while (newest := is_linked[newest].any(0) & ~members).any():
            members = members | newest
        is_free &= ~members
        yield np.flatnonzero(members)


def _one_copy(steps: Array, spaces: list[Array]) -> Array:
    """Grows a basis from one vector, always into the eigenspace that is reached most strongly."""
    places = np.concatenate(spaces)
    steps = steps[:, places[:, None], places]
    masks = np.array([np.isin(places, space) for space in spaces[1:]]).reshape(-1, len(places))
    vectors = [np.eye(len(places), dtype=complex)[0]]
    # For each eigenspace that is left, the longest part that an image has had in it.
    parts = np.zeros(masks.shape, complex)
    while len(masks):
        images = steps @ vectors[-1]
        reach, before = abs(images) ** 2 @ masks.T, np.linalg.norm(parts, axis=1) ** 2
        parts = np.where((reach.max(0) > before)[:, None], images[reach.argmax(0)] * masks, parts)
        norms = np.linalg.norm(parts, axis=1)
        vectors.append(parts[norms.argmax()] / max(norms.max(), _NO_SHARE))
        masks, parts = (np.delete(rows, norms.argmax(), 0) for rows in (masks, parts))
    # The nearest unitary, as a drift would grow with every step of a long word.
    left, _, right = np.linalg.svd(np.conj(vectors) @ steps @ np.transpose(vectors))
    return np.asarray(left @ right)


def _stacked(parts: list[Array]) -> Array:
    size, widest = len(parts[0]), max(part.shape[1] for part in parts)
    if len(parts) * widest**2 > size**2:  # The padding would cost more than the split saves.
        return np.concatenate(parts, 1)[None]
    return np.array([np.pad(part, [(0, 0), (0, widest - part.shape[1])]) for part in parts])


def _padded(walk: DenseWalk, sectors: list[_Sector], parts: Array) -> Sectors:
    sizes = np.array([sector.steps.shape[-1] for sector in sectors])
    shape = len(walk.steps), len(sectors), sizes.max(), sizes.max()
    if (entries := int(np.prod(shape))) > MAX_ENTRIES:
        raise Skipped(f"the sectors need {entries:,} entries, and the limit is {MAX_ENTRIES:,}")
    steps = np.zeros(shape, complex)
    for at, (sector, size) in enumerate(zip(sectors, sizes, strict=True)):
        steps[:, at, :size, :size] = sector.steps
    is_used = np.arange(sizes.max()) < sizes[:, None]
    return Sectors(walk, steps, is_used, np.array([sector.weight for sector in sectors]), parts)
