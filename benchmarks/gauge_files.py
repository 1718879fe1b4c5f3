"""Writes a seeded simulated fleet of WAGONS wagons, and a year of its gauge readings: 33 or so a wagon."""

import json
import sys
from pathlib import Path

from pipelines.simulation.files import write_records
from pipelines.simulation.fleet import simulate_fleet
from pipelines.simulation.gauges import gauge_readings

YEARS, SEED, PASSES, LIMIT_KM = 11, 1, 37, 250_000


def main(folder, wagons):
    fleet = simulate_fleet(wagons, YEARS, SEED)
    files = {"wagons": fleet.wagons.with_columns(limit_km=LIMIT_KM), "journal": fleet.journal}
    files["wheels"] = gauge_readings(fleet, PASSES, 365, SEED)
    files["week"], files["wheels"] = files["wheels"].tail(wagons // 2), files["wheels"].head(-(wagons // 2))
    folder.mkdir(parents=True, exist_ok=True)
    for name, records in files.items():
        write_records(folder / f"{name}.csv", records, "cp1251")
    print(json.dumps({name: records.height for name, records in files.items()}))


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]))
