"""The example fleets. Each is stored with its origin, which every result about it then states."""

import datetime as dt
import tempfile
from dataclasses import replace
from pathlib import Path

import polars as pl

from pipelines.analyses.selection import Fleet, list_fleets
from pipelines.intake.entries import Source
from pipelines.operations.demo_study import add_demo_study
from pipelines.operations.fleet.prices import set_prices_in
from pipelines.operations.records.loading import load_into
from pipelines.paths import DATA
from pipelines.progress import Progress, silent
from pipelines.simulation.files import with_fault_names, write_fleet, write_records
from pipelines.simulation.fleet import LAST_DAY, SimulatedFleet, simulate_fleet, with_weak_cohort
from pipelines.simulation.gauges import gauge_readings
from pipelines.simulation.passports import side_frame_passports
from pipelines.simulation.snapshots import write_snapshots
from pipelines.simulation.thesis import thesis_fleet
from pipelines.warehouse.store import NothingChanged, Warehouse

_WAGONS, _YEARS, _SEED = 5000, 13, 1520
_WEAK_YEAR = 2021
_PRICES = {"unplanned": 45_000, "depot": 180_000, "overhaul": 320_000}  # Made up.
_PASSES, _GAUGED_DAYS = 8, 180
_LIMIT_KM, _SERVICE_YEARS, _EARLY_RETIREMENTS, _LONG_STAYS = 250_000, 22, 12, 4
_SNAPSHOT_WAGONS, _WEEKS = 400, 13
# A few rows get wordings that the catalogue lacks, so that the review page has work to show.
_LOOSE_WORDINGS = (
    "Греется букса",
    "Греется букса",
    "Греется букса",
    "Лопнула пружина",
    "Лопнула пружина",
    "Стук в тележке",
)


def _fleet() -> SimulatedFleet:
    return with_weak_cohort(simulate_fleet(_WAGONS, _YEARS, _SEED), _WEAK_YEAR, _SEED)


def _standard(_folder: Path) -> list[Path]:
    return [DATA / "examples" / "annex-i-journal.csv"]


def _thesis(folder: Path) -> list[Path]:
    register, journal = thesis_fleet()
    return [
        write_records(folder / "thesis-wagons.csv", register),
        write_records(folder / "thesis-journal.csv", journal),
    ]


def _simulated(folder: Path) -> list[Path]:
    fleet = _fleet()
    journal = with_fault_names(fleet.journal)
    rows = (journal["code_1"] == "102").arg_true().tail(600).gather_every(100)
    journal = journal.with_columns(
        journal["fault"].cast(pl.String).scatter(rows, _LOOSE_WORDINGS),
        journal["code_1"].cast(pl.String).scatter(rows, None),
    )
    passports = write_records(folder / "parts.csv", side_frame_passports(fleet, _SEED))
    readings = gauge_readings(fleet, _PASSES, _GAUGED_DAYS, _SEED)
    is_last_week = pl.col("event_date") > LAST_DAY - dt.timedelta(weeks=1)
    return [
        *write_fleet(folder, replace(fleet, wagons=_with_limits(fleet.wagons), journal=_with_long_stays(journal))),
        passports,
        write_records(folder / "wheels.csv", readings.filter(~is_last_week)),
        write_records(folder / "wheels-last-week.csv", readings.filter(is_last_week)),
    ]


def _with_limits(wagons: pl.DataFrame) -> pl.DataFrame:
    """A limit that only the hardest-run wagons reach, and for a few of the oldest a service life that ends early."""
    is_early = pl.int_range(pl.len()) < _EARLY_RETIREMENTS
    years = pl.when(is_early).then(pl.lit(f"{_YEARS}y")).otherwise(pl.lit(f"{_SERVICE_YEARS}y"))
    return wagons.with_columns(limit_km=_LIMIT_KM, service_life_end=pl.col("build_date").dt.offset_by(years))


def _with_long_stays(journal: pl.DataFrame) -> pl.DataFrame:
    """A few wagons that stopped six weeks before the end have not been released."""
    is_last = pl.col("event_date") == pl.col("event_date").max().over("wagon")
    is_candidate = is_last & (pl.col("event_date") == LAST_DAY - dt.timedelta(weeks=6))
    is_held = is_candidate & (is_candidate.cum_sum() <= _LONG_STAYS)
    return journal.with_columns(release_date=pl.when(~is_held).then("release_date"))


def _snapshots(folder: Path) -> list[Path]:
    return write_snapshots(folder / "snapshots", simulate_fleet(_SNAPSHOT_WAGONS, _YEARS, _SEED), _WEEKS)


_EXAMPLES = {
    "annex-i": ("standard", _standard),
    "mazhidov-2016": ("thesis", _thesis),
    "simulated": ("simulated", _simulated),
    "snapshots": ("simulated_snapshots", _snapshots),
}


def load_demo(warehouse: Warehouse, user: str, progress: Progress = silent) -> list[Fleet]:
    """Add the examples that are not there yet. A user's own fleet keeps its name, and the example takes another."""
    with warehouse.write() as session, tempfile.TemporaryDirectory() as folder:
        present = {fleet.origin for fleet in list_fleets(session)}
        taken = session.table("fleets").filter(origin="user")["name"]
        missing = {name: example for name, example in _EXAMPLES.items() if example[0] not in present}
        if not missing:
            raise NothingChanged
        for name, (origin, files) in missing.items():
            sources = [Source(path, path.name) for path in files(Path(folder))]
            fleet = f"{name}-demo" if name in taken else name
            load_into(session, warehouse, sources, fleet, user, progress, origin)
            if origin == "simulated":
                set_prices_in(session, fleet, _PRICES, user)
                add_demo_study(session, warehouse, _fleet(), fleet, Path(folder), user, progress)
    with warehouse.read() as session:
        return [fleet for fleet in list_fleets(session) if fleet.origin != "user"]
