"""Checks the arguments before any long work starts."""

from collections.abc import Iterable
from typing import get_args

from ... import hash_many
from ..._subjects.subject import Subject
from ...authors import Program
from ...schemes._integers import integer
from .._battery import TESTS
from .._battery.draws.pairs import LENGTHS, MAX_DRAWS_A_LENGTH
from .._battery.interface import Test

MAX_DRAWS = 1_000_000
MAX_DIGEST_BYTES = 2 << 30


def checked_draws(draws: int) -> int:
    if not 2 <= (draws := integer("draws", draws)) <= MAX_DRAWS:
        raise ValueError(f"draws must be from 2 to {MAX_DRAWS}, not {draws}")
    return draws


def checked_authors(authors: object) -> Program | None:
    programs: tuple[Program | None, ...] = (None, *get_args(Program))
    if authors not in programs:
        raise ValueError(f"authors must be None, 'sensitivity' or 'statistics', not {authors!r}")
    return programs[programs.index(authors)]


def check_threads(threads: int | None) -> None:
    hash_many([], threads=threads)


def check_size(subject: Subject, draws: int) -> None:
    needed = 2 * (draws + len(LENGTHS) * min(draws, MAX_DRAWS_A_LENGTH)) * subject.digest_size
    if needed > MAX_DIGEST_BYTES:
        raise ValueError(
            f"{draws:,} draws of {subject.name} would hold {needed / (1 << 30):,.1f} GiB of "
            f"digests in memory, and the limit is {MAX_DIGEST_BYTES >> 30} GiB: make fewer draws"
        )


def chosen_tests(names: str | Iterable[str] | None) -> list[Test]:
    """Names may be joined by commas, and written as the tables' headings have them."""
    if names is None:
        return TESTS
    given = [names] if isinstance(names, str) or not isinstance(names, Iterable) else list(names)
    if not all(isinstance(name, str) for name in given):
        raise TypeError("tests must be None, a test's name, or a list of names")
    parts = (part.replace("-", " ").split() for name in given for part in name.lower().split(","))
    wanted, known = {"_".join(part) for part in parts if part}, [test.name for test in TESTS]
    if (unknown := wanted - {*known, "paper"}) or not wanted:
        fault = f"unknown test {min(unknown)!r}" if unknown else "no test is named"
        raise ValueError(f"{fault}: choose from {', '.join(known)}, or paper for the first four")
    return [t for t in TESTS if t.name in wanted or (t.is_the_papers and "paper" in wanted)]
