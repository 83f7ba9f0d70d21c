"""Avalanche and zero blocks on short messages, which the paper's abstracts never are."""

from collections.abc import Sequence

from . import diffusion
from .cells import Axis, Chart, Level, Number, Panel, Series, Table, prose
from .draws.pairs import LENGTHS, MAX_DRAWS_A_LENGTH
from .interface import Entry, Test
from .sample import Pairs, Sample
from .tables import added_table, note_on_widths
from .verdict import Estimate, Finding, Statistic, at_length, binomial, of_width, worst_of


def _measure(sample: Sample) -> Finding:
    figures = {}
    for length, pairs in sample.short.items():
        mean = float(pairs.changed_bits().mean())
        changed = diffusion.estimates(mean, 0, sample.digest_bits, pairs.overlap)["p"]
        figures[at_length("changed_bits", length)] = changed.judge()
        figures[at_length("zero_blocks", length)] = _zeros(sample, pairs, sample.block_bits).judge()
    for width in sample.other_widths if sample.short else []:
        each = [_zeros(sample, pairs, width) for pairs in sample.short.values()]
        figures[of_width("zero_blocks", width)] = worst_of(each).judge()
    return Finding(figures)


def _zeros(sample: Sample, pairs: Pairs, width: int) -> Estimate:
    blocks = sample.blocks(pairs, width)
    return Estimate(blocks.zeros / blocks.count, 0.5**width, binomial(blocks.count)).scaled(100)


def _row(entry: Entry, key: str) -> list[Statistic]:
    return [entry.finding.figures[at_length(key, length)] for length in LENGTHS]


def _table(entries: Sequence[Entry], key: str, meaning: str, spec: str) -> Table:
    return added_table(
        key.replace("_", "-"),
        f"avalanche against length ({meaning}, %)",
        ["ideal", *(f"{length} B" for length in LENGTHS)],
        entries,
        lambda entry: [
            Number(_row(entry, key)[0].ideal, spec),
            *(Number.measured(figure, spec) for figure in _row(entry, key)),
        ],
        prose(
            f"Up to {min(entries[0].draws, MAX_DRAWS_A_LENGTH):,} random messages of each length "
            "in bytes, each also with one bit flipped. The verdict is for the changed bits and the "
            "zero blocks together."
        )
        + note_on_widths(entries, key),
    )


def _tables(entries: Sequence[Entry]) -> list[Table]:
    return [
        _table(entries, "changed_bits", "digest bits changed", ".1f"),
        _table(entries, "zero_blocks", "zero blocks", ".2f"),
    ]


def _charts(entries: Sequence[Entry]) -> dict[str, Chart]:
    if not (entries := [entry for entry in entries if entry.finding.figures]):
        return {}
    changed, zeros = (
        [Series("curve", LENGTHS, [f.value for f in _row(e, key)], e.label) for e in entries]
        for key in ("changed_bits", "zero_blocks")
    )
    meaning = Axis("digest bits changed by one flipped bit, %", (0, None))
    panels = [
        Panel(changed, meaning, [Level(50, label="ideal")]),
        Panel(zeros, Axis("blocks that are zero, %")),
    ]
    lengths = Axis("message length, bytes", ticks=[1, 2, 3, 4, 6, 8, 16, 32], scale="log")
    return {"by_length": Chart("Avalanche against message length", panels, lengths, True)}


TEST = Test("by_length", _measure, _tables, _charts, needs=("short",))
