"""What a load notices when it sets a file beside itself and beside the stored records."""

import polars as pl

from pipelines.intake.table import Table
from pipelines.messages import Message
from pipelines.quality.doubts import Doubts
from pipelines.warehouse.session import Session


def unregistered(journal: pl.DataFrame, register: pl.DataFrame, notes: list[Message]) -> Doubts:
    """A register that comes after its journal is checked against it, as a journal is against a register."""
    if missing := journal.join(register, on="wagon", how="anti").height:
        notes.append(Message("scope.partly_registered", count=missing))
    both = register.join(journal, on="wagon", suffix="_journal")
    differing = both.filter(pl.col("build_date") != pl.col("build_date_journal"))["line"]
    return {"build_date_not_registered": differing} if len(differing) else {}


def about_diagnostics(session: Session, fleet_id: int, rows: pl.DataFrame) -> Doubts:
    """The rows that move no date."""
    known = session.frame("records/load_wagons", fleet=fleet_id)
    there = rows.join(known, on="wagon").filter((pl.col("inspected_on") >= pl.col("build_date")).fill_null(value=True))
    found = {"not_in_fleet": rows.join(there, on="line", how="anti")["line"]}
    if "is_sound" in rows:
        found["found_unfit"] = there.filter(~pl.col("is_sound"))["line"]
    return {cause: lines for cause, lines in found.items() if len(lines)}


def with_true_repeats(doubts: Doubts, table: Table) -> Doubts:
    """A row is an exact repeat only if the columns that are not used repeat too."""
    lines = doubts.get("repeated_in_file")
    if lines is None or len(table.layout.columns) == len(table.layout.headings):
        return doubts
    cells = pl.exclude("line").str.strip_chars()
    digests = pl.concat(chunk.select("line", digest=pl.struct(cells).hash()) for chunk in table.chunks())
    is_exact = lines.is_in(digests.filter(~pl.col("digest").is_first_distinct())["line"].implode())
    parted = doubts | {"repeated_in_file": lines.filter(is_exact), "alike_in_file": lines.filter(~is_exact)}
    return {cause: found for cause, found in parted.items() if len(found)}
