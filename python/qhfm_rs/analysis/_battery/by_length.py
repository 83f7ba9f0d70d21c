"""Avalanche and zero blocks on short messages, which the paper's abstracts never are."""

from collections.abc import Sequence

from .._cells import Axis, Chart, Level, Number, Panel, Series, Table
from .._draws import LENGTHS, MAX_DRAWS_A_LENGTH
from .._sample import Sample
from .._verdict import Estimate, Finding, Statistic, at_length, binomial
from . import diffusion
from .interface import Entry, Test
from .tables import added_table


def _measure(sample: Sample) -> Finding:
    figures = {}
    for length, pairs in sample.short.items():
        mean = float(pairs.changed_bits().mean())
        changed = diffusion.estimates(mean, 0, sample.digest_bits, pairs.overlap)["p"]
        blocks = sample.blocks(pairs)
        zeros = Estimate(float((blocks == 0).mean()), 0.5**sample.block_bits, binomial(blocks.size))
        figures[at_length("changed_bits", length)] = changed.judge()
        figures[at_length("zero_blocks", length)] = zeros.scaled(100).judge()
    return Finding(figures)


def _row(entry: Entry, key: str) -> list[Statistic]:
    return [entry.finding.figures[at_length(key, length)] for length in LENGTHS]


def _table(entries: Sequence[Entry], key: str, meaning: str, spec: str) -> Table:
    return added_table(
        f"avalanche against length ({meaning}, %)",
        ["ideal", *(f"{length} B" for length in LENGTHS)],
        entries,
        lambda entry: [
            Number(_row(entry, key)[0].ideal, spec),
            *(Number.measured(figure, spec) for figure in _row(entry, key)),
        ],
        f"Up to {min(entries[0].draws, MAX_DRAWS_A_LENGTH):,} random messages of each length in "
        "bytes. The verdict is for both tables.",
    )


def _tables(entries: Sequence[Entry]) -> list[Table]:
    return [
        _table(entries, "changed_bits", "digest bits changed", ".1f"),
        _table(entries, "zero_blocks", "zero blocks", ".2f"),
    ]


def _charts(entries: Sequence[Entry]) -> dict[str, Chart]:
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


TEST = Test("by_length", _measure, _tables, _charts)
