"""Which groups fail sooner, or later, than their peers.

Each group is tested against the rest by the likelihood ratio of two Weibull scales to one, with a common shape. A group
that stands out leaves the peers before the next is tested, so that one bad batch neither hides another nor makes the
sound ones look good. For a failure within an interval, ln(1 − e⁻ˣ) is taken as ln x − x/2.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import NDArray
from scipy import special

from pipelines.methods.lifedata import Floats

Indexes = NDArray[np.int64]
Flags = NDArray[np.bool_]
# Sums are exact at a few shapes from 0.25 to 16, and a polynomial through those gives them on a fine grid.
_NODES, _GRID = chebyshev.chebpts1(20), np.linspace(-1, 1, 801)
_SHAPES = 2 * 8**_NODES
_TO_GRID = chebyshev.chebvander(_GRID, _NODES.size - 1) @ np.linalg.inv(chebyshev.chebvander(_NODES, _NODES.size - 1))
_TINY, _MOST_BATCHES = 1e-300, 20
# A group that is worse by age is bad only if it is worse by mileage too, at this level.
_KM_LEVEL, _LEAST_FURTHER = 0.01, 1.03


@dataclass(frozen=True)
class Cells:
    """One column a set of units that are alike for every grouping, and one row a shape.

    `terms` are the failures' part of the log-likelihood. `pace` is the mean daily run; NaN where it is unknown.
    """

    failures: Floats
    exposure: Floats
    terms: Floats
    pace: Floats

    @classmethod
    def of(cls, cell: Indexes, lives: Mapping[str, Floats], pace: Floats) -> "Cells":
        """`lives` has `time`, `failed`, `count`, `entry` and `time_from`, as `LifeData.of` takes them."""
        size, is_failed, oldest = pace.size, lives["failed"] > 0, lives["time"].max()
        ages, index = np.unique(np.concatenate([lives["time"], lives["entry"]]) / oldest, return_inverse=True)
        end, start = (lives[name][is_failed] / oldest for name in ("time", "time_from"))
        at, count, is_within = cell[is_failed], lives["count"][is_failed], start < end
        exposure, terms = [], []
        for shape in _SHAPES:
            exits, entries = (ages**shape)[index].reshape(2, -1)
            width = np.where(is_within, end**shape - start**shape, 0)
            density = np.where(is_within, width, shape * end**shape)
            run = np.bincount(cell, lives["count"] * (exits - entries), size)
            exposure.append(run - np.bincount(at, count * width / 2, size))
            terms.append(np.bincount(at, count * np.log(np.maximum(density, _TINY)), size))
        return cls(np.bincount(at, count, size).astype(float), np.array(exposure), np.array(terms), pace)

    def by_mileage(self) -> "Cells | None":
        """With every age multiplied by its cell's pace. None unless most of the time watched has one."""
        weights, is_known = self.exposure[0], ~np.isnan(self.pace)
        if 2 * weights[is_known].sum() <= weights.sum():
            return None
        pace = np.where(is_known, self.pace / np.average(self.pace[is_known], weights=weights[is_known]), 1)
        log_factor = _SHAPES[:, None] * np.log(pace)
        return Cells(self.failures, self.exposure * np.exp(log_factor), self.terms + self.failures * log_factor, pace)


@dataclass(frozen=True)
class _Tests:
    """One value a group. `expected` is by the other groups' law, and `p_worse` is one-sided."""

    failures: Floats
    expected: Floats
    statistic: Floats
    p_worse: Floats


def _against_the_rest(cells: Cells, group: Indexes, groups: int) -> _Tests:
    """Cells whose `group` is negative take no part."""
    is_in = group >= 0
    failures = np.bincount(group[is_in], cells.failures[is_in], groups).astype(float)
    own = np.array([np.bincount(group[is_in], row[is_in], groups) for row in cells.exposure], dtype=float)
    whole, total, is_there = own.sum(axis=1, keepdims=True), failures.sum(), own[0] > 0
    if is_there.sum() < 2 or not total:
        return _Tests(failures, failures.copy(), np.zeros(groups), np.ones(groups))
    log_own, log_rest, log_whole = (
        _TO_GRID @ np.log(np.maximum(sums, _TINY)) for sums in (own, np.maximum(whole - own, 1e-14 * whole), whole)
    )
    common, others = (_TO_GRID @ cells.terms[:, is_in].sum(axis=1))[:, None], total - failures
    apart = common + special.xlogy(failures, failures) + special.xlogy(others, others)
    apart = apart - failures * log_own - others * log_rest
    best = apart.argmax(axis=0), np.arange(groups)
    statistic = np.maximum(2 * (apart[best] - (common + total * (np.log(total) - log_whole)).max()), 0) * is_there
    odds = np.exp(np.minimum(log_own[best] - log_rest[best], 600))
    # With few failures χ² flatters, so the exact binomial at that shape must agree.
    exact = special.betainc(np.maximum(failures, 1), others + 1, odds / (1 + odds))
    p_worse = np.where(failures > others * odds, np.maximum(special.chdtrc(1, statistic) / 2, exact), 1)
    return _Tests(failures, others * odds, statistic, p_worse)


