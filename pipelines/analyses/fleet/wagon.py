"""One wagon: what it is, what happened to it, and when it is due."""

import datetime as dt
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import polars as pl

from pipelines.analyses.fleet.wheels import MOST_MONTHS
from pipelines.analyses.fleet.work_tasks import WorkQuestion, find_tasks
from pipelines.analyses.parts.due import DueDates, DueQuestion, due_dates_by, mounted_parts
from pipelines.analyses.parts.due_plan import plan_of
from pipelines.analyses.parts.laws import PartLaws
from pipelines.analyses.records.history import origin_of
from pipelines.analyses.records.review import wagon_events, wagon_number
from pipelines.analyses.selection import Scope, Selection, current_numbers, find_fleet, selecting
from pipelines.errors import RefusalError
from pipelines.intake.definitions.settings import Settings
from pipelines.messages import Message
from pipelines.warehouse.session import Session

_SUGGESTIONS = 8


@dataclass(frozen=True)
class WagonCard:
    """`due` is its row of the fleet's schedule, or the reason why it has none.

    `next_repair` has the `date` that every page uses, and what sets it. `retirement` and `mileage` are the latest word
    of the records, each with its `date` and `file`. `readings` are of its wheels, and `tasks` its needs in a year.
    `spans` are the times for which every stop is known, and `sizes` its latest measurements.
    """

    scope: Scope
    facts: dict[str, Any]
    events: pl.DataFrame
    spans: list[tuple[dt.date, dt.date]]
    next_repair: dict[str, Any] | None
    retirement: dict[str, Any] | None
    mileage: dict[str, Any] | None
    sizes: pl.DataFrame
    diagnostics: pl.DataFrame
    parts: pl.DataFrame | None
    readings: pl.DataFrame
    flange_limit_mm: float
    tasks: pl.DataFrame
    due: dict[str, Any] | Message
    risk: float
    notices: list[Message]
    is_borrowed: bool = False

    @property
    def open_stop(self) -> dict[str, Any] | None:
        """Its last stop, if that is not released."""
        last = self.events.filter(pl.col("event_date") == pl.col("event_date").max())
        return (
            last.row(0, named=True)
            if last.height and last["progress"].is_in(["waiting", "open"]).fill_null(False).all()
            else None
        )


def find_wagon(session: Session, fleet: str | None, typed: str) -> str:
    """By its number, or by any part of it that only one wagon has."""
    chosen, number = find_fleet(session, fleet), wagon_number(typed)
    (number,) = current_numbers(session, chosen, [number])
    found = session.rows("fleet/wagon_search", fleet=chosen.fleet_id, number=number, most=_SUGGESTIONS)
    like = [row["wagon"] for row in found if row["is_here"]]
    if len(like) == 1 or number in like:
        return str(like[0])
    if like:
        raise RefusalError("wagon.several", typed=typed, wagons=like)
    key = "wagon.in_other_fleet" if found else "wagon.unknown"
    raise RefusalError(key, typed=typed, fleet=chosen.name, fleets=[row["fleet"] for row in found])


def wagon_card(
    session: Session,
    selection: Selection,
    typed: str,
    laws: PartLaws | Message,
    risk: float = 0.01,
    settings: Settings | None = None,
) -> WagonCard:
    """`laws` are the fleet's, or why it has none. The wagon itself need not be in the selection."""
    wagon = find_wagon(session, selection.fleet, typed)
    own = replace(selection.whole_fleet, wagons=(wagon,))
    settings = settings or Settings()
    work = WorkQuestion(own, MOST_MONTHS, settings.wheels, settings.claims, risk)
    card = _recorded(session, work, wagon)
    if isinstance(laws, Message):
        return replace(card, due=laws)
    if card.facts["build_date"] is None:
        return replace(card, due=Message("wagon.no_build_date"))
    try:
        schedule = due_dates_by(session, DueQuestion(own, risk), laws)
    except RefusalError as refusal:
        return replace(card, due=refusal.message)
    parts = pl.concat(_parts(schedule, part, risk) for part in laws.models)
    notices = [notice for notice in schedule.notices if not notice.key.startswith(("due.by_", "due.forecast"))]
    if schedule.unknown:
        why = Message("overview.unchecked.untested" if schedule.laws.untested else "wagon.diagnostics_unknown")
        return replace(
            card, due=why, parts=parts if card.parts is not None and not schedule.laws.untested else card.parts
        )
    due = plan_of(schedule).ordered.row(0, named=True)
    return replace(card, parts=parts, due=due, notices=notices, is_borrowed=schedule.is_borrowed)


def _parts(schedule: DueDates, part: str, risk: float) -> pl.DataFrame:
    """A part's residual life is that of a whole set like it."""
    model = schedule.laws.models[part]
    rows = mounted_parts(schedule.rows, schedule.passports, part, model)
    lives = [
        float(model.classes[number].law.point.residual_life(age, risk))
        for number, age in rows.select("class_number", "age_now").iter_rows()
    ]
    return rows.select(
        pl.lit(part).alias("part"),
        *("location", "serial", pl.col("stamp").alias("maker"), "made_date"),
        age_months="age_now",
        residual_months=np.array(lives),
    )


def _next_repair(coming: dict[str, Any] | None, stated: dict[str, Any] | None) -> dict[str, Any] | None:
    if not coming or not coming["next_repair_date"]:
        return None
    found = {"date": coming["next_repair_date"], "by": coming["next_repair_by"], "kind": coming["repair_kind"]}
    return found | {"file": stated and stated["file"]}


def _recorded(session: Session, work: WorkQuestion, wagon: str) -> WagonCard:
    """What the records say of it, with no law applied."""
    own = work.selection
    until = own.as_of or dt.date.max  # A row that is dated after the records' end is still shown.
    events = wagon_events(session, own.fleet, wagon)
    with selecting(session, own) as scope:
        facts = session.row("fleet/wagon")
        sizes = session.frame("fleet/wagon_sizes", wagon=wagon, as_of=until)
        coming = next(iter(session.rows("fleet/work_wagons")), None)
        readings = session.frame("fleet/wagon_flanges", wagon=wagon, as_of=until)
        diagnostics = session.frame("parts/diagnosed", wagon=wagon)
        parts = session.frame("fleet/wagon_parts", as_of=scope.as_of).with_columns(
            residual_months=pl.lit(None, pl.Float64)
        )

    def placed(word: dict[str, Any] | None) -> dict[str, Any] | None:
        return word and word | origin_of(session, word["load_id"], word["line"])

    return WagonCard(
        scope,
        facts,
        events.filter(pl.col("event_date") <= until),
        facts["spans"] or [],
        _next_repair(coming, placed(facts["next_repair"])),
        placed(facts["retirement"])
        or (facts["service_life_end"] and {"date": facts["service_life_end"], "file": facts["file"]}),
        placed(facts["mileage"]),
        sizes,
        diagnostics,
        parts if parts.height else None,
        readings,
        work.limits.flange_mm,
        find_tasks(session, work, None).rows,
        {},
        work.risk,
        list(scope.notices),
    )
