"""What the records cover: what is known of which wagons, for which years."""

import datetime as dt
from dataclasses import dataclass

import polars as pl

from pipelines.analyses.selection import Scope, Selection, count_left_out, left_out_notices, selecting
from pipelines.analyses.studies.exposure import YEAR_DAYS, lived_days
from pipelines.messages import Message
from pipelines.warehouse.session import Session

_MOST_GROUPS, _MOST_MONTHS = 8, 36
_CELLS = """
    with lived as (
        select year(build_date) as build_year, build_date as span_from, observed_to as span_to, count(*) as units
        from observed where left_out is null group by all
    ),
    both_kinds as (
        select *, false as is_covered from lived
        union all by name
        select year(build_date) as build_year, span_from, span_to, units, is_covered from cohorts where is_covered
    )
    select build_year, first_day, sum(days) filter (where not is_covered)::double as days,
        sum(days) filter (where is_covered)::double as covered_days
    from (
        select *, units * (least(span_to, last_day) - greatest(span_from, first_day) + 1) as days
        from both_kinds join _periods on span_from <= last_day and span_to >= first_day
    )
    group by all
"""


@dataclass(frozen=True)
class Coverage:
    """`cells` has, for each band of build years and each year or month, the `covered_share` of its wagons' days.

    `covered_share` is of all their days from `first_day` to `last_day`.
    `followed_years` are those of the covered years in which wagons were watched from stop to stop.
    """

    scope: Scope
    wagons: int
    covered_wagons: int
    first_day: dt.date | None
    last_day: dt.date | None
    covered_share: float
    covered_years: float
    followed_years: float
    is_by_month: bool
    cells: pl.DataFrame
    notices: list[Message]


def coverage(session: Session, selection: Selection) -> Coverage:
    with selecting(session, selection) as scope, session.keeping("cohorts"):
        found = session.row(
            """
            select min(span_from) filter (where is_covered) as first_day,
                max(span_to) filter (where is_covered) as last_day,
                coalesce(sum(units * (span_to - span_from + 1)) filter (where is_covered), 0) as covered,
                coalesce(sum(units * (span_to - span_from + 1)) filter (where is_followed), 0) as followed,
                (select count(*) from observed) as wagons,
                (select count(distinct wagon) from spans where is_covered and left_out is null) as covered_wagons
            from cohorts
            """
        )
        # Some time before the records shows too, so that it is seen not to be known.
        first = found["first_day"] or scope.as_of
        is_by_month = (scope.as_of - first).days < 30 * (_MOST_MONTHS - 6)
        unit, before = ("1mo", "-6mo") if is_by_month else ("1y", "-2y")
        starts = pl.date_range(pl.lit(first).dt.offset_by(before).dt.truncate(unit), scope.as_of, unit)
        periods = pl.select(first_day=starts, last_day=starts.dt.offset_by(unit).dt.offset_by("-1d"))
        with session.holding("_periods", periods):
            cells = session.frame(_CELLS)
        lived = lived_days(session, first, found["last_day"] or first)
        notices = left_out_notices(count_left_out(session, "observed"))
    return Coverage(
        scope,
        found["wagons"],
        found["covered_wagons"],
        found["first_day"],
        found["last_day"],
        found["covered"] / (lived or 1),
        found["covered"] / YEAR_DAYS,
        found["followed"] / YEAR_DAYS,
        is_by_month,
        _in_bands(cells),
        [*notices, *scope.notices],
    )


def _in_bands(cells: pl.DataFrame) -> pl.DataFrame:
    year = pl.col("build_year")
    spread = cells.select(year.max() - year.min() + 1).item() or 1
    width = next(width for width in (1, 2, 5, 10, 20) if spread <= width * _MOST_GROUPS)
    band = year // width
    return (
        cells.with_columns(built_from=year.min().over(band), built_to=year.max().over(band))
        .group_by("built_from", "built_to", "first_day")
        .agg(wagon_years=pl.sum("days") / YEAR_DAYS, covered_share=pl.sum("covered_days") / pl.sum("days"))
        .sort("built_from", "first_day")
    )
