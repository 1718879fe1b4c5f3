"""Tries the wheels and the planned repairs on an operator's real export: python -m benchmarks.operator_months DIR

DIR holds operator-{wag_params,pr_rems,tr_rems,kti_izm}.parquet, which do not ship. The files are cut at the end of each
month and loaded anew, so nothing later can leak in. What came is counted from the raw files, not by the product.
"""

import datetime as dt
import sys
import tempfile
from pathlib import Path

import polars as pl

from benchmarks.measure import wagonlife

CUTS = (dt.date(2022, 10, 31), dt.date(2022, 11, 30), dt.date(2022, 12, 31))
THIN_FLANGE = 2  # The operator's own code, judging by the readings before such stops.
OPTIONS = {
    "pr_rems": ("--repair", "planned", "--column", "distance=ignore"),
    "tr_rems": ("--repair", "unplanned", "--fault-code", f"{THIN_FLANGE}=102"),
    "kti_izm": (),
}


def dated(folder, name):
    rows = pl.read_parquet(folder / f"operator-{name}.parquet")
    return rows, pl.col("operation_date_dttm" if name == "kti_izm" else "rem_month").cast(pl.Date)


def wagons(rows):
    return {str(number) for number in rows["wagnum"]}


def in_the_month_after(folder, name, cut):
    rows, day = dated(folder, name)
    return rows.filter(day.dt.month_start() == cut + dt.timedelta(1))


def answers(folder, cut):
    with tempfile.TemporaryDirectory() as work:
        home = Path(work, "home")
        wagonlife(home, "load", folder / "operator-wag_params.parquet")
        for name, options in OPTIONS.items():
            rows, day = dated(folder, name)
            rows.filter(day <= cut).write_parquet(file := Path(work, f"{name}.parquet"))
            wagonlife(home, "load", file, *options)
        return [wagonlife(home, command, "--limit", 100_000).answer for command in ("wheels", "work")]


def f1(named, went):
    right = len(named & went)
    return (
        f"F1 {2 * right / (len(named) + len(went)):.2f} ({len(named)} named, {right} of them went, {len(went)} in all)"
    )


def main(folder):
    for cut in CUTS:
        wheels, work = answers(folder, cut)
        ranked = [row["wagon"] for row in wheels["watch"]]
        thin = wagons(in_the_month_after(folder, "tr_rems", cut).filter(neis1_kod=THIN_FLANGE))
        first_5, first_10 = (len(thin & set(ranked[: round(share * len(ranked))])) for share in (0.05, 0.1))
        readings, day = dated(folder, "kti_izm")
        gauged = wagons(readings.filter(day <= cut))
        print(f"{cut}: {len(ranked)} wagons ranked, {wheels['at_limit']} at a limit; expected {wheels['expected']}")
        print(f"  {len(thin & set(ranked))} uncoupled ({len(thin & gauged)} of all gauged, {len(thin)} in the fleet)")
        print(f"  {first_5} in the first 5 %, {first_10} in the first 10 %")
        named = {task["wagon"] for task in work["tasks"] if task["reason"] == "planned_repair"}
        went = wagons(in_the_month_after(folder, "pr_rems", cut))
        print(f"  planned repairs: {f1(named, went)}; gauged wagons: {f1(named & gauged, went & gauged)}")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
