"""How many bits of the digest a flipped bit changes: section 4.2 of the paper."""

import math

from .cells import Symbol, prose
from .draws.pairs import Overlap
from .interface import Test
from .sample import Sample
from .tables import Columns, PaperTable
from .verdict import Estimate, Finding, judge_all, normal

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


_NOTE = prose(
    "$B$ is the number of digest bits that change when one message bit is flipped, and $P$ its "
    "mean in per cent of the digest. $Δ$ is a standard deviation, and $I_DC$ the mean of $ΔP$ and "
    "$|P-50|$."
)
_TABLE = PaperTable(2, "diffusion", "Diffusion and confusion", _COLUMNS, _NOTE)


TEST = Test(
    "diffusion", _measure, _TABLE.in_detail, is_the_papers=True, comparison=_TABLE.by_scheme
)
