"""Which quarantined rows a new file brings back, as references `load#line`.

A row that comes back still bad is in quarantine under its new line, and so counts as brought back too.
"""

import polars as pl

from pipelines.intake.table import Table
from pipelines.warehouse.reconcile import Changes
from pipelines.warehouse.session import Session

_MOST_ROWS = 200_000


def fixed_by_reference(table: Table, accepted: pl.DataFrame, quarantined: pl.DataFrame) -> list[str]:
    """From the sheet of rows to fix, which carries their references."""
    if "quarantine_ref" not in accepted:
        return []
    again = quarantined["cells"].list.get(table.layout.columns["quarantine_ref"]).str.strip_chars()
    return [*accepted["quarantine_ref"].drop_nulls().cast(pl.String), *again]


def fixed_at_source(
    session: Session, table: Table, fleet_id: int, changes: Changes, quarantined: pl.DataFrame
) -> list[str]:
    """From a later export with the same header: a new row that equals a quarantined one in all but its bad cell."""
    headings = list(table.layout.headings)
    waiting = session.rows("records/load_waiting_rows", fleet=fleet_id, headings=headings, most=_MOST_ROWS)
    if table.origins is not None:  # A new report on a wagon takes the place of one that was rejected.
        wagons = {cell for chunk in table.chunks() for cell in chunk["0"]} - {""}
        return [row["reference"] for row in waiting if row["cells"][0] in wagons]
    if not waiting or changes.added.height > _MOST_ROWS:
        return []
    rows = [*table.cells_at(changes.added["line"])["cells"].to_list(), *quarantined["cells"].to_list()]

    def without(cells: list[str], heading: str) -> tuple[str, ...]:
        return tuple(cell.strip() for cell, name in zip(cells, headings, strict=False) if name != heading)

    found = {heading: {without(cells, heading) for cells in rows} for heading in {row["heading"] for row in waiting}}
    return [row["reference"] for row in waiting if without(row["cells"], row["heading"]) in found[row["heading"]]]
