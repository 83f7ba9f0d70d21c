"""Whether a figure is within sampling error of its ideal, and of the published one."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from . import _published

# A report holds hundreds of figures. At this width an ideal hash still passes nearly always.
STANDARD_ERRORS = 4

# How many standard errors a value lies from an expected one.
Distance = Callable[[float, float], float]


@dataclass(frozen=True)
class Statistic:
    """A measured figure, beside what a random function gives and what the paper prints."""

    value: float
    ideal: float
    z: float
    """The distance from the ideal, in standard errors."""
    within_sampling_error: bool
    """Whether |z| is at most 4."""
    published: float | None = None
    agrees_with_published: bool | None = None
    """None unless the paper prints this figure for as many draws."""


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

    def scaled(self, factor: float) -> "Estimate":
        return Estimate(
            self.value * factor,
            self.ideal * factor,
            lambda value, expected: self.distance(value / factor, expected / factor),
        )


def judge_all(
    estimates: Mapping[str, Estimate], published: Mapping[str, float], draws: int
) -> dict[str, Statistic]:
    return {
        key: estimate.judge(published.get(key), comparable=draws == _published.DRAWS)
        for key, estimate in estimates.items()
    }


def normal(standard_error: float) -> Distance:
    return lambda value, expected: (value - expected) / standard_error


def binomial(trials: float) -> Distance:
    """For a share of trials. It is the signed deviance, which holds for rare events too."""

    def term(share: float, expected: float) -> float:
        return share * math.log(share / max(expected, 1e-300)) if share > 0 else 0.0

    def distance(share: float, expected: float) -> float:
        deviance = 2 * trials * (term(share, expected) + term(1 - share, 1 - expected))
        return math.copysign(math.sqrt(max(deviance, 0.0)), share - expected)

    return distance
