"""The Weibull likelihood with the scale profiled out. Times are divided by the largest, so that no power overflows.

With r failures at times tᵢ and W(b) = Σ (exitᵇ − entryᵇ), the best scale for a shape b has aᵇ = W(b)/r, and

    ℓ(b) = r·ln(r·b / W(b)) + (b − 1)·Σ ln tᵢ − r

is concave. Away from that scale, with z = W(b) / (r·aᵇ), the log-likelihood is ℓ(b) + r·(ln z − z + 1), so Lambert's W
gives the scales at which it has fallen by a given amount.

A failure known only to lie in (lo, hi] exits at lo and adds ln(1 − exp(−x)), with x = H(hi) − H(lo). For one shape that
is concave in u = −b·ln a, and Newton's steps take the place of the closed forms.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import special

from pipelines.methods.lifedata import Floats, LifeData

_EXACT_SHAPES, _MOST_STEPS, _TINY = 24, 100, 1e-300


class Profile:
    """For failures at known times."""

    edge_shapes, greatest_shape = 513, 1e7

    def __init__(self, data: LifeData) -> None:
        self.log_oldest = float(np.log(data.oldest))
        self.failures = data.failures
        positive, net_exits = data.time > 0, data.failed + data.censored - data.entered
        self._log_time = np.log(data.time[positive]) - self.log_oldest
        self._net_exits, self._from_zero = net_exits[positive], -float(net_exits[~positive].sum())
        self._log_failure_sum = float(data.failed[positive] @ self._log_time)

    def exposure(self, shape: float) -> float:
        """W(b). At small shapes every power is near 1, and the ones are taken out to keep the digits."""
        if shape < 0.1:
            return float(self._net_exits @ np.expm1(shape * self._log_time)) + self._from_zero
        return float(self._net_exits @ np.exp(shape * self._log_time))

    def _exposure_slope(self, shape: float) -> float:
        return float(self._net_exits @ (np.exp(shape * self._log_time) * self._log_time))

    def score(self, shape: float) -> float:
        return self.failures * (1 / shape - self._exposure_slope(shape) / self.exposure(shape)) + self._log_failure_sum

    def at(self, shape: float) -> float:
        return float(self._value(shape, np.log(self.exposure(shape))))

    def log_scale(self, shape: float, failures: float | None = None) -> float:
        """The best one, or the one that would expect so many `failures`."""
        return self.log_oldest + float(np.log(self.exposure(shape) / (failures or self.failures))) / shape

    def along(self, shapes: Floats) -> Floats:
        return self._value(shapes, self._log_exposures(shapes))

    def edge(self, shapes: Floats, room: Floats) -> Floats:
        """Two rows: the log scales on each side at which the likelihood is `room` below its best for each shape."""
        log_z = np.stack([_log_z(room / self.failures, branch) for branch in (0, -1)])
        return np.asarray(self.log_oldest + (self._log_exposures(shapes) - np.log(self.failures) - log_z) / shapes)

    def _value(self, shape: float | Floats, log_exposure: float | Floats) -> Floats:
        r = self.failures
        return np.asarray(
            r * (np.log(r * shape) - log_exposure - 1 - self.log_oldest) + (shape - 1) * self._log_failure_sum
        )

    def _log_exposures(self, shapes: Floats) -> Floats:
        """ln W at many shapes. With many distinct times and a narrow range, a polynomial is exact to rounding."""

        def exact(points: Floats) -> Floats:
            return np.log([self.exposure(shape) for shape in points])

        if self._log_time.size > 500 and shapes[-1] < 3 * shapes[0]:
            domain = [shapes[0], shapes[-1]]
            return np.asarray(np.polynomial.Chebyshev.interpolate(exact, _EXACT_SHAPES, domain)(shapes))
        return exact(shapes)


def _log_z(room: Floats, branch: int) -> Floats:
    """ln z with z − 1 − ln z = room. Near the branch point Lambert's W loses digits, and its series takes over."""
    step = np.sqrt(2 * room) * (1 if branch else -1)
    far = np.log(-special.lambertw(-np.exp(-1 - np.maximum(room, 1e-4)), branch).real)
    return np.asarray(np.where(room < 1e-4, step - step**2 / 6 + step**3 / 36, far))


