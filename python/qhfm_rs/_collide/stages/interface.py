"""What every stage is."""

from collections.abc import Callable, Generator
from dataclasses import dataclass

from ..search import Search
from ..words import Pair


@dataclass(frozen=True)
class Lead:
    """Two words that may leave the walk in nearly the same state."""

    pair: Pair
    # Why they do, for the hash's designer.
    explanation: str
    # Whether they are messages as they stand, and need no prefix or suffix.
    is_finished: bool = False


# Ever longer ones, or None to let all other stages go first. It returns why it has no more.
Leads = Generator[Lead | None, None, str]


@dataclass(frozen=True)
class Stage:
    name: str
    # What it tries.
    summary: str
    # It raises Skipped where it does not apply.
    leads: Callable[[Search], Leads]
