"""Uncouplings and planned repairs to come, by carrying every wagon through its repair cycle.

A wagon's state is its stage (before its first planned repair, later, or unknown) and its phase, the months since that
cycle began. The history gives each state's rate of uncouplings, and its chance of a planned repair in a month. The rate
is also multiplied by a trend with age, by the season, and by the level of the last year or two.
"""

from dataclasses import dataclass, fields

import numpy as np
from scipy import ndimage

from pipelines.methods.lifedata import Floats
from pipelines.methods.parts.compare import Flags, Indexes

STAGES, PHASES = ("first", "later", "unknown"), 120
NEVER = 9999  # A month that no forecast reaches.
_FIRST, _LATER, _UNKNOWN = range(3)
_STATES, _TINY = (len(STAGES), PHASES), 1e-12
# The recent level and the plain forecast rest on the fewest months that hold so many uncouplings.
_LEVEL_EVENTS, _PLAIN_EVENTS = 4000, 900
# With so many wagons at an unknown phase, only the start of the cycle has been seen. Older wagons keep their mean rate.
MOSTLY_UNKNOWN = 0.2
_STEEPEST_AGEING = 0.15  # A year.


@dataclass(frozen=True)
class History:
    """The columns of sql/fleet/forecast_history.sql. `months_ago` counts months from 0 for the last."""

    months_ago: Indexes
    entered: Indexes
    age_years: Indexes
    stage: Indexes
    phase: Indexes
    months: Floats
    opening: Floats
    at_risk: Floats
    repairs: Floats
    overhauls: Floats
    uncouplings: Floats

    def where(self, is_kept: Flags) -> "History":
        return History(*(getattr(self, field.name)[is_kept] for field in fields(self)))

    def by_state(self, values: Floats) -> Floats:
        return np.bincount(self.stage * PHASES + self.phase, values, np.prod(_STATES)).reshape(_STATES).astype(float)

    def by_month(self, values: Floats, start: int = 0) -> Floats:
        return np.bincount(self.months_ago, values, start + 1)[start:].astype(float)


@dataclass(frozen=True)
class Wagons:
    """Sets of like wagons at the start of the first month ahead. `due_month` is -1 where no date is given.

    A set leaves the fleet in its `last_month`, at the end of its service life.
    """

    age_years: Indexes
    stage: Indexes
    phase: Indexes
    due_month: Indexes
    count: Floats
    last_month: Indexes | int = NEVER

    def present(self, month: int) -> Floats:
        """The wagon-months that each set spends in the fleet in a month ahead."""
        return np.asarray(self.count * np.clip(self.last_month + 0.5 - month, 0, 1))


@dataclass(frozen=True)
class Model:
    """Fitted to the months from `cut` back. `dispersion` is a count's variance over its mean, and `level_events` the
    uncouplings that the level rests on.
    """

    cut: int
    rate: Floats
    repair_chance: Floats
    ageing: float
    season: Floats
    dispersion: float
    level_events: float
    plain_rate: float


def fit_model(history: History, cut: int, usual_months: tuple[float | None, float | None]) -> Model:
    past = history.where(history.months_ago >= cut)
    age = (past.age_years + 0.5 - past.months_ago / 12) * (past.stage != _FIRST)
    ageing = _ageing(past, age)
    exposure = past.months * np.exp(ageing * age)
    rate = _rates(past.by_state(past.uncouplings), past.by_state(exposure))
    is_old, is_last = past.stage != _FIRST, past.months_ago == past.months_ago.min(initial=10**6)
    if past.months[is_last & (past.stage == _UNKNOWN)].sum() > MOSTLY_UNKNOWN * past.months[is_last & is_old].sum():
        rate[_LATER:] = past.uncouplings[is_old].sum() / exposure[is_old].sum()
    seen, months = past.by_month(past.uncouplings, cut), past.by_month(past.months, cut)
    due = past.by_month(rate[past.stage, past.phase] * exposure, cut)
    season = _season(seen, due)
    due *= np.resize(season, due.size)
    recent, plain = _fewest_months(seen, (12, 24), _LEVEL_EVENTS), _fewest_months(seen, (1, 3, 6, 12), _PLAIN_EVENTS)
    recent = recent if (months > 0).sum() >= 12 else plain  # Under a year cannot average the seasons out anyway.
    return Model(
        cut,
        rate * seen[:recent].sum() / max(due[:recent].sum(), _TINY),
        _repair_chances(past, usual_months),
        ageing,
        season,
        _dispersion(seen[:36], due[:36]),
        max(float(seen[:recent].sum()), 1),
        float(seen[:plain].sum() / max(months[:plain].sum(), _TINY)),
    )


def _fewest_months(seen: Floats, choices: tuple[int, ...], events: int) -> int:
    return next((months for months in choices if seen[:months].sum() >= events), choices[-1])


def _ageing(past: History, age: Floats) -> float:
    """The log-linear trend with age among wagons in the same state, by Newton's steps, with a pull towards 0."""
    slope = 0.0
    for _ in range(4):
        weight = past.months * np.exp(slope * age)
        whole, events = np.maximum(past.by_state(weight), _TINY), past.by_state(past.uncouplings)
        mean, square = past.by_state(weight * age) / whole, past.by_state(weight * age**2) / whole
        score, information = past.uncouplings @ age - (events * mean).sum(), (events * (square - mean**2)).sum()
        slope += (score - slope / 0.05**2) / (information + 1 / 0.05**2)
        slope = float(np.clip(slope, -_STEEPEST_AGEING, _STEEPEST_AGEING))
    return slope


