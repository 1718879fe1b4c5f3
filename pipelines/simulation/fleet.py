"""A seeded, made-up fleet. Every wagon is watched from its build, and the true laws are the constants here."""

import datetime as dt
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import polars as pl

from pipelines.errors import require_range
from pipelines.intake.cells.wagon_numbers import check_digit

LAST_DAY = dt.date(2025, 12, 31)
MONTH_DAYS = 30.4375
# Weibull scale in months and shape of the time to a wagon's first crack, and the fault's code.
CRACKS = {
    "side_frame": (520, 2.3, "205"),
    "bolster": (800, 2.0, "217"),
    "wheel": (4000, 1.2, "112"),
    "coupler": (1000, 1.8, "304"),
    "yoke": (1400, 2.0, "340"),
}
BAD_BATCH_SCALE = 170
MAKERS = ("Завод А", "Завод Б", "Завод В", "Завод Г")
DEPOTS = ("Депо Север", "Депо Юг", "Депо Восток", "Депо Запад", "Депо Центр")
BAD_MAKER, BAD_DEPOT = 2, 3
PERIOD_MONTHS, OVERHAUL_EVERY = 36, 4
FIRST_KM, FIRST_KM_DEVIATION, BETWEEN_KM = 95_000, 22_000, 52_000
_REPEAT_SHARE, _BAD_DEPOT_REPEAT_SHARE = 0.01, 0.10
# Shares of uncouplings, in tenths of a per cent. The last five are accounted faults.
_UNCOUPLINGS = {
    "102": 560, "107": 140, "117": 50, "106": 35, "219": 40, "225": 35, "540": 50, "348": 20, "440": 20, "539": 30,
    "150": 6, "157": 5, "214": 4, "403": 3, "452": 2,
}  # fmt: skip


@dataclass(frozen=True)
class SimulatedFleet:
    """`wagons` and `journal` have the fields of their kinds of file. `truth` holds the parameters behind them."""

    wagons: pl.DataFrame
    journal: pl.DataFrame
    truth: dict[str, Any]

    def mileage_on(self, wagon: str, date: dt.date) -> int:
        built, km, read_on = self.wagons.filter(wagon=wagon).select("build_date", "mileage_km", "mileage_date").row(0)
        return int(km * (date - built).days / (read_on - built).days)


def wagon_numbers(first: int, count: int) -> pl.Series:
    """Consecutive numbers with a right check digit, from the seven digits `first`."""
    seven = pl.int_range(first, first + count)
    return pl.select((seven * 10 + check_digit(seven)).cast(pl.String).alias("wagon")).to_series()


def simulate_fleet(wagons: int, years: int, seed: int, last_day: dt.date = LAST_DAY) -> SimulatedFleet:
    require_range("wagons", wagons, 1, 3_900_000)
    require_range("years", years, 1, 40)
    require_range("seed", seed, 0, 2**63)
    random = np.random.default_rng(seed)
    span = int(years * 365.25)
    maker = random.integers(len(MAKERS), size=wagons)
    fleet = pl.DataFrame(
        {
            "wagon": wagon_numbers(6_000_000, wagons),
            "age_days": np.sort(random.integers(1, span, size=wagons))[::-1].copy(),
            "km_a_day": random.normal(190, 22, wagons).clip(110, 280),
            "maker": pl.Series(MAKERS).gather(maker),
            "model": pl.Series([f"ПВ-{name[-1]}{n}" for name in MAKERS for n in (1, 2)]).gather(
                2 * maker + random.integers(2, size=wagons)
            ),
        }
    ).with_columns(build_date=_days_after(pl.lit(last_day), -pl.col("age_days")))
    bad_year = last_day.year - years + 1 + years // 4
    is_bad = ((fleet["maker"] == MAKERS[BAD_MAKER]) & (fleet["build_date"].dt.year() == bad_year)).to_numpy()
    ages = fleet["age_days"].to_numpy()
    events = pl.concat([*_periods(random, ages, fleet["km_a_day"].to_numpy()), *_cracks(random, ages, is_bad)])
    truth = {
        "simulated": True,
        "seed": seed,
        "last_day": last_day.isoformat(),
        "parts": {part: {"scale": scale, "shape": shape} for part, (scale, shape, _) in CRACKS.items()},
        "bad_batch": {
            "part": "side_frame",
            "maker": MAKERS[BAD_MAKER],
            "build_year": bad_year,
            "wagons": int(is_bad.sum()),
            "scale": BAD_BATCH_SCALE,
            "shape": CRACKS["side_frame"][1],
        },
        "bad_depot": DEPOTS[BAD_DEPOT],
        "first_km": FIRST_KM,
        "between_km": BETWEEN_KM,
    }
    register = fleet.select(
        "wagon",
        "build_date",
        "model",
        "maker",
        mileage_km=(pl.col("age_days") * pl.col("km_a_day")).cast(pl.Int64),
        mileage_date=last_day,
    )
    return SimulatedFleet(register, _journal(random, fleet, events, last_day), truth)


