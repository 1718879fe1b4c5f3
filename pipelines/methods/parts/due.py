"""The safety parameter of every wagon at once, from the ages of its own parts, and the cracks to be expected."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from pipelines.methods.lifedata import Floats
from pipelines.methods.parts.compare import Indexes
from pipelines.methods.parts.schedule import PartLaw
from pipelines.methods.parts.weibull import Weibull

_LONGEST_MONTHS = 1200


@dataclass(frozen=True)
class Mounted:
    """The parts of one kind under every wagon: one row or more a wagon, ordered by `wagon`, an index from 0.

    A law is of a whole set, and `weight` is the row's share of that set. It was last known sound at `age`, `delay`
    months after its wagon's last diagnostics (a part fitted since has a delay). `elapsed` is each wagon's months since
    those diagnostics.
    """

    wagon: Indexes
    law: Weibull
    age: Floats
    delay: Floats
    weight: Floats
    elapsed: Floats

    @cached_property
    def starts(self) -> Indexes:
        return np.flatnonzero(np.diff(self.wagon, prepend=-1))

    def _shares(self, months: Floats) -> Floats:
        return self.weight * self.law.hazard_over(self.age, np.maximum(months[self.wagon] - self.delay, 0))

    def hazard(self, months: Floats) -> Floats:
        """Of each wagon's set, in so many months from its last diagnostics."""
        return np.add.reduceat(self._shares(months), self.starts)

    @cached_property
    def hazard_so_far(self) -> Floats:
        return self.hazard(self.elapsed)

    def hazard_ahead(self, months: float) -> Floats:
        return self.hazard(self.elapsed + months) - self.hazard_so_far

    def worst_rows(self, months: Floats) -> Indexes:
        """For each wagon, the row with the most hazard for its weight."""
        if self.starts.size == self.wagon.size:
            return self.starts
        return np.lexsort([-self._shares(months) / self.weight, self.wagon])[self.starts]

    def months_to(self, allowed: float) -> Floats:
        """A set lasts between the least and the greatest life that its parts would give it."""
        lives = np.minimum(self.delay + self.law.time_to_hazard(self.age, allowed), _LONGEST_MONTHS)
        least, most = (end.reduceat(lives, self.starts) for end in (np.minimum, np.maximum))
        return _months_to_hazard(self.hazard, least, most, allowed)


def _months_to_hazard(hazard: Callable[[Floats], Floats], low: Floats, high: Floats, allowed: float) -> Floats:
    """False position on logarithms, where hazard against time is nearly a straight line, with Illinois's halving."""
    if np.allclose(low, high, rtol=1e-9):
        return low

    def miss(x: Floats) -> Floats:
        return np.asarray(np.log(np.clip(hazard(np.exp(x)) / allowed, 1e-9, 1e9)))

    far, near = np.log(low), np.log(high)
    miss_far, miss_near = np.minimum(miss(far), 0), np.maximum(miss(near), 0)
    for _ in range(60):
        gap = miss_near - miss_far
        step = (near - far) * np.divide(miss_near, gap, out=np.zeros_like(gap), where=gap != 0)
        if np.abs(step).max() < 1e-7:
            break
        missed = np.where(step == 0, 0, miss(near - step))
        has_crossed = missed * miss_near < 0
        far, miss_far = np.where(has_crossed, near, far), np.where(has_crossed, miss_near, miss_far / 2)
        near, miss_near = near - step, missed
    return np.exp(near)


@dataclass(frozen=True)
class WagonRisks:
    """One value a wagon. `limiting` is the kind of part whose set comes due first."""

    interval: Floats
    limiting: Indexes
    risk_so_far: Floats


def wagon_risks(sets: Sequence[Mounted], risk: float, *, is_whole: bool) -> WagonRisks:
    """The risk is of each set, or of all together."""
    allowed = -np.log1p(-risk)
    lives = np.array([one.months_to(allowed) for one in sets])
    interval, so_far = lives.min(axis=0), np.array([one.hazard_so_far for one in sets])
    if is_whole:
        least = np.min([one.months_to(allowed / len(sets)) for one in sets], axis=0)
        interval = _months_to_hazard(
            lambda months: np.sum([one.hazard(months) for one in sets], axis=0), least, interval, allowed
        )
    return WagonRisks(interval, lives.argmin(axis=0), -np.expm1(-(so_far.sum(0) if is_whole else so_far.max(0))))


def cracks_to_catch(so_far: Floats, ahead: Floats, service_share: float) -> Floats:
    """What an inspection now can find: cracks that lie hidden, and those that would soon show in service."""
    return (1 - service_share) * so_far + service_share * ahead


def law_of_each_row(laws: Sequence[PartLaw], index: Indexes, age: Floats, lower_at_risk: float | None) -> Weibull:
    """For a lower bound, the law of the confidence region that is worst at the row's age, to the nearest month."""
    log_scale, shape = np.empty_like(age), np.empty_like(age)
    for number, law in enumerate(laws):
        rows, chosen = index == number, law.point
        if lower_at_risk and law.cautious is not None and rows.any():
            months = np.round(age[rows]).astype(int)
            lives = law.cautious.residual_life(np.arange(months.max() + 1), lower_at_risk)
            worst = np.atleast_2d(lives).argmin(axis=0)[months]
            chosen = Weibull(np.ravel(law.cautious.log_scale)[worst], np.ravel(law.cautious.shape)[worst])
        log_scale[rows], shape[rows] = chosen.log_scale, chosen.shape
    return Weibull(log_scale, shape)


@dataclass(frozen=True)
class Forecast:
    expected: float
    lower: int
    upper: int


def expected_failures(groups: Sequence[tuple[PartLaw, Floats, Floats]], months: float, confidence: float) -> Forecast:
    """Cracks in the coming months, with a two-sided interval. A group is a law, with its sets' ages and counts.

    The count is Poisson about a mean that the fits leave uncertain: a negative binomial. A mean's standard deviation is
    read from its one-sided bounds at `confidence`.
    """
    mean = variance = 0.0
    for law, ages, weights in groups:
        mean += float(weights @ law.cracks(law.point.hazard_over(ages, months)))
        if law.cautious is not None and ages.size:
            by_month = np.bincount(ages.astype(int), weights)
            counts = law.cracks(law.cautious.hazard_over(np.arange(by_month.size) + 0.5, months)) @ by_month
            variance += float(np.ptp(counts) / (2 * special.ndtri(confidence))) ** 2
    return Forecast(mean, *count_bounds(mean, variance, confidence))


def count_bounds(mean: float, variance_of_mean: float, confidence: float) -> tuple[int, int]:
    tails = np.array([1 - confidence, 1 + confidence]) / 2
    if variance_of_mean > 1e-9 * mean:
        ends = special.nbdtrik(tails, mean**2 / variance_of_mean, mean / (mean + variance_of_mean))
    else:
        ends = special.pdtrik(tails, mean)
    lower, upper = np.ceil(np.nan_to_num(ends) - 1e-9)
    return int(lower), int(upper)