def _rates(events: Floats, exposure: Floats) -> Floats:
    """Smoothed along the phase. A state with few events leans on the other stage, and an unseen one on the nearest."""
    overall, width = events.sum() / max(exposure.sum(), _TINY), 0.6 if events.sum() > 3000 else 1.5
    smooth_events, smooth_exposure = (ndimage.gaussian_filter1d(one[:2], width, axis=1) for one in (events, exposure))
    both, seen = smooth_exposure.sum(axis=0), np.flatnonzero(exposure[:2].sum(axis=0) * overall > 0.3)
    common = np.full(PHASES, overall)
    if seen.size:
        common = np.interp(np.arange(PHASES), seen, smooth_events.sum(axis=0)[seen] / both[seen])
    lean = 1 / max(overall, _TINY)  # As much time as holds one uncoupling.
    unknown = (events[_UNKNOWN, 0] + 1) / (exposure[_UNKNOWN, 0] + lean)
    return np.vstack([(smooth_events + lean * common) / (smooth_exposure + lean), np.full(PHASES, unknown)])


def _season(seen: Floats, due: Floats) -> Floats:
    """A factor for each month of the year, the last first. It takes two years, and more scatter than chance gives."""
    years = min(int((due > 0).sum()) // 12, 5)
    if years < 2 or not seen[: 12 * years].reshape(years, 12).sum(axis=1).all():
        return np.ones(12)
    events, expected = (one[: 12 * years].reshape(years, 12) for one in (seen, due))
    expected = expected * events.sum(axis=1, keepdims=True) / expected.sum(axis=1, keepdims=True)
    ratio = events.sum(axis=0) / np.maximum(expected.sum(axis=0), _TINY)
    scatter = float(expected.sum(axis=0) @ (ratio - 1) ** 2)
    return np.asarray(1 + max(0, 1 - 15 / max(scatter, _TINY)) * (ratio - 1))


def _dispersion(seen: Floats, due: Floats) -> float:
    """Pearson's, of the monthly totals, with twelve months' worth of weight on Poisson's 1."""
    due = due * seen.sum() / max(due.sum(), _TINY)
    squares = float(((seen - due)[due > 0] ** 2 / due[due > 0]).sum())
    return (squares + 12) / (max(int((due > 0).sum()) - 1, 0) + 12)


def _repair_chances(past: History, usual_months: tuple[float | None, float | None]) -> Floats:
    """A life table. A phase that few wagons were seen in is taken to end the cycle if it is past the usual interval."""
    repairs, at_risk = past.by_state(past.repairs), past.by_state(past.at_risk)
    limits = np.array([[months or np.inf] for months in (*usual_months, None)])
    chances = (repairs + 0.5 * (np.arange(PHASES) >= limits - 0.5)) / (at_risk + 0.5)
    chances[_UNKNOWN] = chances[_UNKNOWN, 0] or 1 / (usual_months[1] or np.inf)
    return np.asarray(np.minimum(chances, 1))


@dataclass(frozen=True)
class Outlook:
    """One row a month ahead. `uncouplings` are by state, and `repairs` by the wagons' sets.

    `unrepaired` is each set's chance of no planned repair by the month's end.
    """

    uncouplings: Floats
    repairs: Floats
    unrepaired: Floats


def carry(model: Model, wagons: Wagons, months: int) -> Outlook:
    """A wagon that goes to repair in a month spends half of it in each cycle. One that retires runs for half of it."""
    sets, phases = np.arange(wagons.count.size), np.arange(PHASES)
    waiting, renewed = np.ones(sets.size), np.zeros((sets.size, months + 1))  # The latter by phase, in a later cycle.
    uncouplings, repairs, unrepaired = np.zeros((months, *_STATES)), [], []
    for month in range(months):
        phase = np.minimum(wagons.phase + month * (wagons.stage != _UNKNOWN), phases[-1])
        chance = model.repair_chance[wagons.stage, phase]
        # Those whose last repair is unknown are spread evenly over their cycles, and go at a steady number a month.
        chance = np.where(wagons.stage == _UNKNOWN, chance / np.maximum(1 - chance * month, chance + _TINY), chance)
        going = waiting * np.where(wagons.due_month >= 0, wagons.due_month == month, chance)
        again = renewed * model.repair_chance[_LATER, : months + 1]
        repaired, running = going + again.sum(axis=1), renewed - again / 2
        running[:, 0] = repaired / 2
        present = wagons.present(month)
        aged = present * np.exp(model.ageing * (wagons.age_years + 0.5 + (month + 1 - model.cut) / 12))
        own = np.where(wagons.stage == _FIRST, present, aged) * (waiting - going / 2)
        np.add.at(uncouplings[month], (wagons.stage, phase), own)
        uncouplings[month, _LATER, : months + 1] += aged @ running
        uncouplings[month] *= model.rate * model.season[(-1 - month) % 12]
        waiting, renewed = waiting - going, np.roll(renewed - again, 1, axis=1)
        renewed[:, 1] = repaired
        repairs.append(np.where(wagons.due_month == month, wagons.count, present) * repaired)
        unrepaired.append(waiting)
    return Outlook(uncouplings, np.array(repairs), np.array(unrepaired))
