"""Loading files into a fleet, previewing a load, and taking one back."""

import hashlib
import json
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

import polars as pl

from pipelines.analyses.loads import COUNTS, Load, read_load
from pipelines.errors import RefusalError
from pipelines.intake.catalogue import read_catalogue
from pipelines.intake.files import check_file
from pipelines.intake.kinds import KINDS, WAGONS
from pipelines.intake.layout import Choices, signature
from pipelines.intake.spelling import tidy
from pipelines.intake.table import Table, open_tables
from pipelines.messages import Message, to_json
from pipelines.operations.checking import Checked, check_table
from pipelines.operations.people import now
from pipelines.progress import Progress, silent
from pipelines.warehouse import records, schema
from pipelines.warehouse.session import Session
from pipelines.warehouse.store import NothingChanged, Warehouse

DEFAULT_FLEET = "main"
_LONGEST_NAME = 100
# Above this share of a fleet's wagons, computing all its derived rows again is quicker than picking some.
_TOUCHED_SHARE = 0.3


@dataclass(frozen=True)
class Source:
    """A file to load. `name` is what the user calls it. With `is_remembered`, its mapping is kept for its header."""

    path: Path
    name: str
    choices: Choices = field(default_factory=Choices)
    is_remembered: bool = False


def load_files(
    warehouse: Warehouse,
    sources: Sequence[Source],
    fleet: str | None,
    user: str,
    progress: Progress = silent,
    origin: str = "user",
) -> list[Load]:
    """Load all the files or none. Registers go first, so that journals are checked against them."""
    warehouse.require_right()
    for source in sources:
        check_file(source.path, source.name)
    with warehouse.write() as session:
        loads = load_into(session, warehouse, sources, fleet, user, progress, origin)
        is_new = any(load.load_id is not None for load in loads)
        if not is_new and not any(source.is_remembered for source in sources):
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
) -> list[Load]:
    """The work of `load_files`, inside a write that is already open."""
    fleet_id, name = _fleet(session, fleet, origin)
    catalogue, remembered = read_catalogue(warehouse.corrections), _remembered(session)
    tables = [
        (table, source, digest)
        for source in sources
        for digest in [_digest(source.path)]
        for table in open_tables(source.path, source.name, source.choices, remembered)
    ]
    loads, touched = [], []
    for table, source, digest in sorted(tables, key=lambda item: item[0].layout.kind is not WAGONS):
        if repeat := _repeat(session, table, fleet_id, digest):
            loads.append(repeat)
        else:
            checked = check_table(session, table, (fleet_id, name), catalogue, progress, gated=True)
            progress(Message("load.step.storing", file=table.name))
            loads.append(_store(session, table, checked, fleet_id, digest, user))
            touched += [rows["wagon"] for rows in (checked.changes.added, checked.changes.updated) if "wagon" in rows]
            del checked
        if source.is_remembered:
            _remember(session, table)
    session.run(
        "insert into fleets select $id, $name, $origin where $id not in (select fleet_id from fleets)",
        id=fleet_id,
        name=name,
        origin=origin,
    )
    if touched:
        progress(Message("load.step.ranking"))
        wagons = pl.concat(touched)
        touched.clear()
        known = session.value("select count(*) from wagons where fleet_id = $fleet", fleet=fleet_id)
        schema.refresh_wagons(session, fleet_id, wagons if len(wagons) < _TOUCHED_SHARE * known else None)
    return loads


def open_source(warehouse: Warehouse, source: Source) -> list[Table]:
    """A file's tables as a load would see them, even where a header still needs mapping."""
    with reading_or_empty(warehouse) as session:
        return open_tables(source.path, source.name, source.choices, _remembered(session))


def preview(warehouse: Warehouse, source: Source, fleet: str | None) -> list[Load]:
    """What loading the file would do. Nothing is stored, and the gate is left for the load itself."""
    tables, digest = open_source(warehouse, source), _digest(source.path)
    with reading_or_empty(warehouse) as session:
        known, catalogue = _fleet(session, fleet, "user"), read_catalogue(warehouse.corrections)
        return [
            _repeat(session, table, known[0], digest)
            or check_table(session, table, known, catalogue, silent, gated=False).summary
            for table in tables
        ]


def undo_load(warehouse: Warehouse, load_id: int, user: str) -> Load:
    """Its rows stay in the history, and stop counting."""
    with warehouse.write() as session:
        load = read_load(session, load_id)
        if load.undone_at:
            raise RefusalError("load.already_undone", load=load_id)
        fleet_id = session.value("select fleet_id from loads where load_id = $load", load=load_id)
        records.take_back(session, KINDS[load.kind], fleet_id, load_id)
        session.run(
            "update loads set undone_at = $at, undone_by = $by where load_id = $load", at=now(), by=user, load=load_id
        )
        session.run("update quarantine set mended_by = null where mended_by = $load", load=load_id)
        schema.refresh_wagons(session, fleet_id, None)
        return read_load(session, load_id)


