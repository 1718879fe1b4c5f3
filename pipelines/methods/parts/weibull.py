"""The Weibull law: S(t) = exp(−H(t)), H(t) = (t/a)^b, with scale a and shape b."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from pipelines.methods.lifedata import Floats, LifeData


@dataclass(frozen=True)
class Weibull:
    """One law, or many when the parameters are arrays. The scale is held as its logarithm: it can pass 1e308."""

    log_scale: float | Floats
    shape: float | Floats

    @classmethod
    def of(cls, scale: float, shape: float) -> "Weibull":
        return cls(float(np.log(scale)), shape)

    @property
    def scale(self) -> Floats:
        return _exp(self.log_scale)

    def times(self, factor: ArrayLike) -> "Weibull":
        """With its hazard multiplied."""
        return Weibull(self.log_scale - np.log(factor) / self.shape, self.shape)

    def _log_hazard(self, age: ArrayLike) -> Floats:
        with np.errstate(divide="ignore"):
            return np.asarray(self.shape * (np.log(np.asarray(age, dtype=float)) - self.log_scale))

    def cumulative_hazard(self, age: ArrayLike) -> Floats:
        return _exp(self._log_hazard(age))

    def survival(self, age: ArrayLike) -> Floats:
        return np.exp(-self.cumulative_hazard(age))

    def hazard_over(self, age: ArrayLike, interval: ArrayLike) -> Floats:
        """H(age + interval) − H(age), without subtracting nearly equal numbers."""
        end = np.add(age, interval, dtype=float)
        share = np.divide(interval, end, out=np.zeros_like(end), where=end > 0)
        with np.errstate(divide="ignore"):
            return _exp(self._log_hazard(end) + np.log(-np.expm1(self.shape * np.log1p(-share))))

    def time_to_hazard(self, age: ArrayLike, hazard: ArrayLike) -> Floats:
        """The x with H(age + x) − H(age) = hazard: a·(H(age) + hazard)^(1/b) − age, exact far in the tail."""
        log_now, log_more = self._log_hazard(age), np.log(np.asarray(hazard, dtype=float))
        log_end = self.log_scale + np.logaddexp(log_now, log_more) / self.shape
        return np.asarray(_exp(log_end) * -np.expm1(-np.logaddexp(0, log_more - log_now) / self.shape))

    def residual_life(self, age: ArrayLike, risk: ArrayLike) -> Floats:
        """The time in which a unit that is sound at `age` fails with probability `risk`. At age 0, the quantile."""
        return self.time_to_hazard(age, -np.log1p(-np.asarray(risk, dtype=float)))

    def mean_residual_life(self, age: float) -> float:
        """The hazard still to be run is exponential with mean 1, so the mean is ∫ x(h)·exp(−h) dh."""
        from scipy.integrate import quad

        return float(quad(lambda hazard: self.time_to_hazard(age, hazard) * np.exp(-hazard), 0, np.inf, epsabs=0)[0])

    def log_likelihood(self, data: LifeData) -> float:
        steps = data.failed > 0
        log_rate = np.log(self.shape) - np.log(data.time[steps]) + self._log_hazard(data.time[steps])
        within = data.intervals.count @ np.log(self._chances(data))
        return float(data.failed[steps] @ log_rate + within) - self._hazard_run(data)

    def expected_failures(self, data: LifeData) -> float:
        """The hazard that the units ran while they were at risk. One that failed in an interval ran half of it."""
        return self._hazard_run(data) + float(data.intervals.count @ self._chances(data)) / 2

    def _hazard_run(self, data: LifeData) -> float:
        return float(data.at_risk[1:] @ self.hazard_over(data.time[:-1], np.diff(data.time)))

    def _chances(self, data: LifeData) -> Floats:
        found = data.intervals
        return -np.expm1(-self.hazard_over(found.start, found.end - found.start))


def _exp(value: ArrayLike) -> Floats:
    with np.errstate(over="ignore"):
        return np.asarray(np.exp(np.asarray(value, dtype=float)))
