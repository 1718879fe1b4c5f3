"""Wear and its forecast in words."""

import polars as pl

from pipelines.analyses.studies.wear import Wear
from pipelines.messages import Message
from pipelines.reports.report import Report, Table, amount, sources_of


def wear_report(wear: Wear) -> Report:
    is_moved = wear.next_inspection < wear.planned_next
    times = {name: amount(getattr(wear, name), wear.basis) for name in ("planned_next", "next_inspection")}
    too_fast = wear.groups.filter(pl.col("is_rate_within").cast(pl.Boolean).not_())["part_group"].to_list()
    past = (
        wear.checkpoints.filter(pl.col("is_within").cast(pl.Boolean).not_())["part_group"]
        .unique(maintain_order=True)
        .to_list()
        if wear.checkpoints.height
        else []
    )
    details = [
        Message(key, groups=groups)
        for key, groups in (("wear.too_fast", too_fast), ("wear.past_checkpoint", past))
        if groups
    ]
    unit = Message(f"wear.unit.{wear.basis}")
    headings = {
        name: Message(f"wear.column.{name}", unit=unit)
        for name in ("time", "least_time", "limit_time", "linear_time", "power_time")
    }
    headings |= {name: Message(f"wear.column.{name}_{wear.basis}") for name in ("rate", "limit_rate")}
    trends = wear.groups.select("part_group", "linear_time", "power_time", "exponent").drop_nulls("exponent")
    tables = {
        "groups": wear.groups.drop("linear_time", "power_time", "exponent"),
        "checkpoints": wear.checkpoints.drop("is_given", strict=False),
        "trends": trends,
        "measurements": wear.measurements.select(
            "wagon", "event_date", "time", "part_group", "location", "size_mm", "is_at_limit", "file", "line"
        ),
    }
    return Report(
        Message("wear.headline." + ("moved" if is_moved else "stands" if wear.is_complete else "no_forecast"), **times),
        "open" if is_moved or details or not wear.is_complete else "good",
        details=details,
        notices=wear.notices,
        tables=[
            Table(Message(f"wear.table.{name}"), rows, rows.height, headings)
            for name, rows in tables.items()
            if rows.height
        ],
        sources=sources_of(wear.scope),
    )
