"""Which of the differences that the paper ranks schemes by exceed sampling error."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from . import _published
from ._battery import collisions, diffusion, uniformity
from ._cells import Cell, Heading, Number, Row, Table, Verdict, Words, words
from ._draws import Overlap
from ._results import HashResult
from ._sensitivity import label_of
from ._verdict import STANDARD_ERRORS, Estimate, Statistic

_RANKED = {"i_dc": "I_DC", "q": "|Q-50|", "delta_q": "ΔQ", "kl_corrected": "KL"}

_Figures = Mapping[str, Statistic]


@dataclass(frozen=True)
class Comparison:
    first: str
    second: str
    is_published: bool
    # By figure, where both have it. Below 0, the first has the smaller, which the paper prefers.
    z: dict[str, float]
    beyond_sampling_error: list[str]


def compare(results: Sequence[HashResult]) -> list[Comparison]:
    """The paper's pairs, its two extremes in ΔQ, and the first hash with each of the rest."""
    by_delta_q = sorted(_published.INSTANCES, key=lambda name: _published.FIGURES[name]["delta_q"])
    pairs = [*_published.PEERS, (by_delta_q[0], by_delta_q[-1])]
    first, *others = [
        (label_of(r.sensitivity), r.diffusion | r.uniformity | r.collisions) for r in results
    ]
    return [
        *(_compare((a, _judged(a)), (b, _judged(b)), is_published=True) for a, b in pairs),
        *(_compare(first, other, is_published=False) for other in others),
    ]


def _compare(
    first: tuple[str, _Figures], second: tuple[str, _Figures], *, is_published: bool
) -> Comparison:
    def score(figures: _Figures, key: str) -> float:
        return abs(figures[key].z) if key == "q" else figures[key].z

    z = {
        key: (score(first[1], key) - score(second[1], key)) / math.sqrt(2)
        for key in _RANKED
        if key in first[1] and key in second[1]
    }
    beyond = [key for key, value in z.items() if abs(value) > STANDARD_ERRORS]
    return Comparison(first[0], second[0], is_published, z, beyond)


def _judged(name: str) -> _Figures:
    """A published row, as if its draws had been made here and none had repeated another."""
    printed, bits, draws = (
        _published.FIGURES[name],
        _published.bits_of(name),
        _published.draws_of(name),
    )
    overlap = Overlap(draws, draws, 0)
    i_dc = diffusion.estimates(bits / 2, 0, bits, overlap)["i_dc"]
    found = {
        "i_dc": Estimate(printed["i_dc"], i_dc.ideal, i_dc.distance),
        **collisions.divergences(_hit_shares(name), bits, overlap),
    }
    for key, estimate in uniformity.estimates(0, 0, bits, overlap).items():
        if key in printed:
            found[key] = Estimate(printed[key], estimate.ideal, estimate.distance)
    return {key: estimate.judge() for key, estimate in found.items()}


def _hit_shares(name: str) -> collisions.Floats:
    counts = np.array([_published.FIGURES[name][key] for key in _published.HIT_KEYS], float)
    return np.asarray(counts / counts.sum())


def table(results: Sequence[HashResult]) -> Table:
    groups: dict[bool, list[Row]] = {}
    for pair in compare(results):
        scores = (
            Number(pair.z.get(key), ".1f", key in pair.beyond_sampling_error) for key in _RANKED
        )
        beyond = ", ".join(_RANKED[key] for key in pair.beyond_sampling_error) or "none"
        kind = "published" if pair.is_published else "measured"
        row: list[Cell] = [*words(pair.first, pair.second, kind), *scores, Words(beyond)]
        groups.setdefault(pair.is_published, []).append(row)
    header: list[Heading] = [
        *words("first", "second", "figures", *_RANKED.values(), "beyond error")
    ]
    note = (
        "Each number is a difference in standard errors, after allowing for each digest's length "
        "and number of draws. Below 0, the first scheme has the smaller figure, which the paper "
        f"prefers. Within {STANDARD_ERRORS} of 0, the order is chance. KL is from the corrected "
        "theory. The earlier schemes publish no ΔQ, so the last published row sets the paper's "
        "smallest against its largest."
    )
    return Table("Which differences exceed sampling error", header, list(groups.values()), note)


def recomputed_divergences() -> dict[str, dict[str, float]]:
    """For each earlier scheme, from its published counts of hits."""
    found = {}
    for name in _published.EARLIER_SCHEMES:
        shares, bits = _hit_shares(name), _published.bits_of(name)
        paper, corrected = collisions.log_theories(bits)
        found[name] = {
            "printed": _published.FIGURES[name]["kl_paper"],
            "kl_paper": collisions.divergence(shares, paper),
            "kl_paper_pooled": collisions.divergence(
                shares, np.log(collisions.grouped(np.exp(paper)))
            ),
            "kl_corrected": collisions.divergence(shares, corrected),
        }
    return found


def divergence_table() -> Table:
    rows: list[Row] = []
    differing: dict[str, list[str]] = {"kl_paper": [], "kl_paper_pooled": [], "kl_corrected": []}
    for name, found in recomputed_divergences().items():
        for key, names in differing.items():
            if abs(found[key] - found["printed"]) > 1e-6:
                names.append(name)
        numbers = (Number(value, ".6f") for value in found.values())
        rows.append([Words(name), *numbers, Verdict(name not in differing["kl_paper"])])
    plain, pooled, corrected = (" and ".join(names) or "none" for names in differing.values())
    return Table(
        "The earlier schemes' KL, from their published hits",
        words("scheme", "printed", "4+ as 4", "4+ pooled", "corrected", "as printed"),
        [rows],
        f"Taking 4+ hits for exactly 4, KL differs from the printed value for {plain}. With 4+ as "
        f"one class, it differs for {pooled}. With the theory corrected for a short first byte, "
        f"it differs for {corrected}.",
    )
