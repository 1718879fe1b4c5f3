"""What waits for a person, and the decisions made, in words."""

import polars as pl

from pipelines.messages import Message
from pipelines.reports.report import Report, Table

_EVENT = ("wagon", "event_date", "wording", "failure_class", "status", "is_dangerous", "file", "line", "load_id")
_NEWER = {
    "lacking": ("newer_file",),
    "softened": ("newer_class", "newer_status", "newer_dangerous", "newer_overhaul"),
    "restored": (),
}


def review_report(wordings: pl.DataFrame, disputed: pl.DataFrame, decisions: pl.DataFrame) -> Report:
    waiting = [
        Message(f"review.disputed.{dispute}", count=count)
        for dispute in _NEWER
        if (count := disputed.filter(dispute=dispute).height)
    ]
    if wordings.height:
        waiting.insert(0, Message("review.waiting", wordings=wordings.height, events=wordings["events"].sum()))
    tables = [
        unclassified_table(wordings),
        *(disputed_table(disputed, dispute) for dispute in _NEWER),
        decisions_table(decisions),
    ]
    tables = [table for table in tables if table.rows.height]
    if not waiting:
        return Report(Message("review.nothing_waits"), "good", tables=tables)
    return Report(waiting[0], "open", waiting[1:], tables=tables)


def unclassified_table(wordings: pl.DataFrame) -> Table:
    return Table(Message("review.table.unclassified"), wordings.drop("fault_key"))


def disputed_table(disputed: pl.DataFrame, dispute: str) -> Table:
    """What a newer file says stands in one cell, as it is mostly one word."""
    rows = disputed.filter(dispute=dispute)
    table = rows.select(_EVENT)
    if dispute == "lacking":
        table = table.with_columns(rows["newer_file"])
    elif dispute == "softened":
        said = [_newer_findings(*row) for row in rows.select(_NEWER[dispute]).iter_rows()]
        table = table.insert_column(6, pl.Series("newer_says", said, dtype=pl.Object))
    headings = {name: Message(f"review.column.{name}") for name in ("newer_file", "newer_says") if name in table}
    return Table(Message(f"review.table.{dispute}"), table, headings=headings)


def _newer_findings(
    failure_class: str | None, status: str | None, dangerous: bool | None, overhaul: bool | None
) -> Message:
    findings = {
        f"value.failure_class.{failure_class}": failure_class,
        f"value.status.{status}": status,
        "review.not_dangerous": dangerous,
        "review.no_overhaul": overhaul,
    }
    return Message("common.text", text=[Message(key) for key, given in findings.items() if given is not None])


def decisions_table(decisions: pl.DataFrame) -> Table:
    return Table(Message("review.table.decisions"), decisions)
