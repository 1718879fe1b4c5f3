"""Loading files into a fleet, and taking a load back."""

import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from dataclasses import replace

import polars as pl

from pipelines.analyses.questions import fleet_questions, later_notices, question_notices
from pipelines.analyses.records.disputes import lacking_notes
from pipelines.analyses.records.history import Load, read_load
from pipelines.analyses.records.statements import file_statements, fleet_statements
from pipelines.errors import RefusalError
from pipelines.intake.catalogue import Catalogue, read_catalogue
from pipelines.intake.containers.files import check_file
from pipelines.intake.entries import Entry, Source, Stated, opening
from pipelines.intake.kinds import ANSWERS, JOURNAL, WAGONS
from pipelines.intake.layout.header import Choices
from pipelines.intake.table import Table
from pipelines.intake.whole_files import read_answers
from pipelines.messages import Message
from pipelines.operations.people import now
from pipelines.operations.records.answers import answer_by_rows
from pipelines.operations.records.checking import check_table
from pipelines.operations.records.fault_codes import FAULT_CODES, read_wordings_again, store_meanings
from pipelines.operations.records.fixes import as_its_load
from pipelines.operations.records.fleet_names import fleet_to_load
from pipelines.operations.records.gating import pass_gate
from pipelines.operations.records.remembering import remember, remembered_for
from pipelines.operations.records.rivals import SheetsRead
from pipelines.operations.records.series import taken_over
from pipelines.operations.records.statements import confirm_in, refuse_if_backwards, store_stated
from pipelines.operations.records.storing import Batch, store
from pipelines.progress import Progress, silent
from pipelines.quality.gate import Check
from pipelines.quality.gate_process import warm_up
from pipelines.warehouse import records, schema
from pipelines.warehouse.session import Session
from pipelines.warehouse.store import NothingChanged, Warehouse

# Above this share of a fleet's wagons, computing all its derived rows again is quicker than picking some.
_TOUCHED_SHARE = 0.3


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
) -> list[Load]:
    """The work of `load_files`, inside a write that is already open."""
    fleet_id, name = fleet_to_load(session, fleet, origin)
    catalogue, touched = read_catalogue(warehouse.corrections), []
    made: list[Load | int] = []
    checks: dict[int, list[Check]] = {}
    has_new_meanings = store_meanings(session, warehouse, fleet_id, meanings or {}, user) is not None
    batch, is_all_touched = Batch(session.row("records/load_next_numbers")["load_id"], now(), user), has_new_meanings
    with opening(sources, remembered_for(session, fleet_id)) as given:
        entries = [entry for entry in given if entry.tables[0].layout.kind is not ANSWERS]
        entries.sort(key=lambda entry: entry.tables[0].layout.kind is not WAGONS)
        sheets = SheetsRead(entries)
        for entry in entries:
            repeat, entry_id = _repeat(session, entry, fleet_id), None
            for table in [] if repeat else entry.tables:
                table, sheet = as_its_load(session, table)
                if sheet and sheet.fleet_id != fleet_id:
                    raise RefusalError("load.fixes_other_fleet", file=table.name, load=sheet.load_id, fleet=name)
                words = _stated_for(session, fleet_id, table, None if sheet else entry.source, catalogue)
                draft = check_table(session, _read_as(table, words), sheet, fleet_id, catalogue, progress)
                sheets.refuse_a_rival(entry, draft)
                progress(Message("load.step.storing", file=table.name))
                stored = store(session, draft, entry, entry_id, batch)
                for said_in, stated in words:
                    store_stated(session, said_in or stored.load_id, stored.load_id, stated)
                entry_id, checks[stored.load_id] = entry_id or stored.load_id, stored.checks
                touched += stored.touched
                is_all_touched |= sheet is not None
                del draft
            made.append(repeat or entry_id or 0)
        numbers = [one.notes[0].values["load"] if isinstance(one, Load) else one for one in made]
        remember(session, fleet_id, list(zip(numbers, entries, strict=True)))
        # Answers wait until the other files' wagons are known, and by then an unpacked file is gone.
        tables = [entry.tables[0] for entry in given if entry.tables[0].layout.kind is ANSWERS]
        answers = [(table.name, read_answers(table)) for table in tables]
    if fleet_id not in session.table("fleets")["fleet_id"]:
        session.insert("fleets", pl.DataFrame([{"fleet_id": fleet_id, "name": name, "origin": origin}]))
    if touched or has_new_meanings:
        progress(Message("load.step.ranking"))
        stale = None if is_all_touched else _few_wagons(session, fleet_id, touched)
        touched.clear()
        schema.refresh_wagons(session, fleet_id, stale)
    made += [answer_by_rows(session, name, rows, file, user) for file, rows in answers]
    pass_gate(session, checks)
    loads = [one if isinstance(one, Load) else read_load(session, one) for one in made]
    if any(source.is_confirmed for source in sources):
        _confirm(session, name, loads, user)
    return _with_coverage(session, fleet_id, loads)


