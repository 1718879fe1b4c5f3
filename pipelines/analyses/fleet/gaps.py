"""What a fleet's records lack: what to load next, and which pages have little to say until then."""

from dataclasses import dataclass

from pipelines.analyses.parts.lives import FEW_FAILURES
from pipelines.analyses.records.coverage import is_followed
from pipelines.analyses.records.review import mostly_unclassified
from pipelines.analyses.selection import Selection, selecting
from pipelines.messages import Message
from pipelines.warehouse.session import Session

_ABOUT_CRACKS = ("fit", "trust", "batches")


@dataclass(frozen=True)
class Gaps:
    """Each of `to_load` says what it would unlock, the most useful first. `thin_pages` are named by their addresses."""

    to_load: list[Message]
    thin_pages: frozenset[str]


def data_gaps(session: Session, fleet_name: str | None) -> Gaps:
    with selecting(session, Selection(fleet_name)) as scope:
        fleet, has = scope.fleet, session.row("fleet/gaps")
        has_stops = bool(fleet.journal_to or fleet.snapshots)
        has_journal = has_stops and is_followed(session, scope)
        are_faults_unknown = mostly_unclassified(session) is not None
    lacks_history = not has_journal or (bool(fleet.window_start) and not has["has_whole_periods"])
    lacking = {
        "journal": not has_journal,
        "wheels": not has["has_gauges"],
        "register": bool(fleet.journal_to) and not fleet.registered_wagons,
        "days": bool(fleet.date_precision),
        "releases": has_stops and not fleet.date_precision and not has["has_releases"],
        "mileage": not has["has_mileage"],
        "history": has_journal and lacks_history,
    }
    is_thin = {
        "wheels": not has["has_gauges"],
        "gamma": lacks_history,
        "flow": not has_journal or bool(fleet.date_precision),
        "due": not has_stops or are_faults_unknown,
        "forecast": not has_stops,
        **dict.fromkeys(_ABOUT_CRACKS, has["cracks"] < FEW_FAILURES or are_faults_unknown),
    }
    return Gaps(
        [Message(f"gaps.{name}") for name, is_lacking in lacking.items() if is_lacking],
        frozenset(page for page, is_so in is_thin.items() if is_so),
    )
