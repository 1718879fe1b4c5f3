"""What wagons need by a day, gathered from the analyses that know. One row is a wagon's need, with its particulars."""

import datetime as dt
from contextlib import suppress
from dataclasses import dataclass, field

import polars as pl

from pipelines.analyses.fleet.wheels import MOST_MONTHS, WheelQuestion, wheel_watch
from pipelines.analyses.parts.due import DueDates, DueQuestion, due_dates_by
from pipelines.analyses.parts.due_plan import plan_of
from pipelines.analyses.parts.laws import PartLaws
from pipelines.analyses.selection import Scope, Selection, selecting
from pipelines.errors import RefusalError, require_range
from pipelines.intake.definitions.settings import Claims, WheelLimits
from pipelines.limits import LEAST_REPAIRS, STANDING_DAYS
from pipelines.messages import Message
from pipelines.warehouse.session import Session

# Among needs that are equally due, safety comes first, then what stops a wagon from working, and then money.
REASONS = ("wheel", "diagnostics", "planned_repair", "end_of_life", "standing", "claim")
# To bring a stop forward by two months loses under a tenth of a repair cycle, and saves a whole uncoupling.
_ONE_STOP_DAYS = 60
# A fleet with a planned repair every day or two does not go this long without one, so their file is missing.
_LAGGING_DAYS = 14
_DATE, _REPAIR = pl.col("date"), pl.col("next_repair_date")


@dataclass(frozen=True)
class WorkQuestion:
    selection: Selection
    months: int = 1
    limits: WheelLimits = field(default_factory=WheelLimits)
    claims: Claims = field(default_factory=Claims)
    risk: float = 0.01


@dataclass(frozen=True)
class Tasks:
    """`rows` have `wagon`, `reason` and `date`, the most urgent first. A `date` in the past means that it is overdue.

    Where one stop could serve two needs, `joins` names the later need and `joined_date` gives its date.
    `later_claims` have their deadlines after the last day. `unchecked` says which needs could not be looked for.
    `if_cracks` says how many more wagons would need diagnostics if all that could be a crack were one, and names it.
    """

    scope: Scope
    last_day: dt.date
    rows: pl.DataFrame
    later_claims: int
    unchecked: list[Message]
    if_cracks: list[Message]


def find_tasks(session: Session, question: WorkQuestion, laws: PartLaws | Message | None) -> Tasks:
    """Without the parts' laws, deep diagnostics are not looked for."""
    require_range("months", question.months, 1, MOST_MONTHS)
    with selecting(session, question.selection) as scope, session.keeping("next_repairs"):
        wagons = session.frame("fleet/work_wagons")
        claims = session.frame("fleet/work_claims", as_of=scope.as_of, months=question.claims.months)
        repairs = session.row("fleet/work_last_repair", as_of=scope.as_of)
        dates = _due_dates(session, question, laws)
    first = pl.lit(scope.as_of + dt.timedelta(1))
    last_day = pl.select(first.dt.offset_by(f"{question.months}mo").dt.offset_by("-1d")).item()
    wheels, wheels_unchecked = _wheels(session, question)
    needs = {
        "wheel": wheels,
        "diagnostics": _diagnostics(dates),
        "planned_repair": wagons.select(
            "wagon", "next_repair_by", "repair_kind", "left_km", "counted_on", date=_REPAIR
        ),
        "end_of_life": wagons.select("wagon", date="retirement_date"),
        "standing": wagons.select(
            "wagon", "standing_since", "known_on", date=pl.col("standing_since") + dt.timedelta(STANDING_DAYS)
        ),
        "claim": claims.rename({"deadline": "date"}),
    }
    rows = pl.concat(
        [own.filter(last_day >= _DATE).with_columns(reason=pl.lit(reason)) for reason, own in needs.items()],
        how="diagonal_relaxed",
    ).join(wagons.select("wagon", "model", "withdrawn_on", _REPAIR), on="wagon", how="left", maintain_order="left")
    rows = _with_shared_stops(_unless_repaired_first(rows, scope.as_of), scope.as_of)
    undated = wagons.filter(
        _REPAIR.is_null(), ~pl.col("is_last_cycle"), (pl.col("retirement_date") > last_day).fill_null(value=True)
    ).height
    unchecked = [Message("work.unchecked.repairs", count=undated)] if undated else []
    if repairs["recent"] >= LEAST_REPAIRS and (scope.as_of - repairs["last_day"]).days > _LAGGING_DAYS:
        unchecked.insert(0, Message("work.repairs_lag", date=repairs["last_day"]))
    return Tasks(
        scope,
        last_day,
        _most_urgent_first(rows, scope.as_of),
        claims.filter(pl.col("deadline") > last_day).height,
        [*unchecked, *wheels_unchecked, *_undiagnosed(dates)],
        _if_cracks(dates, last_day),
    )


