"""Decisions about a wording or about one event, and taking them back."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

import polars as pl

from pipelines.analyses.selection import find_fleet
from pipelines.errors import RefusalError
from pipelines.messages import Message, topic
from pipelines.operations.people import now
from pipelines.warehouse import schema
from pipelines.warehouse.session import Session
from pipelines.warehouse.store import Warehouse


@dataclass(frozen=True)
class Decision:
    """What was decided, by whom and why. What is left as None stays as an earlier decision, the journal or the
    catalogue has it.
    """

    decided_by: str
    reason: str
    failure_class: str | None = None
    status: str | None = None
    is_dangerous: bool | None = None
    code: str | None = None
    needs_overhaul: bool | None = None

    def check(self) -> None:
        for field in ("decided_by", "reason"):
            if not getattr(self, field).strip():
                raise RefusalError("review.needs", field=Message(f"column.{field}"))
        for field, value in (("failure_class", self.failure_class), ("status", self.status)):
            if value is not None and (f"{field}.{value}" not in topic("value") or value == "unclassified"):
                raise RefusalError("common.not_a_choice", field=Message(f"column.{field}"), value=value)


def decide_wording(warehouse: Warehouse, fault_key: str, decision: Decision, fleet: str | None = None) -> int:
    """Settle a fleet's unknown wording: as a catalogue entry, or by a class, from which a status follows.

    The fleet need not be named while only one has that wording.
    """
    decision.check()
    if decision.code is None and decision.failure_class is None:
        raise RefusalError("review.needs_code_or_class")
    with warehouse.write() as session:
        found = session.rows("records/review_wording", key=fault_key, failure_class=decision.failure_class)
        if fleet is not None:
            found = [row for row in found if row["fleet_id"] == find_fleet(session, fleet).fleet_id]
        if not found:
            raise RefusalError("review.no_such_wording", wording=fault_key)
        if len(found) > 1:
            raise RefusalError("scope.which_fleet", fleets=[row["name"] for row in found])
        del found[0]["name"]
        status = decision.status or (found[0]["status"] if decision.code is None else None)
        if decision.code is not None and decision.code not in session.table("catalogue")["code"]:
            raise RefusalError("review.no_such_code", code=decision.code)
        return _record(session, [asdict(decision) | found[0] | {"fault_key": fault_key, "status": status}])[0]


def decide_event(warehouse: Warehouse, load_id: int, line: int, decision: Decision) -> int:
    """The decision follows the event, by wagon, date and fault, through later corrections and reloads."""
    return decide_events(warehouse, {(load_id, line): decision})[0]


def decide_events(warehouse: Warehouse, decisions: Mapping[tuple[int, int], Decision]) -> list[int]:
    """By load and line. All are recorded, or none."""
    with warehouse.write() as session:
        rows = []
        for (load_id, line), decision in decisions.items():
            decision.check()
            findings = (decision.failure_class, decision.status, decision.is_dangerous, decision.needs_overhaul)
            if all(finding is None for finding in findings):
                raise RefusalError("review.needs_a_finding")
            events = session.rows("records/review_event", load=load_id, line=line)
            if not events:
                raise RefusalError("review.no_such_event", load=load_id, line=line)
            rows.append(asdict(decision) | events[0])
        return _record(session, rows)


def as_the_newer_files_say(softened: pl.DataFrame, user: str, reason: str) -> dict[tuple[int, int], Decision]:
    """For rows of sql/records/disputes.sql."""
    return {
        (row["load_id"], row["load_line"]): Decision(
            user, reason, row["newer_class"], row["newer_status"], row["newer_dangerous"], None, row["newer_overhaul"]
        )
        for row in softened.iter_rows(named=True)
    }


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
        _refresh_affected(session, [decision_id])


def _record(session: Session, rows: list[dict[str, Any]]) -> list[int]:
    first = int(session.row("records/load_next_numbers")["decision_id"])
    numbers = list(range(first, first + len(rows)))
    for decision_id, row in zip(numbers, rows, strict=True):
        given = {name: value for name, value in row.items() if value is not None}
        signed = {"decision_id": decision_id, "decided_at": now(), "fleet_ids": [row["fleet_id"]]}
        session.insert("decisions", pl.DataFrame([given | signed]))
    _refresh_affected(session, numbers)
    return numbers


def _refresh_affected(session: Session, decisions: list[int]) -> None:
    schema.refresh_wordings(session)
    affected = session.frame("records/review_affected", decisions=decisions)
    for (fleet_id,), wagons in affected.group_by("fleet_id"):
        schema.refresh_wagons(session, fleet_id, wagons["wagon"])
