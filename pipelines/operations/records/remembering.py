"""What a user has said about a file, kept for every later file with the same header."""

import json
from collections import defaultdict
from collections.abc import Sequence

import polars as pl

from pipelines.intake.entries import Entry
from pipelines.intake.kinds import KINDS
from pipelines.intake.layout.header import SET_ASIDE, Choices, signature
from pipelines.intake.table import Table
from pipelines.warehouse.session import Session


def remembered_choices(session: Session) -> dict[str, Choices]:
    """By the header's signature."""
    return {
        row["signature"]: Choices(
            KINDS[row["kind"]],
            json.loads(row["mapping"]),
            row["date_order"],
            repair=row["repair"],
            repair_codes=json.loads(row["repair_codes"] or "{}"),
            is_snapshot=row["is_snapshot"],
        )
        for row in session.table("remembered_layouts").to_dicts()
    }


def remember(session: Session, entries: Sequence[Entry]) -> None:
    """Where files with one header are of different kinds of repair, the next one's kind must be asked again."""
    repairs: defaultdict[str, set[str | None]] = defaultdict(set)
    for entry in entries:
        repairs[signature(entry.tables[0].layout.headings)].add(entry.tables[0].choices.repair)
    for entry in entries:
        if entry.source and entry.source.is_remembered:
            table = entry.tables[0]
            is_agreed = len(repairs[signature(table.layout.headings)]) == 1
            _store(session, table, keeps_repair=entry.source.remembers_repair and is_agreed)


def _store(session: Session, table: Table, *, keeps_repair: bool) -> None:
    layout, choices = table.layout, table.choices
    row = {
        "signature": signature(layout.headings),
        "kind": layout.kind.name,
        "mapping": json.dumps(layout.mapping | dict.fromkeys(table.set_aside, SET_ASIDE)),
        "date_order": choices.date_order or (layout.remembered.date_order if layout.remembered else None),
        "repair": choices.repair if keeps_repair else None,
        "repair_codes": json.dumps(dict(choices.repair_codes)),
        "is_snapshot": choices.is_snapshot,
    }
    session.execute("delete from remembered_layouts where signature = $signature", signature=row["signature"])
    session.insert(
        "remembered_layouts", pl.DataFrame([row], dict.fromkeys(row, pl.String) | {"is_snapshot": pl.Boolean})
    )