def _wheels(session: Session, question: WorkQuestion) -> tuple[pl.DataFrame, list[Message]]:
    watch = wheel_watch(session, WheelQuestion(question.selection, question.months, question.limits))
    particulars = ("is_at_limit", "is_rim_at_limit", "flange_mm", "wheel", "rim_mm", "rim_wheel", "read_on")
    date = pl.col("limit_date").clip(lower_bound=watch.scope.as_of)
    rows = watch.rows.select("wagon", *particulars, read_in_load="load_id", date=date)
    rows = rows.with_columns(flange_limit_mm=question.limits.flange_mm, rim_limit_mm=question.limits.rim_mm)
    return rows, [Message("work.unchecked.wheels" if rows.height else "work.unchecked.no_wheels", count=rows.height)]


def _due_dates(session: Session, question: WorkQuestion, laws: PartLaws | Message | None) -> DueDates | None:
    if isinstance(laws, PartLaws):
        with suppress(RefusalError):  # No wagon has a build date.
            return due_dates_by(session, DueQuestion(question.selection, question.risk), laws)
    return None


def _diagnostics(dates: DueDates | None) -> pl.DataFrame:
    """The wagons whose planned repair does not come in time."""
    if dates is None:
        schema = {"wagon": pl.String, "date": pl.Date, "due_cause": pl.String, "is_borrowed": pl.Boolean}
        return pl.DataFrame(schema=schema)
    rows = plan_of(dates).ordered.filter(pl.col("action") != "at_repair")
    rows = rows.select("wagon", "part", "due_cause", date="due_date")
    return rows.join(dates.rows.select("wagon", "is_borrowed"), on="wagon", maintain_order="left")


def _undiagnosed(dates: DueDates | None) -> list[Message]:
    if dates is None or dates.laws.untested:
        return [Message("overview.unchecked.untested")]
    return [Message("work.unchecked.diagnostics", count=dates.unknown)] if dates.unknown else []


def _if_cracks(dates: DueDates | None, last_day: dt.date) -> list[Message]:
    if dates is None or dates.if_cracks is None:
        return []
    listed, worst = (set(_diagnostics(one).filter(last_day >= _DATE)["wagon"]) for one in (dates, dates.if_cracks))
    more = len(worst - listed)
    return [Message("work.if_cracks", count=more), *dates.laws.possible_cracks] if more else []


def _unless_repaired_first(rows: pl.DataFrame, as_of: dt.date) -> pl.DataFrame:
    """A planned repair that comes before a flange has worn down turns the wheels anyway. An overdue one may not."""
    is_served = (pl.col("reason") == "wheel") & (as_of < _DATE) & _REPAIR.is_between(as_of, _DATE)
    return rows.filter(~is_served.fill_null(value=False))


def _with_shared_stops(rows: pl.DataFrame, as_of: dt.date) -> pl.DataFrame:
    """A stop for a wheel or for diagnostics can be the planned repair, brought forward. Else it can serve for both."""
    reason, day = pl.col("reason"), _DATE.clip(lower_bound=as_of)
    needs_a_stop = reason.is_in(["wheel", "diagnostics"]) & pl.col("withdrawn_on").is_null()
    is_first = needs_a_stop & (pl.int_range(pl.len()) == pl.when(needs_a_stop).then(day).arg_min()).over("wagon")
    other_day = pl.when(needs_a_stop & ~pl.col("is_first")).then(_DATE).max().over("wagon")
    near = day + dt.timedelta(_ONE_STOP_DAYS)
    joins = (
        pl.when(pl.col("is_first") & (near >= _REPAIR))
        .then(pl.lit("planned_repair"))
        .when(pl.col("is_first") & (other_day <= near))
        .then(pl.when(reason == "wheel").then(pl.lit("diagnostics")).otherwise(pl.lit("wheel")))
    )
    rows = rows.with_columns(is_first=is_first).with_columns(joins=joins, other_day=other_day)
    joined_date = pl.when(joins="planned_repair").then(_REPAIR).when(pl.col("joins").is_not_null()).then("other_day")
    return rows.with_columns(joined_date=joined_date).drop("is_first", "other_day")


def _most_urgent_first(rows: pl.DataFrame, as_of: dt.date) -> pl.DataFrame:
    """All that is due now comes first, and there a date from a published law comes after what the records show.

    Wheels and diagnostics keep the order of their own lists.
    """
    reason = pl.col("reason")
    own_date = pl.when(~reason.is_in(["wheel", "diagnostics"])).then(_DATE)
    tie = pl.when(own_date.is_not_null()).then("wagon")
    is_borrowed = (pl.col("is_borrowed") & (pl.col("due_cause") != "unfit")).fill_null(value=False)
    order = (_DATE.clip(lower_bound=as_of), is_borrowed, reason.cast(pl.Enum(REASONS)), own_date, tie)
    return rows.sort(*order, maintain_order=True)
