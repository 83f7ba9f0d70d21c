"""Equal digests of distinct messages, against the birthday count."""

import math
from collections.abc import Sequence

from .cells import Cell, Number, Table, prose
from .interface import Entry, Test
from .sample import Sample
from .tables import added_table
from .verdict import Estimate, Finding, Statistic, binomial, too_few

MIN_MESSAGES = 100


def _measure(sample: Sample) -> Finding:
    messages = len(sample.drawn.digests)
    repeats = messages - len({digest.tobytes() for digest in sample.drawn.digests})
    figure = estimate(repeats, messages, sample.digest_bits).judge()
    return too_few(Finding({"repeats": figure}, {"messages": messages}), messages, MIN_MESSAGES)


def estimate(repeats: int, messages: int, bits: int) -> Estimate:
    if bits > 2 * messages.bit_length() + 8:  # Three of a kind are then too rare to count.
        ideal = math.ldexp(math.comb(messages, 2), -bits)
    else:
        ideal = messages + 2**bits * math.expm1(messages * math.log1p(-(0.5**bits)))
    # With more messages than digests, the digests that never came are the rare events.
    trials = min(messages, 1 << bits)
    forced, by_share = messages - trials, binomial(trials)
    return Estimate(
        repeats,
        ideal,
        lambda value, expected: by_share((value - forced) / trials, (expected - forced) / trials),
    )


def _cells(entry: Entry) -> list[Cell]:
    return [Number(entry.finding.details["messages"]), *cells_of(entry.finding.figures["repeats"])]


def cells_of(repeats: Statistic) -> list[Cell]:
    return [
        Number.measured(repeats, ""),
        Number(repeats.ideal, ".3g" if repeats.ideal < 100 else ".0f"),
    ]


def _tables(entries: Sequence[Entry]) -> list[Table]:
    messages = entries[0].finding.details["messages"]
    note = prose(
        "A repeat is a distinct message whose digest an earlier one had. So many messages expose "
        f"a hash with up to about $2^{math.comb(messages, 2).bit_length() - 1}$ values, and no "
        "more."
    )
    return [
        added_table(
            "duplicates", "duplicates", ["messages", "repeats", "ideal"], entries, _cells, note
        )
    ]


TEST = Test("duplicates", _measure, _tables)
