"""Loading files into a fleet, and taking a load back."""

import datetime as dt
import json
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import replace

import polars as pl

from pipelines.analyses.questions import fleet_questions, question_notices
from pipelines.analyses.records.history import COUNTS, Load, as_one, read_load, warnings_of
from pipelines.analyses.records.statements import file_statements, fleet_statements
from pipelines.errors import RefusalError
from pipelines.intake.catalogue import read_catalogue
from pipelines.intake.containers.files import check_file
from pipelines.intake.entries import Entry, Source, Stated, opening
from pipelines.intake.kinds import JOURNAL, KINDS, WAGONS
from pipelines.intake.layout.header import Choices
from pipelines.intake.table import Table
from pipelines.messages import Message, to_json
from pipelines.operations.people import now
from pipelines.operations.records.checking import Checked, check_table
from pipelines.operations.records.fault_codes import FAULT_CODES, read_wordings_again, store_meanings
from pipelines.operations.records.fleet_names import fleet_to_load
from pipelines.operations.records.remembering import remember, remembered_choices
from pipelines.operations.records.rivals import SheetsRead, refuse_if_overtaken
from pipelines.operations.records.statements import confirm_in, refuse_if_backwards, store_stated
from pipelines.progress import Progress, silent
from pipelines.quality.gate import GateResult
from pipelines.quality.gate_process import warm_up
from pipelines.warehouse import records, schema
from pipelines.warehouse.session import Session
from pipelines.warehouse.store import NothingChanged, Warehouse

# Above this share of a fleet's wagons, computing all its derived rows again is quicker than picking some.
_TOUCHED_SHARE = 0.3
_Ungated = tuple[Load, Callable[[], list[GateResult]]]


def load_files(
    warehouse: Warehouse,
    sources: Sequence[Source],
    fleet: str | None,
    user: str,
    progress: Progress = silent,
    origin: str = "user",
    meanings: Mapping[str, str] | None = None,
) -> list[Load]:
    """Load all the files or none. Registers go first, so that journals are checked against them.

    `meanings` are those of the fleet's own fault codes.
    """
    warehouse.require_right()
    warm_up()
    for source in sources:
        if not source.path.is_dir():
            check_file(source.path, source.name)
    with warehouse.write() as session:
        loads = load_into(session, warehouse, sources, fleet, user, progress, origin, meanings)
        is_new = any(load.load_id is not None for load in loads)
        if not is_new and not meanings and not any(source.is_remembered or source.is_confirmed for source in sources):
            raise NothingChanged
        progress(Message("load.step.publishing"))
    return loads


def load_into(
    session: Session,
    warehouse: Warehouse,
    sources: Sequence[Source],
    fleet: str | None,
    user: str,
    progress: Progress,
    origin: str,
    meanings: Mapping[str, str] | None = None,
    *,
    gated: bool = True,
) -> list[Load]:
    """The work of `load_files`, inside a write that is already open. Only a rehearsal goes without the gate."""
    fleet_id, name = fleet_to_load(session, fleet, origin)
    catalogue, touched = read_catalogue(warehouse.corrections), []
    made: list[Load | list[_Ungated]] = []
    signed = {"loaded_at": now(), "loaded_by": user}  # One time for all, which shows that they came together.
    has_new_meanings = store_meanings(session, warehouse, fleet_id, meanings or {}, user) is not None
    with opening(sources, remembered_choices(session)) as entries:
        sheets = SheetsRead(entries)
        for entry in sorted(entries, key=lambda entry: entry.tables[0].layout.kind is not WAGONS):
            stored: list[_Ungated] = []
            repeat = _repeat(session, entry, fleet_id)
            for table in [] if repeat else entry.tables:
                stated, said_in = _stated_for(session, fleet_id, table, entry.source)
                table = _read_as(table, stated)
                checked = check_table(session, table, (fleet_id, name), catalogue, progress, gated=gated)
                sheets.refuse_a_rival(entry, checked)
                written_at = entry.source.written_at if entry.source else None
                refuse_if_overtaken(checked, written_at)
                progress(Message("load.step.storing", file=table.name))
                entry_id = stored[0][0].load_id if stored else None
                stored.append(
                    (_store(session, checked, entry.digest, entry_id, signed, written_at), checked.draft.gate)
                )
                if stated and (load_id := stored[-1][0].load_id):
                    store_stated(session, said_in or load_id, load_id, stated)
                touched += _touched(checked)
                del checked
            made.append(repeat or stored)
        remember(session, entries)
    if fleet_id not in session.table("fleets")["fleet_id"]:
        session.insert("fleets", pl.DataFrame([{"fleet_id": fleet_id, "name": name, "origin": origin}]))
    if touched or has_new_meanings:
        progress(Message("load.step.ranking"))
        known = session.table("fleet_facts").filter(fleet_id=fleet_id)["wagons"].sum()
        are_few = sum(map(len, touched)) < _TOUCHED_SHARE * float(known) and not has_new_meanings
        wagons = pl.concat(touched) if are_few else None
        touched.clear()
        schema.refresh_wagons(session, fleet_id, wagons)
    loads = [one if isinstance(one, Load) else as_one([_gated(session, *table) for table in one]) for one in made]
    if any(source.is_confirmed for source in sources):
        _confirm(session, name, loads, user)
    return _with_coverage(session, fleet_id, loads)


