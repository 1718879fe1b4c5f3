"""The demo's simulated study: one maker's wagons of three years, with inspections, wear and restorations."""

import datetime as dt
from pathlib import Path

from pipelines.analyses.studies.study import list_studies
from pipelines.intake.definitions.study import Study
from pipelines.intake.definitions.toml import checked, read_toml
from pipelines.intake.entries import Source
from pipelines.operations.records.loading import load_into
from pipelines.operations.studies.study import Draw, Finding, record_finding_in, record_inspection_in, save_in
from pipelines.paths import DATA
from pipelines.progress import Progress
from pipelines.simulation.files import write_records
from pipelines.simulation.fleet import SimulatedFleet
from pipelines.simulation.workshop import restorations, wear_measurements
from pipelines.warehouse.session import Session
from pipelines.warehouse.store import Warehouse

_DEFINITION = DATA / "examples" / "study.toml"
# The second inspection finds a brake out of specification, so the third is unscheduled and twice the size.
_DRAWS = {
    dt.date(2019, 6, 20): 4, dt.date(2020, 6, 15): 15, dt.date(2020, 7, 20): 15, dt.date(2021, 6, 10): 27,
    dt.date(2022, 2, 10): 35,
}  # fmt: skip


def add_demo_study(
    session: Session,
    warehouse: Warehouse,
    fleet: SimulatedFleet,
    name: str,
    folder: Path,
    user: str,
    progress: Progress,
) -> None:
    study = checked(Study, read_toml(_DEFINITION, _DEFINITION.name) | {"fleet": name}, _DEFINITION.name)
    if any(saved.study.name == study.name for saved in list_studies(session)):
        return
    saved, groups = save_in(session, study, user), {}
    for number, (date, months) in enumerate(_DRAWS.items(), 1):
        groups[date] = record_inspection_in(session, study.name, Draw(date, seed=number, months=months), user).wagons
        if number == 2:
            record_finding_in(
                session,
                warehouse,
                study.name,
                Finding(number, groups[date][0], "H-2", fleet.mileage_on(groups[date][0], date)),
                user,
            )
    records = {
        "wear.csv": wear_measurements(fleet, groups, study.wear_limits, seed=1),
        "restorations.csv": restorations(fleet, saved.roster, seed=1),
    }
    sources = [Source(write_records(folder / file, rows), file) for file, rows in records.items()]
    load_into(session, warehouse, sources, name, user, progress, "simulated")