@dataclass(frozen=True)
class _Slice:
    """The terms of the likelihood that depend on u, at one shape. `widths` are hiᵇ − loᵇ."""

    exact: float
    exposure: float
    widths: Floats
    counts: Floats

    def hazards(self, u: float) -> Floats:
        return np.asarray(np.clip(np.exp(u) * self.widths, _TINY, 600))

    def value(self, u: float) -> float:
        return float(self.exact * u - np.exp(u) * self.exposure + self.counts @ np.log(-np.expm1(-self.hazards(u))))

    def gain(self, u: float) -> tuple[float, float]:
        """The failures' part of the first derivative, and its own derivative."""
        x = self.hazards(u)
        share = x / np.expm1(x)
        return self.exact + float(self.counts @ share), float(self.counts @ (share * (1 - x - share)))

    def best(self) -> float:
        u = float(np.log((self.exact + self.counts.sum()) / (self.exposure + self.counts @ self.widths / 2)))
        for _ in range(_MOST_STEPS):
            gain, slope = self.gain(u)
            step = float(np.clip((np.log(gain / self.exposure) - u) / (1 - slope / gain), -3, 3))
            u = min(u + step, 600)
            if abs(step) < 1e-7:  # Newton's next step would be about its square.
                break
        return u

    def fallen(self, best: float, room: float) -> list[float]:
        floor, information = self.value(best) - room, np.exp(best) * self.exposure - self.gain(best)[1]
        ends = []
        for u in best + np.array([-1, 1]) * min(np.sqrt(2 * room / information), 3):
            end = float(u)
            for _ in range(_MOST_STEPS if room > 1e-9 else 0):
                slope = self.gain(end)[0] - np.exp(end) * self.exposure
                step = float(np.clip((floor - self.value(end)) / (slope or _TINY), -3, 3))
                end = min(end + step, 600)
                if abs(step) < 1e-5:
                    break
            ends.append(end)
        return ends


class IntervalProfile(Profile):
    """For data in which some failures are known only to lie in an interval."""

    edge_shapes, greatest_shape = 33, 200

    def __init__(self, data: LifeData) -> None:
        super().__init__(data)
        found = data.intervals
        self._exact, self._counts = float(data.failed.sum()), found.count
        self._log_end = np.log(found.end) - self.log_oldest
        self._log_ratio = np.log(np.maximum(found.start / found.end, _TINY))
        self._from_new = found.start == 0
        self._solved = lru_cache(maxsize=2)(self._solve)

    def _solve(self, shape: float) -> tuple[_Slice, float]:
        widths = np.exp(shape * self._log_end) * np.where(self._from_new, 1, -np.expm1(shape * self._log_ratio))
        one = _Slice(self._exact, max(self.exposure(shape), 1e-200), widths, self._counts)
        return one, one.best()

    def score(self, shape: float) -> float:
        one, u = self._solved(shape)
        x, starts = one.hazards(u), np.where(self._from_new, 0, np.exp(shape * self._log_ratio))
        growth = self._log_end - starts * self._log_ratio / np.where(self._from_new, 1, 1 - starts)
        found = float(self._counts @ (x / np.expm1(x) * growth))
        return float(self._exact / shape + self._log_failure_sum + found - np.exp(u) * self._exposure_slope(shape))

    def at(self, shape: float) -> float:
        one, u = self._solved(shape)
        return float(
            one.value(u) + self._exact * (np.log(shape) - self.log_oldest) + (shape - 1) * self._log_failure_sum
        )

    def log_scale(self, shape: float, failures: float | None = None) -> float:
        u = self._solved(shape)[1] + np.log((failures or self.failures) / self.failures)
        return float(self.log_oldest - u / shape)

    def along(self, shapes: Floats) -> Floats:
        return np.array([self.at(shape) for shape in shapes])

    def edge(self, shapes: Floats, room: Floats) -> Floats:
        ends = [one.fallen(u, fall) for (one, u), fall in zip(map(self._solved, shapes), room, strict=True)]
        return np.asarray(self.log_oldest - np.transpose(ends) / shapes)


def profile_of(data: LifeData) -> Profile:
    return IntervalProfile(data) if data.has_intervals else Profile(data)
