"""Putting a checked table into the ledger, as a load."""

import datetime as dt
import json
from dataclasses import dataclass

import polars as pl

from pipelines.intake.entries import Entry
from pipelines.intake.kinds import FIELDS, JOURNAL
from pipelines.messages import to_json
from pipelines.operations.records.checking import Draft
from pipelines.operations.records.fixes import answers_as_json, fixed_at_source
from pipelines.operations.records.gating import checks_of
from pipelines.operations.records.rivals import refuse_if_overtaken
from pipelines.quality.gate import Check
from pipelines.warehouse import ledger, records, schema
from pipelines.warehouse.session import Session


@dataclass(frozen=True)
class Batch:
    """What the files that are loaded together share. `batch_id` is the number of the first."""

    batch_id: int
    loaded_at: dt.datetime
    loaded_by: str


@dataclass(frozen=True)
class Stored:
    """`touched` are the wagons whose derived rows may change, and `checks` what the gate is to try."""

    load_id: int
    touched: list[pl.Series]
    checks: list[Check]


def store(session: Session, draft: Draft, entry: Entry, entry_id: int | None, batch: Batch) -> Stored:
    """With an `entry_id`, as a further table of that entry."""
    load_id, kind, fleet_id = session.row("records/load_next_numbers")["load_id"], draft.kind, draft.fleet_id
    written_at = entry.source.written_at if entry.source else None
    if draft.wordings and draft.wordings.has_new:
        draft.wordings.store(session)
        schema.refresh_wordings(session)
    row = _described(draft) | vars(batch) | {"sha256": entry.digest, "written_at": written_at}
    row |= {"load_id": load_id, "entry_id": entry_id or load_id}
    session.insert("loads", pl.DataFrame([{name: value for name, value in row.items() if value is not None}]))
    told = ledger.record(session, kind, fleet_id, load_id, draft.rows)
    _store_beside_rows(session, draft, load_id, told)
    # A line that repeats a record's only row changes nothing in it, unless its file doubts its build date.
    is_outvoted = pl.col("line").is_in(list(draft.doubts.get("two_build_dates", ())))
    subjects = told.filter(pl.col("state").ne_missing("current") | is_outvoted)
    if draft.sheet:  # A fix may be to any cell, such as the date or the wagon's number.
        subjects = told.select(pl.col(kind.key[0]).cast(pl.String))
        if kind is JOURNAL:
            subjects = pl.concat([subjects, session.frame("records/load_wagons_held", fleet=fleet_id)])
    added, changed = records.take_in(session, fleet_id, kind, load_id, subjects)
    refuse_if_overtaken(draft, changed, written_at)
    if kind is JOURNAL:
        session.run("records/load_same_day", load=load_id)
    twins = len(draft.doubts.get("corrected_in_file", ()))
    added = min(added, draft.rows.height)
    updated = min(changed.height + twins, draft.rows.height - added)
    session.execute(
        "update loads set rows_added = $added, rows_updated = $updated, rows_known = $known where load_id = $load",
        added=added + draft.stopless,
        updated=updated,
        known=draft.rows.height + draft.repeated - added - updated,
        load=load_id,
    )
    return Stored(
        load_id, _touched(session, draft, subjects[kind.key[0]]), checks_of(session, draft, load_id, subjects)
    )


def _described(draft: Draft) -> dict[str, object]:
    table = draft.table
    dates = (draft.rows[name].max() for name in draft.rows.columns if FIELDS.get(name) in ("date", "made"))
    return {
        "fleet_id": draft.fleet_id,
        "kind": draft.kind.name,
        "file": table.name,
        "sheet": table.sheet.name,
        "headings": list(table.layout.headings),
        "columns": draft.rows.columns,
        "mapping": json.dumps(table.layout.mapping),
        "answers": answers_as_json(table.choices),
        "sheet_of": draft.sheet.load_id if draft.sheet else None,
        "covers": draft.covers,
        "has_own_codes": draft.has_own_faults,
        "last_date": draft.last_date,
        "last_record": max((date for date in dates if isinstance(date, dt.date)), default=None),
        "notes": json.dumps({"notes": to_json(draft.notes)}),
        "rows_quarantined": draft.quarantined.height,
        **dict.fromkeys(("rows_added", "rows_updated", "rows_known"), 0),
    }


def _store_beside_rows(session: Session, draft: Draft, load_id: int, told: pl.DataFrame) -> None:
    quarantined = draft.quarantined
    if draft.sheet:
        fixes = draft.sheet.lines.join(quarantined, on="line", how="anti")
        quarantined = quarantined.join(draft.sheet.lines.select("line", "fixed_line"), on="line", how="left")
    else:
        fixes = fixed_at_source(session, draft.table, draft.fleet_id, load_id, told, quarantined)
    tables = {"quarantine": quarantined, "fixes": fixes, "line_origins": draft.table.origins}
    if draft.reports is not None:
        tables["wagon_reports"] = draft.reports.with_columns(fleet_id=draft.fleet_id)
    for name, rows in tables.items():
        if rows is not None and rows.height:
            session.insert(name, rows.with_columns(load_id=load_id))
    for cause, lines in draft.doubts.items():
        session.insert("doubts", lines.alias("line").to_frame().with_columns(load_id=load_id, cause=pl.lit(cause)))


def _touched(session: Session, draft: Draft, subjects: pl.Series) -> list[pl.Series]:
    """Even a journal that only repeats a wagon's rows can change which of its stops are one, or are a journal's."""
    if "wagon" not in draft.rows:
        return [pl.Series("wagon", [], pl.String)]
    named = [subjects, *([] if draft.reports is None else [draft.reports["wagon"]])]
    if draft.kind is JOURNAL and len(subjects) < draft.rows.height:
        unsettled = session.frame("records/load_wagons_unsettled", fleet=draft.fleet_id)["wagon"]
        named.append(unsettled.filter(unsettled.is_in(draft.rows["wagon"].cast(pl.String).implode())))
    return named
