"""Checks the arguments before any long work starts."""

from typing import get_args

from .. import hash_many
from ..authors import Program

MAX_DRAWS = 1_000_000


def check(*, seed: object, authors: object, draws: object = 2, threads: int | None = None) -> None:
    for name, value in [("seed", seed), ("draws", draws)]:
        if not isinstance(value, int) or isinstance(value, bool):
            raise TypeError(f"{name} must be an int, not {type(value).__name__}")
    if draws not in range(2, MAX_DRAWS + 1):
        raise ValueError(f"draws must be from 2 to {MAX_DRAWS}, not {draws}")
    if authors not in (None, *get_args(Program)):
        raise ValueError(f"authors must be None, 'sensitivity' or 'statistics', not {authors!r}")
    hash_many([], threads=threads)