@contextmanager
def reading_or_empty(warehouse: Warehouse) -> Iterator[Session]:
    """The warehouse, or while there is none, an empty one that is thrown away."""
    if warehouse.current():
        with warehouse.read() as session:
            yield session
    else:
        with tempfile.TemporaryDirectory() as folder, Warehouse(Path(folder)).write() as session:
            yield session


def _digest(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def _fleet(session: Session, name: str | None, origin: str) -> tuple[int, str]:
    """The fleet to load into, new or stored. A user's rows never go into an example, nor an example's into theirs."""
    fleets = session.rows("select * from fleets")
    if name is None:
        own = session.rows("select name from fleets semi join wagons using (fleet_id) where origin = 'user'")
        if len(own) > 1:
            raise RefusalError("scope.which_fleet", fleets=[fleet["name"] for fleet in own])
        name = own[0]["name"] if own else DEFAULT_FLEET
    name = tidy(name)
    if not 0 < len(name) <= _LONGEST_NAME:
        raise RefusalError("load.bad_fleet_name", limit=_LONGEST_NAME)
    for fleet in fleets:
        if fleet["name"] == name:
            if fleet["origin"] != origin:
                raise RefusalError("load.fleet_is_example" if origin == "user" else "load.fleet_is_own", name=name)
            return fleet["fleet_id"], name
    return len(fleets) + 1, name


def _repeat(session: Session, table: Table, fleet_id: int, digest: str) -> Load | None:
    """If the same bytes were loaded before, nothing changes: not even rows that have been corrected since."""
    earlier = session.rows(
        "select load_id, mapping from loads "
        "where fleet_id = $fleet and sha256 = $digest and sheet = $sheet and kind = $kind and undone_at is null",
        fleet=fleet_id,
        digest=digest,
        sheet=table.sheet.name,
        kind=table.layout.kind.name,
    )
    if not earlier:
        return None
    load = read_load(session, earlier[0]["load_id"])
    notes = [Message("load.already_loaded", load=load.load_id)]
    if json.loads(earlier[0]["mapping"]) != table.layout.mapping or table.date_order:
        notes.append(Message("load.undo_to_reread", load=load.load_id))
    known = load.rows_read - load.rows_quarantined
    return replace(load, load_id=None, file=table.name, rows_added=0, rows_updated=0, rows_known=known, notes=notes)


def _store(session: Session, table: Table, checked: Checked, fleet_id: int, digest: str, user: str) -> Load:
    load_id = session.value("select coalesce(max(load_id), 0) + 1 from loads")
    summary = replace(checked.summary, load_id=load_id)
    if checked.wordings:
        checked.wordings.store(session)
    records.apply(session, table.layout.kind, fleet_id, load_id, checked.changes)
    row = {
        "load_id": load_id,
        "fleet_id": fleet_id,
        "kind": summary.kind,
        "file": table.name,
        "sheet": table.sheet.name,
        "sha256": digest,
        "headings": list(table.layout.headings),
        "columns": checked.columns,
        "mapping": json.dumps(table.layout.mapping),
        "is_restatement": checked.changes.is_restatement,
        "notes": json.dumps({"notes": to_json(summary.notes), "warnings": to_json(summary.warnings)}),
        "loaded_at": now(),
        "loaded_by": user,
    }
    session.insert("loads", pl.DataFrame([row | {name: getattr(summary, name) for name in COUNTS}]))
    session.insert("quarantine", checked.quarantined.with_columns(load_id=load_id))
    session.insert("gate_results", summary.gate.with_columns(load_id=load_id))
    for cause, lines in checked.doubts.items():
        session.insert("doubts", lines.alias("line").to_frame().with_columns(load_id=load_id, cause=pl.lit(cause)))
    if checked.mended:
        session.run(
            "update quarantine set mended_by = $load where mended_by is null "
            "and load_id in (select load_id from loads where fleet_id = $fleet) "
            "and load_id || '#' || line in (select unnest($mended))",
            load=load_id,
            fleet=fleet_id,
            mended=checked.mended,
        )
    return summary


def _remembered(session: Session) -> dict[str, Choices]:
    return {
        row["signature"]: Choices(KINDS[row["kind"]], json.loads(row["mapping"]), row["date_order"])
        for row in session.rows("select * from remembered_layouts")
    }


def _remember(session: Session, table: Table) -> None:
    layout = table.layout
    row = {
        "signature": signature(layout.headings),
        "kind": layout.kind.name,
        "mapping": json.dumps(layout.mapping),
        "date_order": table.date_order or (layout.remembered.date_order if layout.remembered else None),
    }
    session.run("delete from remembered_layouts where signature = $signature", signature=row["signature"])
    session.insert("remembered_layouts", pl.DataFrame([row], dict.fromkeys(row, pl.String)))
