"""A study's inspections in words."""

import polars as pl

from pipelines.analyses.studies.deadlines import Deadline
from pipelines.analyses.studies.inspections import Inspections
from pipelines.messages import Message
from pipelines.reports.report import Report, Table

_IS_LATE = pl.col("made_on") > pl.col("due_by")


def set_by_wear(deadline: Deadline) -> Message:
    return Message(
        "inspections.by_wear", measured=deadline.measured_on, time=deadline.operating_time, date=deadline.day
    )


def lapses(state: Inspections) -> list[Message]:
    """Where the inspections fall short of 8.2.4, 8.2.8 and 8.2.9."""
    calendar, sentences = state.calendar, []
    if late := calendar.filter(_IS_LATE)["inspection"].to_list():
        sentences.append(Message("inspections.lapse.late", numbers=late))
    if days := calendar.filter(pl.col("state").is_in(["missed", "overdue"]))["due_by"].drop_nulls().to_list():
        sentences.append(Message("inspections.lapse.missed", dates=days))
    if numbers := state.undoubled + [len(state.saved.study.inspections)] * ("due_now" in calendar["state"]):
        sentences.append(Message("inspections.lapse.undoubled", numbers=numbers))
    if calendar.filter(inspection_kind="final", state="missed").height:
        sentences.append(Message("inspections.lapse.final"))
    return sentences + state.notices


def inspections_report(state: Inspections) -> Report:
    # An inspection that is entered for a day after its deadline does not meet it.
    is_owed = pl.col("inspection").is_null() | _IS_LATE
    coming = state.calendar.filter(is_owed, pl.col("state").is_in(["due_now", "overdue", "planned"]))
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
        details=[*map(set_by_wear, state.by_wear), limits] if coming.height else [],
        notices=lapses(state),
        tables=[
            Table(
                Message("inspections.table.calendar"),
                state.calendar,
                headings={"clause": Message("inspections.clause")},
            ),
            Table(Message("inspections.table.hidden"), state.hidden),
        ],
    )
