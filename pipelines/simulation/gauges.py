"""Made-up readings of trackside gauges, which agree with a simulated journal.

A flange wears evenly with mileage. One that ends in an uncoupling for a thin flange is near its limit then, so the
ranking works on these readings by construction: they show the pages, and prove nothing.
"""

import numpy as np
import polars as pl

from pipelines.intake.kinds import FLANGES, RIMS
from pipelines.simulation.fleet import BETWEEN_KM, FIRST_KM, SimulatedFleet

_WEAR_MM_A_KM, _NEW_MM, _NOISE_MM = 0.26 / 10_000, 33, 0.3
# The mean and the deviation of the thinnest flange when the wheels are next repaired: for that fault, and for another.
_WHEN_THIN, _OTHERWISE = (25.0, 0.3), (28.5, 1.1)
_WHEEL_FAULTS, _THIN_FLANGE, _THIN_SHARE = ("102", "106", "107", "112", "117"), "102", 0.6
_THIN_RIM_ONE_IN = 700
_KM = pl.col("mileage_km")


def gauge_readings(fleet: SimulatedFleet, passes: int, days: int, seed: int) -> pl.DataFrame:
    """About so many passes a wagon, on days drawn from the last `days`."""
    random = np.random.default_rng(seed)
    wagons = fleet.wagons.select("wagon", "build_date", "mileage_date", last_km=_KM).with_row_index("unit")
    rows = wagons[np.repeat(np.arange(wagons.height), passes)]
    rows = rows.with_columns(
        event_date=pl.col("mileage_date") - pl.duration(days=pl.lit(random.integers(days, size=rows.height)))
    )
    age, whole_age = ((pl.col(name) - pl.col("build_date")).dt.total_days() for name in ("event_date", "mileage_date"))
    rows = rows.filter(age > 0).unique(["unit", "event_date"]).sort("event_date", "unit")
    rows = rows.with_columns(mileage_km=(pl.col("last_km") * age / whole_age).cast(pl.Int64))
    is_planned = pl.col("repair") != "ТР-2"
    planned = fleet.journal.filter(is_planned).select("wagon", "event_date", repair_km=_KM)
    ends = _wheel_repairs(fleet, wagons, planned, random)
    rows = rows.join_asof(planned, on="event_date", by="wagon", check_sortedness=False)
    rows = rows.join_asof(ends, on="event_date", by="wagon", strategy="forward", check_sortedness=False)
    thinnest = (rows["end_mm"] + _WEAR_MM_A_KM * (rows["end_km"] - rows["mileage_km"])).to_numpy()
    unit, sizes = rows["unit"].to_numpy(), {}
    thicker, rims = random.exponential(1.2, (len(FLANGES), wagons.height)), random.uniform(27, 72, (4, wagons.height))
    rims[0, ::_THIN_RIM_ONE_IN] = 21
    for place, (flange, rim) in enumerate(zip(FLANGES, RIMS, strict=True)):
        own = np.minimum(thinnest + (thicker[place] - thicker.min(axis=0))[unit], _NEW_MM)
        sizes[flange] = (own + random.normal(0, _NOISE_MM, unit.size)).round(1)
        sizes[rim] = (rims[place // 2][unit] + random.normal(0, _NOISE_MM, unit.size)).round(1)
    read = rows.select("wagon", "event_date", mileage_since_repair_km=(_KM - pl.col("repair_km").fill_null(0)).clip(0))
    return read.with_columns(pl.Series(name, sizes[name]) for name in (*FLANGES, *RIMS))


def _wheel_repairs(
    fleet: SimulatedFleet, wagons: pl.DataFrame, planned: pl.DataFrame, random: np.random.Generator
) -> pl.DataFrame:
    """Each repair of a wagon's wheels, and one more after the records end, with the thinnest flange just before it."""
    code = pl.col("code_1").cast(pl.String)
    past = fleet.journal.filter(code.is_in(_WHEEL_FAULTS) | (pl.col("repair") != "ТР-2"))
    past = past.select("wagon", "event_date", end_km=_KM, is_thin=code == _THIN_FLANGE)
    last_repair = planned.group_by("wagon").agg(pl.max("repair_km"))
    earliest = pl.max_horizontal("last_km", pl.col("repair_km").fill_null(0) + FIRST_KM - BETWEEN_KM / 2)
    coming = wagons.join(last_repair, on="wagon", how="left", maintain_order="left").select(
        "wagon",
        event_date=pl.col("mileage_date").dt.offset_by("1d"),
        end_km=(earliest + pl.Series(random.exponential(BETWEEN_KM, wagons.height))).cast(pl.Int64),
        is_thin=pl.Series(random.random(wagons.height) < _THIN_SHARE),
    )
    ends = pl.concat([past, coming])
    thin, other = (pl.Series(random.normal(*law, ends.height)) for law in (_WHEN_THIN, _OTHERWISE))
    return ends.with_columns(end_mm=thin.zip_with(ends["is_thin"], other))