def with_weak_cohort(fleet: SimulatedFleet, build_year: int, seed: int) -> SimulatedFleet:
    """One wagon in eight of that year also has a hot axle box in its first two years."""
    random = np.random.default_rng(seed)
    wagons = fleet.wagons.filter(pl.col("build_date").dt.year() == build_year).gather_every(8)
    day, age = pl.Series(random.integers(120, 730, wagons.height)), pl.col("mileage_date") - pl.col("build_date")
    rows = wagons.select(
        "wagon",
        "build_date",
        event_date=_days_after(pl.col("build_date"), pl.lit(day)),
        mileage_km=(pl.col("mileage_km") * day / age.dt.total_days()).cast(pl.Int64),
        code_1=pl.lit("150", pl.Categorical),
        repair=pl.lit("ТР-2", pl.Categorical),
        needs_overhaul=False,
        release_date=_days_after(pl.col("build_date"), pl.lit(day + 4)),
        depot=pl.lit(DEPOTS[0], pl.Categorical),
    ).join(fleet.journal, on=["wagon", "event_date"], how="anti")
    return replace(fleet, journal=pl.concat([fleet.journal, rows]).sort("event_date", maintain_order=True))


def _days_after(date: pl.Expr, days: pl.Expr) -> pl.Expr:
    return (date.cast(pl.Int32) + days.cast(pl.Int32)).cast(pl.Date)


def _events(random: np.random.Generator, unit: Any, day: Any, code: Any, repair: str) -> pl.DataFrame:
    frame = pl.DataFrame(
        {"unit": unit, "day": np.ceil(day).astype(np.int32), "depot": random.integers(len(DEPOTS), size=len(unit))}
    )
    return frame.with_columns(code_1=pl.lit(code).cast(pl.Categorical), repair=pl.lit(repair, pl.Categorical))


def _periods(random: np.random.Generator, ages: Any, km_a_day: Any) -> list[pl.DataFrame]:
    """In each repair period the first uncoupling comes at a normal mileage, and later ones after exponential runs."""
    codes, shares = pl.Series(list(_UNCOUPLINGS), dtype=pl.Categorical), np.array(list(_UNCOUPLINGS.values())) / 1000
    frames, start, ordinal = [], np.zeros(len(ages)), 0
    while (start < ages).any():
        ordinal += 1
        end = start + np.ceil(PERIOD_MONTHS * MONTH_DAYS) + random.integers(-6, 12, len(ages))
        unit = np.flatnonzero(start < ages)
        day = start[unit] + random.normal(FIRST_KM, FIRST_KM_DEVIATION, len(unit)).clip(2000) / km_a_day[unit]
        while len(unit):
            is_inside = day < np.minimum(end[unit] - 1, ages[unit])
            unit, day = unit[is_inside], day[is_inside]
            frames.append(
                _events(random, unit, day, codes.gather(random.choice(len(codes), len(unit), p=shares)), "ТР-2")
            )
            repeats = np.where(frames[-1]["depot"].to_numpy() == BAD_DEPOT, _BAD_DEPOT_REPEAT_SHARE, _REPEAT_SHARE)
            run = random.exponential(BETWEEN_KM, len(unit)) / km_a_day[unit]
            day = day + 1 + np.where(random.random(len(unit)) < repeats, random.uniform(8, 25, len(unit)), run)
        due = np.flatnonzero(end <= ages)
        code, repair = ("570", "ДР") if ordinal % OVERHAUL_EVERY else ("571", "КР")
        frames.append(_events(random, due, end[due], code, repair))
        start = end
    return frames


def _cracks(random: np.random.Generator, ages: Any, is_bad: Any) -> list[pl.DataFrame]:
    frames = []
    for part, (scale, shape, code) in CRACKS.items():
        day = (
            np.where(is_bad & (part == "side_frame"), BAD_BATCH_SCALE, scale)
            * MONTH_DAYS
            * random.weibull(shape, len(ages))
        )
        unit = np.flatnonzero(day <= ages)
        frames.append(_events(random, unit, day[unit], code, "ТР-2"))
    return frames


def _journal(random: np.random.Generator, fleet: pl.DataFrame, events: pl.DataFrame, last_day: dt.date) -> pl.DataFrame:
    wagon = fleet.select(pl.col("wagon", "build_date", "km_a_day").gather(events["unit"]))
    usual_days = pl.when(pl.col("repair") == "ТР-2").then(4).otherwise(12)
    dated = pl.concat([events, wagon], how="horizontal").with_columns(
        event_date=_days_after(pl.col("build_date"), pl.col("day")),
        stay=(usual_days * pl.Series(random.lognormal(0, 0.5, events.height))).ceil(),
    )
    released = _days_after(pl.col("event_date"), pl.col("stay"))
    return dated.sort("event_date", "unit", maintain_order=True).select(
        "wagon",
        "build_date",
        "event_date",
        mileage_km=(pl.col("day") * pl.col("km_a_day")).cast(pl.Int64),
        code_1="code_1",
        repair="repair",
        needs_overhaul=(pl.col("code_1") == "217") & (pl.col("unit") % 3 == 0),
        release_date=pl.when(released <= last_day).then(released),
        depot=pl.lit(pl.Series(DEPOTS, dtype=pl.Categorical)).gather(pl.col("depot")),
    )
