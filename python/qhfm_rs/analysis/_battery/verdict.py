"""Whether a figure is within sampling error of its ideal, and of the published one."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from statistics import NormalDist
from typing import Any

from . import zhou_lu

# A report holds hundreds of figures. At this width an ideal hash still passes nearly always.
STANDARD_ERRORS = 4

# How many standard errors a value lies from an expected one.
Distance = Callable[[float, float], float]


@dataclass(frozen=True)
class Statistic:
    """A number that a test measured, beside a random function's and the paper's."""

    value: float
    ideal: float
    z: float
    """The distance from the ideal, in standard errors."""
    within_sampling_error: bool
    """Whether |z| is at most 4."""
    published: float | None = None
    agrees_with_published: bool | None = None
    """None unless the paper prints this statistic for as many draws."""


@dataclass(frozen=True)
class Finding:
    """What one test found for one hash."""

    figures: dict[str, Statistic]
    details: dict[str, Any] = field(default_factory=dict)
    """Plain data that gets no verdict."""
    not_judged: str | None = None
    """Why the test gives no verdict."""

    @property
    def passed(self) -> bool | None:
        """Whether every statistic is within sampling error. None if the test is not judged."""
        if self.not_judged:
            return None
        return all(figure.within_sampling_error for figure in self.figures.values())


def cause_of(finding: Finding) -> str | None:
    """Why it fails, for a test that can tell."""
    return finding.details.get("cause")


LEFT_OUT = Finding({}, not_judged="it was left out of the run")


def too_few(finding: Finding, messages: int, needed: int) -> Finding:
    """Few messages can show a gross fault, but not that there is none."""
    if messages >= needed or not finding.passed:
        return finding
    reason = f"too few messages: it needs {needed:,} distinct ones, and the draws gave {messages:,}"
    return replace(finding, not_judged=reason)


def of_one_length(finding: Finding, message_bytes: int | None) -> Finding:
    """For a test that needs several lengths. One can show a fault, but not that there is none."""
    if not message_bytes or finding.passed is False:
        return finding
    reason = f"it needs messages of other lengths, and the hash takes only {message_bytes:,} bytes"
    return replace(finding, not_judged=reason)


def at_length(key: str, length: int) -> str:
    """The key of a figure for random messages of so many bytes."""
    return f"{key}_at_{length}"


def of_width(key: str, block_bits: int) -> str:
    """The key of a figure for blocks of a width that the hash may have."""
    return f"{key}_of_{block_bits}_bits"


def is_of_a_width(key: str, start: str = "") -> bool:
    return re.fullmatch(rf"{start}\w*_of_\d+_bits", key) is not None


@dataclass(frozen=True)
class Estimate:
    value: float
    ideal: float
    distance: Distance

    def judge(self, published: float | None = None, *, comparable: bool = False) -> Statistic:
        z = self.distance(self.value, self.ideal)
        agrees = None
        if published is not None and comparable:
            # Both are samples, so each may stray from the value between them.
            middle = (self.value + published) / 2
            gap = math.hypot(self.distance(self.value, middle), self.distance(published, middle))
            agrees = gap <= STANDARD_ERRORS
        return Statistic(self.value, self.ideal, z, abs(z) <= STANDARD_ERRORS, published, agrees)

    @property
    def standard_error(self) -> float:
        """Of a random function's figure, for one that is close to normal."""
        step = self.ideal * 1e-6
        return step / self.distance(self.ideal + step, self.ideal)

    def among(self, count: int) -> "Estimate":
        """Allows for having picked it as the worst of so many (Bonferroni)."""

        def distance(value: float, expected: float) -> float:
            alone = self.distance(value, expected)
            chance = math.erfc(abs(alone) / math.sqrt(2))
            log_chance = math.log(chance) if chance > 0 else -(alone**2) / 2
            return math.copysign(as_unlikely(log_chance + math.log(count)), alone)

        return Estimate(self.value, self.ideal, distance)

    def scaled(self, factor: float) -> "Estimate":
        return Estimate(
            self.value * factor,
            self.ideal * factor,
            lambda value, expected: self.distance(value / factor, expected / factor),
        )


def worst_of(estimates: Sequence[Estimate]) -> Estimate:
    worst = max(estimates, key=lambda estimate: abs(estimate.judge().z))
    return worst.among(len(estimates))


def only_above(estimate: Estimate) -> Estimate:
    """For a measure of unevenness. Small samples are often more even than its law allows."""
    return replace(estimate, distance=lambda *both: max(estimate.distance(*both), 0.0))


def judge_all(
    estimates: Mapping[str, Estimate], published_as: str | None, draws: int
) -> dict[str, Statistic]:
    published = zhou_lu.FIGURES.get(published_as or "", {})
    return {
        key: estimate.judge(published.get(key), comparable=draws == zhou_lu.DRAWS)
        for key, estimate in estimates.items()
    }


def as_unlikely(log_chance: float) -> float:
    """The two-sided normal deviate that has this chance."""
    chance = math.exp(min(log_chance, 0))
    return abs(NormalDist().inv_cdf(chance / 2)) if chance > 1e-300 else math.sqrt(-2 * log_chance)


def normal(standard_error: float) -> Distance:
    return lambda value, expected: (value - expected) / standard_error


def chi_squared(degrees: int) -> Distance:
    """For a multiple of such a variable, whose cube root is near normal (Wilson and Hilferty)."""
    by_root = normal(math.sqrt(2 / (9 * degrees)))
    return lambda value, expected: by_root(math.cbrt(value / expected), 1 - 2 / (9 * degrees))


def binomial(trials: float) -> Distance:
    """For a share of trials. It is the signed deviance, which holds for rare events too."""

    def term(share: float, expected: float) -> float:
        return share * math.log(share / max(expected, 1e-300)) if share > 0 else 0.0

    def distance(share: float, expected: float) -> float:
        deviance = 2 * trials * (term(share, expected) + term(1 - share, 1 - expected))
        return math.copysign(math.sqrt(max(deviance, 0.0)), share - expected)

    return distance


def fair_coin(trials: int) -> Distance:
    """For a share of tosses. Half a toss nearer to the ideal, it holds far into the tails."""
    distance, half = binomial(trials), 0.5 / trials
    return lambda share, expected: distance(
        min(max(expected, share - half), share + half), expected
    )
