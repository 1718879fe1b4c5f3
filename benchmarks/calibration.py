"""The risk that a due date truly carries: `python -m benchmarks.calibration [FLEETS] [CASE…]`.

Each simulated fleet is written as files, loaded, and asked for its due dates at a risk of 1 %.
"""

import shutil
import sys
import tempfile
from pathlib import Path

import numpy as np
import polars as pl
from scipy import stats

from benchmarks.crack_fleets import BAD_FOUNDRY, YEAR, Case, CrackFleet
from pipelines.analyses.parts.due import DueQuestion, due_dates
from pipelines.analyses.selection import Selection
from pipelines.intake.entries import Source
from pipelines.operations.records.loading import load_files
from pipelines.simulation.fleet import LAST_DAY
from pipelines.warehouse.store import Warehouse

CASES = {
    "a plain journal": Case(),
    "with passports of all frames": Case(passports=1),
    "with passports of today's frames, under half of the wagons": Case(passports=0.5, has_removals=False),
    "cracks found at planned repairs, a young fleet": Case(wagons=5000, years=7, scale=250, hidden_share=1),
    "half found in service, half at repairs": Case(wagons=5000, years=7, scale=250, hidden_share=0.5),
    "a bad foundry, passports of all frames": Case(passports=1, bad_factor=15),
    "a bad foundry, passports of today's frames": Case(passports=1, has_removals=False, bad_factor=15),
    "a two-year window, half found at repairs": Case(wagons=5000, window_months=24, hidden_share=0.5),
    "26 weekly snapshots": Case(wagons=2000, scale=250, snapshots=26),
    "a sound old fleet, about 4 cracks": Case(wagons=1000, years=25, scale=2000, others=0.001),
    "older frames under 40 % of wagons, passports of today's frames": Case(
        passports=1, has_removals=False, second_hand_share=0.4
    ),
}


def trial(case, seed, folder, warehouse):
    fleet = CrackFleet(case, seed)
    load_files(warehouse, [Source(path, path.name) for path in fleet.files(folder)], "simulated", "benchmark")
    with warehouse.read() as session:
        dates = due_dates(session, DueQuestion(Selection("simulated")))
    rows = fleet.numbers.to_frame().join(dates.rows, on="wagon", how="left", maintain_order="left")
    due = rows.select((pl.col("due_date") - LAST_DAY).dt.total_days()).to_series().to_numpy()
    risks, is_dated = -np.expm1(-fleet.hazards(fleet.diagnosed, due).max(axis=0)), ~np.isnan(due)
    coming, forecast = fleet.hazards(0, YEAR).sum(), dates.forecast
    return {
        "risk": risks[is_dated].mean(),
        "bad_risk": risks[is_dated & (fleet.foundry == BAD_FOUNDRY)].mean(),
        "dated": is_dated.mean(),
        "overdue": dates.overdue,
        "forecast": forecast.expected,
        "coming": coming,
        # The chance, by the true law, that the year's cracks fall within the interval.
        "covered": np.diff(stats.poisson.cdf([forecast.lower - 1, forecast.upper], coming)).item(),
        "named": bool(dates.laws.batches),
        "foundry_named": any(batch.keys.get("foundry") == BAD_FOUNDRY for batch, _ in dates.laws.batches),
    }


def scratch_warehouses(count):
    """Each a folder, and an empty warehouse in it."""
    with tempfile.TemporaryDirectory() as root:
        with Warehouse(Path(root) / "empty").write():
            pass
        for _ in range(count):
            with tempfile.TemporaryDirectory() as folder:
                yield Path(folder), Warehouse(shutil.copytree(Path(root) / "empty", Path(folder) / "home"))


def trials(name, fleets):
    for number, place in enumerate(scratch_warehouses(fleets)):
        yield trial(CASES[name], [list(CASES).index(name), number], *place)


def main():
    fleets, chosen = int(sys.argv[1]) if sys.argv[1:] else 30, list(map(int, sys.argv[2:]))
    for name in [list(CASES)[number] for number in chosen] or CASES:
        rows = pl.DataFrame(list(trials(name, fleets)))
        mean, is_bad = rows.mean().row(0, named=True), CASES[name].bad_factor > 1
        least, most = np.quantile(100 * rows["risk"], [0.1, 0.9])
        cells = [
            f"{100 * mean['risk']:.2f} ({least:.2f}–{most:.2f})"
            + is_bad * f"; its wagons {100 * mean['bad_risk']:.2f}",
            f"{mean['dated']:.0%}",
            f"{mean['overdue']:.0f}",
            f"{mean['forecast']:.1f} / {mean['coming']:.1f}",
            f"{mean['covered']:.1%}",
            f"{rows['foundry_named' if is_bad else 'named'].sum()} of {fleets}",
        ]
        print(f"| {name} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
