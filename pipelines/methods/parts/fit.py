"""Weibull maximum likelihood with right censoring and late entry, and its likelihood-ratio bounds.

With r failures at times tᵢ and W(b) = Σ (exitᵇ − entryᵇ), the best scale for a shape b has aᵇ = W(b)/r, and the profile

    ℓ(b) = r·ln(r·b / W(b)) + (b − 1)·Σ ln tᵢ − r

is concave, so its score has at most one root. Away from that scale, with z = W(b) / (r·aᵇ), the log-likelihood is
ℓ(b) + r·(ln z − z + 1). Lambert's W therefore gives the edge of the confidence region in closed form, and the bounds on
any quantity are its extremes along that edge.
"""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from scipy import optimize, special

from pipelines.errors import RefusalError
from pipelines.methods.lifedata import Floats, LifeData
from pipelines.methods.parts.weibull import Weibull

_LEAST_SHAPE, _GREATEST_SHAPE = 1e-4, 1e7
_EDGE_SHAPES = 513
_EXACT_SHAPES = 24


class _Profile:
    """The profile likelihood. Times are divided by the largest, so that no power overflows."""

    def __init__(self, data: LifeData) -> None:
        self.log_oldest = float(np.log(data.oldest))
        self.failures = data.failures
        positive = data.time > 0
        self._log_time = np.log(data.time[positive]) - self.log_oldest
        self._net_exits = (data.failed + data.censored - data.entered)[positive]
        self._from_zero = float(data.entered[~positive].sum())
        self.log_failure_sum = float(data.failed[positive] @ self._log_time)

    def exposure(self, shape: float) -> float:
        """W(b). At small shapes every power is near 1, and the ones are taken out to keep the digits."""
        if shape < 0.1:
            return float(self._net_exits @ np.expm1(shape * self._log_time)) + self._from_zero
        return float(self._net_exits @ np.exp(shape * self._log_time))

    def score(self, shape: float) -> float:
        slope = float(self._net_exits @ (np.exp(shape * self._log_time) * self._log_time))
        return 1 / shape + self.log_failure_sum / self.failures - slope / self.exposure(shape)

    def value(self, shape: float | Floats, log_exposure: float | Floats) -> Floats:
        r = self.failures
        return np.asarray(
            r * (np.log(r * shape) - log_exposure - 1 - self.log_oldest) + (shape - 1) * self.log_failure_sum
        )

    def at(self, shape: float) -> float:
        return float(self.value(shape, np.log(self.exposure(shape))))

    def log_exposures(self, shapes: Floats) -> Floats:
        """ln W at many shapes. With many distinct times and a narrow range, a polynomial is exact to rounding."""

        def exact(points: Floats) -> Floats:
            return np.log([self.exposure(shape) for shape in points])

        if self._log_time.size > 500 and shapes[-1] < 3 * shapes[0]:
            domain = [shapes[0], shapes[-1]]
            return np.asarray(np.polynomial.Chebyshev.interpolate(exact, _EXACT_SHAPES, domain)(shapes))
        return exact(shapes)


@dataclass(frozen=True)
class Region:
    """A likelihood-ratio confidence region. `edge` holds the laws around it."""

    shape_bounds: tuple[float, float]
    edge: Weibull

    def bounds(self, quantity: Callable[[Weibull], Floats]) -> tuple[Floats, Floats]:
        """The least and greatest value of a quantity. The edge is a column, so a row of ages gives rows of bounds."""
        values = quantity(self.edge)
        return values.min(axis=0), values.max(axis=0)

    def interval(self, quantity: Callable[[Weibull], Floats]) -> tuple[float, float]:
        lower, upper = self.bounds(quantity)
        return lower.item(), upper.item()


@dataclass(frozen=True)
class WeibullFit:
    law: Weibull
    log_likelihood: float
    _profile: _Profile = field(repr=False, compare=False)

    @property
    def scale(self) -> float:
        return float(self.law.scale)

    @property
    def shape(self) -> float:
        return float(self.law.shape)

    def region(self, confidence: float, *, sides: int) -> Region:
        """The region whose extremes are two-sided bounds, or each a one-sided bound, at this confidence."""
        profile = self._profile
        floor = self.log_likelihood - special.ndtri(1 - (1 - confidence) / sides) ** 2 / 2
        low = _root(lambda shape: profile.at(shape) - floor, self.shape, 0.8)
        high = _root(lambda shape: profile.at(shape) - floor, self.shape, 1.25)
        ends = np.log([low or _LEAST_SHAPE, high or _GREATEST_SHAPE])
        # The edge turns fastest at its two ends, which is where cosine spacing puts most points.
        shapes = np.exp(ends.mean() - np.diff(ends) / 2 * np.cos(np.linspace(0, np.pi, _EDGE_SHAPES)))
        log_exposure = profile.log_exposures(shapes)
        room = np.maximum(profile.value(shapes, log_exposure) - floor, 0) / profile.failures
        log_z = np.stack([_log_z(room, branch) for branch in (0, -1)])
        log_scale = profile.log_oldest + (log_exposure - np.log(profile.failures) - log_z) / shapes
        return Region((low or 0.0, high or np.inf), Weibull(log_scale.reshape(-1, 1), np.tile(shapes, 2)[:, None]))


def _log_z(room: Floats, branch: int) -> Floats:
    """ln z with z − 1 − ln z = room. Near the branch point Lambert's W loses digits, and its series takes over."""
    step = np.sqrt(2 * room) * (1 if branch else -1)
    far = np.log(-special.lambertw(-np.exp(-1 - np.maximum(room, 1e-4)), branch).real)
    return np.asarray(np.where(room < 1e-4, step - step**2 / 6 + step**3 / 36, far))


def _root(function: Callable[[float], float], start: float, factor: float) -> float | None:
    """The first shape at which a function changes sign, going from `start` in growing steps; None if it never does."""
    sign, near = function(start) > 0, start
    while _LEAST_SHAPE < near < _GREATEST_SHAPE:
        far = min(max(near * factor, _LEAST_SHAPE), _GREATEST_SHAPE)
        if (function(far) > 0) != sign:
            return float(optimize.brentq(function, min(near, far), max(near, far), xtol=1e-14, rtol=1e-13))
        near, factor = far, factor**2
    return None


def fit_weibull(data: LifeData) -> WeibullFit:
    """The maximum, or a refusal that says why there is none."""
    if not data.failures:
        raise RefusalError("fit.no_failures", units=data.units)
    profile = _Profile(data)
    is_rising = profile.score(1) > 0
    shape = None if data.failed[-1] == data.failures else _root(profile.score, 1, 2 if is_rising else 0.5)
    if shape is None:
        raise RefusalError("fit.shape_unbounded" if is_rising else "fit.shape_vanishes")
    log_scale = profile.log_oldest + np.log(profile.exposure(shape) / data.failures) / shape
    return WeibullFit(Weibull(float(log_scale), shape), profile.at(shape), profile)


def weibayes(data: LifeData, shape: float, confidence: float | None = None) -> Weibull:
    """The law for an assumed shape: aᵇ = W(b)/r, or its one-sided lower bound aᵇ = 2·W(b) / χ²_q(2r + 2)."""
    profile = _Profile(data)
    failures = data.failures if confidence is None else special.gammaincinv(data.failures + 1, confidence)
    return Weibull(float(profile.log_oldest + np.log(profile.exposure(shape) / failures) / shape), shape)
