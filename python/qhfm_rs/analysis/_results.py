"""What the tests found for one hash."""

from dataclasses import dataclass

from ._sensitivity import Sensitivity
from ._verdict import Statistic


@dataclass(frozen=True)
class LengthResult:
    """The added tests on random messages of one length."""

    length: int
    """In bytes."""
    changed_bits: Statistic
    """The per cent of the digest that a flipped bit changes."""
    zero_blocks: Statistic
    """The per cent of the blocks that are zero."""
    block_sum: Statistic
    """As in HashResult."""

    @property
    def passed(self) -> bool:
        """Whether all three figures are within sampling error."""
        return all(
            figure.within_sampling_error
            for figure in (self.changed_bits, self.zero_blocks, self.block_sum)
        )


@dataclass(frozen=True)
class HashResult:
    """Every test's figures for one hash. The keys of each table are in docs/analysis.md."""

    name: str
    digest_bits: int
    block_bits: int
    sensitivity: Sensitivity
    diffusion: dict[str, Statistic]
    """The paper's Table 2."""
    uniformity: dict[str, Statistic]
    """The paper's Table 3."""
    flips_by_position: list[int]
    """The paper's Figure 2: on how many draws each bit of the digest changed."""
    collisions: dict[str, Statistic]
    """The paper's Table 4. The ideals allow for a short first byte."""
    paper_hit_theory: list[float]
    """The counts of 0, 1, 2, 3, and 4 or more hits that the paper's theory expects."""
    block_sum: Statistic
    """How the sums of the blocks cluster: near 0 for a random function, 1 for a constant sum."""
    block_sum_range: tuple[int, int]
    """The narrowest range that holds (10^l - the sum) mod 2^m for every digest."""
    by_length: list[LengthResult]

    @property
    def passed(self) -> dict[str, bool]:
        """For each test, whether all its figures are within sampling error of the ideal."""
        tests = {
            "sensitivity": [c.changed_bits for c in self.sensitivity.conditions if c.changed_bits],
            "diffusion": list(self.diffusion.values()),
            "uniformity": list(self.uniformity.values()),
            "collisions": list(self.collisions.values()),
            "by_length": [f for row in self.by_length for f in (row.changed_bits, row.zero_blocks)],
            "block_sum": [self.block_sum, *(row.block_sum for row in self.by_length)],
        }
        return {
            test: all(figure.within_sampling_error for figure in figures)
            for test, figures in tests.items()
        }
