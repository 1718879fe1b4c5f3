"""Repeated repairs of the same units: their mean cumulative number, and a test for trend."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

from pipelines.methods.lifedata import Floats


@dataclass(frozen=True)
class Recurrences:
    """Units watched on (time_enter, time_exit], and their events: `unit` indexes the units."""

    time_enter: Floats
    time_exit: Floats
    unit: NDArray[np.int64]
    time: Floats

    @classmethod
    def of(cls, time_enter: ArrayLike, time_exit: ArrayLike, unit: ArrayLike, time: ArrayLike) -> "Recurrences":
        enter, leave, when = (np.asarray(values, dtype=float) for values in (time_enter, time_exit, time))
        return cls(enter, leave, np.asarray(unit, dtype=np.int64), when)


@dataclass(frozen=True)
class MeanCumulative:
    time: Floats
    at_risk: Floats
    mean: Floats
    standard_error: Floats

    def bounds(self, confidence: float) -> tuple[Floats, Floats]:
        """Two-sided, on the log scale, so that they stay positive."""
        factor = np.exp(special.ndtri((1 + confidence) / 2) * self.standard_error / self.mean)
        return self.mean / factor, self.mean * factor


def mean_cumulative(data: Recurrences, most_points: int = 200) -> MeanCumulative:
    """M(t) = Σ dⱼ/nⱼ, with the variance of Lawless and Nadeau, Σ over units of (Σ (dᵢⱼ − dⱼ/nⱼ)/nⱼ)².

    That variance does not assume that a unit's events are independent. Each step's addition to it needs only the sums
    so far of the units that fail there, and of those that have left, since the sums of all units add up to 0.
    A long curve is given at `most_points` of its steps.
    """
    time, events = np.unique(data.time, return_counts=True)
    first, last = (np.searchsorted(time, edge, side="right") for edge in (data.time_enter, data.time_exit))
    joined, left = (np.bincount(edge, minlength=time.size + 1) for edge in (first, last))
    at_risk = np.cumsum(joined - left)[:-1].astype(float)
    drift = np.concatenate([[0], np.cumsum(events / at_risk**2)])
    unit, step = np.divmod(np.sort(data.unit * time.size + np.searchsorted(time, data.time)), time.size)
    weight = 1 / at_risk[step]
    own = np.bincount(unit, weight, first.size)
    earlier = np.cumsum(weight) - weight - (np.cumsum(own) - own)[unit] - (drift[step] - drift[first][unit])
    gone = np.cumsum(np.bincount(last, own - (drift[last] - drift[first]), time.size + 1))[:-1]
    added = np.bincount(step, weight * (weight + 2 * earlier)) + events / at_risk**2 * (2 * gone - events / at_risk)
    points = np.unique(np.linspace(0, time.size - 1, min(time.size, most_points)).round().astype(int))
    errors = np.sqrt(np.maximum(np.cumsum(added), 0))
    return MeanCumulative(time[points], at_risk[points], np.cumsum(events / at_risk)[points], errors[points])


@dataclass(frozen=True)
class Trend:
    """Laplace's statistic: standard normal under a constant rate, positive when the rate rises with age."""

    statistic: float

    @property
    def p_value(self) -> float:
        return float(2 * special.ndtr(-abs(self.statistic)))

    @property
    def direction(self) -> str:
        return "none" if self.p_value >= 0.05 else "rising" if self.statistic > 0 else "falling"


def laplace_trend(offset_sum: float, squared_span_sum: float) -> Trend | None:
    """From sums over events: of time less the middle of the unit's window, and of the window's length squared."""
    return Trend(float(offset_sum / np.sqrt(squared_span_sum / 12))) if squared_span_sum else None


def trend_across_ages(data: Recurrences) -> Trend | None:
    """For units of many ages, each watched for a short time. Laplace's test looks within each unit's window, and so
    sees the season there and not the age. This is the same score against the mean age of all the watched time,
    U = Σ (tᵢ − t̄), over its variance summed unit by unit, which allows for units that fail again and again.
    """
    length, middle = data.time_exit - data.time_enter, (data.time_exit + data.time_enter) / 2
    mean_age = length @ middle / length.sum()
    own = np.bincount(data.unit, data.time - mean_age, length.size)
    residual = own - data.time.size / length.sum() * length * (middle - mean_age)
    poisson = data.time.size * (length @ ((middle - mean_age) ** 2 + length**2 / 12)) / length.sum()
    variance = max(residual @ residual, poisson)
    return Trend(float(own.sum() / np.sqrt(variance))) if variance else None
