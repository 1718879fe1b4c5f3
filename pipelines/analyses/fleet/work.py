"""The work list: what each wagon needs in the coming months, and what is new since the previous load."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass, replace

import polars as pl

from pipelines.analyses.fleet.work_tasks import REASONS, Tasks, WorkQuestion, find_tasks
from pipelines.analyses.parts.laws import laws_or_why_not
from pipelines.analyses.selection import selecting
from pipelines.errors import RefusalError
from pipelines.warehouse.session import Session


@dataclass(frozen=True)
class WorkList:
    """`rows` are those of the tasks, with `is_new`: the list for the `previous_day` did not have it.

    That is the day on which the records ended before the latest files came; None while there were none before.
    """

    question: WorkQuestion
    tasks: Tasks
    rows: pl.DataFrame
    previous_day: dt.date | None
    only_reasons: tuple[str, ...] = ()
    is_new_only: bool = False

    @property
    def counts(self) -> dict[str, int]:
        """Tasks by reason."""
        return dict.fromkeys(REASONS, 0) | dict(self.rows["reason"].value_counts().rows())

    def only(self, reasons: Sequence[str], *, new: bool = False) -> "WorkList":
        """The wagons that have such a task, each with its tasks of these reasons. No reason means any."""
        rows = self.rows.filter(pl.col("reason").is_in(reasons or REASONS))
        rows = rows.filter(pl.col("is_new").any().over("wagon")) if new else rows
        return replace(self, rows=rows, only_reasons=tuple(reasons), is_new_only=new)


def work_list(session: Session, question: WorkQuestion) -> WorkList:
    with selecting(session, question.selection) as scope:
        previous_day = None if question.selection.as_of else session.value("fleet/work_previous", as_of=scope.as_of)
    with session.meanwhile(lambda other: _tasks_then(other, question, previous_day)) as earlier:
        tasks = find_tasks(session, question, laws_or_why_not(session, question.selection))
        before = earlier.result()
    if before is None:
        return WorkList(question, tasks, tasks.rows.with_columns(is_new=pl.lit(None, pl.Boolean)), None)
    # A wagon can have several claims, each for its own stop.
    key = ["wagon", "reason", "event_date"]
    known = before.select(*key, is_new=False).unique()
    rows = tasks.rows.join(known, on=key, how="left", nulls_equal=True, maintain_order="left")
    return WorkList(question, tasks, rows.with_columns(pl.col("is_new").fill_null(value=True)), previous_day)


def _tasks_then(session: Session, question: WorkQuestion, day: dt.date | None) -> pl.DataFrame | None:
    """By the laws of that day too, since a new crack can make other wagons overdue."""
    if day is None:
        return None
    then = replace(question.selection, as_of=day)
    try:
        rows = find_tasks(session, replace(question, selection=then), laws_or_why_not(session, then)).rows
    except RefusalError:  # None of these wagons was in the fleet then.
        return None
    with selecting(session, then):
        last_load = session.value("fleet/work_last_load", as_of=day)
    # A reading can arrive weeks after it was taken.
    return rows.filter(pl.col("read_in_load").fill_null(0) <= last_load)
