"""What was loaded, and what became of its rows."""

import datetime as dt
import json
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import polars as pl

from pipelines.analyses.paging import ALL, Page, Window, read_page
from pipelines.analyses.selection import find_fleet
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
    is_from_reports: bool = False

    @property
    def rows_read(self) -> int:
        return self.rows_added + self.rows_updated + self.rows_known + self.rows_quarantined


def load_history(session: Session, fleet: str | None = None) -> pl.DataFrame:
    """Newest first. Loads of a fleet that has no wagons, and so cannot be chosen, are always listed."""
    return session.frame(
        f"""
        select entry_id as load_id, min(loaded_at) as loaded_at, loaded_by, name as fleet, file,
            arg_min(kind, loads.load_id) as kind, {", ".join(f"sum({name})::bigint as {name}" for name in COUNTS)},
            coalesce(sum(checks), 0)::bigint as checks_passed, undone_at
        from loads join fleets using (fleet_id)
        left join (select load_id, count(*) as checks from gate_results group by load_id) using (load_id)
        where $fleet is null or fleet_id = $fleet or fleet_id not in (select fleet_id from fleet_facts)
        group by all order by entry_id desc
        """,
        fleet=None if fleet is None else find_fleet(session, fleet).fleet_id,
    )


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
    rows = session.rows(
        "select *, load_id in (select load_id from line_origins) as is_from_reports "
        "from loads join fleets using (fleet_id) "
        "where entry_id = (select entry_id from loads where load_id = $load) order by load_id",
        load=load_id,
    )
    if not rows:
        raise RefusalError("load.no_such_load", load=load_id)
    return as_one([_table_of_entry(session, row) for row in rows])


def _table_of_entry(session: Session, row: dict[str, Any]) -> Load:
    load_id = row["load_id"]
    rejected = f"select * from located('quarantine') where load_id = $load order by load_line limit {_SHOWN_ROWS}"
    return Load(
        load_id,
        row["name"],
        row["file"],
        row["kind"],
        **{name: row[name] for name in (*COUNTS, "undone_at", "is_from_reports")},
        **{name: from_json(items) for name, items in json.loads(row["notes"]).items()},
        quarantined=first_rejected(session.frame(rejected, load=load_id)),
        gate=session.frame("select * exclude (load_id) from gate_results where load_id = $load", load=load_id),
    )


def first_rejected(quarantined: pl.DataFrame) -> pl.DataFrame:
    return quarantined.select("file", "line", "cause", "heading", "cell", "cells").head(_SHOWN_ROWS)


def origin_of(session: Session, load_id: int | None, line: int | None) -> dict[str, Any]:
    """The `file` and `line` that a stored row came from."""
    return session.row(
        "with one as (select $load::integer as load_id, $line::bigint as line) select file, line from located('one')",
        load=load_id,
        line=line,
    )


def rows_to_mend(session: Session, load_id: int) -> tuple[list[str], pl.DataFrame]:
    """A load's headings, and its rejected rows that have not come back."""
    if read_load(session, load_id).is_from_reports:
        raise RefusalError("load.reports_are_not_mended", load=load_id)
    rows = session.frame("select * from open_quarantine where load_id = $load order by line", load=load_id)
    return session.value("select headings from loads where load_id = $load", load=load_id), rows


def load_warnings(session: Session, load_id: int, window: Window = ALL) -> Page:
    """Every line that drew a warning."""
    query = """
        select file, line, cause as warning from located('doubts')
        where load_id in (select load_id from loads where entry_id = $load)
    """
    return read_page(session, query, "file, line, warning", window, load=load_id)