def _confirm(session: Session, fleet: str, loads: list[Load], user: str) -> None:
    """A file that was loaded before is confirmed under the number that it got then."""
    journals = {load.load_id or load.notes[0].values["load"] for load in loads if load.kind == JOURNAL.name}
    found = fleet_statements(session, fleet) if journals else None
    if found and (files := [one for one in found.unconfirmed if one.load_id in journals]):
        loads[-1].notes.extend(read_load(session, confirm_in(session, found, files, user)).notes)


def _stated_for(session: Session, fleet_id: int, table: Table, source: Source | None) -> tuple[Stated, int | None]:
    """What a person says that a table covers; and if they said it of an earlier file, the entry in which they did."""
    if source is None or table.layout.kind is not JOURNAL:
        return Stated(), None
    if source.follows_earlier and not source.stated:
        for row in session.rows("records/statements_for_header", fleet=fleet_id, headings=list(table.layout.headings)):
            return Stated(row["covers"], wagons=row["wagons"]), row["entry_id"]
    return source.stated, None


def _read_as(table: Table, stated: Stated) -> Table:
    is_snapshot = table.choices.is_snapshot if stated.is_snapshot is None else stated.is_snapshot
    return replace(table, choices=replace(table.choices, is_snapshot=is_snapshot))


def _with_coverage(session: Session, fleet_id: int, loads: list[Load]) -> list[Load]:
    """Each new journal says what it is taken to cover, and the last load names the open questions."""
    for said in file_statements(session, fleet_id):
        for load in loads:
            if load.load_id == said.load_id and (said.is_stated or said.covers in ("all", "planned")):
                refuse_if_backwards(said)
                load.notes.append(Message("statements.at_load", file=said.file, text=said.text, load=said.load_id))
    if loads:
        loads[-1].notes.extend(question_notices([one for one in fleet_questions(session, fleet_id) if one.is_open]))
    return loads


def _gated(session: Session, load: Load, gate: Callable[[], list[GateResult]]) -> Load:
    """The last step, so that the gate has all the others' time. Nothing is published unless it passes."""
    results = gate()
    for result in results:
        if not result.is_passed:
            raise RefusalError("load.gate_failed", file=load.file, expectation=result.expectation, field=result.field)
    if results:
        session.insert("gate_results", pl.DataFrame(results).with_columns(load_id=load.load_id))
    assert load.load_id is not None
    return replace(load, gate=pl.DataFrame(results), warnings=warnings_of(session, load.load_id))


def _touched(checked: Checked) -> list[pl.Series]:
    """The wagons whose derived rows may change. A journal that repeats a snapshot's row makes it the journal's."""
    draft, changes = checked.draft, checked.changes
    frames = [changes.added, changes.updated, *([] if draft.reports is None else [draft.reports])]
    standing = draft.session.rows("records/load_standing", fleet=draft.fleet_id) if draft.covers == "journal" else []
    if any(load["kind"] == "journal" and load["covers"] != "journal" for load in standing):
        frames.append(draft.rows)
    return [rows["wagon"] for rows in frames if "wagon" in rows]


@contextmanager
def opened(warehouse: Warehouse, sources: Sequence[Source]) -> Iterator[list[Table]]:
    """The files' tables as a load would see them, even where a header still needs mapping."""
    remembered = {}
    if warehouse.current():
        with warehouse.read() as session:
            remembered = remembered_choices(session)
    with opening(sources, remembered) as entries:
        yield [table for entry in entries for table in entry.tables]


