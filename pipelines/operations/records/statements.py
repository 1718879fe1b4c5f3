"""A person's word on what a journal file covers. A later correction is an entry of the history, so undo works on it."""

import datetime as dt
import json

import polars as pl

from pipelines.analyses.records.history import COUNTS
from pipelines.analyses.records.statements import Statement, Statements, file_statements, fleet_statements
from pipelines.errors import RefusalError
from pipelines.intake.entries import Stated
from pipelines.messages import Message, to_json
from pipelines.methods.records.calendar import DAY_ZERO
from pipelines.operations.people import now
from pipelines.warehouse import schema
from pipelines.warehouse.session import Session
from pipelines.warehouse.store import NothingChanged, Warehouse


def correct_statement(warehouse: Warehouse, load_id: int, stated: Stated, user: str, *, confirms: bool = False) -> int:
    """Returns the correction's number in the history. With `confirms`, the parts not given are stated as they stand."""
    with warehouse.write() as session:
        parts = session.rows("records/history_entry", load=load_id)
        if not parts:
            raise RefusalError("load.no_such_load", load=load_id)
        journal = next((part for part in parts if part["kind"] == "journal" and not part["undone_at"]), None)
        if journal is None:
            raise RefusalError("statements.not_a_journal", load=load_id)
        if journal["sheet_of"]:
            raise RefusalError("statements.is_a_sheet", load=load_id, other=journal["sheet_of"])
        fleet_id, load_id = journal["fleet_id"], journal["entry_id"]
        entry_id = add_entry(session, fleet_id, "statement", journal["file"], user)
        store_stated(session, entry_id, journal["load_id"], stated)
        if confirms:
            stated = stated.over(_whole(statement_of(session, fleet_id, load_id)))
            store_stated(session, entry_id, journal["load_id"], stated, is_confirmation=True)
        if stated.covers == "latest":
            session.run("records/statements_as_snapshot", load=journal["load_id"])
        schema.refresh_wagons(session, fleet_id, None)
        said = statement_of(session, fleet_id, load_id)
        refuse_if_backwards(said)
        describe_entry(session, entry_id, Message("statements.of_file", file=said.file, text=said.text))
        return entry_id


def confirm_fleet(warehouse: Warehouse, fleet: str | None, user: str, shown: Statements | None = None) -> int | None:
    """Confirm all of a fleet's statements as they stand. Returns the number in the history; None if none needed it.

    A page gives what it has `shown`, so that nobody signs for a file that came in meanwhile.
    """
    with warehouse.write() as session:
        found = fleet_statements(session, fleet)
        if not found.unconfirmed:
            raise NothingChanged
        if shown and found.to_sign != shown.to_sign:
            raise RefusalError("statements.changed_meanwhile")
        return confirm_in(session, found, found.unconfirmed, user)
    return None


def confirm_in(session: Session, found: Statements, files: list[Statement], user: str) -> int:
    """One entry of the history for them all, inside a write that is already open."""
    fleet_id = found.fleet.fleet_id
    subject = files[0].file + (f" (+{len(files) - 1})" if len(files) > 1 else "")
    entry_id = add_entry(session, fleet_id, "statement", subject, user)
    for said in files:
        store_stated(session, entry_id, said.journal_id, _whole(said), is_confirmation=True)
    describe_entry(session, entry_id, Message("statements.confirmed", signed=found.in_words(files)))
    schema.refresh_wagons(session, fleet_id, session.frame("records/load_wagons_unsettled", fleet=fleet_id)["wagon"])
    return entry_id


def _whole(said: Statement) -> Stated:
    return Stated(said.covers, said.first_day or "build", said.last_day, said.wagons)


def store_stated(
    session: Session, entry_id: int, load_id: int, stated: Stated, *, is_confirmation: bool = False
) -> None:
    first_day = DAY_ZERO if stated.first_day == "build" else stated.first_day
    for day in filter(None, (first_day, stated.last_day)):
        # A day's grace, as for the records themselves.
        if not DAY_ZERO <= day <= dt.date.today() + dt.timedelta(days=1):
            raise RefusalError("statements.impossible_day", date=day)
    row = vars(stated) | {"entry_id": entry_id, "load_id": load_id, "first_day": first_day}
    session.insert("stated_coverage", pl.DataFrame([row]).with_columns(is_confirmation=is_confirmation))


def statement_of(session: Session, fleet_id: int, load_id: int) -> Statement:
    said = next((one for one in file_statements(session, fleet_id) if one.load_id == load_id), None)
    if said is None:
        raise RefusalError("statements.not_a_journal", load=load_id)
    return said


def refuse_if_backwards(said: Statement) -> None:
    if said.is_stated and said.first_day and said.first_day > said.last_day:
        raise RefusalError("statements.ends_before_start", file=said.file, first=said.first_day, last=said.last_day)


def add_entry(session: Session, fleet_id: int, kind: str, subject: str, user: str) -> int:
    """An entry of the history that has no rows. `subject` stands where a load has its file."""
    entry_id = int(session.row("records/load_next_numbers")["load_id"])
    row = {"load_id": entry_id, "entry_id": entry_id, "fleet_id": fleet_id, "kind": kind, "file": subject}
    row |= {"loaded_at": now(), "loaded_by": user, "covers": "nothing", "mapping": "{}", "batch_id": entry_id}
    row |= dict.fromkeys(("sheet", "sha256", "notes"), "") | dict.fromkeys(COUNTS, 0)
    no_names = pl.lit([], pl.List(pl.String))
    session.insert("loads", pl.DataFrame([row]).with_columns(headings=no_names, columns=no_names))
    return entry_id


def describe_entry(session: Session, entry_id: int, text: Message) -> None:
    notes = json.dumps({"notes": to_json([text])})
    session.execute("update loads set notes = $notes where load_id = $entry", notes=notes, entry=entry_id)
