"""Simulated records as the files that a railway office would send: Russian headings, semicolons, dotted dates."""

import json
from pathlib import Path

import polars as pl

from pipelines.intake.catalogue import SHIPPED
from pipelines.messages import Message
from pipelines.simulation.fleet import SimulatedFleet

_SLICE_ROWS = 500_000


def write_records(path: Path, rows: pl.DataFrame, encoding: str = "utf-8-sig") -> Path:
    if "code_1" in rows and "fault" not in rows:
        rows = with_fault_names(rows)
    flags = [name for name, dtype in rows.schema.items() if dtype == pl.Boolean]
    with path.open("w", encoding=encoding, newline="") as stream:
        stream.write(";".join(Message(f"column.{name}").text("ru") for name in rows.columns) + "\n")
        for part in rows.iter_slices(_SLICE_ROWS):
            worded = part.with_columns(pl.when(pl.col(name)).then(pl.lit("да")).alias(name) for name in flags)
            stream.write(
                worded.write_csv(include_header=False, separator=";", date_format="%d.%m.%Y", decimal_comma=True)
            )
    return path


def with_fault_names(journal: pl.DataFrame) -> pl.DataFrame:
    names = dict(pl.read_csv(SHIPPED, infer_schema=False).select("code", "name_ru").iter_rows())
    fault = pl.col("code_1").cast(pl.String).replace_strict(names, return_dtype=pl.Categorical).alias("fault")
    return journal.clone().insert_column(journal.columns.index("code_1") + 1, fault)


def write_fleet(folder: Path, fleet: SimulatedFleet) -> list[Path]:
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "truth.json").write_text(json.dumps(fleet.truth, ensure_ascii=False, indent=2), encoding="utf-8")
    return [write_records(folder / "wagons.csv", fleet.wagons), write_records(folder / "journal.csv", fleet.journal)]
