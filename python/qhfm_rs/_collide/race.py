"""Runs the stages, until the real hash confirms a pair or none of them has more to try."""

from dataclasses import dataclass

from .clock import OutOfTime
from .confirm import Confirmation
from .finish import Finish
from .recipe import Recipe, recipe_of
from .result import Attempt, Context, Nearness, Status
from .search import Search
from .stages import STAGES
from .stages.interface import Lead, Stage
from .walk import Skipped

# A stage keeps its turn up to this length. From there on, the one with the shortest pair goes next.
_HEAD_START_BYTES = 1 << 20


@dataclass(frozen=True)
class Found:
    stage: str
    explanation: str
    recipe: Recipe
    digest: bytes
    sha256: tuple[str, str]
    contexts: dict[str, Context]


def race(search: Search) -> tuple[Found | None, list[Attempt]]:
    runners, found = [_Runner(stage, search) for stage in STAGES], None
    while not found and (waiting := [runner for runner in runners if not runner.status]):
        found = min(waiting, key=lambda runner: runner.rank).take_a_turn()
    return found, [runner.attempt() for runner in runners]


def replay(search: Search, recipe: Recipe) -> tuple[Found | None, list[Attempt]]:
    """Confirms a recipe, with no search."""
    stage, search.compared = "recipe", 1
    search.clock.begin("confirming")
    found, status, reason = _confirm(search, recipe, stage, "The pair comes from a recipe.")
    return found, [Attempt(stage, "the pair that it was given", status, reason)]


class _Runner:
    def __init__(self, stage: Stage, search: Search) -> None:
        self._stage, self._search, self._leads = stage, search, stage.leads(search)
        self._rounds: list[Nearness] = []
        self._reason = ""
        # None while it can go on.
        self.status: Status | None = None
        self.rank = 0.0

    def attempt(self) -> Attempt:
        status, rounds = self.status or "not needed", tuple(self._rounds)
        return Attempt(self._stage.name, self._stage.summary, status, self._reason, rounds)

    def take_a_turn(self) -> Found | None:
        self._search.clock.begin(self._stage.name)
        try:
            if lead := next(self._leads):
                return self._follow(lead)
            self.rank = float("inf")
        except StopIteration as end:
            self.status, self._reason = "nothing", end.value
        except Skipped as reason:
            self.status, self._reason = "skipped", str(reason)
        except OutOfTime:
            self.status, self._reason = "out of time", ""
        return None

    def _follow(self, lead: Lead) -> Found | None:
        search, pair = self._search, lead.pair
        if lead.is_finished:
            messages = pair
        else:
            self.rank = pair.size * (pair.size > _HEAD_START_BYTES)
            finish = Finish(search, pair)
            if (nearness := finish.nearness()).size > search.max_bytes:
                self.status = "nothing"
                self._reason = f"its next pair is over the limit of {search.max_bytes:,} bytes"
                return None
            self._rounds.append(nearness)
            if not (finished := finish.messages()):
                return None
            messages = finished
        search.clock.begin(f"confirming {messages.size:,} bytes")
        found, status, reason = _confirm(
            search, recipe_of(messages), self._stage.name, lead.explanation, not lead.is_finished
        )
        if status != "nothing":
            self.status, self._reason = status, reason
        return found


def _confirm(
    search: Search, recipe: Recipe, stage: str, explanation: str, may_mend: bool = False
) -> tuple[Found | None, Status, str]:
    confirmation = Confirmation(search, recipe)
    try:
        digest = confirmation.shared_digest()
        if digest is None and may_mend:
            digest = confirmation.mended()
    except OutOfTime:
        needed = confirmation.seconds_needed
        reason = f"it was confirming a pair of {max(recipe.sizes):,} bytes"
        return (
            None,
            "out of time",
            reason + (f", which takes about {needed:,.0f} s" if needed else ""),
        )
    if digest is None:
        return None, "nothing", "this hash gives its messages two digests"
    search.clock.begin("trying other text")
    contexts = confirmation.contexts()
    found = Found(stage, explanation, confirmation.recipe, digest, confirmation.sha256, contexts)
    return found, "found", ""
