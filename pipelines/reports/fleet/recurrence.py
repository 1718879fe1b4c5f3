"""The mean cumulative number of uncouplings, and its trend, in words."""

from typing import Any

import polars as pl

from pipelines.analyses.fleet.recurrence import CONFIDENCE, Recurrence
from pipelines.messages import Message
from pipelines.reports.report import Report, Table, amount, sources_of

_LEAST_AT_RISK = 5


def trend_sentence(trend: Any) -> Message:
    """`trend` is a `Trend`, or None where there were no events."""
    if trend is None:
        return Message("recurrence.trend.no_events")
    return Message(f"recurrence.trend.{trend.direction}", statistic=trend.statistic, p=trend.p_value)


def recurrence_report(result: Recurrence) -> Report:
    at_risk = pl.col("at_risk")
    # In a window the oldest ages are those of a wagon or two.
    has_enough_units = at_risk >= at_risk.max().clip(upper_bound=_LEAST_AT_RISK) if result.scope else pl.lit(True)
    last = result.curve.filter(has_enough_units).row(-1, named=True)
    values = {name: last[name] for name in ("mean", "lower", "upper", "at_risk")}
    time = amount(last["time"], "months" if result.scope else "number")
    return Report(
        Message("recurrence.headline.recurrence", time=time, confidence=CONFIDENCE, **values),
        details=[trend_sentence(result.trend)],
        notices=result.notices,
        tables=[
            Table(
                Message("recurrence.table.recurrence"),
                result.curve,
                result.curve.height,
                {"time": Message("column.age_months")} if result.scope else {},
            )
        ],
        sources=sources_of(result.scope),
        opening=result.reading,
    )
