"""(a, b) -> (a w b, b w a), where w undoes a in a few of the sectors in which they differ.

That multiplies a sector's gap by about the distance of W(a w) from the identity: by very little in
the steered sectors, and by about 1.4 in the others. It also doubles the length.

    measure what runs and ladders cost, and choose the groups        steering/schedule.py
    (a, b) = a pair that is closed in the first few sectors           steering/rounds.py
    for each group of further sectors, the small groups first:
        levers = near pairs for this group alone, of all sizes       steering/rounds.py
        w = a ladder of those levers, which undoes a to 1e-7         steering/ladder.py
        (a, b) = (a w b, b w a)
    where a ladder fails, or the gap is still too large, go on by runs
"""

import math
from collections.abc import Iterator

import numpy as np

from ..near_pair import NearPair
from ..products import Products
from ..returns import Base
from ..search import Outlook, Search
from ..steering.ladder import STEEPNESS, Ladder, Stuck, fine_inverse
from ..steering.rounds import Rounds
from ..steering.schedule import Schedule, best_schedule
from ..walk import Array
from ..words import Pair, Word
from .interface import Lead, Leads, Stage

_LARGEST_SECTOR = 12
# A sector that takes more symbols to mix is closed by runs.
_SLOW = 100
# Of a sector's gap, in a round that does not steer it.
_GROWTH = 2**0.5
# Below the walk's goal, so that the pair serves after any prefix.
_AIM = 0.8
# The finest levers' gap, as a share of their ladder's goal.
_FINEST = 0.3
# The series of rounds that make a group's levers or the first pair, and the tries in each round.
_SERIES, _TRIES = 4, 3
# The schedule is measured with fewer, which give words so much longer.
_TRIAL_SERIES, _TRIAL_TRIES, _HASTE = 2, 2, 1.4
# The work of measuring, where that of a group is the square of its size.
_WORK_TO_MEASURE = 6


def _leads(search: Search) -> Leads:
    search.sectors(largest=_LARGEST_SECTOR)
    steering = _Steering(search)
    schedule = steering.schedule()
    size = schedule.length / _HASTE / 8
    if 2 * search.max_bytes < size < math.inf:
        about = float(f"{size:.2g}")
        return f"its pair needs about {about:,.0f} bytes, and the limit is {search.max_bytes:,}"
    for pair in steering.pairs(schedule):
        yield Lead(pair, _explain(search.base))
    return "the gap stopped falling"


class _Steering:
    def __init__(self, search: Search) -> None:
        self._search, self._clock, self._rng = search, search.clock, search.rng("steering")
        self._base, self._period = search.base, search.base.period
        self._products = Products(search.walk, self._base.sectors.steps, search.clock)
        # Where runs return exactly, none is a small rotation. The first pair's run closes those.
        gaps = self._base.swapped(self._period).squared_gaps
        is_open = gaps >= min(1e-6 * search.walk.goal**2, gaps.max())
        # Sectors of one kind are cheaper together, so they stay side by side.
        order = self._rng.permutation(len(gaps))[self._base.kinds].argsort(kind="stable")
        # A ladder needs random bits to give its levers all directions, so slow sectors go first.
        is_slow = self._base.sectors.memories > _SLOW
        self._open = np.concatenate(
            [order[(is_open & kind)[order]] for kind in (is_slow, ~is_slow)]
        )
        self._slow = int((is_open & is_slow).sum())
        # For each sector.
        self._goal = _AIM * search.walk.goal / len(self._open) ** 0.5

    def schedule(self) -> Schedule:
        def by_runs(count: int) -> float:
            pair = self._first_pair(self._open[:count], self._goal, _TRIAL_SERIES, _TRIAL_TRIES)
            return pair.length if pair else math.inf

        def by_ladder(size: int) -> float:
            base = self._base.only(self._open[-size:])
            levers = self._levers(base, self._goal, _TRIAL_SERIES, _TRIAL_TRIES)
            # What a ladder costs hardly depends on the pair that it is for.
            words = [Word(base.sectors.walk.random(64, self._rng)) for _ in range(2)]
            now = self._measured(Pair(*words)).only(self._open[-size:])
            try:
                return Ladder(
                    base, now, levers, self._goal, STEEPNESS[0], self._rng, self._clock
                ).length
            except Stuck:
                return math.inf

        fewest, most_bits = max(self._slow, 1), 8 * self._search.max_bytes
        return best_schedule(len(self._open), fewest, by_runs, by_ladder, most_bits)

    def pairs(self, schedule: Schedule) -> Iterator[Pair]:
        sizes = [schedule.by_runs, *sorted(schedule.groups)]
        ends, work = np.cumsum(sizes), np.cumsum([_WORK_TO_MEASURE, *np.square(sizes)])
        pair = None
        for at, (size, end) in enumerate(zip(sizes, ends, strict=True)):
            if schedule.length < math.inf:
                self._search.outlook = Outlook(schedule.length / _HASTE / 8, work[at] / work[-1])
            goal = self._goal / _GROWTH ** (len(sizes) - 1 - at)
            if closed := self._with_a_group(pair, self._open[end - size : end], goal):
                yield (pair := closed)
                continue
            for now in self._by_runs(pair, self._open[:end], goal):
                yield (pair := now.pair)
                if now.is_within(goal):
                    break
            else:
                return
        self._search.outlook = None
        yield from (now.pair for now in self._by_runs(pair, self._open, self._goal))

    def _with_a_group(self, pair: Pair | None, which: Array, goal: float) -> Pair | None:
        """The next pair, which is closed in these sectors too."""
        if pair is None:
            return self._first_pair(which, goal, _SERIES, _TRIES)
        base, now = self._base.only(which), self._measured(pair).only(which)
        levers = self._levers(base, goal, _SERIES, _TRIES)
        word = fine_inverse(base, now, levers, goal, self._rng, self._clock)
        return None if word is None else pair.around(word)

    def _by_runs(self, pair: Pair | None, which: Array, goal: float) -> Iterator[NearPair]:
        rounds = Rounds(self._base.only(which), goal, self._rng, self._clock)
        now = self._measured(pair).only(which) if pair else rounds.start(self._period)
        return rounds.after(now, _TRIES)

    def _first_pair(self, which: Array, goal: float, series: int, tries: int) -> Pair | None:
        rounds = Rounds(self._base.only(which), goal, self._rng, self._clock)
        closed = filter(None, (rounds.closed(tries, self._period) for _ in range(series)))
        return min((each.pair for each in closed), key=lambda pair: pair.length, default=None)

    def _levers(self, base: Base, goal: float, series: int, tries: int) -> list[NearPair]:
        rounds = Rounds(base, _FINEST * goal, self._rng, self._clock)
        levers = rounds.coarse_levers()
        for _ in range(series):
            rounds.closed(tries, levers=levers)
        return levers

    def _measured(self, pair: Pair) -> NearPair:
        first, second = map(self._products.matrix, (pair.first, pair.second))
        return NearPair(pair, first, second, self._base.sectors)


def _explain(base: Base) -> str:
    return (
        f"The walk splits into sectors of at most {base.sectors.size} rows, and runs of the bits "
        f"{base.bits} nearly return in a few of them at a time. Such runs steer a word to undo "
        "another, sector after sector. More sectors only make the messages longer: make the "
        "sectors larger, as with a coin that depends on the node."
    )


STAGE = Stage("steering", "words that undo each other, sector after sector", _leads)
