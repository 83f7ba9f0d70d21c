"""Whether the blocks of a digest add up to a near constant, as probabilities do."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from .cells import Cell, Number, Table, Words, prose
from .interface import Entry, Test
from .sample import Pairs, Sample
from .tables import added_table, note_on_widths
from .verdict import Estimate, Finding, as_unlikely, at_length, is_of_a_width, of_width, worst_of

_FAR = math.log(1e-300)


def _measure(sample: Sample) -> Finding:
    def estimate(pairs: Pairs, width: int) -> Estimate:
        return _concentration(_residues(sample, pairs, width), width)

    figures = {"block_sum": estimate(sample.drawn, sample.block_bits).judge()}
    for length, pairs in sample.short.items():
        figures[at_length("block_sum", length)] = estimate(pairs, sample.block_bits).judge()
    for width in sample.other_widths:
        each = [estimate(pairs, width) for pairs in [sample.drawn, *sample.short.values()]]
        figures[of_width("block_sum", width)] = worst_of(each).judge()
    residues = _residues(sample, sample.drawn, sample.block_bits)
    return Finding(figures, {"range": _shortest_arc(residues, sample.block_bits)})


def _residues(sample: Sample, pairs: Pairs, width: int) -> NDArray[np.int64]:
    """(10^l - the sum of the blocks) mod 2^m."""
    return np.asarray((sample.block_total - sample.blocks(pairs, width).sums) % (1 << width))


def _concentration(values: NDArray[np.int64], block_bits: int) -> Estimate:
    """Rayleigh's test. Put on a circle, the values have a mean of length 1 if all are equal."""
    count = len(values)
    length = float(abs(np.exp(2j * np.pi * values / (1 << block_bits)).mean()))
    if block_bits == 1:  # The circle is then two points on a line.
        return Estimate(
            length, math.sqrt(2 / (math.pi * count)), lambda value, _: value * math.sqrt(count)
        )

    def distance(value: float, _: float) -> float:
        log_chance = -count * value**2
        return as_unlikely(log_chance) if log_chance > _FAR else value * math.sqrt(2 * count)

    return Estimate(length, math.sqrt(math.pi / (4 * count)), distance)


def _shortest_arc(values: NDArray[np.int64], block_bits: int) -> tuple[int, int]:
    """The narrowest range that holds all the values. It starts below 0 if it wraps round."""
    seen, modulus = np.unique(values), 1 << block_bits
    gaps = np.diff(seen, prepend=seen[-1] - modulus)
    start = int(gaps.argmax())
    return int(seen[start]) - (modulus if start else 0), int(seen[start - 1])


def _cells(entry: Entry) -> list[Cell]:
    drawn, *short = (f for key, f in entry.finding.figures.items() if not is_of_a_width(key))
    return [
        Words("{} to {}".format(*entry.finding.details["range"])),
        Words(f"0 to {(1 << entry.block_bits) - 1}"),
        Number.measured(drawn, ".4f"),
        Number(drawn.ideal, ".4f"),
        Words(f"{sum(not figure.within_sampling_error for figure in short)} of {len(short)}"),
    ]


def _tables(entries: Sequence[Entry]) -> list[Table]:
    headings = ["residues seen", "possible", "clustering", "ideal", "lengths failed"]
    note = prose(
        "The residue is $(10^l - s) mod 2^m$, where $s$ is the sum of a digest's blocks of $m$ "
        "bits, each from $l$ digits. Clustering is 1 if all residues are equal."
    )
    note += note_on_widths(entries, "block_sum")
    return [added_table("block-sum", "the sum of the blocks", headings, entries, _cells, note)]


TEST = Test("block_sum", _measure, _tables, needs=("drawn", "short"))
