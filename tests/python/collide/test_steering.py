"""The ladder, its beam search and its schedule, against plain products and trying everything."""

import itertools
import math

import numpy as np
import pytest
import qhfm_rs as qhfm
from qhfm_rs._collide.clock import Clock
from qhfm_rs._collide.levers import Pull, best_pulls
from qhfm_rs._collide.near_pair import NearPair
from qhfm_rs._collide.recipe import recipe_of
from qhfm_rs._collide.search import Search
from qhfm_rs._collide.steering.ladder import Ladder, fine_inverse
from qhfm_rs._collide.steering.rounds import Rounds
from qhfm_rs._collide.steering.schedule import best_schedule
from qhfm_rs._collide.words import Pair, Word
from qhfm_rs._io.progress import Progress
from qhfm_rs._subjects.subject import resolve
from reference_recipes import bits_of

CLOCK = Clock(1e6, Progress("", "", enabled=False))


def test_the_beam_finds_the_pulls_that_make_a_number():
    """Each lever multiplies by a prime."""
    primes, wanted = [13, 11, 7, 5, 3, 2], 11 * 5 * 3
    pulls = [
        Pull(np.array([[prime]]), np.eye(1), lambda states: abs(states[:, 0, 0] - wanted))
        for prime in primes
    ]
    choices, state = best_pulls(np.eye(1), pulls, CLOCK)
    assert (choices, state.item()) == ([wanted % prime == 0 for prime in primes], wanted)


@pytest.mark.parametrize("sectors", [2, 6, 9, 12])
def test_the_schedule_is_the_cheapest_of_all(sectors):
    def by_runs(count):
        return 300 * 7.0**count

    def by_ladder(size):
        measured.append(size)
        return 2e4 * 9.0**size

    def every_plan(count):
        yield by_runs(count)
        for size in range(1, count):
            yield from (2.1 * bits + 2e4 * 9.0**size for bits in every_plan(count - size))

    measured = []
    schedule = best_schedule(sectors, 1, by_runs, by_ladder, math.inf)
    assert schedule.length == pytest.approx(min(every_plan(sectors)))
    assert schedule.by_runs + sum(schedule.groups) == sectors
    assert measured == list(range(1, len(measured) + 1)) and len(measured) <= sectors // 2


@pytest.mark.host_only
def test_a_ladder_closes_a_sector_in_one_round():
    search = Search(resolve(qhfm.Params(7), None, 1), CLOCK, 0, 1 << 31)
    rng, goal = np.random.default_rng(0), 1e-6
    base = search.base.only(search.base.sectors.is_used.sum(1).argsort()[-1:])
    rounds = Rounds(base, 0.3 * goal, rng, CLOCK)
    levers = rounds.coarse_levers()
    assert all(rounds.closed(3, levers=levers) for _ in range(3))
    words = "0110100111" * 4, "1110010110" * 4
    now = NearPair(Pair(*map(Word, words)), *map(base.sectors.matrix, words), base.sectors)
    # A rotation of 8 axes has 28 dimensions, and 4 of them commute with a given one.
    assert Ladder(base, now, levers, goal, 2.3, rng, CLOCK).dimensions.tolist() == [24]

    pair = now.pair.around(fine_inverse(base, now, levers, goal, rng, CLOCK))
    texts = bits_of(recipe_of(pair.between("", "0" * (-pair.length % 8))).to_dict())
    table = {
        bits: base.sectors.matrix(bits) for bits in map("".join, itertools.product("01", repeat=8))
    }
    matrices = [np.eye(8), np.eye(8)]
    for at, text in enumerate(texts):
        for start in range(0, len(text), 8):
            matrices[at] = table[text[start : start + 8]] @ matrices[at]
    gap = base.sectors.weights[0] ** 0.5 * np.linalg.norm(matrices[0] - matrices[1])
    assert gap < 2 * goal and now.gap > 0.1


@pytest.mark.host_only
def test_a_ladder_reaches_a_sector_in_which_short_levers_are_all_small():
    """In one sector of 37 nodes, runs of 8 zeros nearly return."""
    search = Search(resolve("qhfm-296", None, 1), CLOCK, 0, 1 << 31)
    rng, goal = np.random.default_rng(0), 1e-5
    base = search.base.only(np.array([17, 12, 4]))
    rounds = Rounds(base, 0.3 * goal, rng, CLOCK)
    levers = rounds.coarse_levers()
    assert all(rounds.closed(3, levers=levers) for _ in range(2))
    words = [base.sectors.walk.random(640, rng) for _ in range(2)]
    now = NearPair(Pair(*map(Word, words)), *map(base.sectors.matrix, words), base.sectors)
    assert fine_inverse(base, now, levers, goal, rng, CLOCK)
