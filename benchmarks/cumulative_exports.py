"""How a store grows when each week's export repeats all the earlier ones.

Run it as: python -m benchmarks.cumulative_exports [WEEKS]

The fleet is simulated. The store is set against one that was given the last export alone.
"""

import datetime as dt
import sys
import tempfile
import time
from pathlib import Path

import polars as pl

from pipelines.intake.entries import Source
from pipelines.operations.records.loading import load_files
from pipelines.simulation.files import write_records
from pipelines.simulation.fleet import LAST_DAY, simulate_fleet
from pipelines.warehouse.store import Warehouse

WAGONS, YEARS, SEED, WEEKS = 2000, 13, 31, 500
EXPORTS_A_LOAD = 50  # Each is a load of its own. Only the derived tables are spared, which the last load fills.


def events_of(warehouse):
    with warehouse.read() as session:
        return session.execute("select wagon, event_date, wording, mileage_km from events order by all")


def main(weeks):
    journal = simulate_fleet(WAGONS, YEARS, SEED).journal
    ends = [LAST_DAY - dt.timedelta(weeks=back) for back in reversed(range(weeks))]
    with tempfile.TemporaryDirectory() as name:
        weekly, once = Warehouse(Path(name) / "weekly"), Warehouse(Path(name) / "once")

        def load(warehouse, days):
            paths = [
                write_records(Path(name) / f"{day}.csv", journal.filter(pl.col("event_date") <= day)) for day in days
            ]
            started = time.perf_counter()
            loads = load_files(warehouse, [Source(path, path.name) for path in paths], "simulated", "benchmark")
            return sum(one.rows_read for one in loads), time.perf_counter() - started

        groups = [ends[:-1][start : start + EXPORTS_A_LOAD] for start in range(0, weeks - 1, EXPORTS_A_LOAD)]
        rows = sum(load(weekly, days)[0] for days in groups)
        (last_rows, last_seconds), (_, once_seconds) = load(weekly, ends[-1:]), load(once, ends[-1:])
        assert events_of(weekly) == events_of(once)
        sizes = [warehouse.current().stat().st_size / 2**20 for warehouse in (weekly, once)]
    print(f"{weeks} exports, {rows + last_rows:,} rows in all and {last_rows:,} in the last")
    print(f"store: {sizes[0]:.1f} MB; the last export alone {sizes[1]:.1f} MB; ratio {sizes[0] / sizes[1]:.1f}")
    print(f"the last load: {last_seconds:.1f} s; into an empty store {once_seconds:.1f} s")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else WEEKS)