def _has_run_further(cells: Cells, is_own: Flags, is_peer: Flags) -> bool:
    if (by_km := cells.by_mileage()) is None:
        return False
    own, peers = (np.average(by_km.pace[some], weights=cells.exposure[0, some]) for some in (is_own, is_peer & ~is_own))
    sides = np.where(is_own, 1, np.where(is_peer, 0, -1))
    return bool(own > _LEAST_FURTHER * peers and _against_the_rest(by_km, sides, 2).p_worse[1] > _KM_LEVEL)


@dataclass(frozen=True)
class GroupComparison:
    """One value a group. `expected` is by the peers' law, and `p_value` is already multiplied for their number."""

    failures: Floats
    expected: Floats
    statistic: Floats
    p_value: Floats
    stands_out: Flags
    has_run_further: Flags


def compare_groups(cells: Cells, level: float) -> GroupComparison:
    """Each cell is a group. Holm's step-down allows for their number."""
    groups = cells.failures.size
    is_peer, is_further, least_p = np.ones(groups, dtype=bool), np.zeros(groups, dtype=bool), 0.0
    expected, statistic, p_value = np.zeros(groups), np.zeros(groups), np.ones(groups)
    while True:
        tests = _against_the_rest(cells, np.where(is_peer, np.arange(groups), -1), groups)
        adjusted = np.clip(special.chdtrc(1, tests.statistic) * is_peer.sum(), least_p, 1)
        for kept, found in ((expected, tests.expected), (statistic, tests.statistic), (p_value, adjusted)):
            kept[is_peer] = found[is_peer]
        is_found = is_peer & (adjusted < level)
        if not is_found.any():
            return GroupComparison(cells.failures, expected, statistic, p_value, ~is_peer, is_further)
        is_worse = is_found & (tests.failures > tests.expected)
        first = int(np.where(is_worse if is_worse.any() else is_found, tests.statistic, -1).argmax())
        is_further[first] = is_worse[first] and _has_run_further(cells, np.arange(groups) == first, is_peer)
        is_peer[first], least_p = False, float(adjusted[first])


@dataclass(frozen=True)
class Split:
    """A `group` of a `grouping`, taken out of the class `parent`. Class 0 is the rest; the n-th split makes class n."""

    parent: int
    grouping: str
    group: int
    failures: int
    expected: float
    has_run_further: bool


def find_batches(cells: Cells, groupings: Mapping[str, Indexes], level: float) -> list[Split]:
    """The groups that are worse than their peers, the clearest first. A worse part of one is then looked for too.

    A grouping numbers each cell's group, or has -1 where that is unknown. `level` is shared equally among the
    groupings, and within each among its groups.
    """
    groupings = {name: group for name, group in groupings.items() if group.max() > 0}
    classes, splits = np.zeros(cells.failures.size, dtype=np.int64), list[Split]()

    def clearest(parent: int) -> list[tuple[float, float, int, str, int, _Tests]]:
        found = []
        for name, group in groupings.items():
            size = int(group.max()) + 1
            tests = _against_the_rest(cells, np.where(classes == parent, group, -1), size)
            p_values = tests.p_worse * size * len(groupings)
            best = int(np.lexsort([-tests.statistic, p_values])[0])
            if p_values[best] < level:
                found.append((float(p_values[best]), -float(tests.statistic[best]), parent, name, best, tests))
        return found

    waiting = clearest(0)
    while waiting and len(splits) < _MOST_BATCHES:
        _, _, parent, name, best, tests = min(waiting, key=lambda one: one[:4])
        is_peer = (classes == parent) & (groupings[name] >= 0)
        is_own = is_peer & (groupings[name] == best)
        is_further = _has_run_further(cells, is_own, is_peer)
        splits.append(Split(parent, name, best, round(tests.failures[best]), float(tests.expected[best]), is_further))
        classes[is_own] = len(splits)
        waiting = [*(one for one in waiting if one[2] != parent), *clearest(parent), *clearest(len(splits))]
    return splits


def poisson_bounds(events: Floats, confidence: float) -> tuple[Floats, Floats]:
    """Exact two-sided bounds on the mean of a count."""
    tail = (1 - confidence) / 2
    lower = np.where(events > 0, special.gammaincinv(np.maximum(events, 1), tail), 0)
    return lower, special.gammaincinv(events + 1, 1 - tail)
