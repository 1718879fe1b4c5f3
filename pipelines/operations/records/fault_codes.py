"""A person's word on what a fleet's own fault codes mean. It is an entry of the history, so undo works on it."""

from collections.abc import Mapping

import polars as pl

from pipelines.analyses.selection import find_fleet
from pipelines.errors import RefusalError
from pipelines.intake.own_codes import NO_FAULT, as_own_code
from pipelines.messages import Message
from pipelines.operations.records.statements import add_entry, describe_entry
from pipelines.warehouse import records, schema, wordings
from pipelines.warehouse.session import Session
from pipelines.warehouse.store import Warehouse

FAULT_CODES = "fault_codes"  # The kind of such an entry.


def give_meanings(warehouse: Warehouse, fleet: str | None, meanings: Mapping[str, str | None], user: str) -> int:
    """They hold for the fleet's stored rows and for its later files. None takes a meaning back."""
    with warehouse.write() as session:
        fleet_id = find_fleet(session, fleet).fleet_id
        entry_id = store_meanings(session, warehouse, fleet_id, meanings, user)
        if entry_id is None:
            raise RefusalError("own_codes.nothing_new")
        schema.refresh_wagons(session, fleet_id, None)
        return entry_id


def store_meanings(
    session: Session, warehouse: Warehouse, fleet_id: int, meanings: Mapping[str, str | None], user: str
) -> int | None:
    """Returns the entry's number, or None if all stood so already. The caller computes the fleet's tables again."""
    standing = wordings.own_meanings(session)[fleet_id]
    given = {as_own_code(own): code for own, code in meanings.items()}
    changed = {own: code for own, code in given.items() if standing.get(own) != code}
    if not changed:
        return None
    if "" in changed:
        raise RefusalError("own_codes.zero")
    for code in set(changed.values()) - {None, NO_FAULT, *session.table("catalogue")["code"]}:
        raise RefusalError("review.no_such_code", code=code)
    entry_id = add_entry(session, fleet_id, FAULT_CODES, ", ".join(changed)[:100], user)
    rows = pl.DataFrame(list(changed.items()), {"own_code": pl.String, "code": pl.String}, orient="row")
    session.insert("own_fault_codes", rows.with_columns(entry_id=entry_id, fleet_id=fleet_id))
    pairs = [
        Message("own_codes.pair", own=own, code=Message("own_codes.no_fault") if code == NO_FAULT else code)
        for own, code in changed.items()
    ]
    describe_entry(session, entry_id, Message("own_codes.given", pairs=pairs))
    read_wordings_again(session, warehouse)
    records.derive_all(session, fleet_id)
    return entry_id


def read_wordings_again(session: Session, warehouse: Warehouse) -> None:
    wordings.rebuild(session, warehouse.corrections)
    schema.refresh_wordings(session)
