"""The figures that a fleet is run by, each as a rate over exposure, and their comparison between groups."""

import datetime as dt
from dataclasses import dataclass

import numpy as np
import polars as pl

from pipelines.analyses.exposure import YEAR_DAYS
from pipelines.analyses.fleets import Scope, Selection, count_left_out, left_out_notices, selecting
from pipelines.errors import require_range
from pipelines.messages import Message
from pipelines.methods.groups import poisson_bounds
from pipelines.warehouse.session import Session

CONFIDENCE, REPEAT_DAYS = 0.9, 30
GROUPINGS = ("maker", "model", "build_year", "depot")
_LEAST_TREND_MONTHS = 24
# The least share of the stops with a release date, and of the days between mileage readings, that a figure needs.
_LEAST_RELEASED, _LEAST_MEASURED = 0.9, 0.5
_COUNTS = (
    "uncouplings",
    "stays",
    "stay_days",
    "stops",
    "accounted_stops",
    "idle_days",
    "repairs",
    "repeats",
    "km",
    "km_days",
    "spell_days",
)

# `back` is 0 for the month that ends on the as-of date. A stop with no release date is still in repair if it is the
# wagon's last and is recent; otherwise its length is unknown.
_STOPS = f"""
    with stays as (
        select back, maker, model, year(build_date) as build_year, depot, wording_id, is_planned, spell, days, km,
            release_date <= observed_to as is_released, release_date - event_date as stay,
            case
                when release_date is not null then least(release_date, next_date, observed_to) - event_date
                when next_date is null and observed_to - event_date <= 60 then observed_to - event_date
            end as idle,
            coalesce(release_date, event_date) + {REPEAT_DAYS} as watched_until,
            watched_until <= observed_to as is_watched,
            not is_next_planned and next_date <= watched_until as is_repeated
        from (from watched_stops where event_date > $first) join _calendar using (event_date)
    )
    select back, maker, model, build_year, depot, wording_id,
        count(*) filter (where not is_planned) as uncouplings,
        count(*) filter (where not is_planned and is_released) as stays,
        sum(stay) filter (where not is_planned and is_released)::double as stay_days,
        count(*) as stops, count(idle) as accounted_stops, sum(idle)::double as idle_days,
        count(*) filter (where is_watched) as repairs, count(*) filter (where is_watched and is_repeated) as repeats,
        sum(km) filter (where spell is not null and km >= 0)::double as km,
        sum(days) filter (where spell is not null and km >= 0)::double as km_days,
        sum(days) filter (where spell is not null)::double as spell_days
    from stays group by all
"""
_EXPOSURE = """
    select back, maker, model, year(build_date) as build_year,
        sum(units * (least(observed_to, last_day) - greatest(observed_from, first_day) + 1))::double as days
    from cohorts join _months on observed_from <= last_day and observed_to >= first_day
    where left_out is null group by all
"""


@dataclass(frozen=True)
class Indicator:
    """`value` is None where the data cannot give it, and `missing` then says what is lacking."""

    value: float | None
    previous: float | None
    missing: Message | None


@dataclass(frozen=True)
class Indicators:
    """`trend` has each figure by month. `groups` holds `rate`, `lower`, `upper` and `standing` for each grouping."""

    scope: Scope
    months: int
    first_day: dt.date
    figures: dict[str, Indicator]
    trend: pl.DataFrame
    pareto: pl.DataFrame
    groups: dict[str, pl.DataFrame]
    notices: list[Message]


def _ratio(above: pl.Expr, below: pl.Expr) -> pl.Expr:
    return pl.when(below > 0).then(above / below)


def _definitions() -> dict[str, tuple[pl.Expr, str]]:
    """Each figure from sums of the counts, and what its absence means."""
    c = pl.col
    has_releases = (c("accounted_stops") >= _LEAST_RELEASED * c("stops")) & c("has_releases")
    km = pl.when(c("km_days") >= _LEAST_MEASURED * c("spell_days")).then(_ratio(c("km"), c("km_days")) * c("days"))
    return {
        "per_wagon_year": (_ratio(c("uncouplings"), c("days") / YEAR_DAYS), "exposure"),
        "per_million_km": (_ratio(c("uncouplings"), km / 1e6), "mileage"),
        "days_in_repair": (pl.when(has_releases).then(_ratio(c("stay_days"), c("stays"))), "releases"),
        "availability_share": (pl.when(has_releases).then(1 - _ratio(c("idle_days"), c("days"))), "releases"),
        "repeat_share": (_ratio(c("repeats"), c("repairs")), "repairs"),
    }


