"""The answers that are remembered about how to read each fleet's files."""

import polars as pl

from pipelines.analyses.selection import find_fleet
from pipelines.warehouse.session import Session


def saved_answers(session: Session, fleet: str | None = None) -> pl.DataFrame:
    """Of one fleet, or of all; oldest first."""
    answers = session.frame("records/saved_answers")
    return answers if fleet is None else answers.filter(fleet_id=find_fleet(session, fleet).fleet_id)