def undo_load(warehouse: Warehouse, load_id: int, user: str) -> Load:
    """Its rows stay in the history, and stop counting."""
    with warehouse.write() as session:
        load = read_load(session, load_id)
        if load.undone_at:
            raise RefusalError("load.already_undone", load=load_id)
        parts = session.rows("records/history_entry", load=load_id)[::-1]
        for part in parts:
            if part["kind"] in KINDS:  # A correction of a statement and an answer have no rows.
                records.take_back(session, KINDS[part["kind"]], part["fleet_id"], part["load_id"])
            session.execute("update quarantine set mended_by = null where mended_by = $load", load=part["load_id"])
        session.execute(
            "update loads set undone_at = $at, undone_by = $by where entry_id = $load",
            at=now(),
            by=user,
            load=load.load_id,
        )
        if load.kind == FAULT_CODES:
            read_wordings_again(session, warehouse)
        schema.refresh_wagons(session, parts[0]["fleet_id"], None)
        return read_load(session, load_id)


def reading_or_empty(warehouse: Warehouse) -> AbstractContextManager[Session]:
    """The warehouse, or while there is none, an empty one that is thrown away."""
    return warehouse.read() if warehouse.current() else warehouse.rehearse()


def _repeat(session: Session, entry: Entry, fleet_id: int) -> Load | None:
    """If the same bytes were loaded before, nothing changes: not even rows that have been corrected since."""
    table = entry.tables[0]
    same = {"sha256": entry.digest, "sheet": table.sheet.name, "kind": table.layout.kind.name}
    earlier = session.frame("records/load_standing", fleet=fleet_id).filter(**same).to_dicts()
    if not earlier:
        return None
    load = read_load(session, earlier[0]["load_id"])
    notes = [Message("load.already_loaded", load=load.load_id)]
    said = (
        replace(entry.source.choices, kind=None, columns={}, encoding=None, sheets=(), own_faults=frozenset())
        if entry.source
        else Choices()
    )
    if (
        json.loads(earlier[0]["mapping"]) != table.layout.mapping
        or said != Choices()
        or earlier[0]["stores_blank_as_no"]
    ):
        notes.append(Message("load.undo_to_reread", load=load.load_id))
    if entry.source and entry.source.stated and load.kind == JOURNAL.name:
        notes.append(Message("statements.at_repeat", load=load.load_id))
    known = load.rows_read - load.rows_quarantined
    return replace(load, load_id=None, file=table.name, rows_added=0, rows_updated=0, rows_known=known, notes=notes)


def _store(
    session: Session,
    checked: Checked,
    digest: str,
    entry_id: int | None,
    signed: Mapping[str, object],
    written_at: dt.datetime | None,
) -> Load:
    """With an `entry_id`, as a further table of that entry."""
    draft, table, fleet_id = checked.draft, checked.draft.table, checked.draft.fleet_id
    load_id = session.row("records/load_next_numbers")["load_id"]
    summary = replace(checked.summary, load_id=load_id)
    if draft.wordings and draft.wordings.has_new:
        draft.wordings.store(session)
        schema.refresh_wordings(session)
    records.apply(session, table.layout.kind, fleet_id, load_id, checked.changes)
    row = {
        "load_id": load_id,
        "fleet_id": fleet_id,
        "kind": summary.kind,
        "file": table.name,
        "sheet": table.sheet.name,
        "sha256": digest,
        "headings": list(table.layout.headings),
        "columns": draft.rows.columns,
        "entry_id": entry_id or load_id,
        "covers": draft.covers,
        "has_own_codes": draft.has_own_faults,
        "last_date": draft.last_date,
        "mapping": json.dumps(table.layout.mapping),
        "is_restatement": checked.changes.is_restatement,
        "notes": json.dumps({"notes": to_json(summary.notes)}),
        **signed,
    } | ({"written_at": written_at} if written_at else {})
    session.insert("loads", pl.DataFrame([row | {name: getattr(summary, name) for name in COUNTS}]))
    session.insert("quarantine", draft.quarantined.with_columns(load_id=load_id))
    if draft.reports is not None:
        session.insert("wagon_reports", draft.reports.with_columns(load_id=load_id, fleet_id=fleet_id))
    if table.origins is not None:
        session.insert("line_origins", table.origins.with_columns(load_id=load_id))
    for cause, lines in checked.doubts.items():
        session.insert("doubts", lines.alias("line").to_frame().with_columns(load_id=load_id, cause=pl.lit(cause)))
    if draft.fixed:
        session.run("records/load_mark_fixed", load=load_id, fleet=fleet_id, fixed=draft.fixed)
    return summary
