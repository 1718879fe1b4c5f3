"""The safety parameter of every wagon at once, from the ages of its own parts."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import special

from pipelines.methods.lifedata import Floats
from pipelines.methods.parts.schedule import PartLaw
from pipelines.methods.parts.weibull import Weibull

_LONGEST_MONTHS = 1200
_Indexes = NDArray[np.int64]


@dataclass(frozen=True)
class MountedParts:
    """One row a part, ordered by `wagon`, an index from 0; `kind` indexes the laws.

    A part was last known sound at `age`, `delay` months after its wagon's last diagnostics (a part fitted since has a
    delay). `weight` is how much of its law the row carries: a law of the whole wagon is shared among its parts.
    """

    wagon: _Indexes
    kind: _Indexes
    age: Floats
    delay: Floats
    weight: Floats


@dataclass(frozen=True)
class WagonRisks:
    """One value a wagon. `limiting` is the row of its limiting part."""

    interval: Floats
    limiting: _Indexes
    risk_so_far: Floats


def wagon_risks(
    laws: Mapping[str, PartLaw], parts: MountedParts, elapsed: Floats, risk: float, *, is_whole: bool, is_lower: bool
) -> WagonRisks:
    """`elapsed` is each wagon's months since its last diagnostics."""
    law, allowed = _law_of_each_row(laws, parts, risk, is_lower), -np.log1p(-risk)
    starts = np.flatnonzero(np.diff(parts.wagon, prepend=-1))

    def hazards(months: Floats) -> Floats:
        return law.hazard_over(parts.age, np.maximum(months[parts.wagon] - parts.delay, 0))

    def together(months: Floats) -> Floats:
        return np.add.reduceat(parts.weight * hazards(months), starts)

    lives = parts.delay + law.time_to_hazard(parts.age, allowed)
    interval = np.minimum.reduceat(lives, starts)
    is_least = np.flatnonzero(lives == interval[parts.wagon])
    limiting = is_least[np.flatnonzero(np.diff(parts.wagon[is_least], prepend=-1))]
    interval, so_far = np.minimum(interval, _LONGEST_MONTHS), np.maximum.reduceat(hazards(elapsed), starts)
    if is_whole:
        interval, so_far = _months_to_hazard(together, interval, allowed), together(elapsed)
    return WagonRisks(interval, limiting, -np.expm1(-so_far))


def _months_to_hazard(hazard: Callable[[Floats], Floats], guess: Floats, allowed: float) -> Floats:
    """Secant steps on logarithms, where hazard against time is nearly a straight line."""
    near, far = np.log(guess), np.log(guess / 2)
    miss_near, miss_far = (np.log(np.maximum(hazard(np.exp(x)), 1e-300) / allowed) for x in (near, far))
    for _ in range(40):
        slope = np.divide(miss_near - miss_far, near - far, out=np.ones_like(near), where=np.abs(near - far) > 1e-12)
        step = np.clip(miss_near / np.clip(slope, 0.05, 50), -2, 2)
        far, miss_far, near = near, miss_near, np.minimum(near - step, np.log(_LONGEST_MONTHS))
        if np.abs(near - far).max() < 1e-6:
            break
        miss_near = np.log(np.maximum(hazard(np.exp(near)), 1e-300) / allowed)
    return np.exp(near)


def _law_of_each_row(laws: Mapping[str, PartLaw], parts: MountedParts, risk: float, is_lower: bool) -> Weibull:
    """For a lower bound, the law of the confidence region that is worst at the row's age, to the nearest month."""
    log_scale, shape = np.empty_like(parts.age), np.empty_like(parts.age)
    for kind, law in enumerate(laws.values()):
        rows, chosen = parts.kind == kind, law.point
        if is_lower and law.cautious is not None:
            months = np.round(parts.age[rows]).astype(int)
            worst = np.atleast_2d(law.cautious.residual_life(np.arange(months.max() + 1), risk)).argmin(axis=0)[months]
            chosen = Weibull(np.ravel(law.cautious.log_scale)[worst], np.ravel(law.cautious.shape)[worst])
        log_scale[rows], shape[rows] = chosen.log_scale, chosen.shape
    return Weibull(log_scale, shape)


@dataclass(frozen=True)
class Forecast:
    expected: float
    lower: int
    upper: int


def expected_failures(
    laws: Mapping[str, PartLaw], kind: _Indexes, age: Floats, weight: Floats, months: float, confidence: float
) -> Forecast:
    """Failures in the coming months among parts that are sound now, with a two-sided prediction interval.

    The count is Poisson about a mean that the fits leave uncertain: a negative binomial. A mean's standard deviation is
    read from its one-sided bounds at `confidence`.
    """
    mean = variance = 0.0
    for index, law in enumerate(laws.values()):
        ages, weights = age[kind == index], weight[kind == index]
        mean += float(weights @ -np.expm1(-law.point.hazard_over(ages, months)))
        if law.cautious is not None:
            by_year = np.bincount((ages // 12).astype(int), weights)
            counts = (
                np.atleast_2d(-np.expm1(-law.cautious.hazard_over(12 * np.arange(by_year.size) + 6.0, months)))
                @ by_year
            )
            variance += float(np.ptp(counts) / (2 * special.ndtri(confidence))) ** 2
    tails = np.array([1 - confidence, 1 + confidence]) / 2
    if variance > 1e-9 * mean:
        ends = special.nbdtrik(tails, mean**2 / variance, mean / (mean + variance))
    else:
        ends = special.pdtrik(tails, mean)
    lower, upper = np.ceil(np.nan_to_num(ends) - 1e-9)
    return Forecast(mean, int(lower), int(upper))
