"""Release from repair in words."""

from collections.abc import Iterator
from typing import Any

import polars as pl

from pipelines.analyses.parts.release import Release
from pipelines.messages import Message
from pipelines.reports.parts.schedule import law_sources
from pipelines.reports.report import Report, Table, amount


def release_report(release: Release) -> Report:
    parts = release.parts
    allowed, held = int(parts["may_return"].sum()), parts["held_by"].count()
    shown = parts.drop(name for name in ("foundry", "held_by", "unless_batch") if not parts[name].count())
    tables = [Table(Message("release.table.parts"), shown), Table(Message("release.table.sets"), release.sets)]
    key = "release.headline.list_held" if held else "release.headline.list"
    headline = Message(key, allowed=allowed, total=parts.height, held=held)
    if "line" not in parts:
        headline, tables = _of_one_part(parts.row(0, named=True)), []
    estimate = Message("value.estimate." + ("lower" if release.is_lower else "point"))
    judged = parts.filter(pl.col("held_by").is_null())["part"].unique()
    is_provisional = any(release.laws.models[part].source == "stand_in" for part in judged)
    return Report(
        Message("due.headline.provisional", result=headline) if is_provisional else headline,
        "open" if is_provisional or held or 0 < allowed < parts.height else "good" if allowed else "bad",
        details=[*_gaps(release), Message("release.terms", risk=release.risk, estimate=estimate)],
        notices=release.notices,
        tables=tables,
        sources=law_sources(release.laws),
    )


def _of_one_part(part: dict[str, Any]) -> Message:
    values = {"part": Message(f"value.part.{part['part']}"), "age": amount(part["age_months"], "months")}
    values["months"] = amount(part["months_to_repair"], "months")
    if part["held_by"]:
        return Message("release.headline.held", **values)
    key = "release.headline.may" if part["may_return"] else "release.headline.may_not"
    return Message(key, residual=amount(part["residual_months"], "months"), **values)


def _gaps(release: Release) -> Iterator[Message]:
    """What holds parts back, and what would settle it."""
    laws = release.laws
    for (gap, part), rows in release.parts.drop_nulls("held_by").group_by("held_by", "part", maintain_order=True):
        groups = sorted({name for names in rows["unless_batch"].drop_nulls() for name in names.split("; ")})
        yield Message(
            f"release.held_by.{gap}",
            part=Message(f"value.part.{part}"),
            oldest=round(laws.models[part].oldest_months),
            groups=[Message("common.quoted", text=name) for name in groups],
            least=amount(min(rows["assured_months"]), "months"),
        )
    if "possible_cracks" in release.parts["held_by"]:
        yield from laws.possible_cracks
