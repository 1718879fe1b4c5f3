"""Withdrawing records that a file should never have had. It is an entry of the history, so undo takes it back."""

from collections.abc import Sequence

import polars as pl

from pipelines.analyses.records.disputes import disputed_events
from pipelines.analyses.records.history import origin_of
from pipelines.errors import RefusalError
from pipelines.intake.kinds import KINDS
from pipelines.messages import Message, abridged
from pipelines.operations.records.statements import add_entry, describe_entry
from pipelines.warehouse import records, schema
from pipelines.warehouse.session import Session
from pipelines.warehouse.store import Warehouse

_LINES = pl.Schema({"load_id": pl.Int32, "line": pl.Int64})
_NAMED = 3  # The history names so many lines of one withdrawal.


def withdraw(warehouse: Warehouse, lines: Sequence[tuple[int, int]], reason: str, user: str) -> int:
    """The records that these lines of one fleet's loads tell of, or the lines themselves if they are in quarantine.

    A record stays withdrawn when a later file repeats it. Returns the number in the history.
    """
    with warehouse.write() as session:
        return _withdraw(session, pl.DataFrame(list(lines), _LINES, orient="row"), reason, user)


def withdraw_lacking(warehouse: Warehouse, fleet: str | None, reason: str, user: str) -> int:
    """All the events that Review lists as lacking in a newer file."""
    with warehouse.write() as session:
        lacking = disputed_events(session, fleet).filter(dispute="lacking")
        return _withdraw(session, lacking.select("load_id", line="load_line").cast(_LINES), reason, user)


def _withdraw(session: Session, lines: pl.DataFrame, reason: str, user: str) -> int:
    if not reason.strip():
        raise RefusalError("review.needs", field=Message("column.reason"))
    if lines.is_empty():
        raise RefusalError("review.nothing_to_withdraw")
    loads = session.table("loads").join(lines, on="load_id", how="semi").filter(pl.col("kind").is_in(list(KINDS)))
    fleet_id = loads["fleet_id"][0] if loads.height else 0
    kinds = [KINDS[name] for name in loads["kind"].unique()]
    asked = ["asked_load_id", "asked_line"]
    found = [records.rows_of_records(session, fleet_id, kind, lines).select(*asked, *_LINES) for kind in kinds]
    with session.holding("asked", lines):
        rejected = session.frame("records/withdraw_rejected", fleet=fleet_id)
    known = pl.concat([rejected, *(rows.select(load_id=asked[0], line=asked[1]).cast(_LINES) for rows in found)])
    for load_id, line in lines.join(known, on=_LINES.names(), how="anti").head(1).iter_rows():
        raise RefusalError("review.no_such_record", load=load_id, line=line)
    places = [origin_of(session, *line) for line in lines.head(_NAMED).iter_rows()]
    subject = f"{places[0]['file']}:{places[0]['line']}" + (f" (+{lines.height - 1})" if lines.height > 1 else "")
    entry_id = add_entry(session, fleet_id, "withdrawal", subject, user)
    for rows in found:
        session.insert("withdrawals", rows.select(_LINES.names()).unique().with_columns(entry_id=entry_id))
    session.insert("fixes", rejected.select(fixed_load_id="load_id", fixed_line="line").with_columns(load_id=entry_id))
    named = abridged((Message("review.line_of", **place) for place in places), lines.height)
    describe_entry(session, entry_id, Message("review.withdrawn", count=lines.height, lines=named, reason=reason))
    records.derive(session, fleet_id, kinds)
    schema.refresh_wagons(session, fleet_id, None)
    return entry_id
