"""The lines in quarantine as they are now, each with its cells under its file's own headings."""

import datetime as dt
import json
from typing import Any

import polars as pl

from pipelines.errors import RefusalError
from pipelines.intake.own_codes import without_own_signs
from pipelines.warehouse.session import Session

_CULPRITS = {"before_registered_build": ("event_date", "repair_start_date"), "two_build_dates": ("build_date",)}
_DATE_FORMS = {None: "%d.%m.%Y", "month": "%m.%Y", "year": "%Y"}


def rejected_lines(session: Session, load: dict[str, Any], loads: list[int], most: int | None = None) -> pl.DataFrame:
    """The rows of sql/records/history_rejected.sql for these `loads`, under the headings of the file `load`."""
    rows = session.frame("records/history_rejected", loads=loads, most=most)
    held = rows.filter(pl.col("cells").is_null())
    if held.is_empty():
        return rows
    with session.holding("held", held.select("load_id", line="load_line")):
        written = [_as_written(row, load) for row in session.rows("records/history_held")]
    schema = rows.select("load_id", "load_line", "heading", "cell", "cells").schema
    return rows.update(pl.DataFrame(written, schema, orient="row"), on=["load_id", "load_line"])


def rows_to_fix(session: Session, load_id: int) -> tuple[list[str], pl.DataFrame]:
    """A file's headings, and its lines that still wait. Asked of a sheet of fixes, those of the file that it fixes."""
    loads = session.table("loads")
    asked = session.rows("records/history_entry", load=load_id)
    if not asked:
        raise RefusalError("load.no_such_load", load=load_id)
    if asked[0]["is_from_reports"]:
        raise RefusalError("load.reports_are_not_fixed", load=load_id)
    load = loads.filter(load_id=asked[0]["sheet_of"] or load_id).row(0, named=True)
    family = [load["load_id"], *loads.filter(sheet_of=load["load_id"])["load_id"]]
    rows = rejected_lines(session, load, family)
    is_own = (pl.col("load_id") == load["load_id"]) | pl.col("cause").is_in(list(_CULPRITS)) & pl.col("is_open")
    return load["headings"], rows.filter(is_own)


def _as_written(row: dict[str, Any], load: dict[str, Any]) -> tuple[int, int, str, str, list[str]]:
    """A held row was stored, and not its cells. They are written so as to read back the same."""
    mapping = json.loads(load["mapping"])
    is_day_first = json.loads(load["answers"]).get("date_order") in (None, "dmy") and "date_order" not in load["notes"]

    def cell(field: str) -> str:
        value = row.get(field)
        if isinstance(value, dt.date):
            precision = {"build_date": row["build_precision"], "event_date": row["date_precision"]}.get(field)
            return value.strftime(_DATE_FORMS[precision]) if precision or is_day_first else value.isoformat()
        if isinstance(value, bool):
            return "да" if value else "нет"
        return "" if value is None else f"{value} км" if field.endswith("_km") else without_own_signs(value)

    cells = {heading: cell(mapping[heading]) for heading in load["headings"]}
    heading = next((name for field in _CULPRITS[row["state"]] for name in cells if mapping[name] == field), "")
    return row["load_id"], row["line"], heading, cells.get(heading, ""), list(cells.values())
