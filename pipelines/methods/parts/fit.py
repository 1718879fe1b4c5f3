"""Weibull maximum likelihood with censoring and late entry, and its likelihood-ratio bounds.

The shape is the root of the profile's score. The bounds on any quantity are its extremes along the edge of the
confidence region.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy import optimize, special

from pipelines.errors import RefusalError
from pipelines.methods.lifedata import Floats, LifeData
from pipelines.methods.parts.profile import Profile, profile_of
from pipelines.methods.parts.weibull import Weibull

_LEAST_SHAPE = 1e-4
_FLAT = 1e-7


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
    """`log_likelihood` is of all the samples that share its shape."""

    law: Weibull
    log_likelihood: float
    _own: Profile = field(repr=False, compare=False)
    _all: Sequence[Profile] = field(repr=False, compare=False)

    @property
    def scale(self) -> float:
        return float(self.law.scale)

    @property
    def shape(self) -> float:
        return float(self.law.shape)

    def _floor(self, confidence: float, sides: int) -> float:
        return float(self.log_likelihood - special.ndtri(1 - (1 - confidence) / sides) ** 2 / 2)

    def shape_bounds(self, confidence: float, *, sides: int) -> tuple[float, float]:
        floor, greatest = self._floor(confidence, sides), _greatest_shape(self._all)
        low, high = (
            _root(lambda shape: _at(self._all, shape) - floor, self.shape, factor, greatest) for factor in (0.8, 1.25)
        )
        return low or 0.0, high or np.inf

    def region(self, confidence: float, *, sides: int) -> Region:
        """The region whose extremes are two-sided bounds, or each a one-sided bound, at this confidence."""
        floor, bounds = self._floor(confidence, sides), self.shape_bounds(confidence, sides=sides)
        ends = np.log(np.clip(bounds, _LEAST_SHAPE, _greatest_shape(self._all)))
        points = min(one.edge_shapes for one in self._all)
        # The edge turns fastest at its two ends, which is where cosine spacing puts most points.
        shapes = np.exp(ends.mean() - np.diff(ends) / 2 * np.cos(np.linspace(0, np.pi, points)))
        room = np.maximum(np.sum([one.along(shapes) for one in self._all], axis=0) - floor, 0)
        edge = Weibull(self._own.edge(shapes, room).reshape(-1, 1), np.tile(shapes, 2)[:, None])
        return Region(bounds, edge)


def _at(profiles: Sequence[Profile], shape: float) -> float:
    return sum(one.at(shape) for one in profiles)


def _greatest_shape(profiles: Sequence[Profile]) -> float:
    return min(one.greatest_shape for one in profiles)


def _root(function: Callable[[float], float], start: float, factor: float, greatest: float) -> float | None:
    """The first shape at which a function changes sign, going from `start` in growing steps; None if it never does."""
    sign, near = function(start) > 0, start
    while _LEAST_SHAPE < near < greatest:
        far = min(max(near * factor, _LEAST_SHAPE), greatest)
        if (function(far) > 0) != sign:
            return float(optimize.brentq(function, min(near, far), max(near, far), xtol=1e-14, rtol=1e-13))
        near, factor = far, factor**2
    return None


def fit_weibull(data: LifeData) -> WeibullFit:
    """The maximum, or a refusal that says why there is none."""
    return fit_common_shape([data])[0]


def fit_common_shape(samples: Sequence[LifeData]) -> list[WeibullFit]:
    """A scale for each sample, and one shape for all."""
    for data in samples:
        if not data.failures:
            raise RefusalError("fit.no_failures", units=data.units)
        if not data.exposure:
            raise RefusalError("fit.none_seen_sound")
    profiles = [profile_of(data) for data in samples]

    def score(shape: float) -> float:
        return sum(one.score(shape) for one in profiles)

    is_rising, is_at_the_end = score(1) > 0, all(data.failed[-1] == data.failures for data in samples)
    shape = None if is_at_the_end else _root(score, 1, 2 if is_rising else 0.5, _greatest_shape(profiles))
    if any(data.has_intervals for data in samples) and (
        shape is None or _at(profiles, shape) - max(_at(profiles, shape * step) for step in (0.5, 2)) < _FLAT
    ):
        raise RefusalError("fit.shape_unknown")
    if shape is None:
        raise RefusalError("fit.shape_unbounded" if is_rising else "fit.shape_vanishes")
    best = _at(profiles, shape)
    return [WeibullFit(Weibull(one.log_scale(shape), shape), best, one, profiles) for one in profiles]


def weibayes(data: LifeData, shape: float, confidence: float | None = None) -> Weibull:
    """The law for an assumed shape: aᵇ = W(b)/r, or its one-sided lower bound aᵇ = 2·W(b) / χ²_q(2r + 2)."""
    if not data.exposure:
        raise RefusalError("fit.none_seen_sound")
    failures = None if confidence is None else float(special.gammaincinv(data.failures + 1, confidence))
    return Weibull(profile_of(data).log_scale(shape, failures), shape)
