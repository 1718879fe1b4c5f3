"""What the quality gate is asked about a load, and what follows from its answers."""

from collections.abc import Iterator, Mapping

import polars as pl

from pipelines.errors import RefusalError
from pipelines.intake.kinds import JOURNAL
from pipelines.messages import Message
from pipelines.operations.records.checking import Draft
from pipelines.quality import likeness
from pipelines.quality.gate import Check, try_checks, within
from pipelines.warehouse import records
from pipelines.warehouse.session import Session

_COMPARED_FILES = 10  # Enough to hold a holiday week, and few enough to follow a fleet that grows.


def checks_of(session: Session, draft: Draft, load_id: int, subjects: pl.DataFrame) -> list[Check]:
    """For a table that has just been stored. `subjects` are those whose records it may have changed."""
    return [*_of_the_warehouse(session, draft, load_id, subjects), *_of_likeness(session, draft, load_id)]


def _of_the_warehouse(session: Session, draft: Draft, load_id: int, subjects: pl.DataFrame) -> Iterator[Check]:
    """These fail only by a fault of the program, which must then publish nothing."""
    kind, subject = draft.kind, draft.kind.key[0]
    keys = records.crowded_keys(session, draft.fleet_id, kind, subjects)
    yield Check("unique", subject, keys, "ExpectColumnValuesToBeUnique", {"column": "key"}, draft.rows.height)
    found = session.row("records/gate_lines", rows=kind.table, load=load_id)
    dangling = found["dangling"] + (session.value("records/gate_wordings", load=load_id) if kind is JOURNAL else 0)
    yield within("references", subject, dangling, 0, 0, checked=draft.rows.height)
    placed = found["lines"] + draft.repeated + draft.stopless
    yield within("accounted", subject, placed, draft.rows_read, draft.rows_read, checked=draft.rows_read)


def _of_likeness(session: Session, draft: Draft, load_id: int) -> Iterator[Check]:
    if draft.sheet:
        return
    unknown = len(draft.doubts.get("unknown_fault", ())) if draft.kind is JOURNAL else None
    is_journal = draft.kind is JOURNAL and draft.covers == "journal"
    own = likeness.profile(draft.rows, draft.kind, unknown, is_journal=is_journal)
    session.insert("load_profiles", own.with_columns(load_id=load_id))
    yield from likeness.checks_against(own, session.frame("records/gate_earlier", load=load_id, files=_COMPARED_FILES))


def pass_gate(session: Session, checks: Mapping[int, list[Check]]) -> None:
    """By load. It comes last, so that Great Expectations has had all the load's time to start."""
    tried = [(load_id, check) for load_id, own in checks.items() for check in own]
    if not tried:
        return
    results = []
    for (load_id, check), unexpected in zip(tried, try_checks([check for _, check in tried]), strict=True):
        if unexpected is None or (unexpected and check.usual is None):
            file = session.table("loads").filter(load_id=load_id)["file"].item()
            raise RefusalError("load.gate_failed", file=file, rule=Message(f"check.rule.{check.cause}"))
        row = {name: getattr(check, name) for name in ("cause", "field", "expectation", "checked", "usual")}
        observed = None if check.usual is None else check.values.item()
        results.append(row | {"load_id": load_id, "unexpected": unexpected, "observed": observed})
    session.insert("gate_results", pl.DataFrame(results, infer_schema_length=None))
