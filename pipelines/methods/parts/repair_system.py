"""Repair structures and their intervals (Mazhidov 2016, chapters 5 and 6), for all candidates at once.

A structure is a number of intervals in each cycle. A depot repair ends an interval, an overhaul a cycle, and scrapping
the last. Upkeep in an interval of length l is a·l + b·l², and the cost rate is all costs over the total length. Its
minimum has l = clip((rate − a) / 2b, 0, cap); iterating that with the rate (Dinkelbach's method) converges to it.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pipelines.methods.lifedata import Floats

Structures = NDArray[np.int64]  # a row a candidate, a column a cycle
_Flags = NDArray[np.bool_]


@dataclass(frozen=True)
class Prices:
    price: float
    salvage: float
    depot_repair: float
    overhaul: float
    other: float = 0


@dataclass(frozen=True)
class Setting:
    """`a` and `b` have a row a cycle and a column an interval. `caps` is the safety schedule's run of intervals."""

    a: Floats
    b: Floats
    caps: Floats
    is_renewed: bool
    is_clipped: bool = False


@dataclass(frozen=True)
class Plans:
    """A row a candidate. `intervals` has a slot for every interval that any candidate has, and 0 in the unused ones."""

    structures: Structures
    intervals: Floats
    is_used: _Flags
    ends_cycle: _Flags
    upkeep: Floats
    costs: dict[str, Floats]

    @property
    def months(self) -> Floats:
        return np.asarray(self.intervals.sum(axis=1))

    @property
    def has_empty_interval(self) -> _Flags:
        return np.asarray((self.is_used & (self.intervals < 1e-6)).any(axis=1))

    @property
    def cost_rate(self) -> Floats:
        return np.asarray(sum(self.costs.values()) / np.maximum(self.months, 1e-300))

    @property
    def repairs(self) -> tuple[_Flags, _Flags]:
        """The slots that end in a depot repair, and in an overhaul."""
        is_last = np.cumsum(self.is_used, axis=1) == self.is_used.sum(axis=1, keepdims=True)
        return self.is_used & ~self.ends_cycle, self.ends_cycle & ~is_last


@dataclass(frozen=True)
class Past:
    """What a wagon has worked of its old plan, which is that plan's only row."""

    plan: Plans
    worked: int

    @property
    def slots(self) -> _Flags:
        return np.arange(self.plan.intervals.shape[1]) < self.worked

    @property
    def months(self) -> float:
        return float(self.plan.intervals[0, self.slots].sum())

    @property
    def place(self) -> tuple[int, int]:
        """The cycle that the wagon is in, and the intervals of it that are done."""
        ends = np.cumsum(self.plan.structures[0])
        cycle = int(np.searchsorted(ends, self.worked, side="right"))
        return cycle, self.worked - int(ends[cycle - 1] if cycle else 0)

    @property
    def rest(self) -> Structures:
        cycle, done = self.place
        return np.array([[self.plan.structures[0, cycle] - done, *self.plan.structures[0, cycle + 1 :]]])


def new_plans(structures: Structures, prices: Prices, setting: Setting) -> Plans:
    """The best intervals of each structure for a new wagon."""
    depots, overhauls = _repairs_in(structures)
    ones = np.ones(len(structures))
    costs = {
        "ownership": (prices.price - prices.salvage) * ones,
        "depot_repairs": depots * prices.depot_repair,
        "overhauls": overhauls * prices.overhaul,
        "upkeep": 0 * ones,
        "other": prices.other * ones,
    }
    return _solved(structures, costs, setting, (0, 0), 0)


def replans(
    structures: Structures, past: Past, old: Prices, now: Prices, setting: Setting, kept: Floats | None = None
) -> Plans:
    """The same for the cycles to come of a wagon part-way through its plan. With `kept`, the intervals are those."""
    share = past.months / float(past.plan.months[0])
    left, ones = 1 - share, np.ones(len(structures))
    repairs = {
        name: left * planned * before + (to_come - had_to_come) * before + to_come * (after - before)
        for name, planned, had_to_come, to_come, before, after in zip(
            ("depot_repairs", "overhauls"),
            _repairs_in(past.plan.structures),
            _repairs_in(past.rest),
            _repairs_in(structures),
            (old.depot_repair, old.overhaul),
            (now.depot_repair, now.overhaul),
            strict=True,
        )
    }
    costs = {
        "ownership": (now.price - now.salvage - share * (old.price - old.salvage)) * ones,
        **repairs,
        "upkeep": (past.plan.upkeep[0, past.slots].sum() - share * past.plan.upkeep.sum()) * ones,
        "other": (now.other - share * old.other) * ones,
    }
    return _solved(structures, costs, setting, past.place, past.worked, kept)


