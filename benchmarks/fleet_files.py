"""Writes a seeded simulated fleet of about ROWS journal rows: the register, the journal, and its last week apart.

`narrow.csv` is the whole journal in the five columns of the standard's example.
"""

import json
import sys
from pathlib import Path

import polars as pl

from pipelines.simulation.files import with_fault_names, write_records
from pipelines.simulation.fleet import simulate_fleet

YEARS, SEED, ROWS_A_WAGON, WEEK_SHARE = 11, 1, 6.87, 0.0025
NARROW = ("wagon", "build_date", "event_date", "mileage_km", "fault")


def main(folder, rows):
    fleet = simulate_fleet(round(rows / ROWS_A_WAGON), YEARS, SEED)
    week = round(fleet.journal.height * WEEK_SHARE)
    files = {"wagons": fleet.wagons, "journal": fleet.journal.head(-week), "week": fleet.journal.tail(week)}
    for name, records in files.items():
        write_records(folder / f"{name}.csv", records, "cp1251")
    narrow = with_fault_names(fleet.journal).with_columns(pl.coalesce("fault", "repair")).select(NARROW)
    write_records(folder / "narrow.csv", narrow, "cp1251")
    print(json.dumps({name: records.height for name, records in files.items()}))


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]))
