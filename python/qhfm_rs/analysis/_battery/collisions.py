"""Equal bytes in equal places, which the paper calls hits: its section 4.4."""

import math

import numpy as np
from numpy.typing import NDArray

from . import zhou_lu
from .cells import Symbol, Words, prose
from .draws.pairs import Overlap
from .interface import Entry, Test
from .sample import Sample
from .tables import PAPERS_THEORY, Columns, PaperTable
from .verdict import Estimate, Finding, binomial, judge_all, normal

_COLUMNS: Columns = {
    **{
        key: (Words(heading), ".0f")
        for key, heading in zip(zhou_lu.HIT_KEYS, ["0 hits", "1", "2", "3", "4+"], strict=True)
    },
    "kl_paper": (Symbol("KL paper", r"D_\mathrm{KL}"), ".6f"),
    "kl_corrected": (Symbol("KL corr.", r"D_\mathrm{KL}^\mathrm{corr}"), ".6f"),
    "d_byte": (Symbol("mean d", r"\bar{d}"), ".2f"),
    "delta_d_byte": (Symbol("Δd", r"\Delta d"), ".2f"),
}

Floats = NDArray[np.float64]


def log_theories(bits: int) -> tuple[Floats, Floats]:
    """The paper's, which takes the first byte to have 8 bits always, and the corrected one."""
    size, first_byte_bits = _bytes_of(bits)
    return _log_theory(size, 8), _log_theory(size, first_byte_bits)


def _bytes_of(bits: int) -> tuple[int, int]:
    """How many there are, and how many bits the first has."""
    return (bits + 7) // 8, (bits - 1) % 8 + 1


def _log_theory(size: int, first_byte_bits: int) -> Floats:
    """ln P(0 hits) to ln P(size hits).

    Logarithms, since equal digests of a few hundred bytes are too unlikely for a double.
    """
    others = size - 1
    hits = np.arange(size)
    ways = np.array([math.lgamma(size) - math.lgamma(k + 1) - math.lgamma(size - k) for k in hits])
    rest = ways + hits * math.log(1 / 256) + (others - hits) * math.log(255 / 256)
    first = 0.5**first_byte_bits
    missed = np.append(rest + math.log1p(-first), -np.inf)
    matched = np.append(-np.inf, rest + math.log(first))
    return np.asarray(np.logaddexp(missed, matched), np.float64)


def divergence(shares: Floats, log_expected: Floats) -> float:
    """The Kullback-Leibler divergence in bits: the paper's equation 12."""
    seen = np.flatnonzero(shares)
    return max(0.0, float(shares[seen] @ (np.log(shares[seen]) - log_expected[seen])) / math.log(2))


def grouped(by_hits: Floats) -> list[float]:
    """The totals for 0, 1, 2, 3, and 4 or more hits."""
    return [float(part.sum()) for part in np.split(by_hits, [1, 2, 3, 4])]


def _measure(sample: Sample) -> Finding:
    (originals, modified), overlap = sample.drawn.sides(), sample.drawn.overlap
    draws, (size, first_byte_bits) = overlap.draws, _bytes_of(sample.digest_bits)
    counts = np.bincount((originals == modified).sum(axis=1), minlength=size + 1).astype(float)
    paper, corrected = log_theories(sample.digest_bits)
    by_share = binomial(overlap.effective_draws)
    estimates = {
        key: Estimate(
            int(count),
            draws * share,
            lambda value, expected: by_share(value / draws, expected / draws),
        )
        for key, count, share in zip(
            zhou_lu.HIT_KEYS, grouped(counts), grouped(np.exp(corrected)), strict=True
        )
    }
    estimates |= divergences(counts / draws, sample.digest_bits, overlap)

    distances = np.maximum(originals, modified)
    distances -= np.minimum(originals, modified, out=modified)
    d_byte = _byte_difference(float(distances.mean()), size, first_byte_bits, overlap)
    estimates["d_byte"] = d_byte
    estimates["delta_d_byte"] = Estimate(
        abs(d_byte.value - zhou_lu.IDEAL_BYTE_DIFFERENCE),
        abs(d_byte.ideal - zhou_lu.IDEAL_BYTE_DIFFERENCE),
        d_byte.distance,
    )
    theory = [draws * share for share in grouped(np.exp(paper))]
    return Finding(judge_all(estimates, sample.published_as, draws), {"paper_hit_theory": theory})


def divergences(shares: Floats, bits: int, overlap: Overlap) -> dict[str, Estimate]:
    paper, corrected = log_theories(bits)
    return {
        "kl_paper": _divergence_estimate(shares, paper, corrected, overlap),
        "kl_corrected": _divergence_estimate(shares, corrected, corrected, overlap),
    }


def _divergence_estimate(
    shares: Floats, log_reference: Floats, log_truth: Floats, overlap: Overlap
) -> Estimate:
    """The ideal is a random function's mean divergence at this many draws, which is not 0."""
    truth, draws = np.exp(log_truth), overlap.effective_draws
    log_ratio = (log_truth - log_reference) / math.log(2)
    # Sampling alone adds a chi-squared variable, with a degree of freedom for each count in reach.
    freedom = max(1.0, float(np.minimum(1, draws * truth).sum()) - 1)
    unit = 1 / (2 * draws * math.log(2))
    offset = float(truth @ log_ratio)
    mean = offset + freedom * unit
    variance = float(truth @ (log_ratio - offset) ** 2) / draws + 2 * freedom * unit**2
    # Its square root is close to normal, where it is itself skewed.
    by_root = normal(math.sqrt(variance / mean) / 2)
    return Estimate(
        divergence(shares, log_reference),
        mean,
        lambda value, expected: by_root(math.sqrt(value), math.sqrt(expected)),
    )


def _byte_difference(value: float, size: int, first_byte_bits: int, overlap: Overlap) -> Estimate:
    mean = variance = 0.0
    for bits, count in [(first_byte_bits, 1), (8, size - 1)]:
        values = np.arange(1 << bits)
        table = np.abs(values[:, None] - values)
        mean += count * table.mean()
        # Draws that share a message are correlated: a byte near 0 or 255 is far from most others.
        variance += count * (
            table.var() * overlap.same_pair + table.mean(axis=1).var() * overlap.one_shared
        )
    return Estimate(value, float(mean) / size, normal(math.sqrt(variance) / (size * overlap.draws)))


def _papers_theory(entry: Entry) -> dict[str, dict[str, float]]:
    counts = zip(zhou_lu.HIT_KEYS, entry.finding.details["paper_hit_theory"], strict=True)
    return {PAPERS_THEORY: {**dict(counts), "d_byte": zhou_lu.IDEAL_BYTE_DIFFERENCE}}


_NOTE = prose(
    "Counts are of draws. A hit is an equal byte in the same place of both digests. $KL$ is the "
    "divergence of the hits, in bits, from Zhou and Lu's theory, which takes a short first byte "
    "for 8 random bits, and from that theory corrected for it, which is the ideal. $d$ is the "
    "absolute difference per byte, and $Δd$ the distance of its mean from 85.33. "
    + zhou_lu.COLLISIONS_NOTE
)
_TABLE = PaperTable(4, "collisions", "Collisions", _COLUMNS, _NOTE, _papers_theory)

TEST = Test(
    "collisions", _measure, _TABLE.in_detail, is_the_papers=True, comparison=_TABLE.by_scheme
)
