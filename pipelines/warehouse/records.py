"""Stored rows of every kind: reading the current ones, applying a load's changes, and taking a load back."""

import polars as pl

from pipelines.intake.kinds import FIELDS, JOURNAL, Kind
from pipelines.warehouse.reconcile import Changes, reconcile
from pipelines.warehouse.session import Session


def _source(kind: Kind) -> str:
    return "identified_journal_rows" if kind is JOURNAL else kind.table


def _as_read(rows: pl.DataFrame) -> pl.DataFrame:
    """With the types that a file's rows have."""
    repeated = [
        name
        for name in rows.columns
        if name in ("identity", "date_precision", "build_precision") or FIELDS.get(name) in ("text", "choice")
    ]
    return rows.with_columns(pl.col(repeated).cast(pl.Categorical))


def current_rows(session: Session, kind: Kind, fleet_id: int, subjects: pl.Series) -> pl.DataFrame:
    """The current rows about these wagons, or other tested objects."""
    is_first = not any(load["kind"] == kind.name for load in session.rows("records/load_standing", fleet=fleet_id))
    with session.holding(
        "file_subjects", (subjects.clear() if is_first else subjects.unique()).cast(pl.String).to_frame()
    ):
        return _as_read(session.frame("records/load_current_rows", rows=_source(kind), fleet=fleet_id))


def apply(session: Session, kind: Kind, fleet_id: int, load_id: int, changes: Changes) -> None:
    """`position` is a record's place in journal order, which a correction inherits."""
    position = (load_id * 2**32 + pl.col("line")).alias("position")
    for rows in (
        changes.added.with_columns(position),
        *(
            versions.with_columns(position, superseded_by=load_id)
            for versions in (changes.overwritten, changes.outdated)
        ),
        changes.updated.drop("old_load_id", "old_line"),
    ):
        if rows.height:
            session.insert(
                kind.table, rows.drop("identity", strict=False).with_columns(fleet_id=fleet_id, load_id=load_id)
            )
    if changes.updated.height:
        with session.holding("_updated", changes.updated.select("old_load_id", "old_line")):
            session.execute(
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
    subjects = session.frame("records/undo_subjects", rows=kind.table, load=load_id)
    standing = session.rows("records/load_standing", fleet=fleet_id)
    later = [load for load in standing if load["kind"] == kind.name and load["load_id"] > load_id]
    later_ids, given = [load["load_id"] for load in later], {"rows": _source(kind), "fleet": fleet_id}
    is_touched = f"fleet_id = {fleet_id:d} and {subject} in (from file_subjects)"
    with session.holding("file_subjects", subjects):
        files = [session.frame("records/undo_later_rows", load=later_id, **given) for later_id in later_ids]
        session.run("records/undo_forget_repeats", later=later_ids, **given)
        session.execute(f"delete from {kind.table} where {is_touched} and load_id in $loads", loads=later_ids)
        session.execute(
            f"update {kind.table} set superseded_by = null where {is_touched} and superseded_by in $loads",
            loads=[load_id, *later_ids],
        )
    session.execute(f"update {kind.table} set superseded_by = load_id where load_id = $load", load=load_id)
    session.execute("delete from repeats where load_id = $load", load=load_id)
    for load, file in zip(later, files, strict=True):
        if file.height:
            rows = _as_read(file.select(load["columns"]))
            stored = current_rows(session, kind, fleet_id, rows[subject])
            apply(session, kind, fleet_id, load["load_id"], reconcile(rows, stored, kind, load["is_restatement"]))
    return subjects.to_series()
