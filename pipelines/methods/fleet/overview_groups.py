"""Who is really worse: a group's count against what wagons in the same state give.

The rate is a product of factors, one for each thing that is allowed for, fitted by proportional scaling. A group is
tested by the score for a factor of its own. What the other factors could take up counts for nothing, so a
group that shares no age with the rest is not ranked. The variance is widened for wagons that fail again and again.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from pipelines.methods.lifedata import Floats
from pipelines.methods.parts.compare import Flags, Indexes

_LEAST_OVERLAP, _MOST_NAMED, _LEAD_OF_WORSE, _TINY = 0.1, 12, 1.15, 1e-12
# A ratio needs something to divide by: at least one event among the like wagons, half of one for rounding, and enough
# of the group's own time for a tenth of an event to be expected.
_LEAST_OF_PEERS, _LEAST_EXPECTED = 0.5, 0.1
_NO_UPPER_BOUND = 1000  # A bound beyond this says only that the peers have had too few events to give one.


@dataclass(frozen=True)
class FairComparison:
    """One value a group. `ratio` is to the groups that do not stand out; NaN where it cannot be told from the rest."""

    ratio: Floats
    lower: Floats
    upper: Floats
    stands_out: Flags


def scaled(events: Floats, expected: Floats, factors: Sequence[Indexes]) -> Floats:
    """`expected`, multiplied until it sums to the events at every level of every factor."""
    totals = [np.bincount(factor, events) for factor in factors]
    for _ in range(60):
        before = expected
        for factor, total in zip(factors, totals, strict=True):
            expected = expected * (total / np.maximum(np.bincount(factor, expected), _TINY))[factor]
        if np.abs(expected - before).sum() < 1e-4 * events.sum():
            break
    return expected


def _crossed(one: Indexes, other: Indexes, weights: Floats) -> Floats:
    rows, columns = int(one.max()) + 1, int(other.max()) + 1
    return np.bincount(one * columns + other, weights, rows * columns).reshape(rows, columns).astype(float)


def _solved(factors: Sequence[Indexes], group: Indexes, expected: Floats) -> tuple[Floats, Floats]:
    """The information between the factors' levels and each group, and the weights by which they best imitate it."""
    between = np.block([[_crossed(one, other, expected) for other in factors] for one in factors])
    with_groups = np.vstack([_crossed(one, group, expected) for one in factors])
    return with_groups, np.linalg.pinv(between, 1e-9, hermitian=True) @ with_groups


def compare_fairly(
    group: Indexes,
    unit: Indexes,
    factors: Sequence[Indexes],
    events: Floats,
    exposure: Floats,
    level: float,
    confidence: float,
) -> FairComparison:
    """Rows of counts. A `unit` is a wagon, or a set of them, within one group. `level` is for all groups together.

    The group that stands out most gets a factor of its own before the next is tested. Of two that are only set against
    each other, the worse is named.
    """
    groups, tail = int(group.max()) + 1, (1 - confidence) / 2
    found, named = np.full((3, groups), np.nan), np.zeros(groups, dtype=np.int64)
    observed, group_of_unit, expected = np.bincount(group, events, groups), np.zeros(unit.max() + 1, int), exposure
    group_of_unit[unit] = group
    while (is_peer := named == 0).sum() > 1 and events[is_peer[group]].any():
        allowed = [*factors, named[group]]
        expected = scaled(events, expected, allowed)
        due, (with_groups, weights) = np.bincount(group, expected, groups), _solved(allowed, group, expected)
        # As one count against another: the group's share of the events that it can be set against.
        share = np.clip((with_groups * weights).sum(axis=0) / np.maximum(due, _TINY), _TINY, 1 - _TINY)
        of_peers = np.maximum(due / share - observed, 0)
        is_comparable = is_peer & (due >= _LEAST_EXPECTED) & (of_peers >= _LEAST_OF_PEERS)
        is_comparable &= 1 - share >= _LEAST_OVERLAP * (1 - due / due[is_peer].sum())
        squares = np.bincount(group_of_unit, (np.bincount(unit, events) - np.bincount(unit, expected)) ** 2, groups)
        others = (squares.sum() - squares) / np.maximum(due.sum() - due, _TINY)
        mixed = (1 - share) * squares / np.maximum(np.maximum(due, observed), _TINY) + share * others
        spread = np.maximum(mixed, max(squares.sum() / due.sum(), 1))
        own, rest = observed / spread, of_peers / spread
        ends = [own / np.maximum(own + rest, _TINY), *_binomial_bounds(own, rest, tail)]
        ratios = np.array([end / np.maximum(1 - end, _TINY) for end in ends]) * (1 - share) / share
        ratios[2, ratios[2] > _NO_UPPER_BOUND] = np.nan
        found[:, is_peer] = np.where(is_comparable, ratios, np.nan)[:, is_peer]
        least, most = _binomial_bounds(own, rest, level / (2 * max(is_comparable.sum(), 1)))
        is_worse, is_better = is_comparable & (least > share), is_comparable & (most < share)
        if not (is_worse | is_better).any() or named.max() >= _MOST_NAMED:
            break
        clearness = np.abs(observed - due) / np.sqrt(np.maximum(spread * due * (1 - share), _TINY))
        named[(clearness * (_LEAD_OF_WORSE * is_worse + is_better)).argmax()] = named.max() + 1
        if (named == 0).sum() == 1:  # The last one left is the yardstick.
            found[:, named == 0] = 1
    return FairComparison(found[0], found[1], found[2], named > 0)


def _binomial_bounds(own: Floats, rest: Floats, tail: float) -> tuple[Floats, Floats]:
    lower = np.where(own > 0, special.betaincinv(np.maximum(own, _TINY), rest + 1, tail), 0)
    return lower, np.where(rest > 0, special.betaincinv(own + 1, np.maximum(rest, _TINY), 1 - tail), 1)
