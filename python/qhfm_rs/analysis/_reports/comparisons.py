"""Which of the differences that the paper ranks schemes by exceed sampling error."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from .._battery import collisions, diffusion, uniformity, zhou_lu
from .._battery.cells import Cell, Heading, Number, Row, Table, Verdict, Words, prose, words
from .._battery.draws.pairs import Overlap
from .._battery.verdict import STANDARD_ERRORS, Estimate, Statistic
from .hash_result import HashResult
from .sensitivity import label_of

_RANKED = {"i_dc": "$I_DC$", "q": "$|Q-50|$", "delta_q": "$ΔQ$", "kl_corrected": "$KL$"}

_Figures = Mapping[str, Statistic]


@dataclass(frozen=True)
class Comparison:
    first: str
    second: str
    is_published: bool
    # By figure, where both have it. Below 0, the first has the smaller, which the paper prefers.
    z: dict[str, float]
    beyond_sampling_error: list[str]
    # A measured hash against a published row.
    is_mixed: bool = False


def compare(results: Sequence[HashResult]) -> list[Comparison]:
    """The paper's pairs, its two extremes in ΔQ, the first hash with each of the rest, and each
    that has no published row with those nearest in length."""
    by_delta_q = sorted(zhou_lu.INSTANCES, key=lambda name: zhou_lu.FIGURES[name]["delta_q"])
    pairs = [*zhou_lu.PEERS, (by_delta_q[0], by_delta_q[-1])]
    measured = [
        (label_of(r.sensitivity), r.diffusion | r.uniformity | r.collisions) for r in results
    ]
    first, *others = measured
    return [
        *(_compare((a, _judged(a)), (b, _judged(b)), is_published=True) for a, b in pairs),
        *(_compare(first, other, is_published=False) for other in others),
        *(
            replace(_compare(theirs, (name, _judged(name)), is_published=False), is_mixed=True)
            for theirs, result in zip(measured, results, strict=True)
            if not (result.sensitivity.params and result.name in zhou_lu.INSTANCES)
            for name in _nearest_in_length(result.digest_bits)
        ),
    ]


def _nearest_in_length(bits: int) -> list[str]:
    gaps = {name: abs(zhou_lu.bits_of(name) - bits) for name in zhou_lu.FIGURES}
    return [name for name, gap in gaps.items() if gap == min(gaps.values())]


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
        zhou_lu.FIGURES[name],
        zhou_lu.bits_of(name),
        zhou_lu.draws_of(name),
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
    counts = np.array([zhou_lu.FIGURES[name][key] for key in zhou_lu.HIT_KEYS], float)
    return np.asarray(counts / counts.sum())


def table(results: Sequence[HashResult]) -> Table:
    groups: dict[str, list[Row]] = {}
    for pair in (pair for pair in compare(results) if pair.z):
        scores = (
            Number(pair.z.get(key), ".1f", key in pair.beyond_sampling_error) for key in _RANKED
        )
        beyond = ", ".join(_RANKED[key] for key in pair.beyond_sampling_error) or "none"
        kind = "published" if pair.is_published else "mixed" if pair.is_mixed else "measured"
        row: list[Cell] = [*words(pair.first, pair.second, kind), *scores, prose(beyond)]
        groups.setdefault(kind, []).append(row)
    header: list[Heading] = [
        *words("first", "second", "figures"),
        *map(prose, _RANKED.values()),
        Words("beyond error"),
    ]
    note = prose(
        "Each number is a difference in standard errors, after allowing for each digest's length "
        "and number of draws. Below 0, the first scheme has the smaller value, which Zhou and Lu "
        f"prefer. Within {STANDARD_ERRORS} of 0, the order is chance. The statistics are theirs "
        "for diffusion, uniformity and collisions, with $KL$ from their theory corrected for a "
        "short first byte. The earlier schemes publish no $ΔQ$, so the last published row sets "
        "QHFM's smallest against its largest."
    )
    if "mixed" in groups:
        note += " A mixed row sets a measured hash against a published row nearest in length."
    title = "Which differences exceed sampling error"
    marks = f"a difference of more than {STANDARD_ERRORS} standard errors"
    return Table("differences", title, header, list(groups.values()), note, marks=marks)


def recomputed_divergences() -> dict[str, dict[str, float]]:
    """For each earlier scheme, from its published counts of hits."""
    found = {}
    for name in zhou_lu.EARLIER_SCHEMES:
        shares, bits = _hit_shares(name), zhou_lu.bits_of(name)
        paper, corrected = collisions.log_theories(bits)
        found[name] = {
            "printed": zhou_lu.FIGURES[name]["kl_paper"],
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
        "published-kl",
        "The earlier schemes' KL, from their published hits",
        words("scheme", "printed", "4+ as 4", "4+ pooled", "corrected", "as printed"),
        [rows],
        prose(
            "$KL$ is the divergence, in bits, of the counts of equal bytes (hits) from theory, as "
            "Zhou and Lu print it and as worked out from the counts that they print. Taking 4+ "
            f"hits for exactly 4, it differs from the printed value for {plain}. With 4+ as one "
            f"class, it differs for {pooled}. With the theory corrected for a short first byte, it "
            f"differs for {corrected}."
        ),
    )
