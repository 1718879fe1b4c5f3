"""Release from repair in words."""

from pipelines.analyses.parts.release import Release
from pipelines.messages import Message
from pipelines.reports.parts.schedule import law_sources
from pipelines.reports.report import Report, Table, amount


def release_report(release: Release) -> Report:
    parts = release.parts
    allowed = int(parts["may_return"].sum())
    tables = [Table(Message("release.table.parts"), parts), Table(Message("release.table.sets"), release.sets)]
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
    return Report(
        Message("due.headline.provisional", result=headline) if is_provisional else headline,
        "open" if is_provisional or 0 < allowed < parts.height else "good" if allowed else "bad",
        details=[Message("release.terms", risk=release.risk, estimate=estimate)],
        notices=release.notices,
        tables=tables,
        sources=law_sources(release.laws),
    )
