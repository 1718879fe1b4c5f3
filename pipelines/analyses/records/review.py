"""What awaits a person's decision, and the decisions made."""

from dataclasses import dataclass

import polars as pl

from pipelines.analyses.selection import find_fleet
from pipelines.intake.catalogue import nearest_codes
from pipelines.intake.cells.wagon_numbers import parse_wagon
from pipelines.warehouse.session import Session


@dataclass(frozen=True)
class CatalogueEntry:
    code: str
    name_ru: str
    name_en: str
    status: str


def unclassified_wordings(session: Session, fleet: str | None) -> pl.DataFrame:
    """One row a fault that nobody has recognised, most frequent first, with the place of its first event."""
    with session.asking(fleet_id=find_fleet(session, fleet).fleet_id):
        return session.frame(
            """
            select fault_key, arg_min(fault_text, position) as wording, count(*) as events,
                count(distinct wagon) as wagons, arg_min(file, position) as file, arg_min(line, position) as line
            from located('unknown_faults') where is_waiting and is_asked_fleet(fleet_id)
            group by fault_key order by events desc, wording
            """
        )


def catalogue(session: Session) -> pl.DataFrame:
    return session.frame(
        "select code, name_ru, name_en, part, failure_class, replaceable, status, role, critical, annex, aliases "
        "from catalogue order by code"
    )


def fault_entries(session: Session, wording: str) -> tuple[list[CatalogueEntry], int]:
    """Every fault of the catalogue, the nearest to a wording first, and how many of those are suggestions."""
    rows = session.rows("select * from catalogue order by code")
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
        return session.frame(
            """
            with own as (select * from events where wagon = $wagon)
            select event_date, wording, name_ru as fault_ru, name_en as fault_en, repair as repair_kind, mileage_km,
                failure_class, status, is_dangerous, release_date, depot, decision_id, file, line, load_id, load_line,
                progress, date_precision
            from located('own') order by event_date, position
            """,
            wagon=wagon_number(wagon),
        )


def decisions(session: Session) -> pl.DataFrame:
    """Newest first, those taken back included."""
    return session.frame(
        """
        select decision_id, decided_at, decided_by, name as fleet, wagon, event_date, subject as wording, code,
            failure_class, status, is_dangerous, reason, revoked_at, revoked_by
        from decisions left join fleets using (fleet_id) order by decision_id desc
        """
    )
