"""Release from repair in words."""

from pipelines.analyses.parts.release import Release
from pipelines.messages import Message
from pipelines.reports.parts.schedule import law_sources
from pipelines.reports.report import Report, Table, amount


def release_report(release: Release) -> Report:
    parts = release.parts
    allowed = int(parts["may_return"].sum())
    doubted = parts["unless_batch"].drop_nulls()
    shown = parts.drop(name for name in ("foundry", "unless_batch") if not parts[name].count())
    tables = [Table(Message("release.table.parts"), shown), Table(Message("release.table.sets"), release.sets)]
    headline = Message("release.headline.list", allowed=allowed, total=parts.height)
    if "line" not in parts:
        part, tables = parts.row(0, named=True), []
        headline = Message(
            "release.headline." + ("may" if allowed else "may_not"),
            part=Message(f"value.part.{part['part']}"),
            **{name: amount(part[f"{name}_months"], "months") for name in ("age", "residual")},
            months=amount(part["months_to_repair"], "months"),
        )
    estimate = Message("value.estimate." + ("lower" if release.is_lower else "point"))
    is_provisional = any(release.laws.models[part].source == "stand_in" for part in parts["part"].unique())
    if len(doubted):
        groups = sorted({name for names in doubted for name in names.split("; ")})
        quoted = [Message("common.quoted", text=name) for name in groups]
        key = "release.headline.unless" + ("_list" if "line" in parts else "")
        headline = Message(key, result=headline, groups=quoted, count=len(doubted))
    return Report(
        Message("due.headline.provisional", result=headline) if is_provisional else headline,
        "open" if is_provisional or len(doubted) or 0 < allowed < parts.height else "good" if allowed else "bad",
        details=[Message("release.terms", risk=release.risk, estimate=estimate)],
        notices=release.notices,
        tables=tables,
        sources=law_sources(release.laws),
    )
