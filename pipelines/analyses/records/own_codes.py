"""A fleet's own fault codes, and what they have been said to mean."""

from dataclasses import dataclass

from pipelines.analyses.selection import find_fleet
from pipelines.warehouse.session import Session
from pipelines.warehouse.wordings import own_meanings


@dataclass(frozen=True)
class OwnCode:
    """`meaning` is a code of the catalogue, `none` for no fault, or None while nobody has said."""

    code: str
    events: int
    meaning: str | None


@dataclass(frozen=True)
class OwnCodes:
    """The commonest first. `entries` are the catalogue's rows, from which a meaning is chosen."""

    codes: list[OwnCode]
    entries: list[dict[str, str]]


def own_codes(session: Session, fleet: str | None) -> OwnCodes:
    return own_codes_of(session, find_fleet(session, fleet).fleet_id)


def own_codes_of(session: Session, fleet_id: int) -> OwnCodes:
    meanings, counts = own_meanings(session)[fleet_id], session.run("records/own_codes", fleet=fleet_id)
    codes = [OwnCode(code, events, meanings.get(code)) for code, events in counts]
    return OwnCodes(codes, session.rows("records/review_catalogue") if codes else [])
