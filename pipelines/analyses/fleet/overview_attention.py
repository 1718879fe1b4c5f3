"""What in a fleet needs attention now."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import partial

from pipelines.analyses.fleet.wheels import WheelQuestion, wheel_watch
from pipelines.analyses.gamma.cohorts import failing_years
from pipelines.analyses.gamma.gamma import gamma_life
from pipelines.analyses.gamma.question import GammaQuestion
from pipelines.analyses.parts.due import DueDates, DueQuestion, due_dates_by
from pipelines.analyses.parts.laws import PartLaws, laws_or_why_not
from pipelines.analyses.records.last_refresh import LastRefresh
from pipelines.analyses.records.review import unclassified_wordings
from pipelines.analyses.selection import Scope, Selection, find_fleet, selecting
from pipelines.analyses.studies.study import SavedStudy, frozen_result, list_studies
from pipelines.errors import RefusalError
from pipelines.intake.definitions.settings import WheelLimits
from pipelines.messages import Message
from pipelines.warehouse.session import Session

# Records come weekly, so two missed weeks are worth a word.
STALE_DAYS = 14
_MOST_BATCHES = 5
# The counts of fleet/overview_flagged, and the part of the work list that each leads to.
_NEEDS = {
    "repairs": "planned_repair",
    "standing": "standing",
    "past_life": "end_of_life",
}
USUAL_YEARS = 3  # To a new wagon's first planned repair.


@dataclass(frozen=True)
class Concern:
    """`page` and `choices` lead to the detail."""

    message: Message
    page: str
    is_urgent: bool = False
    choices: dict[str, str] = field(default_factory=dict)
    is_about_data: bool = False


@dataclass(frozen=True)
class Attention:
    """Those about the wagons come first, then those about the data; and of each, the urgent ones.

    `unchecked` says what could not be looked at, so that silence is not taken for health.
    """

    concerns: list[Concern]
    unchecked: list[Message]

    @property
    def of_wagons(self) -> list[Concern]:
        return [concern for concern in self.concerns if not concern.is_about_data]

    @property
    def of_data(self) -> list[Concern]:
        return [concern for concern in self.concerns if concern.is_about_data]


def attention(
    session: Session,
    selection: Selection,
    today: dt.date,
    last_refresh: LastRefresh | None,
    limits: WheelLimits | None = None,
) -> Attention:
    fleet = find_fleet(session, selection.fleet)
    with session.meanwhile(partial(_of_parts, selection=selection)) as of_parts:
        concerns = list(_failing_cohorts(session, selection))
        with selecting(session, selection) as scope:
            concerns = [
                *_worn_wheels(session, WheelQuestion(selection, limits=limits or WheelLimits())),
                *_reported(session, scope),
                *concerns,
            ]
        for saved in list_studies(session, fleet.name):
            concerns += _study(session, saved)
        concerns += (replace(one, is_about_data=True) for one in _records(session, scope, today, last_refresh))
        parts = of_parts.result()
    ordered = sorted([*concerns, *parts.concerns], key=lambda concern: (concern.is_about_data, not concern.is_urgent))
    return Attention(ordered, parts.unchecked)


def _of_parts(session: Session, selection: Selection) -> Attention:
    """Batches that crack too often, and wagons overdue for deep diagnostics."""
    laws = laws_or_why_not(session, selection)
    if isinstance(laws, Message):
        return Attention([], [Message("overview.unchecked.due", cause=laws)])
    concerns, unchecked = list(_bad_batches(laws)), [Message("overview.unchecked.untested")] if laws.untested else []
    if parts := [Message(f"value.part.{part}") for part, model in laws.models.items() if not model.is_searched]:
        unchecked.append(Message("overview.unchecked.batches", parts=parts))
    unchecked += [notice for notice in laws.notices if notice.key == "fit.foundries_half_seen"][:1]
    try:
        concerns += _overdue(due_dates_by(session, DueQuestion(selection), laws))
    except RefusalError as refusal:
        unchecked.append(Message("overview.unchecked.due", cause=refusal.message))
    return Attention(concerns, unchecked)


def _worn_wheels(session: Session, question: WheelQuestion) -> Iterator[Concern]:
    watch = wheel_watch(session, question)
    if watch.at_limit:
        message = Message("overview.wheels", count=watch.at_limit, total=watch.rows.height)
        yield Concern(message, "work", True, {"need": "wheel"})


def _reported(session: Session, scope: Scope) -> Iterator[Concern]:
    """What needs no law: planned repairs, wagons that stand in repair, and those past their service life."""
    found = session.row("fleet/overview_flagged", as_of=scope.as_of)
    for name, need in _NEEDS.items():
        if found[name]:
            message = Message(f"overview.{name}", count=found[name], date=found["known_on"])
            if name == "repairs" and found["past_repair"]:
                past = Message("overview.past_repair", count=found["past_repair"])
                message = Message("common.sentences", sentences=[message, past])
            yield Concern(message, "work", choices={"need": need})


def _overdue(schedule: DueDates) -> Iterator[Concern]:
    if schedule.unknown and not schedule.laws.untested:
        yield Concern(Message("overview.diagnostics_unknown", count=schedule.unknown), "due", is_about_data=True)
    if count := schedule.overdue_if_cracks:
        yield Concern(Message("overview.overdue_if_cracks", count=count), "due")
    if schedule.overdue:
        is_borrowed = schedule.is_borrowed
        values = {"count": schedule.overdue, "total": schedule.wagons, "risk": schedule.question.risk}
        yield Concern(
            Message("overview.overdue_borrowed" if is_borrowed else "overview.overdue", **values),
            "work",
            not is_borrowed,
            {"need": "diagnostics"},
        )


def _bad_batches(laws: PartLaws) -> Iterator[Concern]:
    for batch in [batch for batch, _ in laws.batches if not batch.has_run_further][:_MOST_BATCHES]:
        message = Message("overview.bad_batch", group=batch.label, failures=batch.failures, expected=batch.expected)
        yield Concern(message, "batches", True, {"part": batch.part, "by": batch.grouping})


def _failing_cohorts(session: Session, selection: Selection) -> Iterator[Concern]:
    question = GammaQuestion(selection, required_years=USUAL_YEARS)
    if years := failing_years(session, question):
        message = Message("overview.cohorts_fail", years=USUAL_YEARS, names=[str(year) for year in years])
        asked = {"gamma": "90", "indicator": "first", "required_years": str(USUAL_YEARS)}
        yield Concern(message, "gamma", choices={"cohorts": "build_year", **asked})


def _study(session: Session, saved: SavedStudy) -> Iterator[Concern]:
    """A running test is at risk once it has used half of the early failures that it can bear."""
    name = saved.study.name
    state = None
    if saved.is_closed:
        state = "failed" if frozen_result(session, name)["data"]["verdict"] == "does_not_conform" else None
    else:
        try:
            result = gamma_life(session, saved.question, compares_lists=False)
            verdict, spare = result.judgement.verdict, result.wagons - result.rank
            is_at_risk = (
                verdict == "in_progress" and spare > 0 and 2 * (result.judgement.failures_bearable or 0) <= spare
            )
            is_failing = verdict == "does_not_conform" or result.judgement.is_negative
            state = (
                "failing"
                if is_failing
                else "needs_review"
                if verdict == "needs_review"
                else "at_risk"
                if is_at_risk
                else None
            )
        except RefusalError:
            state = "no_result"
    if state:
        yield Concern(Message(f"overview.study.{state}", name=name), "study", state == "failing", {"study": name})


def _records(session: Session, scope: Scope, today: dt.date, last_refresh: LastRefresh | None) -> Iterator[Concern]:
    fleet = scope.fleet
    if count := sum(question.is_open for question in scope.questions):
        yield Concern(Message("questions.attention", count=count), "coverage", is_urgent=True)
    if events := unclassified_wordings(session, fleet.name)["events"].sum():
        yield Concern(Message("overview.to_review", count=events), "review")
    if scope.quarantined:
        yield Concern(Message("scope.quarantined", count=scope.quarantined), "loads")
    # An example's dates are fixed, and it is labelled as an example.
    if fleet.origin == "user" and (today - fleet.latest_date).days > STALE_DAYS:
        yield Concern(
            Message("overview.stale", date=fleet.latest_date, days=(today - fleet.latest_date).days), "upload"
        )
    if last_refresh:
        finished, problems = last_refresh.finished_at, last_refresh.problems_of(fleet.name)
        if problems:
            yield Concern(
                Message("overview.refresh_failed", date=finished.date(), count=len(problems), cause=problems[0]),
                "loads",
                True,
            )
        elif (today - finished.date()).days > STALE_DAYS:
            yield Concern(Message("overview.refresh_stopped", date=finished.date()), "loads")
