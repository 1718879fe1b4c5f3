"""A forecast at a fleet's prices."""

import math
from dataclasses import dataclass

import polars as pl

from pipelines.analyses.fleet.forecast import FleetForecast


@dataclass(frozen=True)
class Budget:
    """`by_month` is the cost in each month of the forecast."""

    expected: float
    lower: float
    upper: float
    by_month: pl.Series


def unpriced(forecast: FleetForecast, prices: pl.DataFrame) -> list[str]:
    """The kinds of repair that are to come and have no price. A sum without them would pass for the whole."""
    counts = _counts(forecast)
    return [kind for kind in counts.columns if kind not in prices["repair"] and float(counts[kind].sum()) > 0.005]


def budget(forecast: FleetForecast, prices: pl.DataFrame) -> Budget | None:
    """The errors of uncouplings and of planned repairs are taken as independent."""
    stops, repairs = forecast.uncouplings, forecast.planned_repairs
    if stops is None or repairs is None or unpriced(forecast, prices):
        return None
    price = dict(prices.select("repair", "price").iter_rows())
    costs = _counts(forecast).select(pl.col(kind) * price.get(kind, 0) for kind in ("unplanned", "depot", "overhaul"))
    unplanned, depot, overhaul = costs.sum().row(0)
    whole, parts = unplanned + depot + overhaul, [(unplanned, stops), (depot + overhaul, repairs)]
    below, above = (
        math.hypot(*(cost * (getattr(one, side) / one.expected - 1) for cost, one in parts if one.expected))
        for side in ("lower", "upper")
    )
    return Budget(whole, whole - below, whole + above, costs.sum_horizontal().alias("cost"))


def _counts(forecast: FleetForecast) -> pl.DataFrame:
    """Planned repairs of unknown kind take the price of a depot repair."""
    overhauls = pl.col("overhauls").fill_null(0)
    return forecast.months.select(
        unplanned="uncouplings", depot=pl.col("planned_repairs") - overhauls, overhaul=overhauls
    )
