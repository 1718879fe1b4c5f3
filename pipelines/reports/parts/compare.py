"""Groups compared by their cracks, in words."""

from typing import Any

from pipelines.analyses.parts.compare import CONFIDENCE, LEVEL, Comparison
from pipelines.messages import Message
from pipelines.reports.report import Report, Table, sources_of


def group_name(comparison: Comparison, row: dict[str, Any]) -> Message:
    parts = [Message("compare.unnamed") if row[key] is None else str(row[key]) for key in comparison.keys]
    return Message("common.text", text=parts)


def worse_groups(comparison: Comparison) -> list[Message]:
    part = Message(f"value.part.{comparison.part}")
    return [
        Message(
            "compare.group_is_worse",
            group=group_name(comparison, row),
            part=part,
            failures=row["failures"],
            expected=row["expected"],
        )
        for row in comparison.worse.head(5).iter_rows(named=True)
    ]


def compare_report(comparison: Comparison) -> Report:
    worse, part = worse_groups(comparison), Message(f"value.part.{comparison.part}")
    return Report(
        Message(
            "compare.headline.worse" if worse else "compare.headline.none_worse",
            count=comparison.worse.height,
            total=comparison.groups.height,
            part=part,
        ),
        "bad" if worse else "good",
        details=worse,
        notices=[Message("compare.allowance", level=LEVEL, confidence=CONFIDENCE), *comparison.scope.notices],
        tables=[Table(Message("compare.table.groups"), comparison.groups)],
        sources=sources_of(comparison.scope),
    )
