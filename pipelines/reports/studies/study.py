"""Studies, their plans and their inspections, in words."""

from dataclasses import replace
from typing import Any

import polars as pl

from pipelines.analyses.studies.inspections import Inspections
from pipelines.analyses.studies.plan import YEAR_DAYS, Plan
from pipelines.analyses.studies.study import SavedStudy, StudyState
from pipelines.messages import Message
from pipelines.reports.gamma.gamma import gamma_report
from pipelines.reports.report import VERDICT_TONES, Figure, Report, Table, amount


def plan_report(plan: Plan) -> Report:
    question = plan.question
    required, total = amount(plan.required, question.unit), amount(plan.total_time, question.unit)
    values = {"wagons": plan.wagons, "days": plan.days, "years": plan.days / YEAR_DAYS, "required": required}
    return Report(
        Message(f"plan.headline.{plan.found}", **values),
        details=[Message(f"plan.stop.{question.scheme}", total=total, days=plan.days, failures=plan.failures)],
        figures=[
            Figure("wagons_needed", plan.wagons),
            Figure("total_time", total),
            Figure("chi" if question.scheme == "standard" else "planned_failures", plan.failures),
        ],
        notices=plan.notices,
    )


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


def study_report(state: StudyState) -> Report:
    report = gamma_report(state.result)
    tables = [] if state.progress is None else [Table(Message("study.table.progress"), state.progress)]
    tables += [exclusions_table(state.saved)] if state.saved.study.exclusions else []
    return replace(report, notices=[*state.notices, *report.notices], tables=[*tables, *report.tables])


def frozen_report(saved: SavedStudy, result: dict[str, Any]) -> Report:
    """A closed study, in the words that it was closed with."""

    def said(texts: dict[str, str]) -> Message:
        return Message("common.frozen", **texts)

    words = result["words"]
    return Report(
        said(words["headline"]),
        VERDICT_TONES[result["data"]["verdict"]],
        details=[*map(said, words["details"]), Message("study.frozen", date=saved.as_of)],
        notices=list(map(said, words["notices"])),
        sources=list(map(said, words["sources"])),
    )


def studies_report(studies: list[SavedStudy]) -> Report:
    rows = [(saved.study.name, saved.study.fleet, len(saved.roster), saved.as_of) for saved in studies]
    table = pl.DataFrame(
        rows, {"study": pl.String, "fleet": pl.String, "wagons": pl.Int64, "closed_on": pl.Date}, orient="row"
    )
    return Report(Message("study.count", count=len(studies)), tables=[Table(Message("page.title.study"), table)])


def inspections_report(state: Inspections) -> Report:
    coming = state.calendar.filter(pl.col("inspection").is_null())
    key, due = "none", None
    if coming.height:
        key, due = coming["state"][0], coming["due_by"][0]
    return Report(
        Message(f"inspection.headline.{key}", size=state.next_size, date=due, made=len(state.saved.study.inspections)),
        "bad" if key in ("due_now", "overdue") else "plain",
        details=[Message("inspection.by_mileage")] if coming.height else [],
        tables=[
            Table(Message("inspection.table.calendar"), state.calendar),
            Table(Message("inspection.table.hidden"), state.hidden),
        ],
    )
