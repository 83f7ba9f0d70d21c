"""The outcome of a search for a collision, in each of its forms."""

import math
import textwrap
from dataclasses import asdict, dataclass, field, fields
from typing import Any, Literal

from .._io.text import printable
from .recipe import Recipe

# From so many pairs that a random function would give, chance explains one.
_CHANCE = 1e-3
_PLACES = {"after": "after it", "before": "before it", "around": "on both sides"}

Status = Literal["found", "nothing", "skipped", "out of time", "not needed"]


@dataclass(frozen=True)
class Nearness:
    """How near two messages came to colliding.

    gap: the largest difference between their probabilities at any node.
    size: the bytes in the longer message.
    """

    gap: float
    size: int


@dataclass(frozen=True)
class Attempt:
    """What one stage of the search for a collision did."""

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
    """How many texts were added to a colliding pair, and with how many it still collided."""

    collided: int
    tried: int


@dataclass(frozen=True, repr=False, kw_only=True)
class CollisionSearch:
    """What collide found. It is true if the real hash gave two messages one digest."""

    name: str
    digest_bits: int
    # If not, it is a function, which gets the black box alone.
    is_walk: bool
    seed: int
    # The limits that it was given, and the seconds that it took.
    seconds: float
    max_bytes: int
    elapsed: float
    attempts: list[Attempt]
    # The pairs of messages whose digests it compared.
    pairs_compared: int
    # If the time ran out: the size of a pair that it had yet to confirm, and an estimate of the
    # seconds for the whole run.
    unconfirmed_bytes: int | None = None
    seconds_needed: float | None = None
    # The rest is there only if it found a pair.
    stage: str | None = None
    explanation: str | None = None
    digest: bytes | None = None
    # Of each message, in hex.
    sha256: tuple[str, str] | None = None
    # Under "after", "before" and "around".
    contexts: dict[str, Context] = field(default_factory=dict)
    recipe: Recipe | None = None

    @property
    def found(self) -> bool:
        """Whether the real hash gave two different messages one digest."""
        return self.recipe is not None

    @property
    def stopped_by_time(self) -> bool:
        """Whether it found nothing, and had more to try."""
        return not self.found and any(a.status == "out of time" for a in self.attempts)

    @property
    def nearest(self) -> Nearness | None:
        """The pair that came nearest to colliding. None if the hash's matrices are unknown."""
        rounds = (round for attempt in self.attempts for round in attempt.rounds)
        return min(rounds, key=lambda round: round.gap, default=None)

    @property
    def birthday(self) -> float:
        """How many of the pairs that it compared would collide under a random function."""
        return math.ldexp(self.pairs_compared, -self.digest_bits)

    @property
    def by_chance(self) -> bool:
        """Whether the digest is so short that chance explains the pair."""
        return self.found and self.birthday >= _CHANCE

    def __bool__(self) -> bool:
        return self.found

    def __repr__(self) -> str:
        outcome = f"found by {self.stage}" if self.found else self._without_a_pair()
        return f"<CollisionSearch on {self.name!r}: {outcome}>"

    def to_dict(self) -> dict[str, Any]:
        """Plain data, ready for json.dump."""
        derived = "found", "stopped_by_time", "birthday", "by_chance"
        return {
            **{name: getattr(self, name) for name in derived},
            **{field.name: getattr(self, field.name) for field in fields(self)},
            "seconds": self.seconds if math.isfinite(self.seconds) else None,
            "attempts": [{**vars(a), "rounds": list(map(asdict, a.rounds))} for a in self.attempts],
            "nearest": self.nearest and asdict(self.nearest),
            "digest": self.digest and self.digest.hex(),
            "sha256": self.sha256 and list(self.sha256),
            "contexts": {place: asdict(context) for place, context in self.contexts.items()},
            "recipe": self.recipe and self.recipe.to_dict(),
        }

    def to_text(self) -> str:
        """A few lines for a terminal."""
        outcome = f"collision found by {self.stage}" if self.found else self._without_a_pair()
        rows = self._pair_rows() if self.found else self._rows_without_a_pair()
        lines = [printable(f"{self.name}: {outcome}")]
        for label, text in rows:
            first, others = f"  {label:12}", " " * 14
            lines += textwrap.wrap(
                printable(text), 100, initial_indent=first, subsequent_indent=others,
                break_on_hyphens=False, break_long_words=False,
            )  # fmt: skip
        return "\n".join(lines) + "\n"

    def _without_a_pair(self) -> str:
        if self.unconfirmed_bytes:
            return "out of time, with a pair not confirmed"
        return "no collision found"

    def _pair_rows(self) -> list[tuple[str, str]]:
        assert self.recipe and self.digest is not None, "it has found a pair"
        tries = (
            f"{words}, {c.collided} of {c.tried} still collide"
            if c.tried
            else f"{words}, not tried"
            for words, c in zip(
                _PLACES.values(), map(self.contexts.__getitem__, _PLACES), strict=True
            )
        )
        skipped = [_row(a) for a in self.attempts if a.status == "skipped" and self.is_walk]
        return [
            ("digest", self.digest.hex()),
            ("messages", "{:,} and {:,} bytes".format(*self.recipe.sizes)),
            ("why", self.explanation or ""),
            ("other text", "; ".join(tries)),
            ("chance", self._chance()),
            *skipped,
            *self._function_rows(),
        ]

    def _rows_without_a_pair(self) -> list[tuple[str, str]]:
        rows = [_row(a) for a in self.attempts if a.status != "skipped" or self.is_walk]
        rows += self._function_rows()
        if near := self.nearest:
            gap = f"probabilities that differ by up to {near.gap:.1e}, with {near.size:,} bytes"
            rows.append(("nearest", gap))
        elif self.attempts[0].stage != "recipe":
            rows.append(("nearest", "not measured, as no stage got to a pair of words"))
        if self.stopped_by_time:
            advice = "Allow more."
            if self.seconds_needed:
                needed = self.seconds_needed
                advice = f"It needs about {math.ceil(needed):,} s: allow {ample(needed)}."
            rows.append(("time", f"Time alone stopped it, after {self.seconds:g} s. {advice}"))
        return [*rows, ("note", "This says nothing of attacks that were not tried.")]

    def _function_rows(self) -> list[tuple[str, str]]:
        text = "This hash is a function, and no walk's matrices, so it gets the black box alone."
        return [("function", text)] * (not self.is_walk and self.attempts[0].stage != "recipe")

    def _chance(self) -> str:
        power = math.log2(max(self.pairs_compared, 1)) - self.digest_bits
        figure = f"{self.birthday:.2g}" if self.by_chance else f"2^{power:.0f}"
        return (
            f"{'explains' if self.by_chance else 'does not explain'} it: a random function of "
            f"{self.digest_bits} bits gives {figure} collisions in as many tries, and one in about "
            f"2^{self.digest_bits / 2:g} messages"
        )


def ample(seconds: float) -> int:
    """To allow for work that is estimated at so many, as a round number."""
    return math.ceil(float(f"{2 * seconds + 5:.2g}"))


def _row(attempt: Attempt) -> tuple[str, str]:
    if attempt.status == "skipped":
        return attempt.stage, f"skipped: {attempt.reason}"
    ending = [attempt.status] * (attempt.status == "out of time") + [attempt.reason]
    return attempt.stage, ": ".join(filter(None, [attempt.summary, *ending]))
