"""The search for two messages with one digest."""

from dataclasses import replace
from numbers import Real

import numpy as np

from .._io.progress import Progress
from .._subjects.subject import HashSpec, resolve
from ..schemes._integers import integer
from .clock import Clock
from .race import race, replay
from .recipe import MAX_MESSAGE_BYTES, Recipe
from .result import CollisionSearch
from .search import Search

SECONDS, MAX_BYTES = 120, 2 << 30


def collide(
    hash: HashSpec,
    *,
    seconds: float = SECONDS,
    seed: int = 0,
    max_bytes: int = MAX_BYTES,
    recipe: Recipe | None = None,
    progress: bool = False,
) -> CollisionSearch:
    """Looks for two different messages with one digest, and confirms them with the real hash.

    To find none is no evidence that there are none, or that they are hard to find.

    hash: as for analyze. A function that is no Scheme gets only short and plain messages.
    seconds: for the whole run, the confirming too.
    seed: on one machine, it gives the same pair whenever time allows.
    max_bytes: for each message.
    recipe: confirm this pair, with no search.
    progress: show a bar, on a terminal or in a notebook.
    """
    seed, max_bytes = integer("seed", seed), integer("max_bytes", max_bytes)
    _check_limits(seconds, max_bytes, recipe)
    seconds = float(seconds)
    with Progress("collide", "s", enabled=progress) as bar:
        clock = Clock(seconds, bar)
        subject = resolve(hash, None, threads=1)
        search = Search(subject, clock, seed, max_bytes)
        # Amplitudes underflow as a matter of course, whatever the caller has asked of NumPy.
        with np.errstate(under="ignore" if subject.walk else None):
            found, attempts = replay(search, recipe) if recipe else race(search)
    result = CollisionSearch(
        name=subject.name,
        digest_bits=subject.digest_bits,
        is_walk=subject.walk is not None,
        seed=seed,
        seconds=seconds,
        max_bytes=max_bytes,
        elapsed=clock.elapsed,
        attempts=attempts,
        pairs_compared=search.compared,
        **(vars(found) if found else {}),
    )
    if result.by_chance and not recipe:
        explanation = (
            f"A digest of {result.digest_bits} bits is so short that any hash gives a pair in so "
            "many tries. Make it longer, and search again to learn about the design."
        )
        return replace(result, explanation=explanation)
    return result


def _check_limits(seconds: object, max_bytes: int, recipe: object) -> None:
    if not isinstance(seconds, Real) or isinstance(seconds, bool):
        raise TypeError(f"seconds must be a number, not {type(seconds).__name__}")
    if not float(seconds) > 0:
        raise ValueError(f"seconds must be more than 0, not {seconds}")
    if not 1 <= max_bytes <= MAX_MESSAGE_BYTES:
        raise ValueError(f"max_bytes must be from 1 to 2^60, not {max_bytes}")
    if not isinstance(recipe, Recipe | None):
        raise TypeError(f"recipe must be a Recipe or None, not {type(recipe).__name__}")
    if recipe and max(recipe.sizes) > max_bytes:
        raise ValueError(
            f"the recipe has a message of {max(recipe.sizes):,} bytes, and max_bytes is "
            f"{max_bytes:,}"
        )
