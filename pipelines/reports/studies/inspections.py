"""A study's inspections in words."""

import polars as pl

from pipelines.analyses.studies.inspections import Inspections
from pipelines.messages import Message
from pipelines.reports.report import Report, Table


def inspections_report(state: Inspections) -> Report:
    coming = state.calendar.filter(pl.col("inspection").is_null())
    key, due = "none", None
    if coming.height:
        key, due = coming["state"][0], coming["due_by"][0]
    return Report(
        Message(f"inspections.headline.{key}", size=state.next_size, date=due, made=len(state.saved.study.inspections)),
        "bad" if key in ("due_now", "overdue") else "plain",
        details=[Message("inspections.by_mileage")] if coming.height else [],
        tables=[
            Table(Message("inspections.table.calendar"), state.calendar),
            Table(Message("inspections.table.hidden"), state.hidden),
        ],
    )
