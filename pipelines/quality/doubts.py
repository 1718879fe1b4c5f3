"""Checks that only warn: the row is loaded, and its line is listed under the warning."""

from collections.abc import Iterator

import polars as pl

from pipelines.intake.cells.wagon_numbers import check_digit
from pipelines.intake.kinds import JOURNAL, WAGONS, Kind
from pipelines.quality.screening import rival_build_dates

_WAGON = pl.col("wagon")
_IDLE_WHEN_NEW_DAYS = 180  # A new wagon may wait so long for its first trip.

Doubts = dict[str, pl.Series]


def find_doubts(rows: pl.DataFrame, kind: Kind, stored: pl.DataFrame, register: pl.DataFrame | None) -> Doubts:
    """The lines under each warning of `check.toml`.

    `stored` has the build dates that earlier journals gave. `register` is None if the fleet has none.
    """
    if "wagon" not in rows:
        return {}
    found = dict(_numbers(rows))
    if kind is not WAGONS and register is not None:
        rows = rows.hstack(
            rows.select("wagon").join(register, on="wagon", how="left", maintain_order="left").drop("wagon")
        )
        found["not_in_register"] = rows["line"].filter(rows["registered_build_date"].is_null())
    if kind is JOURNAL:
        found |= _build_dates(rows, stored)
        found |= _low_mileages(rows) if "mileage_km" in rows else {}
    if kind is WAGONS and "service_life_end" in rows:  # sql/records/views/20_wagons.table.sql leaves such an end out.
        found["service_life_before_build"] = rows["line"].filter(rows["service_life_end"] <= rows["build_date"])
    if kind is WAGONS and "former_number" in rows:
        former = pl.col("former_number")
        others = rows.select(former_number="wagon", other_build_date="build_date").unique("former_number")
        is_taken = (_WAGON.n_unique().over(former) > 1) | (pl.col("other_build_date") != pl.col("build_date"))
        claims = rows.filter(former != _WAGON).join(others, on="former_number", how="left")
        found["former_number_taken"] = claims.filter(is_taken)["line"]
    return {cause: lines for cause, lines in found.items() if len(lines)}


def _numbers(rows: pl.DataFrame) -> Iterator[tuple[str, pl.Series]]:
    numbers = rows.select("line", number=pl.when(_WAGON.str.len_bytes() == 8).then(_WAGON.cast(pl.Int32, strict=False)))
    number = pl.col("number")
    yield "not_a_wagon_number", numbers.filter(number.is_null())["line"]
    yield "check_digit", numbers.filter(check_digit(number // 10) != number % 10)["line"]


def _build_dates(rows: pl.DataFrame, stored: pl.DataFrame) -> Iterator[tuple[str, pl.Series]]:
    if "build_date" not in rows:
        return
    yield "two_build_dates", rival_build_dates(rows, by_majority=True)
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


def _low_mileages(rows: pl.DataFrame) -> Iterator[tuple[str, pl.Series]]:
    """Under a km a day, the column may be in thousands. Whether readings agree is for sql/shared/05_mileage.sql."""
    if built := [name for name in ("build_date", "registered_build_date") if name in rows]:
        days = (pl.col("event_date") - pl.coalesce(built)).dt.total_days() - _IDLE_WHEN_NEW_DAYS
        yield "mileage_low", rows["line"].filter(rows.select(pl.col("mileage_km").is_between(1, days)).to_series())
