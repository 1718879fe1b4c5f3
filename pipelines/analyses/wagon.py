"""One wagon: what it is, what happened to it, and when it is due."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import polars as pl

from pipelines.analyses.fleet_schedule import DueQuestion, due_wagons, mounted_parts, schedule_by
from pipelines.analyses.fleets import Scope, Selection, find_fleet, selecting
from pipelines.analyses.part_laws import PartLaws
from pipelines.analyses.review import wagon_events, wagon_number
from pipelines.errors import RefusalError
from pipelines.messages import Message
from pipelines.warehouse.session import Session

_SUGGESTIONS = 8


@dataclass(frozen=True)
class WagonCard:
    """`due` is its row of the fleet's schedule, or the reason why it has none."""

    scope: Scope
    facts: dict[str, Any]
    events: pl.DataFrame
    parts: pl.DataFrame | None
    due: dict[str, Any] | Message
    risk: float
    notices: list[Message]


def find_wagon(session: Session, fleet: str | None, typed: str) -> str:
    """By its number, or by any part of it that only one wagon has."""
    chosen, number = find_fleet(session, fleet), wagon_number(typed)
    if session.value(
        "select 1 from wagons where fleet_id = $fleet and wagon = $number", fleet=chosen.fleet_id, number=number
    ):
        return number
    like = session.run(
        f"""select wagon from wagons where fleet_id = $fleet and contains(wagon, $number)
        order by wagon limit {_SUGGESTIONS}""",
        fleet=chosen.fleet_id,
        number=number,
    )
    if len(like) == 1:
        return str(like[0][0])
    if like:
        raise RefusalError("wagon.several", typed=typed, wagons=[wagon for (wagon,) in like])
    others = session.run(
        "select name from fleets semi join (from wagons where wagon = $number) using (fleet_id)", number=number
    )
    raise RefusalError(
        "wagon.in_other_fleet" if others else "wagon.unknown",
        typed=typed,
        fleet=chosen.name,
        fleets=[name for (name,) in others],
    )


def wagon_card(
    session: Session, selection: Selection, typed: str, laws: PartLaws | Message, risk: float = 0.01
) -> WagonCard:
    """`laws` are those of the selection, or why it has none. The wagon itself need not be in that selection."""
    wagon = find_wagon(session, selection.fleet, typed)
    own = Selection(selection.fleet, selection.as_of, selection.observed_from, wagons=(wagon,))
    events = wagon_events(session, selection.fleet, wagon)
    with selecting(session, own) as scope:
        facts = session.row("select observed.*, file from observed left join load_files using (load_id)")
    events = events.filter(pl.col("event_date") <= scope.as_of)
    card = WagonCard(scope, facts, events, None, laws if isinstance(laws, Message) else {}, risk, list(scope.notices))
    if isinstance(laws, Message):
        return card
    try:
        schedule = schedule_by(session, DueQuestion(own, risk), laws)
    except RefusalError as refusal:
        return replace(card, due=refusal.message)
    with selecting(session, own):
        parts = mounted_parts(session, schedule.alike, laws, scope.as_of)
    names = list(laws.models)
    lives = [
        float(laws.laws[names[kind]].point.residual_life(age, risk))
        for kind, age in parts.select("kind", "age_now").iter_rows()
    ]
    parts = parts.select(
        part=pl.lit(pl.Series(names)).gather("kind"),
        serial="serial",
        made_date="made_date",
        age_months="age_now",
        residual_months=np.array(lives),
    )
    due = due_wagons(session, schedule).rows.row(0, named=True)
    notices = [notice for notice in schedule.notices if not notice.key.startswith(("due.by_", "due.forecast"))]
    return replace(card, parts=parts, due=due, notices=notices)
