"""The flow of failures inside a repair period (Bryansk STU bulletin 5(102), 2021)."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import integrate, optimize

from pipelines.methods.lifedata import Floats
from pipelines.methods.parts.check_fit import ChiSquare, Counts, pearson
from pipelines.methods.parts.laws import FAMILIES


def period_picture(first: float, between: float, period: float) -> tuple[int, float]:
    """The period is first + n·between + a remainder. Returns n and the remainder."""
    later = math.floor((period - first) / between + 1e-12)
    return later, max(period - first - later * between, 0)


def enlarged_repair_km(first: float, between: Floats | float, period: float) -> Floats:
    """T = S + (M₂ − M₁)·(1 − 1/ln(S − M₁)). It holds in kilometres only, for M₂ < M₁ < S."""
    return np.asarray(period + (between - first) * (1 - 1 / math.log(period - first)))


@dataclass(frozen=True)
class BinnedFit:
    """`as_binned` stops at the last bin's end, as the paper does; `with_tail` is the valid test."""

    mean: float
    counts: Counts
    as_binned: ChiSquare | None
    with_tail: ChiSquare | None


def fit_binned_exponential(edges: Floats, observed: Floats) -> BinnedFit:
    """The mean is that of the bins' midpoints."""
    mean = float(observed @ (edges[:-1] + edges[1:]) / 2 / observed.sum())
    beyond = observed.sum() * np.exp(-edges / mean)
    expected, folded = -np.diff(beyond), -np.diff(np.append(beyond[:-1], 0))
    tests = (pearson(observed, np.maximum(counts, 1e-300), observed.size - 2) for counts in (expected, folded))
    return BinnedFit(mean, Counts(edges, observed, expected), *tests)


@dataclass(frozen=True)
class DiffusionLife:
    law: str
    life: float
    residual_life: float
    mean_residual_life: float


def diffusion_life(law: str, centre: float, variation: float, age: float, share: float) -> DiffusionLife:
    """For DN or DM: the life that `share` reach, and at `age` the residual life that `share` reach and its mean."""

    def log_survival(time: float) -> float:
        return float(FAMILIES[law].log_survival(np.asarray(time), 1, variation)) if time > 0 else 0

    def residual(start: float) -> float:
        goal, end = log_survival(start) + math.log(share), 1.0
        while log_survival(start + end) > goal:
            end *= 2
        return float(optimize.brentq(lambda more: log_survival(start + more) - goal, 0, end, xtol=1e-14))

    now = age / centre
    mean = integrate.quad(
        lambda more: math.exp(log_survival(now + more) - log_survival(now)),
        0,
        8 + 200 * variation**2,
        points=[0.01, 0.1, 1],
        limit=200,
    )[0]
    return DiffusionLife(law, centre * residual(0), centre * residual(now), centre * mean)
