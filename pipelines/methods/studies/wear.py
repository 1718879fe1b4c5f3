"""Wear forecasts: GOST 34632-2020, annex Г, and the trends of Mazhidov 2016, equations 1.1 to 1.5.

Wear is counted in the direction of the limit, so the same formulas serve sizes that shrink and gaps that grow.
"""

from dataclasses import dataclass

import numpy as np
from scipy import optimize

from pipelines.methods.lifedata import Floats


def time_of_limit(least_time: float, least_margin: float, mean_rate: float) -> float:
    """Г.3. At a rate that is zero or negative the limit is never reached."""
    return least_time + max(least_margin, 0) / mean_rate if mean_rate > 1e-15 else np.inf


@dataclass(frozen=True)
class Trends:
    """When wear c·t, and wear c·tⁿ, reach the allowance."""

    linear: float | None
    power: float | None
    exponent: float


def trends(time: Floats, wear: Floats, allowance: float) -> Trends:
    """Least squares through no wear at time 0."""
    scaled = time / time.max()

    def slope(exponent: float) -> float:
        return float(wear @ scaled**exponent / (scaled ** (2 * exponent)).sum())

    def misfit(exponent: float) -> float:
        return float(((wear - slope(exponent) * scaled**exponent) ** 2).sum())

    def reached(exponent: float) -> float | None:
        return (
            float(time.max() * np.power(allowance / slope(exponent), 1 / exponent)) if slope(exponent) > 1e-9 else None
        )

    exponent = float(optimize.minimize_scalar(misfit, bounds=(0.1, 6), options={"xatol": 1e-8}).x)
    return Trends(reached(1), reached(exponent), exponent)


def bench_residual_life(service_time: float, cycles_new: float, cycles_used: float) -> float:
    """1.5: T₁·N₁/(N₀ − N₁), from the cycles that a new and a used part bear on a fatigue bench."""
    return service_time * cycles_used / (cycles_new - cycles_used)
