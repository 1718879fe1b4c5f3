"""A study's inspections: the control group, the calendar and the hidden failures found (5.4 and 8.2)."""

import datetime as dt
import hashlib
import itertools
import math
from contextlib import suppress
from dataclasses import dataclass, replace

import polars as pl

from pipelines.analyses.studies.deadlines import Deadline, Deadlines, months_after, whole_months
from pipelines.analyses.studies.exposure import exposure, observing
from pipelines.analyses.studies.study import SavedStudy, study_objects
from pipelines.analyses.studies.wear import Wear, wear_forecast
from pipelines.errors import RefusalError, require_range
from pipelines.intake.definitions.study import Inspection
from pipelines.messages import Message
from pipelines.warehouse.session import Session

LEAST_GROUP = 4
# 8.2.4: the first inspection, and each later one, comes at these months or km, whichever is sooner.
_LIMITS = ((6, 80_000), (12, 120_000))
_FINAL_MONTHS = 3  # An inspection this near the end of the period is the final one.
HIDDEN_CODES = ("H-1", "H-2", "H-3", "H-4")
# An inspection's findings and measurements may be dated this long after its first day.
LASTS_DAYS = 30


@dataclass(frozen=True)
class Inspections:
    """`calendar` has the inspections made, then those missed or to come. `next_size` is doubled after a hidden failure.

    `km_per_year` turned the mileage limits into `months`, to the first inspection and between later ones. `undoubled`
    numbers the inspections whose hidden failure no doubled one followed (8.2.8). `deadlines` has that of the
    next periodic inspection as it stood at the start and after each inspection, and `by_wear` those in the calendar
    that wear has brought forward. `notices` say where wear could have done so unseen.
    """

    saved: SavedStudy
    calendar: pl.DataFrame
    hidden: pl.DataFrame
    next_kind: str
    next_size: int
    next_months: int
    as_of: dt.date
    km_per_year: float | None
    months: tuple[int, ...]
    undoubled: list[int]
    deadlines: list[Deadline]
    by_wear: list[Deadline]
    notices: list[Message]


def _km_per_year(session: Session, saved: SavedStudy) -> float | None:
    """The greater of the planned run and the measured one."""
    runs = [saved.study.km_per_year]
    with suppress(RefusalError):  # No wagon has run a day yet.
        run = exposure(session)
        runs.append(run.km and run.km / run.years)
    return max(filter(None, runs), default=None)


def _wear(session: Session, saved: SavedStudy) -> tuple[Wear | None, list[Message]]:
    """The forecast, if there is one, and a notice if there are measurements that give none for some parts."""
    try:
        wear = wear_forecast(session, saved.question)
    except RefusalError as refusal:
        is_unmeasured = refusal.message.key == "wear.no_measurements"
        return None, [] if is_unmeasured else [Message("inspections.wear_refused", cause=refusal.message)]
    return wear, [] if wear.is_complete else [Message("inspections.wear_incomplete")]


def _to_come(dues: list[Deadline], as_of: dt.date, ended: dt.date | None) -> list[tuple[Deadline, str]]:
    """Each periodic inspection that is not on record, with its state. `ended` is the last day of a finished test."""
    if ended:
        return [(due, "missed") for due in dues if due.day < ended]
    return [(due, "overdue" if due.day < as_of else "planned") for due in dues]


