"""Keeping what a file says. A stored row is never changed, and a row that many files repeat is stored once."""

import polars as pl

from pipelines.intake.kinds import FIELDS, Kind
from pipelines.warehouse.session import Session

# The columns of a table of rows that no file says. A report's date belongs to the line that tells the row.
BOOKKEEPING = ("fleet_id", "load_id", "line", "position", "state", "is_derived", "reported_on")
LINES_A_LOAD = 2**32  # A row's `position` in journal order is its load times this, plus its line.


def about(kind: Kind, fleet_id: int, subjects: pl.DataFrame | None) -> str:
    """The condition for the stored rows that can be of one record with these, or for all the fleet's rows.

    It needs their wagons or tested objects as the table `subjects`. Their first day spares reading the years before it.
    """
    conditions = [f"fleet_id = {fleet_id:d}"]
    if subjects is not None:
        conditions.append(f"{kind.key[0]} in (from subjects)")
    if subjects is not None and "event_date" in subjects and subjects.height:
        conditions.append(f"event_date >= date '{subjects['event_date'].min()!s}'")
    return " and ".join(conditions)


def record(session: Session, kind: Kind, fleet_id: int, load_id: int, rows: pl.DataFrame) -> pl.DataFrame:
    """Store the rows that no standing file has said, and only point to the others.

    Returns each line's subject and day, with the `state` of the stored row that it repeats; null for a new one.
    """
    lines = rows.select("line", *(name for name in kind.key if name in (kind.key[0], "event_date")))
    with session.holding("subjects", rows.select(pl.col(kind.key[0]).unique().cast(pl.String))):
        is_told = f"{about(kind, fleet_id, lines)} and not is_derived and state != 'undone'"
        stored = _as_read(session.table(kind.table, is_told))
    said = [name for name in stored.columns if name not in BOOKKEEPING]
    rows = rows.drop("identity", strict=False)
    repeats = _repeats(rows if stored.height else rows.clear(), stored, said)
    new = rows.join(repeats, on="line", how="anti", maintain_order="left") if repeats.height else rows
    position = load_id * LINES_A_LOAD + pl.col("line")
    session.insert(kind.table, new.with_columns(fleet_id=fleet_id, load_id=load_id, position=position))
    session.insert("repeats", repeats.drop("state").with_columns(load_id=load_id))
    return lines.join(repeats.select("line", "state"), on="line", how="left")


def _repeats(rows: pl.DataFrame, stored: pl.DataFrame, said: list[str]) -> pl.DataFrame:
    """A column that the file lacks says as little as an empty one."""
    given = [name for name in said if name in rows]
    alike = stored.filter(True, *(pl.col(name).is_null() for name in said if name not in rows))
    alike = alike.select(*given, "state", old_load_id="load_id", old_line="line").cast(rows.select(given).schema)
    found = rows.join(alike, on=given, nulls_equal=True).sort("line", "old_load_id", "old_line")
    return found.unique("line", keep="first", maintain_order=True).select(
        "line", "^reported_on$", "old_load_id", "old_line", "state"
    )


def _as_read(rows: pl.DataFrame) -> pl.DataFrame:
    """Texts that repeat are held once, as in a file's rows."""
    texts = [name for name in rows.columns if FIELDS.get(name) in ("text", "choice")]
    return rows.with_columns(pl.col(texts).cast(pl.Categorical))
