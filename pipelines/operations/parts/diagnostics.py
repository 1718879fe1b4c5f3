"""Recording deep diagnostics by hand. They are a load, so the history says who and when, and undo works."""

import datetime as dt
import tempfile
from collections.abc import Sequence
from pathlib import Path

import polars as pl

from pipelines.analyses.records.review import wagon_number
from pipelines.analyses.selection import find_fleet
from pipelines.errors import RefusalError
from pipelines.intake.entries import Source
from pipelines.intake.kinds import DIAGNOSTICS
from pipelines.intake.layout.header import Choices
from pipelines.operations.records.loading import load_into
from pipelines.progress import silent
from pipelines.warehouse.store import Warehouse


def record_diagnostics(
    warehouse: Warehouse, fleet: str | None, wagons: Sequence[str], date: dt.date, done_by: str | None, user: str
) -> int:
    """That these wagons were found sound on that day. All are recorded, or none."""
    numbers = list(dict.fromkeys(map(wagon_number, wagons)))
    if not numbers:
        raise RefusalError("due.no_wagons_chosen")
    if date > dt.date.today():
        raise RefusalError("due.not_done_yet", date=date)
    with warehouse.write() as session, tempfile.TemporaryDirectory() as folder:
        chosen, rows = find_fleet(session, fleet), pl.DataFrame({"wagon": numbers})
        known = session.frame("records/load_wagons", fleet=chosen.fleet_id)
        known = known.filter((pl.col("build_date") <= date).fill_null(value=True))
        if strange := rows.join(known, on="wagon", how="anti")["wagon"].to_list():
            raise RefusalError("due.not_in_fleet", fleet=chosen.name, date=date, wagons=strange[:20])
        path = Path(folder) / f"diagnostics-{date}.csv"
        rows.with_columns(inspected_on=date, inspected_by=pl.lit(done_by, pl.String), is_sound=True).write_csv(path)
        source = Source(path, path.name, Choices(DIAGNOSTICS, encoding="utf-8"))
        (load,) = load_into(session, warehouse, [source], chosen.name, user, silent, chosen.origin)
        if load.load_id is None or not load.rows_added + load.rows_updated:
            raise RefusalError("due.recorded_before")
    return load.load_id
