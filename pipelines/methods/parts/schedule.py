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
    """A part's law. `cautious` holds the laws that the data still allow; the worst of them gives a lower bound.

    `count` is how many such parts a wagon has, where the law is of a single part; a law of the whole wagon has 1.
    """

    point: Weibull
    cautious: Weibull | None = None
    count: int = 1

    def residual_life(self, ages: Floats, risk: float, *, is_lower: bool = False) -> Floats:
        laws = self.cautious if is_lower and self.cautious is not None else self.point
        return np.asarray(np.atleast_2d(laws.residual_life(ages, risk)).min(axis=0))

    def hazard_over(self, ages: ArrayLike, intervals: ArrayLike) -> Floats:
        """Of all such parts of a wagon."""
        return self.count * self.point.hazard_over(ages, intervals)


def scaled_law(printed: Weibull, failures: int, expected: float, confidence: float) -> PartLaw:
    """A borrowed law, with its hazard multiplied by (r + 1) / (E + 1): r failures were seen where it expects E.

    That is the mean of Gamma(r + 1, E + 1), whose one-sided quantiles give the cautious laws.
    """
    shape = float(printed.shape)
    factors = special.gammaincinv(failures + 1, [[1 - confidence], [confidence]]) / (expected + 1)
    point = Weibull(float(printed.log_scale - np.log((failures + 1) / (expected + 1)) / shape), shape)
    return PartLaw(point, Weibull(printed.log_scale - np.log(factors) / shape, np.full((2, 1), shape)))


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
    low, high = least_life(allowed / sum(law.count for law in parts.values())), least_life(allowed)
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
