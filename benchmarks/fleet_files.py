"""Writes a seeded simulated fleet of about ROWS journal rows: the register, the journal, and its last week apart."""

import json
import sys
from pathlib import Path

from pipelines.simulation.files import write_records
from pipelines.simulation.fleet import simulate_fleet

YEARS, SEED, ROWS_A_WAGON, WEEK_SHARE = 11, 1, 6.87, 0.0025


def main(folder, rows):
    fleet = simulate_fleet(round(rows / ROWS_A_WAGON), YEARS, SEED)
    week = round(fleet.journal.height * WEEK_SHARE)
    files = {"wagons": fleet.wagons, "journal": fleet.journal.head(-week), "week": fleet.journal.tail(week)}
    for name, records in files.items():
        write_records(folder / f"{name}.csv", records, "cp1251")
    print(json.dumps({name: records.height for name, records in files.items()}))


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]))
