"""The search for two messages with one digest."""

from dataclasses import replace
from numbers import Real

import numpy as np

from .._io.progress import Progress
from .._subjects.subject import HashSpec, Subject, resolve
from ..schemes._integers import integer
from .clock import Clock
from .race import race, replay
from .recipe import MAX_MESSAGE_BYTES, Recipe
from .result import CollisionSearch
from .search import Search
from .walk import in_whole_symbols

SECONDS, MAX_BYTES = 120, 2 << 30
# A recipe holds it as bits, and must still fit its file.
MAX_PREFIX_BYTES = 1 << 20


def collide(
    hash: HashSpec,
    *,
    seconds: float = SECONDS,
    seed: int = 0,
    max_bytes: int = MAX_BYTES,
    recipe: Recipe | None = None,
    prefix: bytes | bytearray | memoryview = b"",
    progress: bool = False,
) -> CollisionSearch:
    """Looks for two different messages with one digest, and confirms them with the real hash.

    To find none is no evidence that there are none, or that they are hard to find.

    hash: as for analyze. On a plain function, the search can only try simple and random messages.
    seconds: the time allowed. A search that finds nothing may use all of it.
    seed: on one machine, it gives the same pair whenever time allows.
    max_bytes: the longest message allowed.
    recipe: confirm this pair, with no search.
    prefix: both messages start with these bytes, up to 1 MiB. With a recipe, they go before its
        pair, which gets a new suffix.
    progress: show a bar, on a terminal or in a notebook.
    """
    seed, max_bytes = integer("seed", seed), integer("max_bytes", max_bytes)
    _check_limits(seconds, max_bytes, recipe)
    seconds = float(seconds)
    with Progress("collide", "s", enabled=progress) as bar:
        clock = Clock(seconds, bar)
        subject = resolve(hash, None, threads=1)
        prefix = _checked_prefix(prefix, subject, max_bytes - (max(recipe.sizes) if recipe else 1))
        search = Search(subject, clock, seed, max_bytes, prefix)
        # Amplitudes underflow as a matter of course, whatever the caller has asked of NumPy.
        with np.errstate(under="ignore" if subject.walk else None):
            outcome = replay(search, recipe) if recipe else race(search)
    result = CollisionSearch(
        name=subject.name,
        digest_bits=subject.digest_bits,
        is_walk=subject.walk is not None,
        seed=seed,
        seconds=seconds,
        max_bytes=max_bytes,
        elapsed=clock.elapsed,
        attempts=outcome.attempts,
        pairs_compared=search.compared,
        unconfirmed_bytes=outcome.unconfirmed_bytes,
        seconds_needed=outcome.seconds_needed,
        **(vars(outcome.found) if outcome.found else {}),
    )
    if result.by_chance and not recipe:
        explanation = (
            f"A digest of {result.digest_bits} bits is so short that any hash gives a pair in so "
            "many tries. Make it longer, and search again to learn about the design."
        )
        return replace(result, explanation=explanation)
    return result


def _checked_prefix(prefix: object, subject: Subject, room: int) -> bytes:
    if not isinstance(prefix, bytes | bytearray | memoryview):
        raise TypeError(f"prefix must be bytes, not {type(prefix).__name__}")
    if memoryview(prefix).nbytes > MAX_PREFIX_BYTES:
        raise ValueError(f"the prefix must have {MAX_PREFIX_BYTES >> 20} MiB at most")
    prefix = in_whole_symbols(bytes(prefix), subject.walk)
    if len(prefix) > room:
        raise ValueError(f"the prefix has {len(prefix):,} bytes, and max_bytes leaves it {room:,}")
    if subject.message_bytes and len(prefix) >= subject.message_bytes:
        raise ValueError(
            f"the prefix has {len(prefix):,} bytes, and {subject.name} takes only messages of "
            f"{subject.message_bytes:,}"
        )
    return prefix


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
