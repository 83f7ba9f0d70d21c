"""Runs the stages, until the real hash confirms a pair or none of them has more to try."""

from dataclasses import dataclass, field

from .clock import OutOfTime
from .confirm import SUFFIX_BYTES, Confirmation
from .feeding import seconds_to_hash
from .finish import Finish
from .recipe import Recipe, between, recipe_of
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


@dataclass
class Outcome:
    attempts: list[Attempt] = field(default_factory=list)
    found: Found | None = None
    # Of a pair that there was no time to confirm.
    unconfirmed_bytes: int | None = None
    seconds_needed: float | None = None


def race(search: Search) -> Outcome:
    outcome = Outcome()
    runners = [_Runner(stage, search, outcome) for stage in STAGES]
    while not outcome.found and (waiting := [runner for runner in runners if not runner.status]):
        min(waiting, key=lambda runner: runner.rank).take_a_turn()
    outcome.attempts = [runner.attempt() for runner in runners]
    was_cut_short = any(runner.status == "out of time" for runner in runners)
    if was_cut_short and search.outlook and not (outcome.found or outcome.seconds_needed):
        size, share_done = search.outlook
        searching = search.clock.elapsed / share_done
        outcome.seconds_needed = searching + seconds_to_hash(search.subject, size)
    return outcome


def replay(search: Search, recipe: Recipe) -> Outcome:
    """Confirms a recipe, with no search. After a prefix, a walk's pair needs a new suffix."""
    outcome, search.compared = Outcome(), 1
    if search.prefix:
        recipe = between(search.prefix, recipe, b"")
    search.clock.begin("confirming")
    may_add = bool(search.prefix and search.subject.walk)
    may_add &= max(recipe.sizes) + SUFFIX_BYTES <= search.max_bytes
    why = "The pair comes from a recipe."
    status, reason = _confirm(search, outcome, recipe, "recipe", why, may_add)
    if status == "nothing" and search.prefix:
        reason += " after this prefix. Search with the prefix, and without the recipe"
    outcome.attempts = [Attempt("recipe", "the pair that it was given", status, reason)]
    return outcome


class _Runner:
    def __init__(self, stage: Stage, search: Search, outcome: Outcome) -> None:
        self._stage, self._search, self._outcome = stage, search, outcome
        self._leads, self._rounds, self._reason = stage.leads(search), list[Nearness](), ""
        # None while it can go on.
        self.status: Status | None = None
        self.rank = 0.0

    def attempt(self) -> Attempt:
        status, rounds = self.status or "not needed", tuple(self._rounds)
        return Attempt(self._stage.name, self._stage.summary, status, self._reason, rounds)

    def take_a_turn(self) -> None:
        self._search.clock.begin(self._stage.name)
        try:
            if lead := next(self._leads):
                self._follow(lead)
            else:
                self.rank = float("inf")
        except StopIteration as end:
            self.status, self._reason = "nothing", end.value
        except Skipped as reason:
            self.status, self._reason = "skipped", str(reason)
        except OutOfTime:
            self.status, self._reason = "out of time", ""

    def _follow(self, lead: Lead) -> None:
        search, messages = self._search, lead.pair
        if not lead.is_finished:
            self.rank = messages.size * (messages.size > _HEAD_START_BYTES)
            finish = Finish(search, lead.pair)
            if (nearness := finish.nearness()).size > search.max_bytes:
                self.status = "nothing"
                self._reason = f"its next pair is over the limit of {search.max_bytes:,} bytes"
                return
            self._rounds.append(nearness)
            if not finish.is_worth_hashing():
                return
            messages = finish.messages
        search.clock.begin(f"confirming {messages.size:,} bytes")
        recipe, name = recipe_of(messages), self._stage.name
        ending = _confirm(
            search, self._outcome, recipe, name, lead.explanation, not lead.is_finished
        )
        if ending[0] != "nothing":
            self.status, self._reason = ending


def _confirm(
    search: Search, outcome: Outcome, recipe: Recipe, stage: str, why: str, may_add: bool
) -> tuple[Status, str]:
    """Puts what it learns into the outcome. may_add: whether the pair may get a suffix."""
    confirmation = Confirmation(search, recipe)
    try:
        digest = confirmation.shared_digest()
        if digest is None and may_add:
            digest = confirmation.digest_with_a_suffix()
    except OutOfTime:
        outcome.unconfirmed_bytes = max(recipe.sizes)
        outcome.seconds_needed = search.clock.elapsed + confirmation.seconds_to_go()
        return "out of time", f"it was confirming a pair of {max(recipe.sizes):,} bytes"
    if digest is None:
        return "nothing", "this hash gives its messages two digests"
    search.clock.begin("trying other text")
    contexts = confirmation.contexts()
    outcome.found = Found(stage, why, confirmation.recipe, digest, confirmation.sha256, contexts)
    return "found", ""
