"""Certification of insulating rail joints."""

from dataclasses import dataclass
from pathlib import Path

import polars as pl

from pipelines.analyses.studies.plausible import MOST_MILLION_TONNES
from pipelines.errors import RefusalError, require_range
from pipelines.messages import Message
from pipelines.methods.gamma.verdict import Verdict
from pipelines.methods.studies import joints as method
from pipelines.warehouse.session import Session

REQUIRED = method.REQUIRED


@dataclass(frozen=True)
class Joints:
    """`objects` says, in `counting`, how each object was counted."""

    tested: int
    failed: int
    probability: float
    exact: float
    verdict: Verdict
    objects: pl.DataFrame | None
    notices: list[Message]


def from_counts(tested: int, failed: int, objects: pl.DataFrame | None = None, unfinished: int = 0) -> Joints:
    require_range("tested", tested, 1, 10**6)
    require_range("failed", failed, 0, tested)
    probability = method.method_probability(tested, failed)
    verdict: Verdict = "conforms" if probability >= REQUIRED else "does_not_conform"
    notices = [Message("joints.large_sample", limit=method.MOST_OBJECTS)] if tested > method.MOST_OBJECTS else []
    if unfinished:
        notices.append(Message("joints.unfinished", count=unfinished))
        verdict = "in_progress" if method.method_probability(tested + unfinished, failed) >= REQUIRED else verdict
    return Joints(tested, failed, probability, method.exact_probability(tested, failed), verdict, objects, notices)


def from_file(path: Path, file: str) -> Joints:
    from pipelines.intake.whole_files import read_joints

    rows = read_joints(path, file)
    result = _from_objects(rows.frame.select("object", "million_tonnes", "result", file=pl.lit(file), line="line"))
    result.notices.extend(rows.notes)
    return result


def stored_sets(session: Session) -> list[str]:
    """The fleets into which objects were loaded."""
    return session.frame("studies/joints")["fleet"].unique(maintain_order=True).to_list()


def from_warehouse(session: Session, fleet: str) -> Joints:
    """Like a file, a stored set gives no result while a line of it is unread: one failure decides the test."""
    for rejected in session.rows("studies/rejected_lines", fleet_name=fleet, kind="joints"):
        raise RefusalError("common.at_line", **rejected, cause=Message("joints.line_rejected"))
    return _from_objects(session.frame("studies/joints").filter(fleet=fleet).drop("fleet"))


def _from_objects(objects: pl.DataFrame) -> Joints:
    tonnes, result = pl.col("million_tonnes"), pl.col("result")
    for row in objects.filter(~tonnes.is_between(0, MOST_MILLION_TONNES)).iter_rows(named=True):
        cause = Message("plausible.million_tonnes", value=row["million_tonnes"], most=MOST_MILLION_TONNES)
        raise RefusalError("common.at_line", file=row["file"], line=row["line"], cause=cause)
    counting = (
        pl.when(tonnes >= method.GOAL_TONNES).then(pl.lit("reached"))
        .when(result == "failed").then(pl.lit("failed"))
        .when(result == "survived").then(pl.lit("unfinished"))
        .when(tonnes >= method.COUNTED_FROM_TONNES).then(pl.lit("withdrawn_late"))
        .otherwise(pl.lit("withdrawn_early"))
    )  # fmt: skip
    objects = objects.insert_column(3, counting.alias("counting"))
    failed, unfinished, early = (
        objects.filter(counting=name).height for name in ("failed", "unfinished", "withdrawn_early")
    )
    if objects.height == unfinished + early:
        raise RefusalError("joints.none_counts")
    return from_counts(objects.height - unfinished - early, failed, objects, unfinished)
