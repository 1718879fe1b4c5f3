"""Events about which the files disagree. No file replaces another's event or softens its finding; a person may."""

import polars as pl

from pipelines.analyses.selection import find_fleet
from pipelines.messages import Message, abridged
from pipelines.warehouse.session import Session

_NAMED = 3  # A notice names so many lines.


def disputed_events(session: Session, fleet: str | None) -> pl.DataFrame:
    """The rows of sql/records/disputes.sql."""
    with session.asking(fleet_id=find_fleet(session, fleet).fleet_id):
        return _disputed(session, session.frame("records/disputes_lacking", load=None))


def lacking_notes(session: Session, fleet_id: int, load_id: int) -> list[Message]:
    """For a new journal that lacks stored events of its own days."""
    with session.asking(fleet_id=fleet_id):
        lacking = session.frame("records/disputes_lacking", load=load_id)
        named = _disputed(session, lacking).filter(dispute="lacking") if lacking.height else lacking
    return [
        Message(
            "load.missing_from_export",
            count=named.height,
            **{name: first[name] for name in ("wagon", "event_date", "file", "line")},
        )
        for first in named.head(1).iter_rows(named=True)
    ]


def withdrawn_notices(session: Session, fleet_id: int) -> list[Message]:
    """Whoever signs a verdict should know that events were taken out of the journals."""
    rows = session.rows("records/withdrawn_events", fleet=fleet_id)
    named = abridged((Message("review.line_of", **row) for row in rows[:_NAMED]), len(rows))
    return [Message("review.not_counted", count=len(rows), lines=named)] if rows else []


def _disputed(session: Session, lacking: pl.DataFrame) -> pl.DataFrame:
    with session.holding("lacking", lacking):
        return session.frame("records/disputes")
