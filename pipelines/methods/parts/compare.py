"""Which groups fail sooner, or later, than their peers.

Each group is tested against the rest by the likelihood ratio of two Weibull scales to one, with a common shape. Holm's
step-down allows for the number of groups. A group that stands out leaves the peers before the next is tested, so that
one bad batch neither hides another nor makes the sound ones look good.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import special

from pipelines.methods.lifedata import Floats

_EXACT_SHAPES, _GRID_SHAPES, _SHAPE_RANGE = 16, 801, 3.0


@dataclass(frozen=True)
class GroupComparison:
    """One value a group.

    `expected` is by the peers' law, and `p_value` is already multiplied for the number of groups.
    """

    failures: Floats
    expected: Floats
    statistic: Floats
    p_value: Floats
    stands_out: NDArray[np.bool_]


def compare_groups(
    group: NDArray[np.int64], time: Floats, failed: Floats, count: Floats, entry: Floats, shape: float, level: float
) -> GroupComparison:
    """Rows of life data, each with its group's number.

    `shape` is the pooled fit's, about which the common one is sought.
    """
    groups, scaled = int(group.max()) + 1, (time / time.max(), entry / time.max())
    failures = np.bincount(group, count * failed, groups).astype(float)
    log_sums = np.bincount(group, count * failed * np.log(scaled[0]), groups).astype(float)
    # A group's exposure is smooth in the shape, so a polynomial through a few exact values gives it on a fine grid.
    nodes, grid = np.polynomial.chebyshev.chebpts1(_EXACT_SHAPES), np.linspace(-1, 1, _GRID_SHAPES)
    exact = [np.bincount(group, count * (scaled[0] ** b - scaled[1] ** b), groups) for b in shape * _SHAPE_RANGE**nodes]
    curve = np.polynomial.chebyshev.chebfit(nodes, np.log(np.maximum(exact, 1e-300)), _EXACT_SHAPES - 1)
    exposure, shapes = np.exp(np.polynomial.chebyshev.chebval(grid, curve)), shape * _SHAPE_RANGE**grid

    is_peer, least_p = np.ones(groups, dtype=bool), 0.0
    expected, statistic, p_value = np.zeros(groups), np.zeros(groups), np.ones(groups)
    while True:
        tested, due = _against_the_rest(failures, log_sums, exposure, shapes, is_peer)
        adjusted = np.clip(special.chdtrc(1, tested) * (groups - (~is_peer).sum()), least_p, 1)
        expected[is_peer], statistic[is_peer], p_value[is_peer] = due[is_peer], tested[is_peer], adjusted[is_peer]
        found = is_peer & (adjusted < level)
        if not found.any() or is_peer.sum() < 2:
            return GroupComparison(failures, expected, statistic, p_value, ~is_peer)
        is_worse = found & (failures > due)
        first = int(np.where(is_worse if is_worse.any() else found, tested, -1).argmax())
        is_peer[first], least_p = False, float(adjusted[first])


def _against_the_rest(
    failures: Floats, log_sums: Floats, exposure: Floats, shapes: Floats, is_peer: NDArray[np.bool_]
) -> tuple[Floats, Floats]:
    """Each peer's likelihood-ratio statistic, and the failures that the other peers' law expects of it."""

    def scale_term(r: Floats | float, w: Floats) -> Floats:
        return np.asarray(special.xlogy(r, r) - special.xlogy(r, np.maximum(w, 1e-300)))

    total, all_exposure = float(failures[is_peer].sum()), exposure[is_peer].sum(axis=0)
    if is_peer.sum() < 2 or not total:
        return np.zeros_like(failures), failures.copy()
    own = np.where(is_peer, failures, 0)[:, None]
    rest = np.maximum(all_exposure - exposure, 1e-300)
    common = total * np.log(shapes) + shapes * log_sums[is_peer].sum()
    apart = common + scale_term(own, exposure) + scale_term(total - own, rest)
    best = np.arange(failures.size), apart.argmax(axis=1)
    statistic = 2 * (apart[best] - (common + scale_term(total, all_exposure)).max())
    return np.maximum(statistic, 0), np.where(
        is_peer, (total - own[:, 0]) * exposure[best] / np.where(is_peer, rest[best], 1), 0
    )


def poisson_bounds(events: Floats, confidence: float) -> tuple[Floats, Floats]:
    """Exact two-sided bounds on the mean of a count."""
    tail = (1 - confidence) / 2
    lower = np.where(events > 0, special.gammaincinv(np.maximum(events, 1), tail), 0)
    return lower, special.gammaincinv(events + 1, 1 - tail)
