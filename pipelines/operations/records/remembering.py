"""What a person has said about how to read a file, kept for the fleet's later files until its load is undone."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

import polars as pl

from pipelines.analyses.records.saved_answers import saved_answers
from pipelines.errors import RefusalError
from pipelines.intake.cells.dates import ORDERS
from pipelines.intake.entries import Entry, Source
from pipelines.intake.kinds import JOURNAL, KINDS
from pipelines.intake.layout.header import IGNORE, SET_ASIDE, Choices, Remembered, signature
from pipelines.intake.own_codes import CODE_WORDS, REPAIR_WORDS
from pipelines.intake.spelling import skeleton
from pipelines.intake.table import Table
from pipelines.messages import Message
from pipelines.operations.records.statements import add_entry, describe_entry
from pipelines.warehouse.session import Session
from pipelines.warehouse.store import Warehouse

# Answers by topic and subject, as in the table `saved_answers`. None takes one back.
_Answers = dict[tuple[str, str], str | None]


def remembered_for(session: Session, fleet_id: int | None) -> list[Remembered]:
    """The latest last. Other fleets lend only their columns' meanings, and only for a header that this one lacks."""
    headers: dict[tuple[int, str, str], list[dict[str, Any]]] = {}
    for row in saved_answers(session).to_dicts():
        if row["fleet_id"] == fleet_id or row["topic"] in ("column", "kind"):
            key = row["fleet_id"], signature(row["headings"]), row["kind"]
            headers[key] = [*headers.pop(key, []), row]
    found = [
        Remembered(tuple(rows[0]["headings"]), _as_choices(rows), is_own=key[0] == fleet_id)
        for key, rows in headers.items()
    ]
    return sorted(found, key=lambda one: one.is_own)


def _as_choices(rows: list[dict[str, Any]]) -> Choices:
    def about(topic: str) -> dict[str, Any]:
        return {row["subject"]: row["value"] for row in rows if row["topic"] == topic}

    return Choices(
        KINDS[rows[0]["kind"]],
        about("column"),
        about("date_order").get(""),
        repair=about("repair").get(""),
        repair_codes=about("repair_code"),
        is_snapshot={"true": True, "false": False}.get(about("is_snapshot").get("", "")),
    )


def remember(session: Session, fleet_id: int, entries: Sequence[tuple[int, Entry]]) -> None:
    """Each entry comes with its number in the history, new or old. Only what was said with it is stored under it.

    Where files with one header are of different kinds of repair, the next one's kind must be asked again.
    """
    repairs: defaultdict[str, set[str | None]] = defaultdict(set)
    for _, entry in entries:
        repairs[signature(entry.tables[0].layout.headings)].add(entry.tables[0].choices.repair)
    for entry_id, entry in entries:
        table = entry.tables[0]
        if entry.source and entry.source.is_remembered and "quarantine_ref" not in table.layout.columns:
            answers = _said(table, entry.source)
            if not entry.source.remembers_repair or len(repairs[signature(table.layout.headings)]) > 1:
                answers["repair", ""] = None
            header = {"fleet_id": fleet_id, "kind": table.layout.kind.name, "headings": list(table.layout.headings)}
            _store(session, entry_id, header, answers)


def _said(table: Table, source: Source) -> _Answers:
    """The answers that came with a table, and None for the earlier ones that they overrule."""
    said, layout = source.choices, table.layout
    chosen = set(map(skeleton, said.columns))
    answers: _Answers = {
        ("column", heading): SET_ASIDE if name == IGNORE else name
        for heading, name in layout.mapping.items()
        if skeleton(heading) in chosen
    }
    given = {"kind": said.kind and said.kind.name, "date_order": said.date_order}
    answers |= {(topic, ""): value for topic, value in given.items() if value}
    if layout.kind is not JOURNAL:
        return answers
    if said.is_snapshot is not None:
        answers["is_snapshot", ""] = str(said.is_snapshot).lower()
    if said.repair or said.repair_codes:
        answers["repair", ""] = said.repair
        earlier = layout.remembered.repair_codes if layout.remembered and said.repair else {}
        answers |= {("repair_code", code): said.repair_codes.get(code) for code in (*earlier, *said.repair_codes)}
    return answers


def _store(session: Session, entry_id: int, header: Mapping[str, Any], answers: _Answers) -> None:
    first = max(session.table("saved_answers")["answer_id"], default=0) + 1
    rows = [
        {**header, "answer_id": number, "entry_id": entry_id, "topic": topic, "subject": subject, "value": value}
        for number, ((topic, subject), value) in enumerate(answers.items(), first)
    ]
    if rows:
        session.insert("saved_answers", pl.DataFrame(rows, schema_overrides={"value": pl.String}))


def possible_values(answer: Mapping[str, Any]) -> list[str]:
    """What a saved answer may be changed to. A kind of file can only be forgotten: its columns depend on it."""
    values: dict[str, Sequence[str]] = {
        "column": [IGNORE, *KINDS[answer["kind"]].fields],
        "date_order": ORDERS,
        "repair": list(REPAIR_WORDS),
        "repair_code": list(CODE_WORDS),
        "is_snapshot": ["true", "false"],
        "kind": [answer["kind"]],
    }
    return list(values[answer["topic"]])


def change_answer(warehouse: Warehouse, answer_id: int, value: str | None, user: str) -> int:
    """For later files; None forgets it. Returns the change's number in the history, by which it is undone."""
    with warehouse.write() as session:
        answer = next(saved_answers(session).filter(answer_id=answer_id).iter_rows(named=True), None)
        if answer is None:
            raise RefusalError("remembered.no_such_answer", number=answer_id)
        if value is not None and value not in possible_values(answer):
            raise RefusalError("remembered.no_such_value", value=value, values=possible_values(answer))
        entry_id = add_entry(session, answer["fleet_id"], "saved_answer", answer["file"] or answer["subject"], user)
        header = {name: answer[name] for name in ("fleet_id", "kind", "headings")}
        _store(
            session, entry_id, header, {(answer["topic"], answer["subject"]): SET_ASIDE if value == IGNORE else value}
        )
        question = Message(f"remembered.topic.{answer['topic']}", subject=answer["subject"])
        describe_entry(
            session, entry_id, Message(f"remembered.{'changed' if value else 'forgotten'}", question=question)
        )
        return entry_id
