"""The forecast tried on the fleet's own past, beside the plain one that the recent rate goes on."""

from dataclasses import dataclass

import numpy as np

from pipelines.methods.fleet.forecast import History, Model, Wagons, carry, fit_model
from pipelines.methods.lifedata import Floats

LEAST_MONTHS = 2  # To forecast from.
_MOST_CUTS, _FARTHEST_CUT = 16, 48
# The cycle's forecast gives way only if its squared error is so many times the plain one's, and chance's.
_CLEARLY_WORSE, _BEYOND_CHANCE = 1.5, 3


@dataclass(frozen=True)
class Trials:
    """One row a cut and one column a month ahead, summed from the cut; NaN beyond the records.

    `chance` is the variance that the cycle's forecast would have if its model were true.
    """

    actual: Floats
    cycle: Floats
    plain: Floats
    chance: Floats
    repairs: Floats
    repairs_forecast: Floats
    repairs_chance: Floats

    @property
    def months(self) -> int:
        """The farthest horizon tried."""
        return int(np.flatnonzero((self.actual > 0).any(axis=0)).max(initial=-1)) + 1

    def tried(self, values: Floats, months: int) -> Floats:
        return np.asarray(values[self.actual[:, months - 1] > 0, months - 1])

    def error(self, forecast: Floats, actual: Floats, months: int) -> float | None:
        """The misses as a share of what came."""
        came = self.tried(actual, months)
        return float(np.abs(self.tried(forecast, months) - came).sum() / came.sum()) if came.sum() else None

    def is_plain_better(self, months: int) -> bool:
        if not (months := min(months, self.months)):
            return False
        cycle, plain = ((self.tried(one - self.actual, months) ** 2).sum() for one in (self.cycle, self.plain))
        return bool(cycle > _CLEARLY_WORSE * plain and cycle > _BEYOND_CHANCE * self.tried(self.chance, months).sum())

    def model_variance(self, forecast: Floats, actual: Floats, chance: Floats, months: int) -> float:
        """What the misses hold beyond chance, relative to the forecast's square. Past the farthest horizon tried it
        grows with time.
        """
        if not (tried := min(months, self.months)):
            return 0
        size = max(float((self.tried(actual, tried) ** 2).sum()), 1)
        excess = self.tried((forecast - actual) ** 2 - chance, tried).sum() / size
        return max(float(excess), 0) * months / tried


def chance_variance(model: Model, expected: Floats) -> Floats:
    """Of the count itself, and of the level that it was forecast from."""
    return np.asarray(model.dispersion * expected * (1 + expected / model.level_events))


def repairs_variance(count: Floats, unrepaired: Floats) -> Floats:
    """Each wagon has gone to repair by then, or has not."""
    return np.asarray((unrepaired * (1 - unrepaired)) @ count)


def back_test(history: History, months: int, usual_months: tuple[float | None, float | None]) -> Trials:
    """At each cut only the wagons then in the fleet count, and the forecast is scaled to the time that they stayed."""
    wagons = history.by_month(history.months)
    known = np.flatnonzero(wagons > 0.3 * np.median(wagons[wagons > 0]))
    # A long record keeps its first years to learn from.
    cuts = np.arange(1, min(known.max() + 1 - max(LEAST_MONTHS, min(known.size // 3, 36)), _FARTHEST_CUT) + 1)
    cuts = cuts[np.isin(cuts, known) & np.isin(cuts - 1, known)]
    cuts = cuts[:: -max(1, -(-cuts.size // _MOST_CUTS))]
    found = np.full((7, cuts.size, months), np.nan)
    for row, cut in enumerate(map(int, cuts)):
        ahead, model = min(cut, months), fit_model(history, cut, usual_months)
        later = history.where((history.months_ago < cut) & (history.entered >= cut))
        first = later.where((later.months_ago == cut - 1) & (later.opening > 0))
        present = Wagons(first.age_years, first.stage, first.phase, np.full(first.phase.size, -1), first.opening)
        outlook = carry(model, present, ahead)
        seen, stayed, repairs = (
            np.bincount(cut - 1 - later.months_ago, column, cut)[:ahead]
            for column in (later.uncouplings, later.months, later.repairs)
        )
        share = stayed / max(first.opening.sum(), 1)
        cycle = (outlook.uncouplings.sum(axis=(1, 2)) * share).cumsum()
        found[:, row, :ahead] = (
            *(seen.cumsum(), cycle, model.plain_rate * stayed.cumsum(), chance_variance(model, cycle)),
            *(repairs.cumsum(), (outlook.repairs.sum(axis=1) * share).cumsum()),
            repairs_variance(present.count, outlook.unrepaired),
        )
    return Trials(*found)
