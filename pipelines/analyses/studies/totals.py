"""What the interval method counts in a fleet's records, and how much worse the records in doubt could make it."""

from dataclasses import dataclass, field, replace
from typing import Literal

from pipelines.analyses.gamma.quarantine import quarantined_rows
from pipelines.analyses.gamma.question import GammaQuestion
from pipelines.analyses.records.coverage import require_followed
from pipelines.analyses.records.disputes import withdrawn_notices
from pipelines.analyses.records.review import require_classified
from pipelines.analyses.records.statements import Statements, fleet_statements
from pipelines.analyses.selection import Scope, Selection
from pipelines.analyses.studies.exposure import exposure, observing
from pipelines.analyses.studies.plausible import MOST_HOURS
from pipelines.analyses.studies.restorations import impossible_hours
from pipelines.errors import RefusalError
from pipelines.limits import YEAR_DAYS
from pipelines.messages import Message
from pipelines.methods.fleet.recurrence import Trend, laplace_trend
from pipelines.warehouse.session import Session

Unit = Literal["years", "months", "km"]
# The bounds need some time above 0, though all of it be in doubt.
_LEAST_SHARE_OF_TIME = 1e-6


@dataclass(frozen=True)
class Doubt:
    """Something that the records leave open. At its worst it adds `failures`, and changes the total time by `time`."""

    text: Message
    failures: int = 0
    time: float = 0


@dataclass(frozen=True)
class Totals:
    """`time` is operating time; or for a restoration time, hours over `restorations`. `unit` is in `common.toml`.

    `confidence` is that of the study which they come from. They have statements `to_confirm` if they rest on one
    that no person has confirmed.
    """

    time: float
    failures: int
    restorations: int | None = None
    unit: str = "number"
    doubts: list[Doubt] = field(default_factory=list)
    scope: Scope | None = None
    trend: Trend | None = None
    notices: list[Message] = field(default_factory=list)
    confidence: float | None = None
    to_confirm: Statements | None = None

    def at_worst(self) -> "Totals":
        more = sum(doubt.failures for doubt in self.doubts)
        time = self.time + sum(doubt.time for doubt in self.doubts)
        return replace(
            self,
            time=max(time, _LEAST_SHARE_OF_TIME * self.time),
            failures=self.failures + more,
            restorations=self.restorations and self.restorations + more,
        )


def operating_totals(session: Session, subject: Selection | GammaQuestion, unit: Unit = "years") -> Totals:
    """6.1.2 and 6.1.4: design and production failures, and the operating time less the time under repair."""
    with observing(session, subject) as scope:
        require_followed(session, scope)
        require_classified(session)
        run = exposure(session)
        found, to_confirm = session.row("studies/interval"), _to_confirm(session, scope)
    doubts = _possible_failures(session, subject, scope)
    if unit != "km":
        unit_days = YEAR_DAYS / 12 if unit == "months" else YEAR_DAYS
        time = (run.days - found["repair_days"]) / unit_days
        if found["undated"]:
            text = Message("interval.doubt.no_release_dates", count=found["undated"])
            doubts.append(Doubt(text, time=-found["undated_days"] / unit_days))
    elif run.km is None:
        raise RefusalError("interval.no_mileage")
    else:
        time = run.km
        doubts += [Doubt(text, time=-run.km * (1 - run.measured_share)) for text in run.km_notices]
    return Totals(
        time,
        found["failures"],
        unit=unit,
        doubts=doubts,
        scope=scope,
        trend=laplace_trend(found["middles"], found["spans"]),
        notices=[*run.notices, *scope.notices, *withdrawn_notices(session, scope.fleet.fleet_id)],
        confidence=_own_confidence(subject),
        to_confirm=to_confirm,
    )


def restoration_totals(session: Session, subject: Selection | GammaQuestion) -> Totals:
    """6.1.5: the hours of finding and repairing those failures. Release dates would include waiting."""
    with observing(session, subject) as scope:
        if cause := impossible_hours(session):
            raise RefusalError(cause.key, **cause.values)
        hours, count, untimed = session.run("studies/interval_hours")[0]
        to_confirm = _to_confirm(session, scope)
    if not hours:
        raise RefusalError("interval.no_hours")
    doubts = _possible_failures(session, subject, scope)
    if untimed:
        doubts.append(Doubt(Message("interval.doubt.no_hours", count=untimed), untimed))
    if rejected := len(session.run("studies/rejected_lines", fleet_name=scope.fleet.name, kind="restorations")):
        doubts.append(Doubt(Message("interval.doubt.rejected_hours", count=rejected), rejected))
    return Totals(
        hours,
        count,
        count,
        "hours",
        doubts=[replace(doubt, time=doubt.failures * MOST_HOURS) for doubt in doubts],
        scope=scope,
        notices=list(scope.notices),
        confidence=_own_confidence(subject),
        to_confirm=to_confirm,
    )


def _to_confirm(session: Session, scope: Scope) -> Statements | None:
    return fleet_statements(session, scope.fleet.name) if session.value("studies/interval_unconfirmed") else None


def _own_confidence(subject: Selection | GammaQuestion) -> float | None:
    return subject.confidence if isinstance(subject, GammaQuestion) else None


def _possible_failures(session: Session, subject: Selection | GammaQuestion, scope: Scope) -> list[Doubt]:
    """The failures that are not counted and could belong in the count. An exclusion cannot hide one."""
    everyone = replace(scope.selection, excluded=())
    with (
        observing(session, replace(subject, selection=everyone) if isinstance(subject, GammaQuestion) else everyone),
        session.holding("quarantined_rows", quarantined_rows(session)),
    ):
        rows = session.run("studies/interval_doubts", excluded=list(scope.selection.excluded))
    return [Doubt(Message(f"interval.doubt.{name}", count=count), failures) for name, count, failures in rows if count]
