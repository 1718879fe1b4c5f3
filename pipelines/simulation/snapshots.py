"""A simulated fleet as the railway's reply SPV4666 would show it: each wagon's latest stop on a day."""

import datetime as dt
from pathlib import Path

import polars as pl
from lxml import etree

from pipelines.errors import require_range
from pipelines.simulation.fleet import DEPOTS, PERIOD_MONTHS, SimulatedFleet

_KINDS = {"ДР": 1, "КР": 2, "ТР-2": 4}
_FIRST_DEPOT = 9001


def snapshot(fleet: SimulatedFleet, day: dt.date) -> pl.DataFrame:
    """Under the reply's own names. A wagon that has never stopped has a row with no stop."""
    so_far = fleet.journal.filter(pl.col("event_date") <= day)
    latest = so_far.unique("wagon", keep="last").drop("build_date")
    repaired = so_far.filter(pl.col("repair") != "ТР-2").group_by("wagon").agg(repaired_on=pl.max("event_date"))
    rows = fleet.wagons.filter(pl.col("build_date") <= day).select("wagon", "build_date")
    rows = rows.join(latest, on="wagon", how="left").join(repaired, on="wagon", how="left").sort("wagon")
    stopped, released = pl.col("event_date"), pl.when(pl.col("release_date") <= day).then("release_date")
    return rows.select(
        NOM_VAG="wagon",
        DATE_POST="build_date",
        KOD_PL_REM=1,
        DATE_PL_REM=pl.coalesce("repaired_on", "build_date").dt.offset_by(f"{PERIOD_MONTHS}mo"),
        KOD_VRAB=pl.col("repair").cast(pl.String).replace_strict(_KINDS, default=0),
        DEPO_REM=pl.col("depot")
        .cast(pl.String)
        .replace_strict(DEPOTS, range(_FIRST_DEPOT, _FIRST_DEPOT + len(DEPOTS)), default=0),
        NEIS1=pl.col("code_1").cast(pl.String).fill_null("0"),
        DATE_NEISP=stopped,
        DATE_NACH_REM=pl.when(stopped < day).then(stopped + dt.timedelta(1)),
        DATE_VIVOD=released,
        DATE_ZAP=pl.coalesce(released, stopped, "build_date"),
    )


def write_snapshots(folder: Path, fleet: SimulatedFleet, weeks: int) -> list[Path]:
    """One a week, the last on the fleet's last day."""
    require_range("snapshots", weeks, 1, 520)
    folder.mkdir(parents=True, exist_ok=True)
    last_day = dt.date.fromisoformat(fleet.truth["last_day"])
    days = [last_day - dt.timedelta(weeks=back) for back in reversed(range(weeks))]
    return [_write(folder / f"spv4666-{day}.xml", rows) for day in days if (rows := snapshot(fleet, day)).height]


def _write(path: Path, rows: pl.DataFrame) -> Path:
    with path.open("wb") as stream:
        stream.write(b"<referenceSPV4666>\n")
        for cells in rows.cast(pl.String).iter_rows(named=True):
            row = etree.Element("row")
            for name, text in cells.items():
                etree.SubElement(row, name).text = text
            stream.write(etree.tostring(row) + b"\n")
        stream.write(b"</referenceSPV4666>\n")
    return path
