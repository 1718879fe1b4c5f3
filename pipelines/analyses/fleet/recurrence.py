"""The mean cumulative number of uncouplings, and whether their rate changes with age."""

from dataclasses import dataclass
from pathlib import Path

import polars as pl

from pipelines.analyses.records.coverage import require_followed
from pipelines.analyses.selection import Scope, Selection, selecting
from pipelines.errors import RefusalError
from pipelines.messages import Message
from pipelines.methods.fleet.recurrence import Recurrences, Trend, laplace_trend, mean_cumulative, trend_across_ages
from pipelines.warehouse.session import Session

CONFIDENCE = 0.9
# The variance needs each wagon's own history. Beyond this many wagons the bounds are already thinner than the line.
MOST_WAGONS = 5000


@dataclass(frozen=True)
class Recurrence:
    """`curve` has `time`, `at_risk`, `mean`, `standard_error`, and two-sided `lower` and `upper`."""

    scope: Scope | None
    curve: pl.DataFrame
    trend: Trend | None
    notices: list[Message]


def fleet_recurrence(session: Session, selection: Selection) -> Recurrence:
    """Against a wagon's age in months."""
    with selecting(session, selection) as scope:
        require_followed(session, scope)
        spans = session.frame("fleet/recurrence", most=MOST_WAGONS).with_row_index("unit")
    units = spans.select("unit", "entry", "exit")
    events = spans.select("unit", "time").explode("time", empty_as_null=False).drop_nulls()
    count, total = spans["wagon"].n_unique(), spans.select(pl.max("wagons")).item() or 0
    notices = [Message("recurrence.sampled", count=count, total=total)] if total > count else []
    return _recurrence(scope, units, events, notices)


def table_recurrence(path: Path, file: str) -> Recurrence:
    from pipelines.intake.whole_files import read_repair_table

    rows = read_repair_table(path, file)
    units = rows.frame.group_by("unit").agg(entry=pl.col("entry").fill_null(0).max(), exit=pl.col("time").max())
    return _recurrence(None, units, rows.frame.filter("failed").select("unit", "time"), rows.notes)


def _recurrence(scope: Scope | None, units: pl.DataFrame, events: pl.DataFrame, notices: list[Message]) -> Recurrence:
    if events.is_empty():
        raise RefusalError("recurrence.no_uncouplings")
    events = events.join(units.with_row_index("index"), on="unit")
    data = Recurrences.of(units["entry"], units["exit"], events["index"], events["time"])
    curve = mean_cumulative(data)
    lower, upper = curve.bounds(CONFIDENCE)
    offset, span = pl.col("time") - (pl.col("entry") + pl.col("exit")) / 2, pl.col("exit") - pl.col("entry")
    if scope and units.select((pl.col("entry") > 0).mean()).item() > 0.5:
        trend = trend_across_ages(data)
    else:
        trend = laplace_trend(*events.select(offset=offset.sum(), span=(span**2).sum()).row(0))
    if (start := units.select(pl.col("entry").min()).item()) > 0:
        notices = [*notices, Message("recurrence.counted_from", age=start)]
    return Recurrence(scope, pl.DataFrame(vars(curve) | {"lower": lower, "upper": upper}), trend, notices)
