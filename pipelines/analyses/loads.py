"""What was loaded, and what became of its rows."""

import datetime as dt
import json
from dataclasses import dataclass

import polars as pl

from pipelines.analyses.fleets import find_fleet
from pipelines.analyses.paging import ALL, Page, Window, read_page
from pipelines.errors import RefusalError
from pipelines.messages import Message, from_json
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

    @property
    def rows_read(self) -> int:
        return self.rows_added + self.rows_updated + self.rows_known + self.rows_quarantined


def load_history(session: Session, fleet: str | None = None) -> pl.DataFrame:
    """Newest first. Loads of a fleet that has no wagons, and so cannot be chosen, are always listed."""
    return session.frame(
        f"""
        select load_id, loaded_at, loaded_by, name as fleet, file, kind, {", ".join(COUNTS)},
            (select count(*) from gate_results where gate_results.load_id = loads.load_id) as checks_passed, undone_at
        from loads join fleets using (fleet_id)
        where $fleet is null or fleet_id = $fleet or fleet_id not in (select fleet_id from fleet_facts)
        order by load_id desc
        """,
        fleet=None if fleet is None else find_fleet(session, fleet).fleet_id,
    )


def read_load(session: Session, load_id: int) -> Load:
    rows = session.rows("select * from loads join fleets using (fleet_id) where load_id = $load", load=load_id)
    if not rows:
        raise RefusalError("load.no_such_load", load=load_id)
    row = rows[0]
    messages = {name: from_json(items) for name, items in json.loads(row["notes"]).items()}
    return Load(
        load_id,
        row["name"],
        row["file"],
        row["kind"],
        **{name: row[name] for name in COUNTS},
        **messages,
        quarantined=first_rejected(
            session.frame(
                f"select * from quarantine where load_id = $load order by line limit {_SHOWN_ROWS}", load=load_id
            )
        ),
        gate=session.frame("select * exclude (load_id) from gate_results where load_id = $load", load=load_id),
        undone_at=row["undone_at"],
    )


def first_rejected(quarantined: pl.DataFrame) -> pl.DataFrame:
    return quarantined.select("line", "cause", "heading", "cell", "cells").head(_SHOWN_ROWS)


def rows_to_mend(session: Session, load_id: int) -> tuple[list[str], pl.DataFrame]:
    """A load's headings, and its rejected rows that have not come back."""
    read_load(session, load_id)
    rows = session.frame("select * from open_quarantine where load_id = $load order by line", load=load_id)
    return session.value("select headings from loads where load_id = $load", load=load_id), rows


def load_warnings(session: Session, load_id: int, window: Window = ALL) -> Page:
    """Every line that drew a warning."""
    query = "select line, cause as warning from doubts where load_id = $load"
    return read_page(session, query, "line, warning", window, load=load_id)
