"""What a new journal takes over from earlier files with its header: only what its own rows bear out.

It stays the program's proposal, and bears nobody's name. It goes when the word that it follows is undone.
"""

from collections.abc import Iterator

import polars as pl

from pipelines.intake.catalogue import Catalogue
from pipelines.intake.entries import Stated
from pipelines.intake.kinds import CODES
from pipelines.intake.own_codes import with_repair_kinds
from pipelines.intake.railway import snapshots
from pipelines.intake.rows import read_rows
from pipelines.intake.table import Table
from pipelines.warehouse.session import Session

# A branch's next file may name a few wagons that had never stopped before. Another source's names mostly others.
_LEAST_KNOWN_SHARE = 0.5


def taken_over(session: Session, fleet_id: int, table: Table, catalogue: Catalogue) -> Iterator[tuple[int, Stated]]:
    """Each part of a statement that carries over, with the entry of the history in which a person gave it."""
    words = session.rows("records/statements_for_header", fleet=fleet_id, headings=list(table.layout.headings))
    # A file of separate facts is an exception, and says nothing of the series around it.
    words = [word for word in words if word["covers"] != "nothing"]
    listing = next((word for word in words if word["covers"]), None)
    if listing and listing["covers"] != "all" and _bears_out(table, listing["covers"], catalogue):
        yield listing["entry_id"], Stated(covers=listing["covers"])
    reaches = [word for word in words if word["wagons"]]
    if reaches and reaches[0]["wagons"] == "branch":  # Which branch that is follows from the file's own wagons.
        yield reaches[0]["entry_id"], Stated(wagons="branch")
    elif any(word["wagons"] == "named" for word in reaches):
        wagons = read_rows(table).frame["wagon"].cast(pl.String).drop_nulls().unique()
        kin = next((word for word in reaches if _names_most(session, word["load_id"], wagons)), None)
        if kin and kin["wagons"] == "named":
            yield kin["entry_id"], Stated(wagons="named")


def _names_most(session: Session, load_id: int, wagons: pl.Series) -> bool:
    named = session.frame("records/coverage_named", loads=[load_id])["wagon"]
    return bool(wagons.is_in(named.implode()).sum() >= _LEAST_KNOWN_SHARE * len(wagons))


def _bears_out(table: Table, covers: str, catalogue: Catalogue) -> bool:
    """Whether its rows can be a snapshot, or a list of planned repairs."""
    rows = read_rows(table).frame
    if covers == "latest":
        return table.choices.is_snapshot is not False and snapshots.is_no_history(rows)
    for row in with_repair_kinds(rows, table).select(f"^(fault|repair|{'|'.join(CODES)})$").unique().to_dicts():
        codes = "; ".join(row[name] for name in CODES if row.get(name))
        identity = catalogue.meaning(row.get("fault") or "", codes, row.get("repair") or "").identity
        if not identity.startswith(("planned", "no_repair")):
            return False
    return True
