"""Saving a study, recording its inspections, and closing it."""

import datetime as dt
import tempfile
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import polars as pl

from pipelines.analyses.records.review import wagon_number
from pipelines.analyses.selection import find_fleet
from pipelines.analyses.studies.inspections import HIDDEN_CODES, draw_group
from pipelines.analyses.studies.study import SavedStudy, list_studies, open_study, roster
from pipelines.errors import RefusalError, require_range
from pipelines.intake.definitions.study import Inspection, Study
from pipelines.intake.entries import Source, Stated
from pipelines.operations.people import now
from pipelines.operations.records.loading import load_into
from pipelines.progress import silent
from pipelines.warehouse.session import Session
from pipelines.warehouse.store import Warehouse

Freeze = Callable[[Session, SavedStudy], Mapping[str, bytes]]


def save_study(warehouse: Warehouse, study: Study, user: str, based_on: int | None = None) -> SavedStudy:
    """A new study, or a new revision of an open one. `based_on` is the revision that was edited: 0 for a new study."""
    with warehouse.write() as session:
        return save_in(session, study, user, based_on)


def save_in(session: Session, study: Study, user: str, based_on: int | None = None) -> SavedStudy:
    """The work of `save_study`, inside a write that is already open."""
    is_known = any(saved.study.name == study.name for saved in list_studies(session))
    before = open_study(session, study.name) if is_known else SavedStudy(study)
    if based_on not in (None, before.revision):
        raise RefusalError("study.changed_meanwhile" if based_on else "study.name_taken", name=study.name)
    if before.study.fleet != study.fleet:
        raise RefusalError("study.other_fleet", name=study.name, fleet=before.study.fleet)
    exclusions = {wagon_number(wagon): reason for wagon, reason in study.exclusions.items()}
    study = study.model_copy(
        update={"wagons": [wagon_number(wagon) for wagon in study.wagons], "exclusions": exclusions}
    )
    _check(session, study)
    saved = replace(before, study=study)
    return _store(session, replace(saved, roster=roster(session, saved)), user)


def _check(session: Session, study: Study) -> None:
    """A mistyped number must not quietly leave a wagon in the test, or out of it."""
    named = [
        *study.wagons,
        *study.exclusions,
        *(wagon for inspection in study.inspections for wagon in inspection.wagons),
    ]
    unknown = session.run("studies/study_unknown_wagons", named=named, fleet=find_fleet(session, study.fleet).fleet_id)
    if unknown:
        raise RefusalError("study.unknown_wagons", fleet=study.fleet, wagons=[wagon for (wagon,) in unknown])
    groups = [limit.part_group.lower() for limit in study.wear_limits]
    for limit in study.wear_limits:
        if limit.nominal_mm == limit.limit_mm or groups.count(limit.part_group.lower()) > 1:
            raise RefusalError("study.bad_wear_limit", group=limit.part_group)
    dates = [inspection.date for inspection in study.inspections]
    if dates != sorted(dates):
        raise RefusalError("inspections.out_of_order", date=max(dates))


def _store(session: Session, saved: SavedStudy, user: str) -> SavedStudy:
    saved = replace(saved, revision=saved.revision + 1)
    session.execute(
        "insert into study_revisions values ($name, $revision, $fleet, $definition, $roster, $closed_on, $at, $by)",
        name=saved.study.name,
        revision=saved.revision,
        fleet=find_fleet(session, saved.study.fleet).fleet_id,
        definition=saved.study.model_dump_json(),
        roster=saved.roster,
        closed_on=saved.as_of if saved.is_closed else None,
        at=now(),
        by=user,
    )
    return saved


@dataclass(frozen=True)
class Draw:
    """With neither `months` nor `km`, the operating time is that of the calendar's next inspection."""

    date: dt.date
    seed: int
    size: int | None = None
    months: float | None = None
    km: float | None = None


def record_inspection(warehouse: Warehouse, name: str, draw: Draw, user: str) -> Inspection:
    with warehouse.write() as session:
        return record_inspection_in(session, name, draw, user)


def record_inspection_in(session: Session, name: str, draw: Draw, user: str) -> Inspection:
    saved = open_study(session, name)
    inspection = draw_group(session, saved, draw.date, draw.seed, draw.size, draw.months, draw.km)
    save_in(session, saved.study.model_copy(update={"inspections": [*saved.study.inspections, inspection]}), user)
    return inspection


@dataclass(frozen=True)
class Finding:
    """A hidden failure found at an inspection, which is numbered from 1."""

    inspection: int
    wagon: str
    code: str
    mileage_km: int | None = None
    is_dangerous: bool = False


def record_finding(warehouse: Warehouse, name: str, finding: Finding, user: str) -> int:
    """It enters the fleet's journal as a load of one row, so it counts in every result and can be undone."""
    with warehouse.write() as session:
        return record_finding_in(session, warehouse, name, finding, user)


def record_finding_in(session: Session, warehouse: Warehouse, name: str, finding: Finding, user: str) -> int:
    study, wagon = open_study(session, name).study, wagon_number(finding.wagon)
    require_range("inspection", finding.inspection, 1, len(study.inspections))
    inspection = study.inspections[finding.inspection - 1]
    if wagon not in inspection.wagons or finding.code not in HIDDEN_CODES:
        raise RefusalError("inspections.bad_finding", wagons=inspection.wagons, codes=HIDDEN_CODES)
    row = {"wagon": wagon, "event_date": inspection.date, "code_1": finding.code, "mileage_km": finding.mileage_km}
    row["fault"] = session.table("catalogue").filter(code=finding.code)["name_ru"].item()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "finding.csv"
        pl.DataFrame([row | {"is_dangerous": finding.is_dangerous, "needs_overhaul": False}]).write_csv(path)
        origin = find_fleet(session, study.fleet).origin
        # It tells of one wagon on one day, and so covers no time of the others.
        source = Source(path, f"{name} #{finding.inspection}", stated=Stated(covers="nothing"))
        (load,) = load_into(session, warehouse, [source], study.fleet, user, silent, origin)
    if load.load_id is None:
        raise RefusalError("inspections.finding_known")
    return load.load_id


def close_study(
    warehouse: Warehouse,
    name: str,
    date: dt.date | None,
    user: str,
    freeze: Freeze,
    *,
    is_journal_complete: bool = False,
) -> SavedStudy:
    """End the test at a date, by default the fleet's latest. What `freeze` makes of it is kept, and is final."""
    with warehouse.write() as session:
        saved = open_study(session, name)
        saved = replace(
            saved,
            study=saved.study.model_copy(update={"journal_complete": is_journal_complete}),
            roster=roster(session, saved),
            as_of=date or find_fleet(session, saved.study.fleet).latest_date,
            is_closed=True,
        )
        saved = _store(session, saved, user)
        for file, content in freeze(session, saved).items():
            session.execute(
                "insert into frozen_files values ($study, $file, $content)", study=name, file=file, content=content
            )
        return saved