def inspections(session: Session, saved: SavedStudy, next_day: dt.date = dt.date.max) -> Inspections:
    """`next_day` is that of an inspection being entered. Its own measurements do not move its deadline."""
    with observing(session, saved.question) as scope:
        start, last_day, is_running, group_date = session.run("studies/inspections", least=LEAST_GROUP)[0]
        km_per_year = _km_per_year(session, saved)
        hidden = session.frame("studies/inspections_hidden_failures", codes=list(HIDDEN_CODES))
    if start is None:
        raise RefusalError("gamma.nothing_to_rank", reasons="")
    rows: list[tuple[object, ...]] = []
    first, later = (max(1, min(months, int(12 * km / (km_per_year or 1)))) for months, km in _LIMITS)
    wear, notices = _wear(session, saved)
    rules = Deadlines(max(months_after(start, first), group_date), later, wear, km_per_year)
    made = saved.study.inspections
    deadlines = rules.as_they_stood(made, next_day)
    for number, (inspection, due) in enumerate(zip(made, deadlines, strict=False), 1):
        is_periodic = inspection.kind == "periodic"
        is_late = is_periodic and inspection.date > due.day
        state = "planned" if inspection.date > scope.as_of else "late" if is_late else "made"
        rows.append(
            (
                number,
                inspection.kind,
                due.day if is_periodic else None,
                due.clause if is_periodic else None,
                inspection.date,
                len(inspection.wagons),
                during(hidden, saved, number).height,
                state,
            )
        )
    is_doubled = bool(made) and made[-1].kind == "periodic" and bool(during(hidden, saved, len(made)).height)
    size = 2 * len(made[-1].wagons) if is_doubled else LEAST_GROUP
    if is_doubled:
        rows.append((None, "unscheduled", None, "8.2.8", None, size, None, "due_now"))
    is_over = saved.is_closed or not is_running
    years = saved.study.test_years or saved.study.required_years
    # Inspections go on for as long as any wagon is in the test, though that is longer than was planned.
    end = max(months_after(start, round(12 * (years or 0))), last_day)
    coming = _to_come(rules.onwards(deadlines[-1], end), scope.as_of, last_day if is_over else None)
    rows += [(None, "periodic", due.day, due.clause, None, LEAST_GROUP, None, state) for due, state in coming]
    if not is_over or not any(one.date >= months_after(last_day, -_FINAL_MONTHS) for one in made):
        rows.append((None, "final", None, "8.2.4", None, LEAST_GROUP, None, "missed" if is_over else "planned"))
    undoubled = [
        number
        for number, (one, following) in enumerate(itertools.pairwise(made), 1)
        if one.kind == "periodic" and during(hidden, saved, number).height
        if len(following.wagons) < 2 * len(one.wagons) and following.kind != "unscheduled"
    ]
    schema = {
        "inspection": pl.Int64,
        "inspection_kind": pl.String,
        "due_by": pl.Date,
        "clause": pl.String,
        "made_on": pl.Date,
        "wagons": pl.Int64,
        "hidden_failures": pl.Int64,
        "state": pl.String,
    }
    periodic = sum(inspection.kind == "periodic" for inspection in made) - is_doubled
    # No wagon can have run longer than the test, when the next inspection is due.
    most_months = whole_months(start, made[-1].date if is_doubled else deadlines[-1].day)
    calendar = pl.DataFrame(rows, schema, orient="row")
    return Inspections(
        saved,
        calendar,
        hidden,
        "unscheduled" if is_doubled else "periodic",
        size,
        min(first + later * periodic, most_months),
        scope.as_of,
        km_per_year,
        (first, later),
        undoubled,
        deadlines,
        [due for due in dict.fromkeys([*deadlines[:-1], *(due for due, _ in coming)]) if due.measured_on],
        notices,
    )


def during(rows: pl.DataFrame, saved: SavedStudy, number: int) -> pl.DataFrame:
    """The rows, dated by `event_date`, that belong to an inspection: its wagons', until the next inspection."""
    inspection, *later = saved.study.inspections[number - 1 :]
    end = min(
        [
            inspection.date + dt.timedelta(LASTS_DAYS + 1),
            *(other.date for other in later if other.date > inspection.date),
        ]
    )
    return rows.filter(
        pl.col("wagon").is_in(inspection.wagons), pl.col("event_date").is_between(inspection.date, end, closed="left")
    )


def draw_group(
    session: Session,
    saved: SavedStudy,
    date: dt.date,
    seed: int,
    size: int | None = None,
    months: float | None = None,
    km: float | None = None,
) -> Inspection:
    """At random from the wagons that by `date` have reached the inspection's operating time and are still in the test.

    A deadline counts from the oldest wagon. If too few others are as old by then, the oldest that there are will do.
    They are ordered by the SHA-256 of "seed:wagon", so anyone can repeat the draw, with any release or without one.
    """
    state = inspections(session, saved, date)
    if saved.study.inspections and date < saved.study.inspections[-1].date:
        raise RefusalError("inspections.out_of_order", date=saved.study.inspections[-1].date)
    objects = study_objects(session, replace(saved, as_of=date)).filter(pl.col("left_out").is_null())
    objects = objects.filter(pl.col("observed_to") >= date - dt.timedelta(LASTS_DAYS))
    least = min(state.next_size, max(objects.height, LEAST_GROUP))
    size = least if size is None else size
    require_range("group_size", size, least)
    basis, target = ("km", km) if km is not None else ("months", state.next_months if months is None else months)
    if km is None and months is None and _is_due(state, date) and objects.height >= size:
        target = min(target, math.floor(objects["operating_months"].sort(descending=True)[size - 1]))
    pool = objects.filter(pl.col(f"operating_{basis}") >= target)["wagon"].to_list()
    if len(pool) < size:
        raise RefusalError(
            "inspections.too_few_reached", count=len(pool), size=size, target=Message(f"common.{basis}", value=target)
        )
    drawn = sorted(pool, key=lambda wagon: hashlib.sha256(f"{seed}:{wagon}".encode()).digest())[:size]
    return Inspection.model_validate(
        {"date": date, "kind": state.next_kind, "wagons": sorted(drawn), "seed": seed, "pool": len(pool)}
    )


def _is_due(state: Inspections, date: dt.date) -> bool:
    """The next inspection is unscheduled, or its deadline is near or past."""
    deadlines = state.calendar.filter(pl.col("inspection").is_null())["due_by"]
    return deadlines.is_empty() or deadlines[0] is None or (deadlines[0] - date).days <= LASTS_DAYS