def _repairs_in(structures: Structures) -> tuple[Floats, Floats]:
    return (structures - 1.0).sum(axis=1), np.full(len(structures), structures.shape[1] - 1.0)


def _solved(
    structures: Structures,
    costs: dict[str, Floats],
    setting: Setting,
    place: tuple[int, int],
    worked: int,
    kept: Floats | None = None,
) -> Plans:
    longest = structures.max(axis=0)
    cycle, step = np.repeat(np.arange(longest.size), longest), np.concatenate([np.arange(size) for size in longest])
    is_used, ends_cycle = step < structures[:, cycle], step == structures[:, cycle] - 1
    row, column = cycle + place[0], step + place[1] * (cycle == 0)
    a, b = setting.a[row, column], setting.b[row, column]
    caps = np.where(is_used, setting.caps[column if setting.is_renewed else worked + np.cumsum(is_used, axis=1) - 1], 0)
    fixed = np.asarray(sum(costs.values()))
    if kept is not None:
        intervals = kept
    elif setting.is_clipped:  # The thesis's rule (5.75): the optimum without caps, then cut to them.
        intervals = np.minimum(_optimum(fixed, a, b, np.where(is_used, np.inf, 0)), caps)
    else:
        intervals = _optimum(fixed, a, b, caps)
    upkeep = intervals * (a + b * intervals)
    return Plans(
        structures, intervals, is_used, ends_cycle, upkeep, costs | {"upkeep": costs["upkeep"] + upkeep.sum(axis=1)}
    )


def _optimum(fixed: Floats, a: Floats, b: Floats, caps: Floats) -> Floats:
    """With no positive fixed cost there is nothing to spread over time, and every interval comes out as 0."""
    intervals, rate, spread = np.minimum(caps, 12), np.zeros_like(fixed), np.maximum(fixed, 1e-9)
    for _ in range(200):
        before, rate = (
            rate,
            (spread + (intervals * (a + b * intervals)).sum(axis=1)) / np.maximum(intervals.sum(axis=1), 1e-300),
        )
        intervals = np.clip((rate[:, None] - a) / (2 * b), 0, caps)
        if np.allclose(rate, before, rtol=1e-13, atol=0):
            break
    return np.where(fixed[:, None] > 0, intervals, 0)


def repair_demand(plans: Plans, past: Past, wagons_by_year: Mapping[int, float], year: int) -> tuple[Floats, Floats]:
    """Depot repairs and overhauls due in a year, if the whole fleet follows each plan.

    Wagons of a build year are spread evenly over it, so the share due for a repair at a given age is a triangle two
    years wide; summed over build years, that is linear interpolation in the fleet's ages.
    """
    years = np.arange(year + 1, min(year, *wagons_by_year) - 2, -1)
    counts = [wagons_by_year.get(int(built), 0) if built <= year else 0 for built in years]

    def due(ages: Floats) -> Floats:
        return np.asarray(np.interp(ages, 12 * (year - years), counts))

    done, to_come = due(np.cumsum(past.plan.intervals[0])), due(past.months + np.cumsum(plans.intervals, axis=1))
    depots, overhauls = (
        done[was[0] & past.slots].sum() + (to_come * will_be).sum(axis=1)
        for was, will_be in zip(past.plan.repairs, plans.repairs, strict=True)
    )
    return depots, overhauls


def all_structures(ranges: Sequence[tuple[int, int]]) -> Structures:
    grids = np.meshgrid(*(np.arange(least, most + 1) for least, most in ranges), indexing="ij")
    return np.stack([grid.ravel() for grid in grids], axis=1)
