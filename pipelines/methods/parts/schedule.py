"""The safety parameter: the longest allowed time to the next deep diagnostics (Mazhidov 2016, 5.6)."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from pipelines.methods.lifedata import Floats
from pipelines.methods.parts.weibull import Weibull

_HALVINGS = 44


@dataclass(frozen=True)
class PartLaw:
    """The law of a wagon's set of one kind of part. `cautious` holds the laws that the data still allow; the worst of
    them gives a lower bound. `count` is the parts in a set, or 1 where only a wagon's first crack counts.
    """

    point: Weibull
    cautious: Weibull | None = None
    count: int = 1

    def residual_life(self, ages: Floats, risk: float, *, is_lower: bool = False) -> Floats:
        laws = self.cautious if is_lower and self.cautious is not None else self.point
        return np.asarray(np.atleast_2d(laws.residual_life(ages, risk)).min(axis=0))

    def times(self, factor: float) -> "PartLaw":
        """With its hazard multiplied."""
        return PartLaw(self.point.times(factor), self.cautious and self.cautious.times(factor), self.count)

    def hazard_over(self, ages: ArrayLike, intervals: ArrayLike) -> Floats:
        return self.point.hazard_over(ages, intervals)

    def cracks(self, hazard: Floats) -> Floats:
        return np.asarray(-self.count * np.expm1(-hazard / self.count))


def scaled_law(printed: Weibull, failures: int, expected: float, confidence: float, has_evidence: bool) -> PartLaw:
    """A borrowed law, with its hazard multiplied by (r + 1) / (E + 1): r failures were seen where it expects E.

    That is the mean of Gamma(r + 1, E + 1), whose one-sided quantiles give the cautious laws. If the record
    `has_evidence` of a rate higher than the borrowed one, the rate is not drawn back towards it, and is r / E.
    """
    prior = 0 if has_evidence and failures > expected > 0 else 1
    factors = special.gammaincinv(failures + prior, [[1 - confidence], [confidence]]) / (expected + prior)
    cautious = Weibull(printed.times(factors).log_scale, np.full((2, 1), printed.shape))
    return PartLaw(printed.times((failures + prior) / (expected + prior)), cautious)


@dataclass(frozen=True)
class Step:
    """`wagon_risk` is that of all parts together over `interval`; `wagon_interval` would hold it to the risk asked."""

    age: float
    interval: float
    part: str
    lower: float | None
    wagon_risk: float
    wagon_interval: float


def wagon_interval(parts: Mapping[str, PartLaw], ages: Floats, risk: float) -> Floats:
    """At each age, the time in which any of the parts fails with probability `risk`."""

    def least_life(hazard: float) -> Floats:
        lives = [law.residual_life(ages, -np.expm1(-hazard)) for law in parts.values()]
        return np.asarray(np.min(lives, axis=0))

    allowed = -np.log1p(-risk)
    low, high = least_life(allowed / len(parts)), least_life(allowed)
    for _ in range(_HALVINGS):
        middle = np.sqrt(low) * np.sqrt(high)
        is_over = sum(law.hazard_over(ages, middle) for law in parts.values()) > allowed
        low, high = np.where(is_over, low, middle), np.where(is_over, middle, high)
    return low


def schedule(parts: Mapping[str, PartLaw], age: float, risk: float, steps: int) -> list[Step]:
    """The least residual life among the parts, taken again from each new age."""
    ages, intervals, limiting = np.empty(steps), np.empty(steps), []
    for step in range(steps):
        lives = {name: float(law.point.residual_life(age, risk)) for name, law in parts.items()}
        limiting.append(min(lives, key=lives.__getitem__))
        ages[step], intervals[step] = age, lives[limiting[-1]]
        age += intervals[step]
    lower = np.min([law.residual_life(ages, risk, is_lower=True) for law in parts.values()], axis=0)
    together = -np.expm1(-np.sum([law.hazard_over(ages, intervals) for law in parts.values()], axis=0))
    whole = wagon_interval(parts, ages, risk)
    return [
        Step(
            float(ages[step]),
            float(intervals[step]),
            part,
            None if parts[part].cautious is None else float(lower[step]),
            float(together[step]),
            float(whole[step]),
        )
        for step, part in enumerate(limiting)
    ]
