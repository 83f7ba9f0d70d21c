"""How many bits of the digest a flipped bit changes: section 4.2 of the paper."""

import math
from collections.abc import Sequence

from .._cells import Symbol, Table
from .._draws import Overlap
from .._sample import Sample
from .._verdict import Estimate, Finding, judge_all, normal
from .interface import Entry, Test
from .tables import Columns, paper_table

_COLUMNS: Columns = {
    "mean_b": (Symbol("mean B", r"\overline{B}"), ".4f"),
    "p": (Symbol("P %", r"P\,(\%)"), ".4f"),
    "delta_b": (Symbol("ΔB", r"\Delta B"), ".4f"),
    "delta_p": (Symbol("ΔP %", r"\Delta P\,(\%)"), ".4f"),
    "i_dc": (Symbol("I_DC %", r"I_\mathrm{DC}\,(\%)"), ".4f"),
}


def estimates(mean: float, deviation: float, bits: int, overlap: Overlap) -> dict[str, Estimate]:
    """From the mean and the standard deviation of the paper's B."""
    spread = math.sqrt(bits) / 2
    error = spread / math.sqrt(overlap.effective_draws)
    mean_b = Estimate(mean, bits / 2, normal(error))
    delta_b = Estimate(deviation, spread, normal(error / math.sqrt(2)))
    p, delta_p = mean_b.scaled(100 / bits), delta_b.scaled(100 / bits)
    i_dc = Estimate(
        (delta_p.value + abs(p.value - 50)) / 2,
        delta_p.ideal / 2,
        normal(100 / bits * error * math.sqrt(1.5) / 2),
    )
    return {"mean_b": mean_b, "p": p, "delta_b": delta_b, "delta_p": delta_p, "i_dc": i_dc}


def _measure(sample: Sample) -> Finding:
    changed, overlap = sample.drawn.changed_bits(), sample.drawn.overlap
    found = estimates(
        float(changed.mean()), float(changed.std(ddof=1)), sample.digest_bits, overlap
    )
    return Finding(judge_all(found, sample.published_as, overlap.draws))


def _tables(entries: Sequence[Entry]) -> list[Table]:
    note = "B is the number of digest bits that change when one message bit is flipped."
    return [paper_table(2, "Diffusion and confusion", _COLUMNS, entries, note)]


TEST = Test("diffusion", _measure, _tables, is_the_papers=True)
