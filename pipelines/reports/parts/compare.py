"""Groups compared by their cracks, in words."""

from typing import Any

import polars as pl

from pipelines.analyses.parts.compare import CONFIDENCE, LEVEL, Comparison, group_name
from pipelines.messages import Message
from pipelines.reports.report import Report, Table, sources_of


def row_name(comparison: Comparison, row: dict[str, Any]) -> Message:
    return group_name({key: row[key] for key in comparison.keys})


def _findings(comparison: Comparison, key: str, rows: pl.DataFrame) -> list[Message]:
    part = Message(f"value.part.{comparison.part}")
    return [
        Message(
            key,
            group=Message("compare.of_part", group=row_name(comparison, row), part=part),
            failures=row["failures"],
            expected=row["expected"],
        )
        for row in rows.head(5).iter_rows(named=True)
    ]


def compare_report(comparison: Comparison) -> Report:
    worse, part = (
        _findings(comparison, "compare.group_is_worse", comparison.worse),
        Message(f"value.part.{comparison.part}"),
    )
    further = _findings(comparison, "compare.group_ran_further", comparison.groups.filter("has_run_further"))
    return Report(
        Message(
            "compare.headline.worse" if worse else "compare.headline.none_worse",
            count=comparison.worse.height,
            total=comparison.groups.height,
            part=part,
        ),
        "bad" if worse else "good",
        details=[*worse, *further],
        notices=[
            Message("compare.allowance", level=LEVEL, confidence=CONFIDENCE),
            *comparison.notices,
            *comparison.scope.notices,
        ],
        tables=[
            Table(
                Message("compare.table.groups"),
                comparison.groups if further else comparison.groups.drop("has_run_further"),
            )
        ],
        sources=sources_of(comparison.scope),
    )
