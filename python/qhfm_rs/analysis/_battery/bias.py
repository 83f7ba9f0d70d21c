"""Each bit's share of ones. The paper counts only changes, which a bias hardly moves."""

import math
from collections.abc import Sequence

import numpy as np

from .cells import Cell, Number, Table, prose
from .interface import Entry, Test
from .sample import Sample, ones_by_position
from .tables import added_table
from .verdict import Estimate, Finding, binomial, chi_squared, too_few

MIN_MESSAGES = 100


def _measure(sample: Sample) -> Finding:
    messages, bits = len(sample.drawn.digests), sample.digest_bits
    ones = ones_by_position(sample.drawn.digests, bits)
    scores = (2 * ones - messages) / math.sqrt(messages)
    worst = int(np.abs(scores).argmax())
    figures = {
        "worst_share": Estimate(int(ones[worst]) / messages, 0.5, binomial(messages))
        .among(bits)
        .scaled(100)
        .judge(),
        "chi_squared": Estimate(float(scores @ scores), bits, chi_squared(bits)).judge(),
    }
    details = {"messages": messages, "worst_bit": worst, "ones_by_position": ones.tolist()}
    return too_few(Finding(figures, details), messages, MIN_MESSAGES)


def _cells(entry: Entry) -> list[Cell]:
    figures = entry.finding.figures
    return [
        Number(entry.finding.details["worst_bit"]),
        Number.measured(figures["worst_share"], ".2f"),
        Number.measured(figures["chi_squared"], ".1f"),
        Number(figures["chi_squared"].ideal),
    ]


def _tables(entries: Sequence[Entry]) -> list[Table]:
    note = (
        "The worst bit is the one whose share of ones is furthest from 50%, counted from 0 at the "
        "digest's front. Chi-squared is over all the bits."
    )
    if any(entry.finding.details["ones_by_position"][0] == 0 for entry in entries):
        note += (
            " If a digest has zeros in front to fill its first byte, say so with Hash(bits=...)."
        )
    headings = ["worst bit", "its ones, %", "chi-squared", "ideal"]
    return [added_table("bias", "bias", headings, entries, _cells, prose(note))]


TEST = Test("bias", _measure, _tables)
