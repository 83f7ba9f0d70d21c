"""Equal digests among messages that are alike in more ways than a flipped bit."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from ..._messages import lookalikes
from . import duplicates
from .cells import Cell, Number, Prose, Table, Words
from .interface import Entry, Test
from .sample import Alike, Sample
from .tables import added_table
from .verdict import Estimate, Finding, of_one_length, too_few, worst_of

_UNRELATED = "messages of different sets"


class _Count:
    def __init__(self, alike: Alike, places: Iterable[int], bits: int) -> None:
        """The places are in order of length, so the first pair is the shortest."""
        taken = [place for place in places if place not in alike.refusals]
        first: dict[bytes, int] = {}
        earliest = [first.setdefault(alike.digests[place].tobytes(), place) for place in taken]
        self.messages = len(taken)
        self.pairs = [pair for pair in zip(earliest, taken, strict=True) if pair[0] != pair[1]]
        both_ways = duplicates.estimate(len(self.pairs), max(len(taken), 2), bits)
        # Fewer than by chance is no confusion.
        self.estimate = Estimate(
            both_ways.value, both_ways.ideal, lambda *both: max(both_ways.distance(*both), 0.0)
        )


def _measure(sample: Sample) -> Finding:
    assert sample.alike, "the test needs them"
    alike, bits, messages = sample.alike, sample.digest_bits, sample.alike.lookalikes.messages
    whole = _Count(alike, range(len(messages)), bits)
    # Each set alone too, since a short digest's chance repeats would hide a few true ones.
    sets = {kind: _Count(alike, places, bits) for kind, places in alike.lookalikes.sets.items()}
    figures = {
        "equal_digests": whole.estimate.judge(),
        "equal_digests_in_a_set": worst_of([count.estimate for count in sets.values()]).judge(),
    }
    details: dict[str, Any] = {
        "messages": whole.messages,
        "by_kind": {kind: len(count.pairs) for kind, count in sets.items()},
        "refused": len(alike.refusals),
        "refusal": alike.refusals[min(alike.refusals)] if alike.refusals else None,
        **dict.fromkeys(["kind", "pair", "cause"]),
    }
    if whole.pairs:
        kind = _most_telling(sets)
        pair = sets.get(kind, whole).pairs[0]
        details |= {"kind": kind, "pair": [messages[place].data.hex() for place in pair]}
        if not Finding(figures).passed:
            details["cause"] = f"it gives one digest to messages that are alike ({kind})"
    finding = too_few(Finding(figures, details), whole.messages, duplicates.MIN_MESSAGES)
    if finding.passed and 2 * len(alike.refusals) > len(messages):
        finding = replace(finding, not_judged="the function refuses most of its messages")
    return of_one_length(finding, sample.message_bytes)


def _most_telling(sets: dict[str, _Count]) -> str:
    """Of the sets that chance does not explain, that with the largest share of repeats."""

    def weight(kind: str) -> tuple[bool, float]:
        count = sets[kind]
        excess = (count.estimate.value - count.estimate.ideal) / count.messages
        return not count.estimate.judge().within_sampling_error, excess

    return max((kind for kind in sets if sets[kind].pairs), key=weight, default=_UNRELATED)


def _cells(entry: Entry) -> list[Cell]:
    repeats, in_a_set = entry.finding.figures.values()
    details = entry.finding.details
    return [
        Number(details["messages"]),
        *(cell for figure in (repeats, in_a_set) for cell in duplicates.cells_of(figure)),
        Words(details["kind"] if details["cause"] else "-"),
    ]


def _remarks(entry: Entry) -> str:
    details, text = entry.finding.details, ""
    if details["pair"]:
        pair = lookalikes.in_words(*map(bytes.fromhex, details["pair"]))
        reason = details["kind"] if details["cause"] else "which chance explains"
        text += f" {entry.label} gives one digest to {pair} ({reason})."
    if details["refused"]:
        text += (
            f" {entry.label} refuses {details['refused']:,} more, and is not tested on those "
            f"({details['refusal']})."
        )
    return text


def _tables(entries: Sequence[Entry]) -> list[Table]:
    note = Prose() + (
        "The messages come in sets that a weak design confuses: short ones, with bytes added, "
        "runs, changes near and far, and blocks, words or lines swapped or repeated. A repeat is "
        "one whose digest an earlier one had. Bytes are given in hex, and counted from 0."
        + "".join(map(_remarks, entries))
    )
    headings = ["messages", "repeats", "ideal", "in the worst set", "ideal", "kind"]
    return [added_table("lookalikes", "lookalikes", headings, entries, _cells, note)]


TEST = Test("lookalikes", _measure, _tables, needs=("lookalikes",))
