"""Webster and Tavares' criteria of strict avalanche and bit independence, near a message's ends.

The paper's tests flip a random bit, so a fault at one input position is lost in their mean.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from .cells import Cell, Number, ShareMap, Table, prose
from .interface import Entry, Test
from .sample import Sample
from .tables import added_table
from .verdict import Estimate, Finding, chi_squared, fair_coin, only_above, too_few, worst_of

MIN_MESSAGES = 32
# The work goes with the square of the bits.
MAX_BITS = 4096


def _measure(sample: Sample) -> Finding:
    assert sample.flipped, "the test needs that part"
    positions, bits = sample.flipped.positions, min(sample.digest_bits, MAX_BITS)
    differences, zeros_in_front = sample.flipped.differences(), -sample.digest_bits % 8
    messages = differences.shape[1]
    counts, pairs = [], []
    pooled = np.zeros((bits, bits), np.float32)
    for position, rows in zip(positions, differences, strict=True):
        flips = np.unpackbits(rows, 1, zeros_in_front + bits)[:, zeros_in_front:]
        counts.append(flips.sum(0, dtype=np.int64))
        # The sums are whole numbers below 2^24, and so exact in any order.
        signs = 1 - 2 * flips.astype(np.float32)
        pooled += (products := signs.T @ signs)
        pairs.append((position, *_most_correlated(products, messages)))
    table = np.array(counts)
    row, column = divmod(int(abs(2 * table - messages).argmax()), bits)
    everywhere = (None, *_most_correlated(pooled, messages * len(positions)))
    pair_input, pair, correlation = max([*pairs, everywhere], key=lambda p: abs(p[2].judge().z))
    by_input = [
        Estimate(float(((2 * row - messages) ** 2).sum() / messages), bits, chi_squared(bits))
        for row in table
    ]
    estimates = {
        "mean_flip_share": _share(table.sum(), messages * table.size),
        "worst_flip_share": _share(table[row, column], messages).among(table.size),
        "worst_input_share": worst_of([_share(total, messages * bits) for total in table.sum(1)]),
        "worst_input_chi_squared": worst_of(list(map(only_above, by_input))),
        "worst_correlation": correlation.among(
            (len(positions) + 1) * max(bits * (bits - 1) // 2, 1)
        ),
    }
    details = {
        "messages": messages,
        "input_positions": list(positions),
        "flips": table.tolist(),
        "worst_input": positions[row],
        "worst_output": column,
        "worst_pair_input": pair_input,
        "worst_pair": pair,
    }
    finding = Finding({key: estimate.judge() for key, estimate in estimates.items()}, details)
    if finding.passed and bits < sample.digest_bits:
        return replace(finding, not_judged=f"it looks at the first {MAX_BITS:,} bits only")
    return too_few(finding, messages, MIN_MESSAGES)


def _share(flips: int, trials: int) -> Estimate:
    return Estimate(int(flips) / trials, 0.5, fair_coin(trials)).scaled(100)


def _most_correlated(products: NDArray[np.float32], trials: int) -> tuple[list[int], Estimate]:
    """products: for two bits, how much more often both or neither flipped than just one."""
    np.fill_diagonal(products, 0)
    pair, distance = divmod(int(abs(products).argmax()), len(products)), fair_coin(trials)
    return list(pair), Estimate(
        float(products[pair]) / trials,
        0,
        lambda value, expected: distance((1 + value) / 2, (1 + expected) / 2),
    )


def _flip_cells(entry: Entry) -> list[Cell]:
    figures, details = entry.finding.figures, entry.finding.details
    return [
        Number.measured(figures["mean_flip_share"], ".2f"),
        Number(details["worst_input"]),
        Number(details["worst_output"]),
        Number.measured(figures["worst_flip_share"], ".1f"),
        Number.measured(figures["worst_input_share"], ".2f"),
        Number.measured(figures["worst_input_chi_squared"], ".0f"),
    ]


def _pair_cells(entry: Entry) -> list[Cell]:
    details = entry.finding.details
    return [
        Number(details["worst_pair_input"]),
        *map(Number, details["worst_pair"]),
        Number.measured(entry.finding.figures["worst_correlation"], ".3f"),
    ]


def _tables(entries: Sequence[Entry]) -> list[Table]:
    details = entries[0].finding.details
    flips = prose(
        f"Each of {len(details['input_positions'])} input bits is flipped in "
        f"{details['messages']:,} random messages, and should flip each output bit in 50% of them. "
        "The table names the two that are furthest from that. Bits are counted from 0, and -1 is a "
        "message's last. A row is all the output bits for one input bit: the last two columns are "
        "the worst row's mean and chi-squared, whose ideal is the digest's length."
    )
    pairs = prose(
        "The two output bits whose flips are most correlated, for one input bit, or for all "
        "together where none is named. The verdict is for both tables."
    )
    headings = ["mean, %", "input bit", "output bit", "flips, %", "row, %", "chi-squared"]
    pair_headings = ["input bit", "output bit", "and", "correlation"]
    return [
        added_table("avalanche", "strict avalanche", headings, entries, _flip_cells, flips),
        added_table("bit-pairs", "bit independence", pair_headings, entries, _pair_cells, pairs),
    ]


def _heat_map(entry: Entry) -> ShareMap:
    details = entry.finding.details
    flips, messages = details["flips"], details["messages"]
    return ShareMap(
        f"{entry.label}: strict avalanche in {messages:,} messages",
        "output bit",
        ("input bit that is flipped (-1 is the last)", list(map(str, details["input_positions"]))),
        [[100 * count / messages for count in row] for row in flips],
        "messages in which the output bit flips, %",
    )


TEST = Test(
    "avalanche",
    _measure,
    _tables,
    lambda entries: {f"avalanche{entry.suffix}": _heat_map(entry) for entry in entries},
    needs=("flips",),
)
