"""Studies in words."""

from dataclasses import replace
from typing import Any

import polars as pl

from pipelines.analyses.studies.study import SavedStudy, StudyState
from pipelines.messages import Message
from pipelines.reports.gamma.gamma import gamma_report
from pipelines.reports.report import VERDICT_TONES, Report, Table, message_column


def exclusions_table(saved: SavedStudy) -> Table:
    rows = pl.DataFrame(list(saved.study.exclusions.items()), {"wagon": pl.String, "reason": pl.String}, orient="row")
    return Table(Message("study.table.exclusions"), rows)


def objects_table(objects: pl.DataFrame) -> Table:
    columns = (
        "object_number",
        "wagon",
        "maker",
        "model",
        "build_date",
        "observed_from",
        "observed_to",
        "operating_months",
        "operating_km",
    )
    return Table(Message("study.table.objects"), objects.select(columns))


def progress_table(progress: pl.DataFrame) -> Table:
    """Counts and times share its columns, so each cell is written by itself."""
    cells = (message_column(name, progress[name].round(1).to_list()) for name in ("needed", "reached"))
    return Table(Message("study.table.progress"), progress.with_columns(cells))


def study_report(state: StudyState) -> Report:
    report = gamma_report(state.result)
    tables = [] if state.progress is None else [progress_table(state.progress)]
    tables += [exclusions_table(state.saved)] if state.saved.study.exclusions else []
    return replace(report, notices=[*state.notices, *report.notices], tables=[*tables, *report.tables])


def frozen_report(saved: SavedStudy, result: dict[str, Any], today: Message | None) -> Report:
    """A closed study, in the words that it was closed with. `today` says how it would be judged now, if otherwise."""

    def said(texts: dict[str, str]) -> Message:
        return Message("common.frozen", **texts)

    words = result["words"]
    return Report(
        said(words["headline"]),
        "open" if today else VERDICT_TONES[result["data"]["verdict"]],
        details=[*filter(None, [today]), *map(said, words["details"]), Message("study.frozen", date=saved.as_of)],
        notices=[*filter(None, [today]), *map(said, words["notices"])],
        sources=list(map(said, words["sources"])),
    )


def studies_report(studies: list[SavedStudy]) -> Report:
    rows = [(saved.study.name, saved.study.fleet, len(saved.roster), saved.as_of) for saved in studies]
    table = pl.DataFrame(
        rows, {"study": pl.String, "fleet": pl.String, "wagons": pl.Int64, "closed_on": pl.Date}, orient="row"
    )
    return Report(Message("study.count", count=len(studies)), tables=[Table(Message("page.title.study"), table)])
