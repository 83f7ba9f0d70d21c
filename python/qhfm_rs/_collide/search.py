"""What the stages share, each part worked out when it is first needed."""

import random
from functools import cached_property

import numpy as np

from .._subjects.subject import Subject
from .blocks import Blocks, check_block, split
from .clock import Clock
from .products import Products
from .returns import Base, best_base
from .walk import DenseWalk, Skipped, check_size


class Search:
    def __init__(self, subject: Subject, clock: Clock, seed: int, max_bytes: int) -> None:
        self.subject, self.clock, self.max_bytes, self.seed = subject, clock, max_bytes, seed
        # The pairs of messages whose digests it has compared or foretold, for the birthday figure.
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
        return DenseWalk(self.subject.walk)

    @cached_property
    def products(self) -> Products:
        return Products(self.walk, self.clock)

    @cached_property
    def fine_products(self) -> Products:
        return Products(self.walk, self.clock, is_fine=True)

    @cached_property
    def base(self) -> Base:
        return best_base(self.blocks(), self.clock)

    def blocks(self, largest: int | None = None) -> Blocks:
        if isinstance(blocks := self._blocks_or_why_not, Skipped):
            raise blocks
        check_block(blocks.size, largest or blocks.size)
        return blocks

    @cached_property
    def _blocks_or_why_not(self) -> Blocks | Skipped:
        try:
            return split(self.walk, self.rng("blocks"), self.clock)
        except Skipped as reason:
            return reason
