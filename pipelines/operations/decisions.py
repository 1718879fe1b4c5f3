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
        subject = session.value(
            "select fault_text from wording_faults where fault_key = $key and not is_known", key=fault_key
        )
        if subject is None:
            raise RefusalError("review.no_such_wording", wording=fault_key)
        status = decision.status
        if decision.code is None:
            status = status or session.value("select status_of_class($given, false)", given=decision.failure_class)
        elif not session.value("select 1 from catalogue where code = $code", code=decision.code):
            raise RefusalError("review.no_such_code", code=decision.code)
        return _record(session, asdict(decision) | {"fault_key": fault_key, "subject": subject, "status": status})


def decide_event(warehouse: Warehouse, load_id: int, line: int, decision: Decision) -> int:
    """The decision follows the event, by wagon, date and fault, through later corrections and reloads."""
    decision.check()
    if (decision.failure_class, decision.status, decision.is_dangerous) == (None, None, None):
        raise RefusalError("review.needs_a_finding")
    with warehouse.write() as session:
        events = session.rows(
            "select fleet_id, wagon, event_date, wording_id, wording as subject, status is not null as is_fault "
            "from events where load_id = $load and line = $line",
            load=load_id,
            line=line,
        )
        if not events or not events[0].pop("is_fault"):
            raise RefusalError("review.no_such_event", load=load_id, line=line)
        return _record(session, asdict(decision) | events[0])


def revoke_decision(warehouse: Warehouse, decision_id: int, user: str) -> None:
    """The decision stays on record. An earlier one about the same thing stands again."""
    with warehouse.write() as session:
        found = session.rows("select * from decisions where decision_id = $id and revoked_at is null", id=decision_id)
        if not found:
            raise RefusalError("review.no_such_decision", decision=decision_id)
        session.run(
            "update decisions set revoked_at = $at, revoked_by = $by where decision_id = $id",
            at=now(),
            by=user,
            id=decision_id,
        )
        _refresh_affected(session, found[0])


def _record(session: Session, row: dict[str, Any]) -> int:
    decision_id = int(session.value("select coalesce(max(decision_id), 0) + 1 from decisions"))
    given = {name: value for name, value in row.items() if value is not None}
    session.insert("decisions", pl.DataFrame([given | {"decision_id": decision_id, "decided_at": now()}]))
    _refresh_affected(session, row)
    return decision_id


def _refresh_affected(session: Session, decision: dict[str, Any]) -> None:
    affected = session.frame(
        """
        select distinct fleet_id, wagon from stg_journal
        where wording_id in (select wording_id from wording_faults where fault_key = $fault_key)
            or (fleet_id = $fleet_id and wagon = $wagon)
        """,
        **{name: decision.get(name) for name in ("fault_key", "fleet_id", "wagon")},
    )
    for (fleet_id,), wagons in affected.group_by("fleet_id"):
        schema.refresh_wagons(session, fleet_id, wagons["wagon"])
