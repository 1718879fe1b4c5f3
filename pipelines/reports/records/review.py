"""Unclassified faults and decisions in words."""

import polars as pl

from pipelines.messages import Message
from pipelines.reports.report import Report, Table


def review_report(wordings: pl.DataFrame, decisions: pl.DataFrame) -> Report:
    tables = [
        Table(Message("review.table.unclassified"), wordings.drop("fault_key")),
        Table(Message("review.table.decisions"), decisions),
    ]
    tables = [table for table in tables if table.rows.height]
    if wordings.is_empty():
        return Report(Message("review.nothing_waits"), "good", tables=tables)
    return Report(
        Message("review.waiting", wordings=wordings.height, events=wordings["events"].sum()), "open", tables=tables
    )
