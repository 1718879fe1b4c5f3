"""What the records cover: what is known of which wagons, for which years."""

import datetime as dt
from dataclasses import dataclass

import polars as pl

from pipelines.analyses.selection import Scope, Selection, count_left_out, left_out_notices, selecting
from pipelines.errors import RefusalError
from pipelines.limits import YEAR_DAYS
from pipelines.messages import Message
from pipelines.warehouse.session import Session

_MOST_GROUPS, _MOST_MONTHS = 8, 36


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
    with selecting(session, selection) as scope:
        found = session.row("records/coverage")
        # Some time before the records shows too, so that it is seen not to be known.
        first = found["first_day"] or scope.as_of
        is_by_month = (scope.as_of - first).days < 30 * (_MOST_MONTHS - 6)
        unit, before = ("1mo", "-6mo") if is_by_month else ("1y", "-2y")
        start = pl.select(pl.lit(first).dt.offset_by(before).dt.truncate(unit)).item()
        cells = session.frame(
            "records/coverage_cells", first_day=start, last_day=scope.as_of, months=1 if is_by_month else 12
        )
        lived = lived_days(session, first, found["last_day"] or first)
        notices = left_out_notices(count_left_out(session))
    return Coverage(
        scope,
        found["wagons"],
        found["covered_wagons"],
        found["first_day"],
        found["last_day"],
        found["covered_days"] / (lived or 1),
        found["covered_days"] / YEAR_DAYS,
        found["followed_days"] / YEAR_DAYS,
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


def lived_days(session: Session, first: dt.date, last: dt.date) -> int:
    """The days that the selected wagons were in the fleet, whether or not the records cover them."""
    return int(session.value("records/coverage_lived_days", first_day=first, last_day=last))


def is_followed(session: Session, scope: Scope) -> bool:
    """Of the selection's covered time, half or more was watched from stop to stop, and is not what snapshots left."""
    if not scope.fleet.snapshots:
        return True
    found = session.row("records/coverage")
    return bool(2 * found["followed_days"] >= found["covered_days"])


def require_followed(session: Session, scope: Scope) -> None:
    """For what needs the time before each stop."""
    if not scope.fleet.journal_to and not scope.fleet.snapshots:
        raise RefusalError("coverage.withheld.nothing")
    if not is_followed(session, scope):
        raise RefusalError("coverage.withheld.snapshots")
