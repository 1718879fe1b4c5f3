"""A study's inspections in words."""

import polars as pl

from pipelines.analyses.studies.inspections import Inspections
from pipelines.messages import Message
from pipelines.reports.report import Report, Table


def lapses(state: Inspections) -> list[Message]:
    """Where the inspections fall short of 8.2.4 and 8.2.8."""
    calendar, sentences = state.calendar, []
    if late := calendar.filter(state="late")["inspection"].to_list():
        sentences.append(Message("inspections.lapse.late", numbers=late))
    if days := calendar.filter(pl.col("state").is_in(["missed", "overdue"]))["due_by"].drop_nulls().to_list():
        sentences.append(Message("inspections.lapse.missed", dates=days))
    if numbers := state.undoubled + [len(state.saved.study.inspections)] * ("due_now" in calendar["state"]):
        sentences.append(Message("inspections.lapse.undoubled", numbers=numbers))
    if calendar.filter(inspection_kind="final", state="missed").height:
        sentences.append(Message("inspections.lapse.final"))
    return sentences


def inspections_report(state: Inspections) -> Report:
    coming = state.calendar.filter(pl.col("inspection").is_null(), pl.col("state") != "missed")
    first, later = state.months
    limits = Message(
        "inspections.by_mileage" if state.km_per_year else "inspections.no_mileage",
        km=round(state.km_per_year or 0, -3),
        first=first,
        later=later,
    )
    key, due = "missed" if "missed" in state.calendar["state"] else "none", None
    if coming.height:
        key, due = coming["state"][0], coming["due_by"][0]
    return Report(
        Message(f"inspections.headline.{key}", size=state.next_size, date=due, made=len(state.saved.study.inspections)),
        "bad" if key in ("due_now", "overdue", "missed") else "plain",
        details=[limits] if coming.height else [],
        notices=lapses(state),
        tables=[
            Table(Message("inspections.table.calendar"), state.calendar),
            Table(Message("inspections.table.hidden"), state.hidden),
        ],
    )
