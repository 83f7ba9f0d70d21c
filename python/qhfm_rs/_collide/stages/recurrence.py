"""A run that does next to nothing, before a symbol or after it.

With f independent frequencies, some count below T comes within about T^(-1/f) of the identity.

    u = the short word whose matrix has the fewest frequencies        returns.py
    for T = 1, 2, 4, ...:
        t = the count from T to 2 T that brings W(u)^t nearest to the identity
        try (u^t s, s u^t), for a symbol s
"""

from ..search import Search
from .interface import Lead, Leads, Stage

_OCTAVES = 25
# From this octave on, a run that is still so far from the identity will never be near enough.
_VERDICT_OCTAVE, _HOPELESS = 14, 0.01


def _leads(search: Search) -> Leads:
    base, nearest = search.base, float("inf")
    for octave in range(_OCTAVES):
        (count,), (distance,) = base.nearest_returns(octave, 1, search.clock)
        if distance < nearest:
            nearest = distance
            yield Lead(base.swapped(int(count)).pair, _explain(base.bits, count))
        if octave >= _VERDICT_OCTAVE and nearest > _HOPELESS:
            return "every short word has too many frequencies"
    return f"no run of fewer than 2^{_OCTAVES} copies is near enough"


def _explain(bits: str, count: int) -> str:
    return (
        f"The matrix of the bits {bits} has so few independent frequencies that {count:,} copies "
        "of them do next to nothing, and can change places with a symbol. Give every step and "
        "short word many unrelated eigenvalues."
    )


STAGE = Stage("recurrence", "runs of a short word that nearly return", _leads)
