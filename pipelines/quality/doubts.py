"""Checks that only warn: the row is loaded, and its line is listed under the warning."""

import datetime as dt
from collections.abc import Iterator

import polars as pl

from pipelines.intake.cells.wagon_numbers import check_digit
from pipelines.intake.kinds import JOURNAL, WAGONS, Kind
from pipelines.limits import MARGIN_KM, MOST_KM_A_DAY
from pipelines.quality.screening import registered

_WAGON = pl.col("wagon")
# A date that is known only by month or year is kept as its first day, and may be up to so many days later.
_SPARE_DAYS = pl.col("date_precision").replace_strict({"month": 30, "year": 365}, default=0, return_dtype=pl.Int32)

Doubts = dict[str, pl.Series]


def find_doubts(rows: pl.DataFrame, kind: Kind, stored: pl.DataFrame, register: pl.DataFrame | None) -> Doubts:
    """The lines under each warning of `check.toml`.

    `stored` holds the wagons' stored rows that this file leaves alone. `register` is None if the fleet has none.
    """
    if "wagon" not in rows:
        return {}
    found = dict(_numbers(rows))
    if kind is not WAGONS and register is not None:
        rows = rows.hstack(registered(rows, register))
        found["not_in_register"] = rows["line"].filter(rows["registered_build_date"].is_null())
    if kind is JOURNAL:
        found |= _build_dates(rows, stored)
        found |= _mileages(rows, stored) if "mileage_km" in rows else {}
    if kind is WAGONS and "former_number" in rows:
        former = pl.col("former_number")
        others = rows.select(former_number="wagon", other_build_date="build_date").unique("former_number")
        is_taken = (_WAGON.n_unique().over(former) > 1) | (pl.col("other_build_date") != pl.col("build_date"))
        claims = rows.filter(former != _WAGON).join(others, on="former_number", how="left")
        found["former_number_taken"] = claims.filter(is_taken)["line"]
    if kind is WAGONS and "mileage_km" in rows:
        read_on = pl.coalesce(*(["mileage_date"] if "mileage_date" in rows else []), pl.lit(dt.date.today()))
        found["mileage_implausible"] = rows.filter(_is_too_far(pl.col("mileage_km"), read_on - pl.col("build_date")))[
            "line"
        ]
    return {cause: lines for cause, lines in found.items() if len(lines)}


def _numbers(rows: pl.DataFrame) -> Iterator[tuple[str, pl.Series]]:
    numbers = rows.select("line", number=pl.when(_WAGON.str.len_bytes() == 8).then(_WAGON.cast(pl.Int32, strict=False)))
    number = pl.col("number")
    yield "not_a_wagon_number", numbers.filter(number.is_null())["line"]
    yield "check_digit", numbers.filter(check_digit(number // 10) != number % 10)["line"]


def _build_dates(rows: pl.DataFrame, stored: pl.DataFrame) -> Iterator[tuple[str, pl.Series]]:
    if "build_date" not in rows:
        return
    given = rows.select("line", "wagon", "^(registered_)?build_date$", "build_precision").lazy()
    given = given.filter(pl.col("build_precision").is_null())
    if "registered_build_date" in rows:
        differs = given.filter(pl.col("build_date") != pl.col("registered_build_date"))
        yield "build_date_not_registered", differs.select("line").collect()["line"]
        given = given.filter(pl.col("registered_build_date").is_null())
    if stored.is_empty():
        return
    earlier = stored.select("wagon", earlier="build_date").unique()
    yield (
        "build_date_changed",
        given.collect().join(earlier, on="wagon").filter(pl.col("build_date") != pl.col("earlier"))["line"].unique(),
    )


def _is_too_far(km: pl.Expr, time: pl.Expr) -> pl.Expr:
    return km > MOST_KM_A_DAY * time.dt.total_days() + MARGIN_KM


def _mileages(rows: pl.DataFrame, stored: pl.DataFrame) -> Iterator[tuple[str, pl.Series]]:
    """Each reading against the wagon's one before it; the first, against its build. A new row answers for the pair."""
    columns = ["line", "wagon", "event_date", "date_precision", "mileage_km", "build_date"]
    old = stored.with_columns(line=pl.lit(None, pl.Int64)).select(columns)
    new = rows.select(name for name in columns if name in rows)
    if "build_date" not in rows and "registered_build_date" in rows:
        new = new.with_columns(build_date=rows["registered_build_date"])
    readings = pl.concat([part.with_columns(_WAGON.hash()) for part in (old, new)], how="diagonal_relaxed")
    readings = readings.drop_nulls("mileage_km").sort("wagon", "event_date", "mileage_km")
    is_same = _WAGON.eq_missing(_WAGON.shift())
    run = pl.col("mileage_km") - pl.when(is_same).then(pl.col("mileage_km").shift()).otherwise(0)
    last_day = pl.col("event_date") + pl.duration(days=_SPARE_DAYS)
    time = last_day - pl.when(is_same).then(pl.col("event_date").shift()).otherwise("build_date")
    line = pl.coalesce("line", pl.when(is_same).then(pl.col("line").shift()))
    yield (
        "mileage_low",
        readings.filter(
            pl.col("mileage_km").is_between(1, (pl.col("event_date") - pl.col("build_date")).dt.total_days() - 180)
        )["line"].drop_nulls(),
    )
    for cause, is_odd in (("mileage_falls", run < 0), ("mileage_implausible", _is_too_far(run, time))):
        yield cause, readings.select(line.filter(is_odd).drop_nulls().unique()).to_series()
