"""The mean cumulative number of uncouplings, and whether their rate changes with age."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import polars as pl

from pipelines.analyses.records.coverage import require_followed
from pipelines.analyses.selection import Scope, Selection, selecting
from pipelines.errors import RefusalError
from pipelines.limits import MONTH_DAYS
from pipelines.messages import Message
from pipelines.methods.fleet.recurrence import Recurrences, Trend, laplace_trend, mean_cumulative, trend_across_ages
from pipelines.warehouse.session import Session

CONFIDENCE = 0.9


@dataclass(frozen=True)
class Recurrence:
    """`curve` has `time`, `at_risk`, `mean`, `standard_error`, and two-sided `lower` and `upper`."""

    scope: Scope | None
    curve: pl.DataFrame
    trend: Trend | None
    notices: list[Message]
    reading: Message | None = None  # How a table was read.


def fleet_recurrence(session: Session, selection: Selection) -> Recurrence:
    """Against a wagon's age in months. A day is counted from its middle, so an event on the first has been at risk."""
    with selecting(session, selection) as scope:
        require_followed(session, scope)
        spans = session.frame("fleet/recurrence").with_row_index("index")
    events = spans.select("index", "time").explode("time", empty_as_null=False).drop_nulls()
    units = spans.select(pl.col("entry", "exit") / MONTH_DAYS)
    return _recurrence(scope, units, events.with_columns((pl.col("time") + 0.5) / MONTH_DAYS), [])


def table_recurrence(path: Path, file: str, columns: Mapping[str, str] | None = None) -> Recurrence:
    from pipelines.intake.life_tables import read_repair_table

    table = read_repair_table(path, file, columns)
    reading = Message("recurrence.table_read", units=table.spans["unit"].n_unique(), repairs=table.repairs.height)
    return replace(_recurrence(None, table.spans, table.repairs, table.notes), reading=reading)


def _recurrence(scope: Scope | None, units: pl.DataFrame, events: pl.DataFrame, notices: list[Message]) -> Recurrence:
    """An event's `index` is its unit's row."""
    if events.is_empty():
        raise RefusalError("recurrence.no_uncouplings")
    data = Recurrences.of(units["entry"], units["exit"], events["index"], events["time"])
    curve = mean_cumulative(data)
    lower, upper = curve.bounds(CONFIDENCE)
    if scope and units.select((pl.col("entry") > 0).mean()).item() > 0.5:
        trend = trend_across_ages(data)
    else:
        enter, leave = data.time_enter[data.unit], data.time_exit[data.unit]
        trend = laplace_trend(float((data.time - (enter + leave) / 2).sum()), float(((leave - enter) ** 2).sum()))
    if (start := units.select(pl.col("entry").min()).item()) > 0:
        notices = [*notices, Message("recurrence.counted_from", age=start)]
    return Recurrence(scope, pl.DataFrame(vars(curve) | {"lower": lower, "upper": upper}), trend, notices)
