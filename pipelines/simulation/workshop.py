"""Made-up records of a test's inspections and repairs, for some wagons of a simulated fleet."""

import datetime as dt
import itertools
from collections.abc import Mapping, Sequence

import numpy as np
import polars as pl

from pipelines.intake.definitions.study import WearLimit
from pipelines.simulation.fleet import SimulatedFleet

_POSITIONS = 2
# A part uses this share of its allowance in 210,000 km, on average, and wears a little faster while it runs in.
_USED_SHARE, _PERIOD_KM, _EXPONENT = 0.62, 210_000, 0.9
# The work, the parts used and the usual hours, by the first digit of the fault's code.
_WORK = {
    "1": ("Замена колёсной пары", "Колёсная пара — 1 шт.; Тормозная колодка — 2 шт.", 2.5),
    "2": ("Ремонт тележки", "Фрикционный клин — 2 шт.; Пружина — 1 шт.", 4.0),
    "3": ("Ремонт автосцепного устройства", "Поглощающий аппарат — 1 шт.", 3.0),
    "4": ("Ремонт тормоза", "Тормозная колодка — 4 шт.", 2.0),
    "5": ("Ремонт кузова", "Запор люка — 1 шт.", 1.5),
}


def wear_measurements(
    fleet: SimulatedFleet, groups: Mapping[dt.date, Sequence[str]], limits: Sequence[WearLimit], seed: int
) -> pl.DataFrame:
    random, rows = np.random.default_rng(seed), []
    speeds: dict[tuple[str, str, int], float] = {}
    for date, wagons in groups.items():
        for wagon, limit, position in itertools.product(wagons, limits, range(1, _POSITIONS + 1)):
            km = fleet.mileage_on(wagon, date)
            speed = speeds.setdefault((wagon, limit.part_group, position), random.normal(_USED_SHARE, 0.06))
            size = limit.nominal_mm + (limit.limit_mm - limit.nominal_mm) * speed * (km / _PERIOD_KM) ** _EXPONENT
            rows.append((wagon, date, km, limit.part_group, position, round(size + random.normal(0, 0.03), 2)))
    return pl.DataFrame(rows, ["wagon", "event_date", "mileage_km", "part_group", "location", "size_mm"], orient="row")


def restorations(fleet: SimulatedFleet, wagons: Sequence[str], seed: int) -> pl.DataFrame:
    stops = fleet.journal.filter(pl.col("wagon").is_in(wagons), pl.col("repair") == "ТР-2")
    scope, parts_used, hours = (
        pl.col("code_1")
        .cast(pl.String)
        .str.head(1)
        .replace_strict({digit: work[index] for digit, work in _WORK.items()})
        for index in range(3)
    )
    spread = pl.Series(np.random.default_rng(seed).lognormal(0, 0.35, stops.height))
    return stops.select(
        "wagon",
        "event_date",
        "release_date",
        "depot",
        hours=(hours * spread).round(1),
        scope=scope,
        parts_used=parts_used,
    )
