"""How often each bit of the digest changes: section 4.3 of the paper."""

import math

from .cells import Axis, Chart, Level, Panel, Series, Symbol, prose
from .draws.pairs import Overlap
from .interface import Entry, Test
from .sample import Sample, ones_by_position
from .tables import Columns, PaperTable
from .verdict import Estimate, Finding, judge_all, normal

_COLUMNS: Columns = {
    "mean_t": (Symbol("mean T", r"\overline{T}"), ".2f"),
    "q": (Symbol("Q %", r"Q\,(\%)"), ".4f"),
    "delta_t": (Symbol("ΔT", r"\Delta T"), ".4f"),
    "delta_q": (Symbol("ΔQ %", r"\Delta Q\,(\%)"), ".4f"),
}


def estimates(mean: float, deviation: float, bits: int, overlap: Overlap) -> dict[str, Estimate]:
    """From the mean and the standard deviation of the paper's T."""
    spread = math.sqrt(overlap.same_pair) / 2
    mean_t = Estimate(mean, overlap.draws / 2, normal(spread / math.sqrt(bits)))
    delta_t = Estimate(deviation, spread, normal(spread / math.sqrt(2 * (bits - 1))))
    percent = 100 / overlap.draws
    return {
        "mean_t": mean_t,
        "q": mean_t.scaled(percent),
        "delta_t": delta_t,
        "delta_q": delta_t.scaled(percent),
    }


def _measure(sample: Sample) -> Finding:
    bits, overlap = sample.digest_bits, sample.drawn.overlap
    flips = ones_by_position(sample.drawn.differences(), bits)
    found = estimates(float(flips.mean()), float(flips.std(ddof=1)), bits, overlap)
    return Finding(
        judge_all(found, sample.published_as, overlap.draws), {"flips_by_position": flips.tolist()}
    )


_NOTE = prose(
    "$T$ is the number of draws on which one digest bit changes, and $Q$ its mean in per cent of "
    "the draws. $Δ$ is a standard deviation over the digest's bits."
)
_TABLE = PaperTable(3, "uniformity", "Uniformity", _COLUMNS, _NOTE)


def _chart(entry: Entry) -> Chart:
    ideal, spread = (entry.finding.figures[key].ideal for key in ("mean_t", "delta_t"))
    flips, positions = entry.finding.details["flips_by_position"], range(1, entry.digest_bits + 1)
    band = Level(ideal, 2 * spread, "ideal ± 2 standard deviations")
    return Chart(
        f"{entry.label}: changes of each digest bit in {entry.draws:,} draws",
        [
            Panel([Series("bars", positions, flips)], Axis("draws"), [Level(ideal)]),
            Panel(
                [Series("points", positions, flips)], Axis("draws (close up)"), [band, Level(ideal)]
            ),
        ],
        Axis("position in the digest", (0, entry.digest_bits + 1)),
        number=2,
    )


TEST = Test(
    "uniformity",
    _measure,
    _TABLE.in_detail,
    lambda entries: {f"uniformity{entry.suffix}": _chart(entry) for entry in entries},
    is_the_papers=True,
    comparison=_TABLE.by_scheme,
)
