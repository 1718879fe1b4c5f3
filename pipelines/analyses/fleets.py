"""Fleets, and the selection of wagons that every question starts from."""

import datetime as dt
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from typing import Any

from pipelines.errors import RefusalError, require_range
from pipelines.messages import Message
from pipelines.warehouse.session import Session

_LONG_SILENCE = dt.timedelta(days=180)


@dataclass(frozen=True)
class Fleet:
    fleet_id: int
    name: str
    origin: str
    wagons: int
    registered_wagons: int
    window_start: dt.date | None
    last_recorded_date: dt.date | None
    latest_date: dt.date


@dataclass(frozen=True)
class Selection:
    """Which wagons, and over which days. An empty list selects all."""

    fleet: str | None = None
    as_of: dt.date | None = None
    observed_from: dt.date | None = None
    models: tuple[str, ...] = ()
    makers: tuple[str, ...] = ()
    built_from: int | None = None
    built_to: int | None = None
    wagons: tuple[str, ...] = ()
    excluded: tuple[str, ...] = ()


@dataclass(frozen=True)
class Scope:
    """What a result was computed from, and what its reader should know about that."""

    fleet: Fleet
    selection: Selection
    as_of: dt.date
    observed_from: dt.date | None
    version: str
    notices: tuple[Message, ...]


def list_fleets(session: Session) -> list[Fleet]:
    """The fleets that have wagons: users' own first, then the examples, the largest first."""
    rows = session.rows(
        "select * from fleets join fleet_facts using (fleet_id) "
        "order by origin != 'user', if(origin = 'user', 0, wagons) desc, name"
    )
    return [Fleet(**row) for row in rows]


def find_fleet(session: Session, name: str | None) -> Fleet:
    """The name may be left out while there is one fleet."""
    fleets = list_fleets(session)
    found = [fleet for fleet in fleets if name in (None, fleet.name)]
    if len(found) == 1:
        return found[0]
    if not fleets:
        raise RefusalError("store.empty")
    key = "scope.which_fleet" if name is None else "scope.no_such_fleet"
    raise RefusalError(key, name=name, fleets=[fleet.name for fleet in fleets])


def filter_options(session: Session, fleet: str) -> dict[str, list[Any]]:
    """The makers, models and build years that a fleet has."""
    rows = session.rows(
        "select distinct maker, model, year(build_date) as build_year from wagons where fleet_id = $fleet",
        fleet=find_fleet(session, fleet).fleet_id,
    )
    return {name: sorted({row[name] for row in rows} - {None}) for name in ("maker", "model", "build_year")}


@contextmanager
def selecting(session: Session, selection: Selection) -> Iterator[Scope]:
    """Narrow the views to a selection."""
    for year in (selection.built_from, selection.built_to):
        require_range("build_year", 1 if year is None else year, 1, 9999)
    fleet = find_fleet(session, selection.fleet)
    variables = {
        name: list(value) or None if isinstance(value, tuple) else value for name, value in asdict(selection).items()
    }
    with session.asking(fleet_id=fleet.fleet_id, **variables):
        if not session.value("select 1 from observed limit 1"):
            raise RefusalError("scope.no_wagons", fleet=fleet.name)
        as_of = selection.as_of or fleet.latest_date
        observed_from = selection.observed_from or fleet.window_start
        yield Scope(fleet, selection, as_of, observed_from, session.version, tuple(_notices(session, fleet, selection)))


def _notices(session: Session, fleet: Fleet, selection: Selection) -> Iterator[Message]:
    if not fleet.registered_wagons:
        yield Message("scope.no_register")
    elif fleet.registered_wagons < fleet.wagons:
        yield Message("scope.partly_registered", count=fleet.wagons - fleet.registered_wagons)
    if fleet.window_start and not selection.observed_from:
        yield Message("scope.window", date=fleet.window_start)
    if selection.as_of and selection.as_of > fleet.latest_date:
        yield Message("scope.beyond_data", as_of=selection.as_of, latest=fleet.latest_date)
    elif fleet.last_recorded_date and (selection.as_of or fleet.latest_date) - fleet.last_recorded_date > _LONG_SILENCE:
        yield Message(
            "scope.journal_ends_early", last=fleet.last_recorded_date, as_of=selection.as_of or fleet.latest_date
        )
    quarantined = session.value(
        "select count(*) from open_quarantine where fleet_id = $fleet",
        fleet=fleet.fleet_id,
    )
    if quarantined:
        yield Message("scope.quarantined", count=quarantined)
    if fleet.registered_wagons and not session.value("select 1 from stg_journal limit 1"):
        yield Message("scope.no_journal")


def left_out_notices(counts: dict[str, int]) -> list[Message]:
    return [Message(f"scope.left_out.{reason}", count=count) for reason, count in sorted(counts.items())]


def count_left_out(session: Session, relation: str, units: str = "1") -> dict[str, int]:
    query = (
        f"select left_out, sum({units}) as count from {relation} where left_out is not null group by 1 having count > 0"
    )
    return dict(session.run(query))
