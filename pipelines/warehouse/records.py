"""Stored rows of every kind: reading the current ones, applying a load's changes, and taking a load back."""

from typing import Any

import polars as pl

from pipelines.intake.layout.kinds import FIELDS, JOURNAL, Kind
from pipelines.warehouse.reconcile import Changes, reconcile
from pipelines.warehouse.session import Session


def _source(kind: Kind) -> str:
    if kind is JOURNAL:
        return "(select journal_rows.*, identity from journal_rows join wording_meanings using (wording_id))"
    return kind.table


def _as_read(rows: pl.DataFrame) -> pl.DataFrame:
    """With the types that a file's rows have."""
    repeated = [
        name
        for name in rows.columns
        if name in ("identity", "date_precision") or FIELDS.get(name) in ("text", "choice")
    ]
    return rows.with_columns(pl.col(repeated).cast(pl.Categorical))


def current_rows(session: Session, kind: Kind, fleet_id: int, subjects: pl.Series) -> pl.DataFrame:
    """The current rows about these wagons, or other tested objects."""
    query = f"select * from {_source(kind)} where fleet_id = {fleet_id:d} and superseded_by is null"
    if not session.value(f"select 1 from {kind.table} where fleet_id = {fleet_id:d} limit 1"):
        return _as_read(session.frame(f"{query} limit 0"))
    with session.holding("_subjects", subjects.unique().cast(pl.String).to_frame()):
        return _as_read(session.frame(f"{query} and {kind.key[0]} in (select * from _subjects)"))


def apply(session: Session, kind: Kind, fleet_id: int, load_id: int, changes: Changes) -> None:
    """`position` is a record's place in journal order, which a correction inherits."""
    added = f"{load_id:d} * 4294967296 + line as position"
    for rows, columns in (
        (changes.added, added),
        (changes.overwritten, f"{added}, {load_id:d} as superseded_by"),
        (changes.outdated, f"{added}, {load_id:d} as superseded_by"),
        (changes.updated.drop("old_load_id", "old_line"), ""),
    ):
        if rows.is_empty():
            continue
        with session.holding("_rows", rows.drop("identity", strict=False)):
            session.run(
                f"insert into {kind.table} by name "
                f"select *, {fleet_id:d} as fleet_id, {load_id:d} as load_id, {columns} from _rows"
            )
    if changes.updated.height:
        with session.holding("_updated", changes.updated.select("old_load_id", "old_line")):
            session.run(
                f"update {kind.table} set superseded_by = {load_id:d} from _updated "
                f"where load_id = old_load_id and line = old_line"
            )
    session.insert("repeats", changes.known.with_columns(load_id=load_id))


def take_back(session: Session, kind: Kind, fleet_id: int, load_id: int) -> pl.Series:
    """Leave the records as if the load had never been made, and return the wagons that it touched.

    A later load may repeat or correct its rows. So those wagons go back to their state before it, and the later loads
    are applied to them again.
    """
    subject = kind.key[0]
    subjects = session.frame(f"select distinct {subject} from {kind.table} where load_id = {load_id:d}")
    later = session.rows(
        "select * from loads where fleet_id = $fleet and kind = $kind and load_id > $load and undone_at is null "
        "order by load_id",
        fleet=fleet_id,
        kind=kind.name,
        load=load_id,
    )
    later_ids = f"(select unnest({[load['load_id'] for load in later]}::int[]))"
    is_touched = f"fleet_id = {fleet_id:d} and {subject} in (select * from _touched)"
    with session.holding("_touched", subjects):
        files = [_rows_of_load(session, kind, load, is_touched) for load in later]
        session.run(
            f"delete from repeats where load_id in {later_ids} "
            f"and (old_load_id, old_line) in (select (load_id, line) from {kind.table} where {is_touched})"
        )
        session.run(f"delete from {kind.table} where {is_touched} and load_id in {later_ids}")
        session.run(
            f"update {kind.table} set superseded_by = null where {is_touched} "
            f"and (superseded_by = {load_id:d} or superseded_by in {later_ids})"
        )
    session.run(f"update {kind.table} set superseded_by = load_id where load_id = {load_id:d}")
    session.run(f"delete from repeats where load_id = {load_id:d}")
    for load, rows in zip(later, files, strict=True):
        if rows.height:
            stored = current_rows(session, kind, fleet_id, rows[subject])
            apply(session, kind, fleet_id, load["load_id"], reconcile(rows, stored, kind, load["is_restatement"]))
    return subjects.to_series()


def _rows_of_load(session: Session, kind: Kind, load: dict[str, Any], where: str) -> pl.DataFrame:
    """A load's accepted rows as it read them: those that it stored, and those that it found known."""
    rows = session.frame(
        f"""
        with stored as (select * from {_source(kind)} where {where})
        select * from stored where load_id = $load
        union all
        select stored.* replace (repeats.line as line) from repeats
        join stored on stored.load_id = repeats.old_load_id and stored.line = repeats.old_line
        where repeats.load_id = $load
        order by line
        """,
        load=load["load_id"],
    )
    return _as_read(rows.select(load["columns"]))