def fleet_indicators(session: Session, selection: Selection, months: int = 12) -> Indicators:
    """Over the months that end on the as-of date, beside as many before them."""
    require_range("months", months, 1, 120)
    with selecting(session, selection) as scope, session.keeping("cohorts"):
        calendar = _months_back(scope.as_of, max(2 * months, _LEAST_TREND_MONTHS))
        days = calendar.select("back", event_date=pl.date_ranges("first_day", "last_day")).explode(
            "event_date", empty_as_null=False
        )
        with session.holding("_months", calendar), session.holding("_calendar", days):
            stops = session.frame(_STOPS, first=calendar["first_day"][-1] - dt.timedelta(1)).with_columns(
                pl.col(_COUNTS).fill_null(0)
            )
            exposure = session.frame(_EXPOSURE)
        has_journal = bool(session.value("select 1 from stg_journal limit 1"))
        has_releases = bool(session.value("select 1 from stg_journal where release_date is not null limit 1"))
        latest = session.value("select latest_date from fleet_facts where is_asked_fleet(fleet_id)")
        parts = session.frame("select wording_id, coalesce(part, 'unknown') as part from wording_classes")
        notices = left_out_notices(count_left_out(session, "cohorts", "units"))
    exposure = exposure if has_journal else exposure.clear()
    monthly = (
        calendar.join(exposure.group_by("back").agg(pl.col("days").sum()), on="back", how="left")
        .join(stops.group_by("back").agg(pl.col(_COUNTS).sum()), on="back", how="left")
        .fill_null(0)
        .sort("last_day")
    )

    def figures_of(sums: pl.DataFrame) -> pl.DataFrame:
        is_recorded = pl.col("first_day") <= latest  # Time wholly after the records is unknown, not failure-free.
        definitions = {name: pl.when(is_recorded).then(figure) for name, (figure, _) in _definitions().items()}
        return sums.with_columns(has_releases=has_releases).select(**definitions)

    is_current = pl.col("back") < months
    sums = [pl.col("first_day").min(), pl.col("days", *_COUNTS).sum()]
    now, before = (
        figures_of(monthly.filter(period).select(sums)).row(0, named=True)
        for period in (is_current, pl.col("back").is_between(months, 2 * months - 1))
    )
    stops, exposure = stops.filter(is_current), exposure.filter(is_current)
    exposure = exposure if calendar["first_day"][months - 1] <= latest else exposure.clear()
    figures = {
        name: Indicator(
            now[name],
            before[name],
            None if now[name] is not None else _why_missing(name, lack, stops, exposure, has_journal, has_releases),
        )
        for name, (_, lack) in _definitions().items()
    }
    notices += [] if has_releases or not has_journal else [Message("overview.repeats_from_uncoupling")]
    return Indicators(
        scope,
        months,
        calendar["first_day"][months - 1],
        figures,
        figures_of(monthly).insert_column(0, monthly["last_day"].alias("month_to")),
        _pareto(stops.join(parts, on="wording_id")),
        {by: _compared(by, stops, exposure) for by in GROUPINGS},
        [*notices, *scope.notices],
    )


def _months_back(as_of: dt.date, count: int) -> pl.DataFrame:
    def first_day(back: pl.Expr) -> pl.Expr:
        return pl.lit(as_of + dt.timedelta(1)).dt.offset_by(pl.format("-{}mo", back))

    back = pl.int_range(count)
    return pl.select(back=back, first_day=first_day(back + 1), last_day=first_day(back).dt.offset_by("-1d"))


def _why_missing(
    name: str, lack: str, stops: pl.DataFrame, exposure: pl.DataFrame, has_journal: bool, has_releases: bool
) -> Message:
    if not has_journal or exposure.is_empty():
        lack = "exposure" if has_journal else "journal"
    elif name == "days_in_repair" and has_releases and not stops["stays"].sum():
        lack = "stays"
    return Message(f"overview.missing.{lack}")


def _pareto(stops: pl.DataFrame) -> pl.DataFrame:
    count = pl.col("uncouplings")
    parts = (
        stops.group_by("part").agg(count.sum()).filter(count > 0).sort("uncouplings", "part", descending=[True, False])
    )
    return parts.with_columns(share=count / count.sum(), cumulative_share=count.cum_sum() / count.sum())


def _compared(by: str, stops: pl.DataFrame, exposure: pl.DataFrame) -> pl.DataFrame:
    """Uncouplings over wagon-years; for depots, repeats over the repairs made. Exact Poisson bounds.

    A group stands apart if the fleet's rate is outside its bounds at 5 % divided among the groups.
    """
    if by == "depot":
        rows = stops.group_by(by).agg(events=pl.col("repeats").sum(), exposure=pl.col("repairs").sum())
    else:
        years = exposure.group_by(by).agg(exposure=pl.col("days").sum() / YEAR_DAYS)
        rows = years.join(stops.group_by(by).agg(events=pl.col("uncouplings").sum()), on=by, how="left").with_columns(
            pl.col("events").fill_null(0)
        )
    rows = rows.drop_nulls(by).filter(pl.col("exposure") > 0).select(by, "events", "exposure")
    events, size = (rows[name].cast(pl.Float64).to_numpy() for name in ("events", "exposure"))
    overall = events.sum() / max(size.sum(), 1e-300)
    (lower, upper), (least, most) = (
        poisson_bounds(events, level) for level in (CONFIDENCE, 1 - 0.05 / max(rows.height, 1))
    )
    standing = np.where(least > overall * size, "worse", np.where(most < overall * size, "better", "alike"))
    rows = rows.with_columns(
        rate=events / size,
        lower=lower / size,
        upper=upper / size,
        standing=pl.Series(standing, dtype=pl.String),
        overall=pl.lit(overall),
    )
    return rows.sort("build_year" if by == "build_year" else "rate", descending=True)
