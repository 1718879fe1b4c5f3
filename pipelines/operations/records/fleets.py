"""Renaming a fleet, and deleting it."""

import json
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

import polars as pl

from pipelines.errors import RefusalError
from pipelines.intake.spelling import tidy
from pipelines.messages import Message
from pipelines.operations.records.arrivals import Places, files_in
from pipelines.operations.records.fault_codes import read_wordings_again
from pipelines.operations.records.fleet_names import as_file_name, check_new_name, fleets_called, stored_fleet
from pipelines.operations.records.inbox import INBOX, ORIGINALS, REFUSED, no_other_refresh
from pipelines.operations.records.refresh_status import keep_status, last_refresh
from pipelines.warehouse.files import free_name
from pipelines.warehouse.session import Session
from pipelines.warehouse.store import Warehouse


def rename_fleet(warehouse: Warehouse, old: str, new: str) -> str:
    """With its studies and its folders. A closed study's documents stay as they were signed. Returns the new name."""
    warehouse.require_right()
    new, home = tidy(new), warehouse.home
    check_new_name(new)
    with warehouse.read() as session:  # Refuses an empty data folder before a lock is made in it.
        stored_fleet(session, old)
    with no_other_refresh(home), ExitStack() as moves:
        with warehouse.write() as session:
            fleet_id, old = stored_fleet(session, old)
            if any(fleet["fleet_id"] != fleet_id for fleet in fleets_called(session, new)):
                raise RefusalError("fleets.name_taken", name=new)
            session.execute("update fleets set name = $name where fleet_id = $fleet", name=new, fleet=fleet_id)
            session.execute(
                "update study_revisions set definition = json_merge_patch(definition, $patch) where fleet_id = $fleet",
                patch=json.dumps({"fleet": new}),
                fleet=fleet_id,
            )
            for top in (INBOX, ORIGINALS, REFUSED):
                for folder in _folders(home / top, old):
                    _move(folder, home / top / new, moves)
        moves.pop_all()  # The new name is published, so the folders stay where they are now.
        _tell_the_refresh(home, old, new)
    return new


def _folders(top: Path, fleet: str) -> list[Path]:
    names = (fleet.casefold(), as_file_name(fleet).casefold())
    return [path for path in sorted(top.glob("*")) if path.is_dir() and tidy(path.name).casefold() in names]


def _move(path: Path, place: Path, moves: ExitStack) -> None:
    """It replaces nothing. `moves` gets the way back, for a rename that fails further on."""
    if path.is_dir() and place.is_dir() and not place.samefile(path):
        for inner in sorted(path.iterdir()):
            _move(inner, place / inner.name, moves)
        path.rmdir()
        moves.callback(path.mkdir)
    else:
        place = path.rename(place if place.exists() and place.samefile(path) else free_name(place))
        moves.callback(place.rename, path)


def _tell_the_refresh(home: Path, old: str, new: str | None) -> None:
    """Its last problems and its waiting files are filed under the fleet's name. With no `new` one, the problems go."""
    if status := last_refresh(home):
        problems = [
            replace(problem, fleet=new.casefold()) if new and problem.fleet == old.casefold() else problem
            for problem in status.problems
            if new or problem.fleet != old.casefold()
        ]
        keep_status(home, replace(status, problems=tuple(problems)))
    places, renamed = Places(home), {}
    for name, place in places.known.items():
        folder, _, rest = name.partition("/")
        renamed[f"{new}/{rest}" if new and rest and folder.casefold() == old.casefold() else name] = place
    places.keep(renamed)


def what_would_go(session: Session, home: Path, name: str) -> Message:
    """What deleting the fleet would remove, and what it would leave."""
    fleet_id, name = stored_fleet(session, name)
    wagons = session.table("fleet_facts").filter(fleet_id=fleet_id)["wagons"].sum()
    entries = session.table("loads").filter(fleet_id=fleet_id)["entry_id"].n_unique()
    sentences = [Message("fleets.would_go", name=name, wagons=wagons, entries=entries)]
    return Message("common.sentences", sentences=sentences + _studies_and_files(session, home, fleet_id, name))


def _studies_and_files(session: Session, home: Path, fleet_id: int, name: str) -> list[Message]:
    studies = session.frame("studies/study").filter(fleet_id=fleet_id)
    sentences = []
    for state, is_such in (("open", pl.col("closed_on").is_null()), ("closed", pl.col("closed_on").is_not_null())):
        if names := [Message("common.quoted", text=study) for study in studies.filter(is_such)["name"]]:
            sentences.append(Message(f"fleets.{state}_studies", names=names))
    for folder in _folders(home / INBOX, name):
        if waiting := files_in(folder, []):
            sentences.append(Message("fleets.inbox_stays", count=len(waiting), path=str(folder)))
    return sentences + [Message("fleets.originals_stay", path=str(path)) for path in _folders(home / ORIGINALS, name)]


def delete_fleet(warehouse: Warehouse, name: str) -> tuple[str, Message]:
    """Its rows leave every table, and no undo brings them back. No file is removed. Returns its name, and what went."""
    warehouse.require_right()
    with warehouse.read() as session:  # Refuses an empty data folder before a lock is made in it.
        stored_fleet(session, name)
    with no_other_refresh(warehouse.home):
        with warehouse.write() as session:
            fleet_id, name = stored_fleet(session, name)
            sentences = [Message("fleets.deleted", name=name)]
            sentences += _studies_and_files(session, warehouse.home, fleet_id, name)
            _delete_rows(session, fleet_id)
            read_wordings_again(session, warehouse)
        _tell_the_refresh(warehouse.home, name, None)
    return name, Message("common.sentences", sentences=sentences)


def _delete_rows(session: Session, fleet_id: int) -> None:
    numbers = session.row("records/load_next_numbers")
    session.execute("insert into spent_numbers values ($load_id - 1, $decision_id - 1)", **numbers)
    session.execute(
        "delete from frozen_files where study in (select name from study_revisions where fleet_id = $fleet)",
        fleet=fleet_id,
    )
    # A decision about a wording may hold in other fleets too.
    session.execute("delete from decisions where fleet_ids = [$fleet]", fleet=fleet_id)
    session.execute(
        "update decisions set fleet_ids = list_filter(fleet_ids, lambda one: one != $fleet)", fleet=fleet_id
    )
    loads = session.table("loads").filter(fleet_id=fleet_id)["load_id"].to_list()
    for table, column in session.run("records/fleet_tables"):
        own = [fleet_id] if column == "fleet_id" else loads
        session.execute(f"delete from {table} where {column} in (select unnest($own::integer[]))", own=own)
