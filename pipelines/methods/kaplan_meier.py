"""S(t) = Π (1 − dᵢ/nᵢ) over failure times up to t, with Greenwood's bounds on the log-log scale."""

from dataclasses import dataclass
from statistics import NormalDist

import numpy as np
from numpy.typing import ArrayLike

from pipelines.methods.lifedata import Floats, LifeData

# A product of fractions that is exactly γ may come out a few units in the last place below it.
_ROUNDING = 1e-11


@dataclass(frozen=True)
class KaplanMeier:
    """The estimate just after each failure time."""

    time: Floats
    survival: Floats
    greenwood: Floats

    def lower(self, confidence: float) -> Floats:
        """The one-sided lower bound at each failure time."""
        alive = self.survival > 0
        survival = self.survival[alive]
        spread = NormalDist().inv_cdf(confidence) * np.sqrt(self.greenwood[alive]) / -np.log(survival)
        bound = np.zeros_like(self.survival)
        bound[alive] = survival ** np.exp(spread)
        return bound

    def life(self, share: float, confidence: float | None = None) -> float | None:
        """The first time at which survival, or its lower bound, falls below `share`; None if it never does."""
        curve = self.survival if confidence is None else self.lower(confidence)
        below = np.flatnonzero(curve < share - _ROUNDING)
        return float(self.time[below[0]]) if below.size else None

    @property
    def plotting_position(self) -> Floats:
        """The share failed at the middle of each step, which a probability plot can show even when all fail."""
        return np.asarray(1 - (self.survival + np.concatenate([[1.0], self.survival[:-1]])) / 2)


def kaplan_meier(data: LifeData) -> KaplanMeier:
    return _estimate(data.time, data.failed, data.at_risk)


def turnbull(data: LifeData) -> tuple[Floats, Floats]:
    """Survival at the ends of the intervals and at the failures seen, by Turnbull's self-consistent estimate.

    The intervals' failures are shared out by the present curve, and Kaplan–Meier on the result gives the next one.
    """
    alive = 1 - np.linspace(0, 0.5, data.time.size)
    for _ in range(int(np.clip(2e7 / data.time.size, 30, 1000))):
        shared, before = data.spread(data.time, alive), alive
        hazard = np.divide(shared.failed, shared.at_risk, out=np.zeros_like(alive), where=shared.at_risk > 1e-9)
        alive = np.cumprod(1 - np.minimum(hazard, 1 - 1e-6))
        if np.abs(alive - before).max() < 1e-6 * (1 - alive[-1]):
            break
    time = np.union1d(data.intervals.end, data.time[data.failed > 0])
    return time, np.interp(time, data.time, alive)


def kaplan_meier_of_counts(time: ArrayLike, failed: ArrayLike, units: ArrayLike) -> KaplanMeier:
    """For units all watched from 0 and counted at ascending times. Times may be rounded, and so may be 0."""
    at_risk = np.cumsum(np.asarray(units, dtype=float)[::-1])[::-1]
    return _estimate(np.asarray(time, dtype=float), np.asarray(failed, dtype=float), at_risk)


def _estimate(time: Floats, failed: Floats, at_risk: Floats) -> KaplanMeier:
    steps = failed > 0
    failed, at_risk = failed[steps], at_risk[steps]
    left = at_risk - failed
    terms = np.divide(failed, at_risk * left, out=np.full_like(failed, np.inf), where=left > 0)
    return KaplanMeier(time[steps], np.cumprod(left / at_risk), np.cumsum(terms))


def share_reaching(
    time: ArrayLike, failed: ArrayLike, units: ArrayLike, limit: float, confidence: float
) -> tuple[float, float, float]:
    """Survival just before `limit`, and its two-sided bounds.

    With no failure the lower bound is the exact binomial one, with a unit that left early counted in part.
    """
    curve, tail = kaplan_meier_of_counts(time, failed, units), (1 - confidence) / 2
    if early := int((curve.time < limit).sum()):
        share = float(curve.survival[early - 1])
        upper = curve.lower(tail)[early - 1] if share else 1 - tail ** (1 / np.asarray(failed).sum())
        return share, float(curve.lower(1 - tail)[early - 1]), float(upper)
    run = np.minimum(np.asarray(time, dtype=float), limit)
    return 1.0, float(tail ** (run.max() / (run @ np.asarray(units, dtype=float)))) if run.any() else 0.0, 1.0
