"""Whether one message gets one digest. Random numbers pass every other test."""

from collections.abc import Sequence

from .cells import Cell, Number, Prose, Table
from .interface import Entry, Test
from .sample import Sample
from .tables import added_table
from .verdict import Estimate, Finding

# Chance plays no part, so there is no true z, and JSON has no infinity.
_Z_OF_ANY = 100.0


def _measure(sample: Sample) -> Finding:
    assert sample.repetition, "every run makes one"
    messages, changes = sample.repetition.messages, sample.repetition.changes
    figure = Estimate(len(changes), 0, lambda count, _: _Z_OF_ANY * bool(count)).judge()
    first = changes[0] if changes else None
    details = {
        "messages": messages,
        "cause": sample.repetition.cause,
        "message_bits": first and first.message.length,
        "message": first and first.message.data.hex(),
        "digests": first and [digest.hex() for digest in first.digests],
    }
    reason = None if messages else "the function refuses all of its messages"
    return Finding({"changed_digests": figure}, details, reason)


def _cells(entry: Entry) -> list[Cell]:
    changed = entry.finding.figures["changed_digests"]
    return [Number(entry.finding.details["messages"]), Number.measured(changed, "")]


def _tables(entries: Sequence[Entry]) -> list[Table]:
    note = Prose() + "Messages of many lengths are hashed again, in another order."
    for entry in entries:
        if cause := entry.finding.details["cause"]:
            note += f" {entry.label} fails, as {cause}. Its other verdicts mean nothing."
    headings = ["messages", "changed digests"]
    return [added_table("determinism", "determinism", headings, entries, _cells, note)]


TEST = Test("determinism", _measure, _tables, needs=())
