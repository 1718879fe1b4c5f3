"""Fleets, and the selection of wagons that every question starts from."""

import datetime as dt
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass, replace
from typing import Any

from pipelines.analyses.questions import Question, fleet_questions, later_notices, question_notices
from pipelines.errors import RefusalError, require_range
from pipelines.messages import Message
from pipelines.warehouse.session import Session

_SHORT_SILENCE, _LONG_SILENCE = dt.timedelta(days=14), dt.timedelta(days=180)


@dataclass(frozen=True)
class Fleet:
    """Its row of `fleet_facts`."""

    fleet_id: int
    name: str
    origin: str
    wagons: int
    registered_wagons: int
    roughly_built: int
    stopped_after_leaving: int
    snapshots: int
    date_precision: str | None
    window_start: dt.date | None
    journal_to: dt.date | None
    last_recorded_date: dt.date | None
    latest_date: dt.date


@dataclass(frozen=True)
class Selection:
    """Which wagons, and over which days. An empty list selects all. The days only cut what the records cover."""

    fleet: str | None = None
    as_of: dt.date | None = None
    observed_from: dt.date | None = None
    models: tuple[str, ...] = ()
    makers: tuple[str, ...] = ()
    built_from: int | None = None
    built_to: int | None = None
    wagons: tuple[str, ...] = ()
    excluded: tuple[str, ...] = ()

    @property
    def whole_fleet(self) -> "Selection":
        """Over the same days, with no filter."""
        return Selection(self.fleet, self.as_of, self.observed_from)


@dataclass(frozen=True)
class Scope:
    """What a result was computed from, and what its reader should know about that."""

    fleet: Fleet
    selection: Selection
    as_of: dt.date
    observed_from: dt.date | None
    version: str
    quarantined: int
    questions: tuple[Question, ...]
    notices: tuple[Message, ...]


def list_fleets(session: Session) -> list[Fleet]:
    """The fleets that have wagons: users' own first, then the examples, the largest first."""
    return list(session.once("fleets", lambda: [Fleet(**row) for row in session.rows("records/fleets")]))


def find_fleet(session: Session, name: str | None) -> Fleet:
    """The name may be left out while there is one fleet."""
    fleets = list_fleets(session)
    found = [fleet for fleet in fleets if name in (None, fleet.name)]
    found = found or [fleet for fleet in fleets if fleet.name.casefold() == (name or "").casefold()]
    if len(found) == 1:
        return found[0]
    if not fleets:
        raise RefusalError("store.empty")
    key = "scope.which_fleet" if name is None else "scope.no_such_fleet"
    raise RefusalError(key, name=name, fleets=[fleet.name for fleet in fleets])


def filter_options(session: Session, fleet: str) -> dict[str, list[Any]]:
    """The makers, models and build years that a fleet has."""
    rows = session.rows("records/filter_options", fleet=find_fleet(session, fleet).fleet_id)
    return {name: sorted({row[name] for row in rows} - {None}) for name in ("maker", "model", "build_year")}


def current_numbers(session: Session, fleet: Fleet, wagons: Sequence[str]) -> tuple[str, ...]:
    """A study or a link may still name a wagon by the number that it had before."""
    changes = session.table("renumberings").filter(fleet_id=fleet.fleet_id).rows() if wagons else []
    now = {former: current for _, former, current, _ in changes}
    return tuple(now.get(wagon, wagon) for wagon in wagons)


@contextmanager
def selecting(session: Session, selection: Selection) -> Iterator[Scope]:
    """Narrow the views to a selection."""
    for year in (selection.built_from, selection.built_to):
        require_range("build_year", 1 if year is None else year, 1, 9999)
    fleet = find_fleet(session, selection.fleet)
    wagons, excluded = (current_numbers(session, fleet, named) for named in (selection.wagons, selection.excluded))
    selection = replace(selection, wagons=wagons, excluded=excluded)
    variables = {
        name: list(value) or None if isinstance(value, tuple) else value for name, value in asdict(selection).items()
    }
    with session.asking(fleet_id=fleet.fleet_id, **variables):
        yield session.once(repr(selection), lambda: _scope(session, fleet, selection))


def _scope(session: Session, fleet: Fleet, selection: Selection) -> Scope:
    has_wagons, quarantined, has_questions = session.run("records/selection")[0]
    if not has_wagons:
        raise RefusalError("scope.no_wagons", fleet=fleet.name)
    questions = fleet_questions(session, fleet.fleet_id) if has_questions else []
    notices = (
        *question_notices(questions),
        *later_notices(session, fleet.fleet_id),
        *_coverage_notices(fleet, selection.observed_from),
        *_notices(fleet, selection, quarantined),
    )
    start = max(filter(None, (selection.observed_from, fleet.window_start)), default=None)
    as_of = selection.as_of or fleet.latest_date
    return Scope(fleet, selection, as_of, start, session.version, quarantined, tuple(questions), notices)


def _coverage_notices(fleet: Fleet, asked_from: dt.date | None) -> Iterator[Message]:
    if fleet.journal_to and not fleet.registered_wagons:
        yield Message("scope.no_register")
    elif fleet.journal_to and fleet.registered_wagons < fleet.wagons:
        yield Message("scope.partly_registered", count=fleet.wagons - fleet.registered_wagons)
    if fleet.window_start and not asked_from:
        yield Message("scope.window", date=fleet.window_start)
    elif fleet.window_start and asked_from and asked_from < fleet.window_start:
        yield Message("scope.before_window", asked=asked_from, date=fleet.window_start)
    if fleet.snapshots:
        yield Message("scope.snapshots")
    elif not fleet.journal_to:
        yield Message("scope.no_journal")
    if fleet.journal_to and fleet.latest_date - fleet.journal_to > _SHORT_SILENCE:
        yield Message("scope.journal_ends", last=fleet.journal_to, latest=fleet.latest_date)
    if fleet.stopped_after_leaving:
        yield Message("scope.stopped_after_leaving", count=fleet.stopped_after_leaving)
    if fleet.roughly_built:
        yield Message("scope.roughly_built", count=fleet.roughly_built)
    if fleet.date_precision:
        yield Message(f"scope.dated_by.{fleet.date_precision}")


def _notices(fleet: Fleet, selection: Selection, quarantined: int) -> Iterator[Message]:
    if selection.as_of and selection.as_of > fleet.latest_date:
        yield Message("scope.beyond_data", as_of=selection.as_of, latest=fleet.latest_date)
    elif fleet.journal_to and fleet.last_recorded_date:
        last = min(selection.as_of or fleet.journal_to, fleet.journal_to)
        if last - fleet.last_recorded_date > _LONG_SILENCE:
            yield Message("scope.journal_ends_early", last=fleet.last_recorded_date, as_of=last)
    if quarantined:
        yield Message("scope.quarantined", count=quarantined)


def left_out_notices(counts: dict[str, int]) -> list[Message]:
    return [Message(f"scope.left_out.{reason}", count=count) for reason, count in sorted(counts.items())]


def count_left_out(session: Session, relation: str = "observed") -> dict[str, int]:
    return dict(session.run("records/left_out", relation=relation))