def _few_wagons(session: Session, fleet_id: int, touched: list[pl.Series]) -> pl.Series | None:
    """The touched wagons, unless they are so many that the whole fleet is better computed again."""
    known = session.table("fleet_facts").filter(fleet_id=fleet_id)["wagons"].sum()
    if not known:
        return None
    wagons = pl.concat([one.cast(pl.String) for one in touched]).unique()
    return wagons if len(wagons) < _TOUCHED_SHARE * float(known) else None


def _confirm(session: Session, fleet: str, loads: list[Load], user: str) -> None:
    """A file that was loaded before is confirmed under the number that it got then."""
    journals = {load.load_id or load.notes[0].values["load"] for load in loads if load.kind == JOURNAL.name}
    found = fleet_statements(session, fleet) if journals else None
    if found and (files := [one for one in found.unconfirmed if one.load_id in journals]):
        loads[-1].notes.extend(read_load(session, confirm_in(session, found, files, user)).notes)


def _stated_for(
    session: Session, fleet_id: int, table: Table, source: Source | None, catalogue: Catalogue
) -> list[tuple[int | None, Stated]]:
    """What a table is said to cover. A part that it takes over from an earlier file comes with that word's entry."""
    if source is None or table.layout.kind is not JOURNAL:
        return []
    if source.stated:
        return [(None, source.stated)]
    return list(taken_over(session, fleet_id, table, catalogue)) if source.follows_earlier else []


def _read_as(table: Table, words: list[tuple[int | None, Stated]]) -> Table:
    for _, stated in words:
        if stated.is_snapshot is not None:
            return replace(table, choices=replace(table.choices, is_snapshot=stated.is_snapshot))
    return table


def _with_coverage(session: Session, fleet_id: int, loads: list[Load]) -> list[Load]:
    """Each new journal says what it is taken to cover, and the last load names the open questions and strays."""
    for said in file_statements(session, fleet_id):
        for load in loads:
            if load.load_id == said.load_id and (said.is_stated or said.covers in ("all", "planned")):
                refuse_if_backwards(said)
                load.notes.append(Message("statements.at_load", file=said.file, text=said.text, load=said.load_id))
    for load in loads:
        if load.load_id and load.kind == JOURNAL.name:
            load.notes.extend(lacking_notes(session, fleet_id, load.load_id))
    if loads:
        loads[-1].notes.extend(question_notices([one for one in fleet_questions(session, fleet_id) if one.is_open]))
        loads[-1].notes.extend(later_notices(session, fleet_id))
    return loads


@contextmanager
def opened(warehouse: Warehouse, sources: Sequence[Source], fleet: str | None) -> Iterator[list[Table]]:
    """The files' tables as a load would see them, even where a header still needs mapping."""
    with ExitStack() as held:
        session = held.enter_context(warehouse.read()) if warehouse.current() else None
        fleet_id = None
        with suppress(RefusalError):  # What is wrong with the name is for the load to say.
            fleet_id = fleet_to_load(session, fleet, "user")[0] if session else None
        entries = held.enter_context(opening(sources, remembered_for(session, fleet_id) if session else ()))
        tables = [table for entry in entries for table in entry.tables]
        yield [as_its_load(session, table)[0] for table in tables] if session else tables


def undo_load(warehouse: Warehouse, load_id: int, user: str) -> Load:
    """Its rows stay in the ledger, and stop counting. The sheets that fixed its rows go with it."""
    with warehouse.write() as session:
        load = read_load(session, load_id)
        if load.undone_at:
            raise RefusalError("load.already_undone", load=load_id)
        fleet_id = session.row("records/history_entry", load=load_id)["fleet_id"]
        session.run("records/undo", load=load.load_id, at=now(), by=user)
        if load.kind == FAULT_CODES:
            read_wordings_again(session, warehouse)
        records.derive_all(session, fleet_id)
        schema.refresh_wagons(session, fleet_id, None)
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
    is_mapped_otherwise = json.loads(earlier[0]["mapping"]) != table.layout.mapping and not earlier[0]["sheet_of"]
    if is_mapped_otherwise or said != Choices():
        notes.append(Message("load.undo_to_reread", load=load.load_id))
    if entry.source and entry.source.stated and load.kind == JOURNAL.name:
        notes.append(Message("statements.at_repeat", load=load.load_id))
    known = load.rows_read - load.rows_quarantined
    return replace(load, load_id=None, file=table.name, rows_added=0, rows_updated=0, rows_known=known, notes=notes)
