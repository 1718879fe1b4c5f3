"""How well a law fits: Kolmogorov's statistic on Fishbein's function, and observed against expected failures."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from pipelines.methods.lifedata import Floats, LifeData

Survival = Callable[[Floats], Floats]
KOLMOGOROV_LIMIT = 1.36  # at 5 %
_LEAST_EXPECTED, _FINE_KNOTS = 5, 2000


@dataclass(frozen=True)
class Kolmogorov:
    """`z_of_no_failures` is what a law in which nothing fails would score.

    If that passes too, the test shows nothing.
    """

    distance: float
    z: float
    z_of_no_failures: float


def fishbein(data: LifeData) -> tuple[Floats, Floats]:
    """Each failure's time, and i / (v + 1 − j): v units, j of them censored before the i-th failure."""
    repeats = data.failed.astype(int)
    censored_before = np.repeat(np.cumsum(data.censored) - data.censored, repeats)
    return np.repeat(data.time, repeats), np.arange(1, data.failures + 1) / (data.units + 1 - censored_before)


def kolmogorov(data: LifeData, survival: Survival) -> Kolmogorov:
    time, empirical = fishbein(data)
    distance, root = float(np.abs(1 - survival(time) - empirical).max()), data.units**0.5
    return Kolmogorov(distance, distance * root, float(empirical.max()) * root)


@dataclass(frozen=True)
class Counts:
    """Failures in the bins between `edges`."""

    edges: Floats
    observed: Floats
    expected: Floats


@dataclass(frozen=True)
class ChiSquare:
    value: float
    degrees: int

    @property
    def p_value(self) -> float:
        return float(special.chdtrc(self.degrees, self.value))


def pearson(observed: Floats, expected: Floats, degrees: int) -> ChiSquare | None:
    return ChiSquare(float(((observed - expected) ** 2 / expected).sum()), degrees) if degrees > 0 else None


def observed_and_expected(data: LifeData, survival: Survival, most_bins: int) -> Counts:
    """In bins of a round width.

    A bin expects the hazard that the units at risk ran in it, which allows for censoring. A failure within an
    interval is shared among its bins as the law would have it.
    """
    last = float(np.concatenate([data.time[data.failed > 0], data.intervals.end]).max())
    rough = last / most_bins
    power = 10 ** np.floor(np.log10(rough))
    width = power * next(step for step in (1, 2, 2.5, 5, 10) if step * power >= rough)
    edges = width * np.arange(np.ceil(last / width) + 1)
    edges[-1] = max(edges[-1], data.oldest)
    knots = np.union1d(data.time, edges[(edges > data.time[0]) & (edges < data.oldest)])
    if data.has_intervals:
        knots = np.union1d(knots, np.linspace(data.time[0], data.oldest, _FINE_KNOTS))
        data = data.spread(knots, survival(knots))
    hazard = -np.log(np.maximum(survival(knots), 1e-300))
    run = data.at_risk[np.searchsorted(data.time, knots[1:])] * np.diff(hazard)

    def binned(times: Floats, weights: Floats) -> Floats:
        return np.bincount(np.maximum(np.searchsorted(edges, times) - 1, 0), weights, edges.size - 1).astype(float)

    return Counts(edges, binned(data.time, data.failed), binned(knots[1:], run))


def censored_chi_square(counts: Counts, parameters: int) -> ChiSquare | None:
    """Akritas's form of Pearson's test, with neighbouring bins joined until each expects five failures."""
    observed, expected = [0.0], [0.0]
    for seen, due in zip(counts.observed, counts.expected, strict=True):
        if expected[-1] >= _LEAST_EXPECTED:
            observed.append(0)
            expected.append(0)
        observed[-1] += seen
        expected[-1] += due
    if len(expected) > 1 and expected[-1] < _LEAST_EXPECTED:
        observed[-2:], expected[-2:] = [sum(observed[-2:])], [sum(expected[-2:])]
    return pearson(np.array(observed), np.array(expected), len(expected) - parameters)
