"""Decisions about a wording or about one event, and taking them back."""

from dataclasses import asdict, dataclass
from typing import Any

import polars as pl

from pipelines.errors import RefusalError
from pipelines.messages import Message, topic
from pipelines.operations.people import now
from pipelines.warehouse import schema
from pipelines.warehouse.session import Session
from pipelines.warehouse.store import Warehouse


@dataclass(frozen=True)
class Decision:
    """What was decided, by whom and why. What is left as None stays as the journal or the catalogue has it."""

    decided_by: str
    reason: str
    failure_class: str | None = None
    status: str | None = None
    is_dangerous: bool | None = None
    code: str | None = None

    def check(self) -> None:
        for field in ("decided_by", "reason"):
            if not getattr(self, field).strip():
                raise RefusalError("review.needs", field=Message(f"column.{field}"))
        for field, value in (("failure_class", self.failure_class), ("status", self.status)):
            if value is not None and (f"{field}.{value}" not in topic("value") or value == "unclassified"):
                raise RefusalError("common.not_a_choice", field=Message(f"column.{field}"), value=value)


def decide_wording(warehouse: Warehouse, fault_key: str, decision: Decision) -> int:
    """Settle an unknown wording in every fleet: as a catalogue entry, or by a class, from which a status follows."""
    decision.check()
    if decision.code is None and decision.failure_class is None:
        raise RefusalError("review.needs_code_or_class")
    with warehouse.write() as session:
        found = session.rows("records/review_wording", key=fault_key, failure_class=decision.failure_class)
        if not found:
            raise RefusalError("review.no_such_wording", wording=fault_key)
        status = decision.status or (found[0]["status"] if decision.code is None else None)
        if decision.code is not None and decision.code not in session.table("catalogue")["code"]:
            raise RefusalError("review.no_such_code", code=decision.code)
        return _record(session, asdict(decision) | found[0] | {"fault_key": fault_key, "status": status})


def decide_event(warehouse: Warehouse, load_id: int, line: int, decision: Decision) -> int:
    """The decision follows the event, by wagon, date and fault, through later corrections and reloads."""
    decision.check()
    if (decision.failure_class, decision.status, decision.is_dangerous) == (None, None, None):
        raise RefusalError("review.needs_a_finding")
    with warehouse.write() as session:
        events = session.rows("records/review_event", load=load_id, line=line)
        if not events:
            raise RefusalError("review.no_such_event", load=load_id, line=line)
        return _record(session, asdict(decision) | events[0])


def revoke_decision(warehouse: Warehouse, decision_id: int, user: str) -> None:
    """The decision stays on record. An earlier one about the same thing stands again."""
    with warehouse.write() as session:
        if decision_id not in session.table("decisions").filter(pl.col("revoked_at").is_null())["decision_id"]:
            raise RefusalError("review.no_such_decision", decision=decision_id)
        session.execute(
            "update decisions set revoked_at = $at, revoked_by = $by where decision_id = $id",
            at=now(),
            by=user,
            id=decision_id,
        )
        _refresh_affected(session, decision_id)


def _record(session: Session, row: dict[str, Any]) -> int:
    decision_id = int(session.row("records/load_next_numbers")["decision_id"])
    given = {name: value for name, value in row.items() if value is not None}
    session.insert("decisions", pl.DataFrame([given | {"decision_id": decision_id, "decided_at": now()}]))
    _refresh_affected(session, decision_id)
    return decision_id


def _refresh_affected(session: Session, decision_id: int) -> None:
    schema.refresh_wordings(session)
    affected = session.frame("records/review_affected", decision=decision_id)
    for (fleet_id,), wagons in affected.group_by("fleet_id"):
        schema.refresh_wagons(session, fleet_id, wagons["wagon"])
