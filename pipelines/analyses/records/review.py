"""What awaits a person's decision, and the decisions made."""

from dataclasses import dataclass

import polars as pl

from pipelines.analyses.selection import find_fleet
from pipelines.errors import RefusalError
from pipelines.intake.catalogue import nearest_codes
from pipelines.intake.cells.wagon_numbers import parse_wagon
from pipelines.messages import Message
from pipelines.warehouse.session import Session

_LEAST_FAULTS = 10
_MOST_TO_SETTLE = 1000  # A browser cannot list more, and the commonest come first.


@dataclass(frozen=True)
class CatalogueEntry:
    code: str
    name_ru: str
    name_en: str
    status: str


def unclassified_wordings(session: Session, fleet: str | None) -> pl.DataFrame:
    """One row a fault that nobody has recognised, most frequent first, with the place of its first event."""
    with session.asking(fleet_id=find_fleet(session, fleet).fleet_id):
        return session.frame("records/review_unclassified")


def wordings_to_settle(session: Session, fleet: str | None) -> dict[str, str]:
    """By key: the unclassified ones, then those that have a class but no code, and so can hold a part back."""
    with session.asking(fleet_id=find_fleet(session, fleet).fleet_id):
        uncoded = session.frame("records/review_uncoded")
    every = pl.concat([unclassified_wordings(session, fleet).select("fault_key", "wording"), uncoded])
    return dict(every.unique("fault_key", keep="first", maintain_order=True).head(_MOST_TO_SETTLE).iter_rows())


def catalogue(session: Session) -> pl.DataFrame:
    return session.frame("records/review_catalogue")


def fault_entries(session: Session, wording: str) -> tuple[list[CatalogueEntry], int]:
    """Every fault of the catalogue, the nearest to a wording first, and how many of those are suggestions."""
    rows = session.rows("records/review_catalogue")
    names = {row["code"]: [row["name_ru"], row["name_en"], *row["aliases"].split("|")] for row in rows}
    nearest = nearest_codes(wording, names)
    entries = {row["code"]: CatalogueEntry(row["code"], row["name_ru"], row["name_en"], row["status"]) for row in rows}
    return [entries[code] for code in dict.fromkeys([*nearest, *entries])], len(nearest)


def wagon_number(text: str) -> str:
    """A wagon's number as it is stored, from however it was typed."""
    try:
        return parse_wagon(text.strip())
    except ValueError:
        return text.strip()


def wagon_events(session: Session, fleet: str | None, wagon: str) -> pl.DataFrame:
    """A wagon's events by date."""
    with session.asking(fleet_id=find_fleet(session, fleet).fleet_id):
        return session.frame("fleet/wagon_events", wagon=wagon_number(wagon))


def decisions(session: Session, fleet: str | None = None) -> pl.DataFrame:
    """Newest first, those taken back included."""
    return session.frame("records/review_decisions", fleet=find_fleet(session, fleet).fleet_id)


def mostly_unclassified(session: Session) -> Message | None:
    """Why no kind of fault can be counted: it could be any of those that nobody has recognised."""
    unknown = session.row("records/review_unclassified_count")["waiting"]
    if unknown and 2 * unknown > (total := session.value("records/review_fault_count")) >= _LEAST_FAULTS:
        return Message("coverage.withheld.unclassified", count=unknown, total=total)
    return None


def require_classified(session: Session) -> None:
    if cause := mostly_unclassified(session):
        raise RefusalError(cause.key, **cause.values)
