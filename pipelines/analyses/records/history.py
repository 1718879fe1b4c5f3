"""What was loaded, and what became of its rows."""

import datetime as dt
import json
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import polars as pl

from pipelines.analyses.paging import ALL, Page, Window, read_page
from pipelines.analyses.records.quarantine import rejected_lines
from pipelines.analyses.selection import find_fleet
from pipelines.errors import RefusalError
from pipelines.intake.limits import SHOWN_LINES
from pipelines.messages import Message, abridged, from_json
from pipelines.warehouse.session import Session

COUNTS = ("rows_added", "rows_updated", "rows_known", "rows_quarantined")
_SHOWN_ROWS = 200


@dataclass(frozen=True)
class Load:
    """A load, made or only previewed. `quarantined` holds its first rejected rows; `gate` its expectations."""

    load_id: int | None
    fleet: str
    file: str
    kind: str
    rows_added: int
    rows_updated: int
    rows_known: int
    rows_quarantined: int
    notes: list[Message]
    warnings: list[Message]
    quarantined: pl.DataFrame
    gate: pl.DataFrame
    undone_at: dt.datetime | None = None
    is_from_reports: bool = False

    @property
    def rows_read(self) -> int:
        return self.rows_added + self.rows_updated + self.rows_known + self.rows_quarantined


def load_history(session: Session, fleet: str | None = None) -> pl.DataFrame:
    """Newest first. Loads of a fleet that has no wagons, and so cannot be chosen, are always listed."""
    return session.frame("records/history", fleet=None if fleet is None else find_fleet(session, fleet).fleet_id)


def as_one(tables: Sequence[Load]) -> Load:
    """The tables of one entry of the history, summed."""
    counts: dict[str, Any] = {name: sum(getattr(one, name) for one in tables) for name in COUNTS}
    return replace(
        tables[0],
        **counts,
        notes=[note for one in tables for note in one.notes],
        warnings=[warning for one in tables for warning in one.warnings],
        quarantined=first_rejected(pl.concat(one.quarantined for one in tables)),
        gate=pl.concat((one.gate for one in tables), how="vertical_relaxed"),
    )


def read_load(session: Session, load_id: int) -> Load:
    """The whole entry that a load belongs to."""
    rows = session.rows("records/history_entry", load=load_id)
    if not rows:
        raise RefusalError("load.no_such_load", load=load_id)
    return as_one([_table_of_entry(session, row) for row in rows])


def _table_of_entry(session: Session, row: dict[str, Any]) -> Load:
    load_id = row["load_id"]
    gate = session.frame("records/history_gate", load=load_id)
    unlike = [
        Message(
            f"check.unlike.{one['cause']}",
            name=Message(f"column.{one['field']}"),
            observed=round(one["observed"], 2),
            usual=round(one["usual"], 2),
        )
        for one in gate.filter(pl.col("unexpected") > 0).iter_rows(named=True)
    ]
    return Load(
        load_id,
        row["name"],
        row["file"],
        row["kind"],
        **{name: row[name] for name in (*COUNTS, "undone_at", "is_from_reports")},
        notes=from_json(json.loads(row["notes"])["notes"]),
        warnings=[*unlike, *_warnings(session, load_id)],
        quarantined=first_rejected(rejected_lines(session, row, [load_id], _SHOWN_ROWS)),
        gate=gate,
    )


def _warnings(session: Session, load_id: int) -> list[Message]:
    """One a cause, with its first lines."""
    return [
        Message(
            "load.warning",
            cause=Message(f"value.warning.{cause}"),
            count=count,
            lines=abridged(lines, count),
        )
        for cause, count, lines in session.run("records/history_warned", load=load_id, shown=SHOWN_LINES)
    ]


def first_rejected(quarantined: pl.DataFrame) -> pl.DataFrame:
    return quarantined.select("file", "line", "cause", "heading", "cell", "cells").head(_SHOWN_ROWS)


def origin_of(session: Session, load_id: int | None, line: int | None) -> dict[str, Any]:
    """The `file` and `line` that a stored row came from."""
    return session.row("records/origin", load=load_id, line=line)


def load_warnings(session: Session, load_id: int, window: Window = ALL) -> Page:
    """Every line that drew a warning."""
    return read_page(session, "records/history_warnings", window, load=load_id)
