"""How a quarantined line comes back: in a sheet of fixed rows, or in a later export that has it right.

Both give rows of the table `fixes`: a `line` of the new file, and the `fixed_load_id` and `fixed_line` that it fixes.
"""

import json
from dataclasses import dataclass, replace
from typing import Any

import polars as pl

from pipelines.errors import RefusalError
from pipelines.intake.cells.dates import Precision
from pipelines.intake.kinds import KINDS
from pipelines.intake.layout.header import IGNORE, Choices, find_layout
from pipelines.intake.table import Table
from pipelines.warehouse.session import Session

FIXES = pl.Schema({"line": pl.Int64, "fixed_load_id": pl.Int32, "fixed_line": pl.Int64})
_MOST_ROWS = 200_000  # More rows than this in quarantine, or new in one file, are a matter for undo.
_REFERENCE = r"^\s*(\d{1,9})#(\d{1,12})\s*$"


@dataclass(frozen=True)
class FixSheet:
    """`lines` are its rows of `fixes`. `precision` is that of the dates in the load that it fixes."""

    load_id: int
    fleet_id: int
    lines: pl.DataFrame
    precision: Precision | None


def as_its_load(session: Session, table: Table) -> tuple[Table, FixSheet | None]:
    """A table that has references to quarantined lines is read as their file was. Any other stays as it is."""
    lines = _references(table)
    if lines.is_empty():
        return table, None
    with session.holding("sheet", lines):
        found = session.frame("records/fixes_references")
    for row in found.filter(~pl.col("is_known")).head(1).iter_rows(named=True):
        raise RefusalError("load.fixes_nothing", file=table.name, line=row["line"], reference=row["reference"])
    for row in (
        found.filter(~pl.struct("fixed_load_id", "fixed_line").is_first_distinct()).head(1).iter_rows(named=True)
    ):
        raise RefusalError("load.fixes_twice", file=table.name, line=row["line"], reference=row["reference"])
    if len(loads := found["fixed_load_id"].unique().sort()) > 1:
        raise RefusalError("load.fixes_several", file=table.name, loads=[str(one) for one in loads])
    load = session.table("loads").filter(load_id=loads[0]).row(0, named=True)
    choices, precision = _answers_of(load, table.choices)
    layout = find_layout(table.sheet, choices, ())
    assert layout is not None
    sheet = FixSheet(load["load_id"], load["fleet_id"], found.select(FIXES.names()).cast(FIXES), precision)
    return replace(table, layout=layout, choices=choices), sheet


def answers_as_json(choices: Choices) -> str:
    """What a load keeps of a person's answers, beside its mapping and its notes."""
    return json.dumps({"date_order": choices.date_order, "repair_codes": dict(choices.repair_codes)})


def _answers_of(load: dict[str, Any], given: Choices) -> tuple[Choices, Precision | None]:
    """What was said of a file, and what only the whole of it could show. Its notes have the latter."""
    answers, notes = (
        json.loads(load["answers"]),
        {note["key"]: note["values"] for note in json.loads(load["notes"])["notes"]},
    )

    def noted(key: str, name: str) -> Any:
        """A value that the note has as a message, such as `value.date_order.mdy`."""
        return notes[key][name]["key"].rpartition(".")[2] if key in notes else None

    columns = {heading: field for heading, field in json.loads(load["mapping"]).items() if field != "quarantine_ref"}
    choices = Choices(
        KINDS[load["kind"]],
        {**dict.fromkeys(load["headings"], IGNORE), **columns, **given.columns},
        given.date_order
        or answers.get("date_order")
        or noted("intake.dates_proven", "order")
        or noted("intake.dates_assumed", "order"),
        repair=noted("load.whole_repair", "repair"),
        repair_codes=answers.get("repair_codes", {}) | dict(given.repair_codes),
        is_snapshot=False,
        has_own_faults=load["has_own_codes"],
    )
    precisions: tuple[Precision, ...] = ("month", "year")
    return choices, next((one for one in precisions if f"load.dated_by.{one}" in notes), None)


def _references(table: Table) -> pl.DataFrame:
    """A cell that is no reference has none of its parts, and so is refused."""
    index = table.layout.columns.get("quarantine_ref")
    if index is None:
        return pl.DataFrame()
    cell = pl.col(str(index))
    cells = pl.concat(chunk.filter(cell.str.strip_chars() != "") for chunk in table.chunks())
    parts = {
        name: cell.str.extract(_REFERENCE, group).cast(pl.Int64) for group, name in enumerate(FIXES.names()[1:], 1)
    }
    return cells.select("line", reference=cell, **parts)


def fixed_at_source(
    session: Session, table: Table, fleet_id: int, load_id: int, told: pl.DataFrame, still_bad: pl.DataFrame
) -> pl.DataFrame:
    """From a later export with the same header: a new row that equals a quarantined one in all but its bad cell.

    An empty cell fixes nothing, and nor does a file that still has the bad line. `told` is what `ledger.record`
    returned, and `still_bad` the file's own quarantine.
    """
    headings, new_lines = list(table.layout.headings), told.filter(pl.col("state").is_null())["line"]
    waiting = session.rows("records/fixes_waiting", fleet=fleet_id, load=load_id, headings=headings, most=_MOST_ROWS)
    if not waiting or len(new_lines) > _MOST_ROWS:
        return pl.DataFrame(schema=FIXES)
    if table.origins is not None:  # A new report on a wagon takes the place of one that was rejected.
        wagons = {cell for chunk in table.chunks() for cell in chunk["0"]} - {""}
        found = [(None, row["load_id"], row["line"]) for row in waiting if row["cells"] and row["cells"][0] in wagons]
        return pl.DataFrame(found, FIXES, orient="row")

    def without(cells: list[str], heading: str) -> tuple[str, ...]:
        return tuple(cell.strip() for cell, name in zip(cells, headings, strict=False) if name != heading)

    def is_filled(cells: list[str], heading: str) -> bool:
        return all(cell.strip() for cell, name in zip(cells, headings, strict=False) if name == heading)

    rows, repeated = table.cells_at(new_lines).rows(), {tuple(cells) for cells in still_bad["cells"].to_list()}
    rejected = [row for row in waiting if row["cells"] and tuple(row["cells"]) not in repeated]
    lines = {
        heading: {without(cells, heading): line for line, cells in rows if is_filled(cells, heading)}
        for heading in {row["heading"] for row in rejected}
    }
    pairs = [
        (
            lines[row["heading"]].get(without(row["cells"], row["heading"])),
            row["load_id"],
            row["line"],
            table.layout.mapping.get(row["heading"]),
        )
        for row in rejected
    ]
    candidates = pl.DataFrame(pairs, {**FIXES, "field": pl.String}, orient="row").drop_nulls("line")
    if table.layout.kind.name != "journal":
        return candidates.drop("field")
    with session.holding("candidates", candidates):
        return session.frame("records/fixes_at_source", load=load_id).cast(FIXES)
