"""How near partial records come to the full journal's rate: `python -m benchmarks.partial_records`."""

import datetime as dt
import tempfile
from pathlib import Path

import polars as pl

from pipelines.analyses.fleet.overview import overview_figures
from pipelines.analyses.selection import Selection
from pipelines.intake.entries import Source
from pipelines.operations.records.loading import load_files
from pipelines.simulation.files import write_records
from pipelines.simulation.fleet import simulate_fleet
from pipelines.simulation.snapshots import write_snapshots
from pipelines.warehouse.store import Warehouse


def main():
    fleet = simulate_fleet(5000, 12, seed=1)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        register = write_records(folder / "wagons.csv", fleet.wagons)
        window = fleet.journal.filter(pl.col("event_date") >= dt.date(2025, 7, 1))
        weeks = write_snapshots(folder, fleet, 52)
        cuts = {
            "the full journal": [register, write_records(folder / "journal.csv", fleet.journal)],
            "its last six months": [register, write_records(folder / "window.csv", window)],
            **{f"weekly snapshots: {count}": weeks[-count:] for count in (1, 13, 52)},
        }
        warehouse = Warehouse(folder / "home")
        for cut, paths in cuts.items():
            load_files(warehouse, [Source(path, path.name) for path in paths], cut, "benchmark")
            with warehouse.read() as session:
                found = overview_figures(session, Selection(cut))
            rate, share = found.figures["per_wagon_year"], found.figures["availability_share"].value
            bounds = f"{rate.lower:.2f}–{rate.upper:.2f}"
            print(f"| {cut} | {found.covered_share:.0%} | {rate.value:.2f} | {bounds} | {share:.1%} |")


if __name__ == "__main__":
    main()
