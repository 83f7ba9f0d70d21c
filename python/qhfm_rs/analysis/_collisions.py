"""Equal bytes in equal places, which the paper calls hits: its section 4.4."""

import math

import numpy as np
from numpy.typing import NDArray

from . import _published
from ._draws import Overlap
from ._subjects import Digests
from ._verdict import Estimate, binomial, normal

Floats = NDArray[np.float64]


def log_theory(size: int, first_byte_bits: int = 8) -> Floats:
    """ln P(0 hits) to ln P(size hits). The paper takes the first byte to have 8 bits always.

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


def collisions(
    originals: Digests, modified: Digests, digest_bits: int, overlap: Overlap
) -> dict[str, Estimate]:
    draws, size = originals.shape
    first_byte_bits = digest_bits - 8 * (size - 1)
    counts = np.bincount((originals == modified).sum(axis=1), minlength=size + 1).astype(float)
    shares = counts / draws
    corrected = log_theory(size, first_byte_bits)
    by_share = binomial(overlap.effective_draws)
    estimates = {
        key: Estimate(
            int(count),
            draws * share,
            lambda value, expected: by_share(value / draws, expected / draws),
        )
        for key, count, share in zip(
            _published.HIT_KEYS, grouped(counts), grouped(np.exp(corrected)), strict=True
        )
    }
    estimates["kl_paper"] = _divergence_estimate(shares, log_theory(size), corrected, overlap)
    estimates["kl_corrected"] = _divergence_estimate(shares, corrected, corrected, overlap)

    distances = np.maximum(originals, modified) - np.minimum(originals, modified)
    d_byte = _byte_difference(float(distances.mean()), size, first_byte_bits, overlap)
    estimates["d_byte"] = d_byte
    estimates["delta_d_byte"] = Estimate(
        abs(d_byte.value - _published.IDEAL_BYTE_DIFFERENCE),
        abs(d_byte.ideal - _published.IDEAL_BYTE_DIFFERENCE),
        d_byte.distance,
    )
    return estimates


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
