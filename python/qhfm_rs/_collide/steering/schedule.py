"""Decides how many sectors to close by runs, and in which groups ladders close the rest.

    length[n] = the least of:
        what runs need for n sectors
        2 * length[n - g] + the length of a ladder for g sectors, for each g

Both costs are measured, but only for sizes that may still win.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

# A round doubles the pair. It also widens the closed sectors' gaps, so earlier ones must aim lower.
_A_ROUND = 2.1
# One more sector makes a ladder at least so many times longer.
_A_SECTOR = 5


class Schedule(NamedTuple):
    # An estimate, in bits. It is infinite if nothing closes the sectors.
    length: float
    by_runs: int
    groups: tuple[int, ...] = ()

    def then(self, size: int, bits: float) -> "Schedule":
        return Schedule(_A_ROUND * self.length + bits, self.by_runs, (*self.groups, size))


def best_schedule(
    sectors: int,
    fewest: int,
    by_runs: Callable[[int], float],
    by_ladder: Callable[[int], float],
    most: float,
) -> Schedule:
    """The functions give the bits that so many sectors cost, or infinity.

    fewest: the sectors that only runs can close.
    most: it measures no ladder that is sure to be longer than so many bits.
    """
    best, ladders = {fewest: Schedule(by_runs(fewest), fewest)}, dict[int, float]()
    for count in range(fewest + 1, sectors + 1):
        options = [best[count - size].then(size, bits) for size, bits in ladders.items()]
        if not best[count - 1].groups and best[count - 1].length < math.inf:
            options.append(Schedule(by_runs(count), count))
        size, least = len(ladders) + 1, _A_SECTOR * max(ladders.values(), default=0)
        if not options or (least < most and best[count - size].then(size, least) < min(options)):
            ladders[size] = by_ladder(size)
            options.append(best[count - size].then(size, ladders[size]))
        best[count] = min(options)
    return best[sectors]
