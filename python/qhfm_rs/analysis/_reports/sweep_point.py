"""One point of a sweep."""

from dataclasses import dataclass

from .hash_result import HashResult

Value = int | float | str | tuple[int | float, ...] | None


@dataclass(frozen=True)
class SweepPoint:
    """One set of the parameters' values, and what the tests found there."""

    values: dict[str, Value]
    result: HashResult | None
    not_allowed: str | None
    """Why there is no result."""
