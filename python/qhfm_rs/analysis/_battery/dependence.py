"""Whether one byte of a digest tells anything of another, as a walk's probabilities may."""

import itertools
import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from . import duplicates
from .cells import Cell, Number, Table, Words, prose
from .interface import Entry, Test
from .sample import Digests, Sample, blocks_in_parts
from .tables import added_table
from .verdict import Estimate, Finding, binomial, chi_squared, only_above, too_few, worst_of

MIN_MESSAGES, _MOST_MESSAGES = 100, 100_000
# Of a longer digest, pairs are made of so many bytes at each end.
_BYTES_AN_END = 32
# Narrower blocks are equal so often that their count is not near binomial.
_NARROWEST_BLOCK = 5
# With fewer in a cell, chi-squared has too long a tail.
_A_CELL = 20


def _measure(sample: Sample) -> Finding:
    digests, bits = sample.drawn.digests[:_MOST_MESSAGES], sample.digest_bits
    if bits < 16:
        return Finding({}, not_judged="it needs a digest of two whole bytes")
    if len(digests) < MIN_MESSAGES:
        return too_few(Finding({}), len(digests), MIN_MESSAGES)
    estimates = {"equal_bytes": _equal_blocks(digests, bits, 8)}
    widths = {sample.block_bits, *sample.other_widths} - {8}
    if widths := {width for width in widths if _NARROWEST_BLOCK <= width <= bits / 2}:
        each = [_equal_blocks(digests, bits, width) for width in sorted(widths)]
        estimates["equal_blocks"] = worst_of(each)

    # A first byte with zeros in front can't take every value.
    whole = range(bits % 8 > 0, digests.shape[1])
    columns = {
        at: digests[:, at].astype(np.intp)
        for at in (*whole[:_BYTES_AN_END], *whole[-_BYTES_AN_END:])
    }
    pairs = list(itertools.combinations(columns, 2))
    by_pair = [_of_a_pair(columns[first], columns[second]) for first, second in pairs]
    scores = np.array([[abs(e.judge().z) for e in each.values()] for each in by_pair])
    for key, worst in zip(by_pair[0], scores.argmax(0), strict=True):
        estimates[key] = by_pair[worst][key].among(len(pairs))
    neighbours = digests[:, whole.start + 1 :] == digests[:, whole.start : -1]
    estimates["equal_neighbours"] = _count(int(neighbours.sum()), neighbours.size, 8)
    details = {"messages": len(digests), "worst_bytes": list(pairs[scores.max(1).argmax()])}
    return Finding({key: estimate.judge() for key, estimate in estimates.items()}, details)


def _equal_blocks(digests: Digests, bits: int, width: int) -> Estimate:
    """The pairs of equal blocks within a digest."""
    equal = 0
    for blocks in blocks_in_parts(digests, bits, width):
        numbered = blocks + (np.arange(blocks.shape[1], dtype=np.uint64) << np.uint64(width))
        counts = np.unique(numbered, return_counts=True)[1]
        equal += int((counts * (counts - 1) // 2).sum())
    return _count(equal, len(digests) * math.comb(bits // width, 2), width)


def _count(equal: int, trials: int, width: int) -> Estimate:
    return Estimate(equal / trials, 0.5**width, binomial(trials)).scaled(trials)


def _of_a_pair(first: NDArray[np.intp], second: NDArray[np.intp]) -> dict[str, Estimate]:
    size, is_seen = len(first), np.zeros(1 << 16, bool)
    is_seen[first << 8 | second] = True
    kept = min(int(math.log2(size / _A_CELL)) // 2, 4)
    highs = first >> 8 - kept << kept | second >> 8 - kept
    lows = first % (1 << kept) << kept | second % (1 << kept)
    return {
        "pair_equal": _count(int(np.count_nonzero(first == second)), size, 8),
        "pair_repeats": duplicates.estimate(size - int(np.count_nonzero(is_seen)), size, 16),
        "pair_high_bits": _unevenness(highs, 4**kept),
        "pair_low_bits": _unevenness(lows, 4**kept),
    }


def _unevenness(values: NDArray[np.intp], cells: int) -> Estimate:
    counts = np.bincount(values, minlength=cells)
    squares = int(counts @ counts) * cells / len(values) - len(values)
    return only_above(Estimate(squares, cells - 1, chi_squared(cells - 1)))


def _cells(entry: Entry) -> list[Cell]:
    figures = entry.finding.figures
    counts = map(figures.get, ["equal_bytes", "equal_neighbours", "equal_blocks"])
    worst = max((figures[key] for key in figures if "pair" in key), key=lambda f: abs(f.z))
    return [
        *(
            Number(100 * f.value / f.ideal, ".1f", not f.within_sampling_error)
            if f
            else Number(None)
            for f in counts
        ),
        Words("{} and {}".format(*entry.finding.details["worst_bytes"])),
        Number(abs(worst.z), ".1f", not worst.within_sampling_error),
    ]


def _tables(entries: Sequence[Entry]) -> list[Table]:
    note = prose(
        "Equal bytes within a digest are counted in all places and side by side, and so are equal "
        "blocks of another width. Each count is in per cent of a random function's. The worst "
        "pair of bytes, counted from 0, is the one whose values together are least even: $z$ is "
        "its distance from a random function's, in standard errors."
    )
    headings = ["equal bytes, %", "side by side, %", "blocks, %", "worst pair", "z"]
    return [added_table("dependence", "dependence", headings, entries, _cells, note)]


TEST = Test("dependence", _measure, _tables)
