"""One message, and three that differ from it by a bit: section 4.1 of the paper."""

import math
from collections.abc import Sequence

from . import zhou_lu
from .cells import (
    BLANK,
    Axis,
    Cell,
    Chart,
    Digest,
    Number,
    Panel,
    Prose,
    Row,
    Series,
    Table,
    Verdict,
    Words,
    words,
)
from .interface import Entry, Test
from .sample import Edits
from .verdict import Estimate, Finding, normal


def measure(edits: Edits, bits: int, published_as: str | None) -> Finding:
    digests, printed = list(map(int.from_bytes, edits.digests)), zhou_lu.SENSITIVITY_DIGESTS
    figures, positions = {}, edits.edited.positions
    for index, change in list(enumerate(positions))[1:]:
        changed = (digests[index] ^ digests[0]).bit_count()
        count = (printed[index] ^ printed[0]).bit_count()
        figures[change] = Estimate(changed, bits / 2, normal(math.sqrt(bits) / 2)).judge(
            count if published_as == zhou_lu.PLOTTED else None, comparable=True
        )
    conditions = [
        (change, position, digest.hex())
        for (change, position), digest in zip(positions.items(), edits.digests, strict=True)
    ]
    length = edits.edited.messages[0].length
    details = {"source": edits.source, "message_bits": length, "conditions": conditions}
    return Finding(figures, details)


def _tables(entries: Sequence[Entry]) -> list[Table]:
    is_alone, details = len(entries) == 1, entries[0].finding.details
    groups = [
        [
            row if is_alone else [BLANK if index else Words(entry.label), *row]
            for index, row in enumerate(_rows(entry.finding))
        ]
        for entry in entries
    ]
    header = words(
        "hash", "message", "digest", "changed bits", "ideal", "within error", "published"
    )
    note = Prose() + (
        f"The message has {details['message_bits']:,} bits, and comes from {details['source']}. "
        "Published counts are Zhou and Lu's, for another message."
    )
    for entry in entries:
        if len(entry.finding.figures) == 1:
            size = entry.finding.details["message_bits"]
            note += f" {entry.label} takes only {size:,} bits, so none is inserted or deleted."
    title = f"Sensitivity of {entries[0].label}" if is_alone else "Sensitivity"
    return [Table("sensitivity", title, header[is_alone:], groups, note)]


def _rows(finding: Finding) -> list[Row]:
    rows: list[Row] = []
    for change, position, hexdigest in finding.details["conditions"]:
        cells: list[Cell] = [BLANK] * 4
        if figure := finding.figures.get(change):
            cells = [
                Number.measured(figure, ".0f"),
                Number(figure.ideal, "g"),
                Verdict(figure.within_sampling_error),
                Number(figure.published),
            ]
        rows.append([Words(_describe(change, position)), Digest(hexdigest), *cells])
    return rows


def chart(entry: Entry) -> Chart:
    size, conditions = entry.digest_bits, entry.finding.details["conditions"]
    rows = [list(map(int, f"{int(hexdigest, 16):0{size}b}")) for *_, hexdigest in conditions]
    positions, panels = range(1, size + 1), []
    for (change, position, _), bits in zip(conditions, rows, strict=True):
        title, series = _describe(change, position), [Series("steps", positions, bits)]
        if position is not None:
            changed = [at for at in positions if bits[at - 1] != rows[0][at - 1]]
            series.append(Series("stars", changed, [1.25] * len(changed)))
            title += f": {len(changed)} of {size} digest bits differ (*)"
        panels.append(Panel(series, Axis("bit", (-0.15, 1.45), [0, 1]), title=title))
    return Chart(
        f"{entry.label}: digests of a message and of "
        + ("three one-bit changes" if len(conditions) > 2 else "a one-bit change"),
        panels,
        Axis("position in the digest", (0, size + 1)),
        number=1,
    )


def _describe(change: str, position: int | None) -> str:
    return change if position is None else f"bit {position} {change}"


TEST = Test(
    "sensitivity",
    lambda sample: measure(sample.edits, sample.digest_bits, sample.published_as),
    _tables,
    lambda entries: {f"sensitivity{entry.suffix}": chart(entry) for entry in entries},
    is_the_papers=True,
    needs=("edits",),
)
