"""The mean cumulative number of uncouplings, and whether their rate changes with age."""

from dataclasses import dataclass
from pathlib import Path

import polars as pl

from pipelines.analyses.fleets import Scope, Selection, selecting
from pipelines.errors import RefusalError
from pipelines.messages import Message
from pipelines.methods.recurrence import Recurrences, Trend, laplace_trend, mean_cumulative
from pipelines.warehouse.session import Session

CONFIDENCE = 0.9
# The variance needs each wagon's own history. Beyond this many wagons the bounds are already thinner than the line.
MOST_WAGONS = 5000
_MONTH_DAYS = 30.4375


@dataclass(frozen=True)
class Recurrence:
    """`curve` has `time`, `at_risk`, `mean`, `standard_error`, and two-sided `lower` and `upper`."""

    scope: Scope | None
    curve: pl.DataFrame
    trend: Trend | None
    notices: list[Message]


def fleet_recurrence(session: Session, selection: Selection) -> Recurrence:
    """Against a wagon's age in months.

    A day is counted from its middle, so an event on the first day has been at risk.
    """
    with selecting(session, selection) as scope:
        total = session.value("select count(*) from observed where left_out is null")
        units = session.frame(
            f"""
            select wagon as unit, build_date, observed_from, observed_to,
                (observed_from - build_date) / {_MONTH_DAYS} as entry,
                (observed_to - build_date + 1) / {_MONTH_DAYS} as exit
            from observed where left_out is null order by md5_number_lower(wagon) limit {MOST_WAGONS}
            """
        )
        with session.holding("_units", units):
            events = session.frame(
                f"""
                select unit, (event_date - build_date + 0.5) / {_MONTH_DAYS} as time
                from stops join _units on wagon = unit
                where is_asked_fleet(fleet_id) and not is_planned and event_date between observed_from and observed_to
                """
            )
    notices = [Message("flow.sampled", count=units.height, total=total)] if total > units.height else []
    return _recurrence(scope, units, events, notices)


def table_recurrence(path: Path, file: str) -> Recurrence:
    from pipelines.intake.whole_files import read_repair_table

    rows = read_repair_table(path, file)
    units = rows.frame.group_by("unit").agg(entry=pl.col("entry").fill_null(0).max(), exit=pl.col("time").max())
    return _recurrence(None, units, rows.frame.filter("failed").select("unit", "time"), rows.notes)


def _recurrence(scope: Scope | None, units: pl.DataFrame, events: pl.DataFrame, notices: list[Message]) -> Recurrence:
    if events.is_empty():
        raise RefusalError("flow.no_uncouplings")
    events = events.join(units.with_row_index("index"), on="unit")
    curve = mean_cumulative(Recurrences.of(units["entry"], units["exit"], events["index"], events["time"]))
    lower, upper = curve.bounds(CONFIDENCE)
    offset, span = pl.col("time") - (pl.col("entry") + pl.col("exit")) / 2, pl.col("exit") - pl.col("entry")
    trend = laplace_trend(*events.select(offset=offset.sum(), span=(span**2).sum()).row(0))
    if (start := units.select(pl.col("entry").min()).item()) > 0:
        notices = [*notices, Message("flow.counted_from", age=start)]
    return Recurrence(scope, pl.DataFrame(vars(curve) | {"lower": lower, "upper": upper}), trend, notices)
