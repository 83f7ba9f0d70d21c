"""What the stages share, each part worked out when it is first needed."""

import random
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .._subjects.subject import Subject
from .clock import Clock
from .products import Products
from .returns import Base, best_base
from .sectors import Sectors, check_sector, split
from .walk import Array, DenseWalk, Skipped, check_size, dagger
from .words import Word


class Outlook(NamedTuple):
    """Where a stage is heading."""

    # Of the pair, in bytes.
    size: float
    share_done: float


class Search:
    def __init__(
        self, subject: Subject, clock: Clock, seed: int, max_bytes: int, prefix: bytes = b""
    ) -> None:
        self.subject, self.clock, self.max_bytes, self.seed = subject, clock, max_bytes, seed
        self.prefix = prefix
        self.outlook: Outlook | None = None
        # The pairs of messages whose digests it has compared, for the birthday figure.
        self.compared = 0

    def rng(self, purpose: str) -> np.random.Generator:
        """One for each purpose, so that a stage does not depend on how far another came."""
        return np.random.default_rng(random.Random(f"{purpose} {self.seed}").getrandbits(128))

    @cached_property
    def walk(self) -> DenseWalk:
        if self.subject.walk is None:
            raise Skipped("it needs a walk's matrices, and this hash is a function")
        check_size(self.subject.walk)
        self.clock.check()
        return DenseWalk(self.subject.walk, self.prefix, self.clock)

    def matrix(self, word: Word) -> Array:
        """On the states that the walk can reach. The work is done in the sectors, if it has any."""
        parts, products = self._parts_and_products
        moved = parts @ products.matrix(word)
        return np.asarray(np.concatenate(moved, 1) @ dagger(np.concatenate(parts, 1)))

    @cached_property
    def base(self) -> Base:
        return best_base(self.sectors(), self.clock)

    def sectors(self, largest: int | None = None) -> Sectors:
        if isinstance(sectors := self._sectors_or_why_not, Skipped):
            raise sectors
        check_sector(sectors.size, largest or sectors.size)
        return sectors

    @cached_property
    def _parts_and_products(self) -> tuple[Array, Products]:
        walk, sectors = self.walk, self._sectors_or_why_not
        parts = np.eye(walk.size)[None] if isinstance(sectors, Skipped) else sectors.parts
        steps = np.array([dagger(parts) @ step @ parts for step in walk.steps])
        return parts, Products(walk, steps, self.clock)

    @cached_property
    def _sectors_or_why_not(self) -> Sectors | Skipped:
        try:
            # The label is part of the seed, so another would give other pairs.
            return split(self.walk, self.rng("blocks"), self.clock)
        except Skipped as reason:
            return reason
