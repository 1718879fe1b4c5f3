"""The interval method (the standard's first draft, section 6). It assumes a constant failure rate.

Stopped by time, a mean T from d failures lies between T·2d/χ²_q(2d + 2) and T·2d/χ²_{1−q}(2d), each one-sided at q.
Stopped by the number of failures, 2(d − 1) takes the place of 2d in both numerators.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

from scipy import special

from pipelines.methods.gamma.verdict import Verdict


def chi_square(probability: float, degrees: float) -> float:
    return float(2 * special.gammaincinv(degrees / 2, probability))


@dataclass(frozen=True)
class Interval:
    """With no failures there is only a lower bound."""

    estimate: float | None
    lower: float | None
    upper: float | None

    def mapped(self, function: Callable[[float], float], *, is_rising: bool = True) -> "Interval":
        estimate, lower, upper = (
            None if value is None else function(value) for value in (self.estimate, self.lower, self.upper)
        )
        return Interval(estimate, lower, upper) if is_rising else Interval(estimate, upper, lower)


def mean_interval(
    total: float, events: float, failures: float, confidence: float, *, is_stopped_by_count: bool
) -> Interval:
    """`events` divide the total; they differ from `failures` only for a restoration time with a repair unfinished."""
    if not events:
        return Interval(None, total / -math.log1p(-confidence), None)
    mean = total / events
    numerator = 2 * mean * (failures - is_stopped_by_count)
    return Interval(
        mean, numerator / chi_square(confidence, 2 * failures + 2), numerator / chi_square(1 - confidence, 2 * failures)
    )


@dataclass(frozen=True)
class Levels:
    """A single requirement has `low` equal to `high`."""

    low: float
    high: float


def judge(interval: Interval, levels: Levels, *, is_more_better: bool) -> Verdict:
    lower = -math.inf if interval.lower is None else interval.lower
    upper = math.inf if interval.upper is None else interval.upper
    if levels.low == levels.high:
        return "conforms" if (lower >= levels.low if is_more_better else upper <= levels.high) else "does_not_conform"
    is_above, is_below = lower >= levels.low and upper > levels.high, lower < levels.low and upper <= levels.high
    if not (is_above or is_below):
        return "undecided"
    return "conforms" if is_above == is_more_better else "does_not_conform"


def level_ratio(supplier_risk: float, customer_risk: float, failures: int) -> float:
    """6.3.2: the acceptance level over the rejection level."""
    return chi_square(1 - customer_risk, 2 * failures) / chi_square(supplier_risk, 2 * failures)


def growth_to_decide(verdict_at: Callable[[float], Verdict]) -> float | None:
    """By what factor observation must grow for a verdict, at the rate seen so far.

    None if no factor up to 1,000 does.
    """
    factors = (1.01**step for step in range(1, 695))
    return next((factor for factor in factors if verdict_at(factor) != "undecided"), None)
