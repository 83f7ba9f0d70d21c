"""Affine relations between the digest's bits, over GF(2): a stuck bit, a copy, or a parity."""

import math
from collections.abc import Iterable, Sequence

from .cells import Cell, Number, Table, prose
from .interface import Entry, Test
from .sample import Sample
from .tables import added_table
from .verdict import Estimate, Finding, as_unlikely, too_few

# The work goes with the cube of the bits: about a second at this size.
MAX_BITS = 4096
# Digests beyond the number of bits. Each halves the chance of a relation by accident.
MIN_SPARE, MAX_SPARE = 24, 64


def _measure(sample: Sample) -> Finding:
    digests, bits = sample.drawn.digests, sample.digest_bits
    if bits > MAX_BITS:
        return Finding({}, not_judged=f"it takes digests of up to {MAX_BITS:,} bits, not {bits:,}")
    count = min(len(digests), bits + 1 + MAX_SPARE)
    spare = count - 1 - bits
    if spare < MIN_SPARE:
        return too_few(Finding({}), count, bits + 1 + MIN_SPARE)
    first, *others = (
        int.from_bytes(digests[index * len(digests) // count].tobytes()) for index in range(count)
    )
    relations = bits - _rank(first ^ other for other in others)
    # k relations come by accident with a chance of about 2^(-k · (k + spare)).
    estimate = Estimate(relations, 0, lambda k, _: as_unlikely(-k * (k + spare) * math.log(2)))
    return Finding({"relations": estimate.judge()}, {"messages": count})


def _rank(rows: Iterable[int]) -> int:
    by_leading_bit: dict[int, int] = {}
    for row in rows:
        while row:
            row ^= by_leading_bit.setdefault(row.bit_length(), row)
    return len(by_leading_bit)


def _cells(entry: Entry) -> list[Cell]:
    relations = entry.finding.figures["relations"]
    return [
        Number(entry.finding.details["messages"]),
        Number(entry.digest_bits - relations.value),
        Number(entry.digest_bits),
        Number.measured(relations, ""),
    ]


def _tables(entries: Sequence[Entry]) -> list[Table]:
    note = "A relation is a set of digest bits whose XOR is the same for every message tried."
    return [
        added_table(
            "rank", "rank", ["messages", "rank", "bits", "relations"], entries, _cells, prose(note)
        )
    ]


TEST = Test("rank", _measure, _tables)
