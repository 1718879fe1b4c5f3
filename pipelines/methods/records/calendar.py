"""A journal day by day, and whether a silence in it is too long for chance.

A day is its number since `DAY_ZERO`, so it is also its place in a calendar's arrays. Day 0 stands for "from build".
"""

import datetime as dt
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pipelines.methods.lifedata import Floats

Days = NDArray[np.bool_]
Numbers = NDArray[np.integer[Any]]
DAY_ZERO = dt.date(1950, 1, 1)  # No earlier date can be loaded.
ALL_DAYS = 200 * 365
QUARTER, HALF_YEAR, YEAR = 91, 183, 365
# No holiday lasts three weeks.
LONGEST_HOLIDAY = 21
# Every wagon goes to a planned repair within about five years, so none can be older than this and have no record.
LONGEST_CYCLE = 5 * YEAR + 1
# A journal has hundreds of silences and each is tested, so one must be very unlikely before it counts.
TOO_UNLIKELY = 1e-5
# For a test that is made only a few times, or that only confirms another.
UNLIKELY = 1e-4
# New wheels last about a year and a half, so a new wagon may go that long with no uncoupling.
_QUIET_WHEN_NEW = 548
# Whole weeks hold working days and weekends alike. Four hold enough stops of 300 wagons to show a lost month.
_SHORTEST_STRETCH = 28


@dataclass(frozen=True)
class Calendar:
    """For each day: the wagons in the fleet, the journal's uncouplings and the planned repairs.

    `routine` uncouplings are those that are no accounted failure, such as for worn wheels. Snapshots show `reported`
    uncouplings, of which the journal lacks `unlisted`. A stop dated by month is spread over the days of its month.
    """

    wagons: Floats
    uncouplings: Floats
    routine: Floats
    repairs: Floats
    reported: Floats
    unlisted: Floats


def daily(first: Floats, last: Floats, weights: Floats | None = None) -> Floats:
    """For each day, the sum of the weights of the ranges that it is in. A range whose last day is NaN goes on."""
    after = np.maximum(np.nan_to_num(last + 1, nan=ALL_DAYS), first)
    starting, ending = (np.bincount(days.astype(int), weights, ALL_DAYS + 1) for days in (first, after))
    return (starting - ending).cumsum()[:ALL_DAYS].round(6).astype(float)


def runs_of(days: Days) -> list[tuple[int, int]]:
    """The first and last day of each unbroken run."""
    edges = np.flatnonzero(np.diff(days, prepend=False, append=False))
    return [(int(first), int(after) - 1) for first, after in edges.reshape(-1, 2)]


def bunching(counts: Floats) -> float:
    """How many stops tend to come together, as when a day's work is entered at once. It is 1 for independent stops."""
    changes = np.diff(counts, prepend=0, append=0)  # From one day to the next, so that a slow trend does not count.
    return max(1.0, float((changes**2).sum() / (2 * counts.sum()))) if counts.any() else 1.0


def ends_abruptly(stops: Floats, wagons: Floats, silent_days: int) -> bool:
    """The arrays start with a silence. Do stops then come so thick, at once and for good, that it cannot be true?

    New and newly repaired wagons are truly silent, but their stops begin slowly. So the days just after the silence,
    a quarter and a half of its length, must be busy, as well as all the days after it.
    """

    def chance(end: int) -> float:
        """That every stop but the first would fall after the silence, if stops were as likely on any wagon-day."""
        after, share = stops[silent_days:end], wagons[silent_days:end].sum() / max(wagons[:end].sum(), 1)
        return float(share ** max(after.sum() / bunching(after) - 1, 0))

    soon, later = (silent_days + max(silent_days // part, _SHORTEST_STRETCH) for part in (4, 2))
    return chance(soon) < UNLIKELY and max(chance(later), chance(len(stops))) < TOO_UNLIKELY


def begins_abruptly(stops: Floats, wagons: Floats, silent_days: int) -> bool:
    """As `ends_abruptly`, for the silence after the first wagons were built.

    While they could still be quiet, the stops must also begin at half their later level or more.
    """
    if not ends_abruptly(stops, wagons, silent_days):
        return False
    soon, after = slice(silent_days, silent_days + max(silent_days // 4, _SHORTEST_STRETCH)), slice(silent_days, None)
    level = stops[soon].sum() / wagons[soon].sum() / (stops[after].sum() / wagons[after].sum())
    return bool(silent_days > _QUIET_WHEN_NEW or level >= 0.5)
