"""The thesis's 3,963 wagons: made-up numbers and dates around its real side-frame failure times."""

import calendar
import datetime as dt

import polars as pl

from pipelines.intake.life_tables import read_life_table
from pipelines.paths import DATA
from pipelines.simulation.fleet import wagon_numbers

_FIRST_YEAR, _BUILD_MONTHS = 2005, 24


def _month_start(index: int) -> dt.date:
    return dt.date(_FIRST_YEAR + index // 12, index % 12 + 1, 1)


def _dates_of_failure(age_months: float, year: int) -> tuple[dt.date, dt.date]:
    """The build and failure dates whose distance in calendar months is nearest to the printed age."""
    whole, fraction = int(age_months), age_months % 1

    def days_in_last_month(build: int) -> int:
        start = _month_start(build + whole)
        return calendar.monthrange(start.year, start.month)[1]

    def miss(build: int) -> float:
        days = days_in_last_month(build)
        return abs(round(fraction * days) / days - fraction)

    build = min(range(12 * year, 12 * year + 12), key=miss)
    return _month_start(build), _month_start(build + whole) + dt.timedelta(round(fraction * days_in_last_month(build)))


def thesis_fleet() -> tuple[pl.DataFrame, pl.DataFrame]:
    """The register and the journal."""
    table = read_life_table(DATA / "examples" / "side-frames.csv", "side-frames.csv").frame
    watched_months, total = int(table["time"].to_numpy().max()), int(table["count"].sum())
    failures = [_dates_of_failure(age, index % 2) for index, age in enumerate(table.filter("failed")["time"])]
    sound = [_month_start(index % _BUILD_MONTHS) + dt.timedelta(index % 28) for index in range(total - len(failures))]
    register = pl.DataFrame(
        {"wagon": wagon_numbers(5_500_000, total), "build_date": [built for built, _ in failures] + sound}
    )
    journal = register.head(len(failures)).with_columns(
        event_date=pl.Series([day for _, day in failures]), code_1=pl.lit("205")
    )
    return register.with_columns(observed_to=pl.col("build_date").dt.offset_by(f"{watched_months}mo")), journal
