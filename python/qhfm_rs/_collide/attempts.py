"""The parts of what a search for a collision found."""

from dataclasses import dataclass
from typing import Literal

Status = Literal["found", "nothing", "skipped", "out of time", "not needed"]


@dataclass(frozen=True)
class Nearness:
    """How near two messages came, by the walk's matrices."""

    # The largest difference between their probabilities at a node.
    gap: float
    # Of the longer, in bytes.
    size: int


@dataclass(frozen=True)
class Attempt:
    """What one stage did."""

    stage: str
    # What it tries.
    summary: str
    status: Status
    # Why it ended so.
    reason: str
    # Each pair that it measured, in order.
    rounds: tuple[Nearness, ...] = ()


@dataclass(frozen=True)
class Context:
    """Of the other texts that were hashed with a pair, how many left it colliding."""

    collided: int
    tried: int
