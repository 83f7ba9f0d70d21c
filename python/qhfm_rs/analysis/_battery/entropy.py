"""The Shannon entropy and chi-squared of the digests' bytes, which later papers print."""

import math
from collections.abc import Sequence

import numpy as np

from .cells import Cell, Number, Prose, Table
from .interface import Entry, Test
from .sample import Sample
from .tables import added_table
from .verdict import Estimate, Finding, chi_squared

_VALUES = 256
# Five of each value, below which neither figure follows the chi-squared law.
MIN_BYTES = 5 * _VALUES


def _measure(sample: Sample) -> Finding:
    # A first byte with zeros in front can't take every value.
    whole = sample.drawn.digests[:, sample.digest_bits % 8 > 0 :]
    if (size := whole.size) < MIN_BYTES:
        reason = f"too few bytes: it needs {MIN_BYTES:,} whole ones, and the draws gave {size:,}"
        return Finding({}, {"bytes": size}, reason)
    parts = np.array_split(whole, 1 + (size >> 20))  # bincount makes eight bytes of each.
    counts = np.sum([np.bincount(part.ravel(), minlength=_VALUES) for part in parts], axis=0)
    shares, mean = counts[counts > 0] / size, size / _VALUES
    distance = chi_squared(_VALUES - 1)
    figures = {
        "byte_entropy": Estimate(
            abs(float(shares @ np.log2(shares))),
            8 - _expected_shortfall(size),
            lambda value, expected: -distance(8 - value, 8 - expected),
        ),
        "byte_chi_squared": Estimate(
            float(((counts - mean) ** 2).sum() / mean), _VALUES - 1, distance
        ),
    }
    return Finding({key: figure.judge() for key, figure in figures.items()}, {"bytes": size})


def _expected_shortfall(size: int) -> float:
    """Of the entropy of so many random bytes from 8 bits, summed over one value's binomial law."""
    mean = size / _VALUES
    reach = 12 * math.sqrt(mean) + 12
    counts = np.arange(max(0, int(mean - reach)), int(mean + reach), dtype=float)
    ratios = (size - counts[:-1]) / (counts[1:] * (_VALUES - 1))
    chances = np.exp(np.append(0, np.cumsum(np.log(ratios))))
    # Less a term whose mean is 0, so that no large numbers cancel.
    terms = counts * np.log(np.maximum(counts, 1) / mean) - (counts - mean)
    return float(chances @ terms / chances.sum()) / mean / math.log(2)


def _cells(entry: Entry) -> list[Cell]:
    entropy, chi = entry.finding.figures.values()
    return [
        Number(entry.finding.details["bytes"]),
        Number.measured(entropy, ".6f"),
        Number(entropy.ideal, ".6f"),
        Number.measured(chi, ".1f"),
        Number(chi.ideal),
    ]


def _tables(entries: Sequence[Entry]) -> list[Table]:
    note = Prose() + (
        "Both statistics are over the whole bytes of all distinct messages' digests together. The "
        "entropy is Shannon's, in bits a byte. Its ideal is a random function's mean for so many "
        "bytes, which is below 8."
    )
    headings = ["bytes", "entropy", "ideal", "chi-squared", "ideal"]
    return [added_table("entropy", "entropy", headings, entries, _cells, note)]


TEST = Test("entropy", _measure, _tables)
