"""The interval method of the standard's first draft, from a fleet or from typed totals."""

import math
from dataclasses import dataclass, field, replace
from typing import Literal, get_args

from pipelines.analyses.gamma.question import GammaQuestion
from pipelines.analyses.records.coverage import require_followed
from pipelines.analyses.records.review import require_classified
from pipelines.analyses.selection import Scope, Selection
from pipelines.analyses.studies.exposure import exposure, observing
from pipelines.analyses.studies.plan import tabulated_failures
from pipelines.errors import RefusalError, require_positive, require_range, require_share
from pipelines.limits import YEAR_DAYS
from pipelines.messages import Message
from pipelines.methods.fleet.recurrence import Trend, laplace_trend
from pipelines.methods.gamma.verdict import Verdict
from pipelines.methods.studies import interval as method
from pipelines.warehouse.session import Session

Quantity = Literal["mtbf", "gamma_life", "survival", "restoration_time", "restoration_probability"]
Unit = Literal["years", "months", "km"]
QUANTITIES: tuple[Quantity, ...] = get_args(Quantity)


@dataclass(frozen=True)
class Totals:
    """`time` is operating time; or for a restoration time, hours over `restorations`. `unit` is in `common.toml`."""

    time: float
    failures: int
    restorations: int | None = None
    unit: str = "number"
    unclassified: int = 0
    scope: Scope | None = None
    trend: Trend | None = None
    notices: list[Message] = field(default_factory=list)


@dataclass(frozen=True)
class IntervalQuestion:
    """The levels are `levels`; or follow from `required` by `ratio`, by the two risks, or by the planned `error`.

    `required` alone is a single requirement. `at_time` is the time for a survival or restoration probability.
    """

    quantity: Quantity = "mtbf"
    confidence: float = 0.9
    is_stopped_by_count: bool = False
    gamma_pct: float = 90
    at_time: float | None = None
    levels: tuple[float, float] | None = None
    required: float | None = None
    ratio: float | None = None
    risks: tuple[float, float] | None = None  # the supplier's α and the customer's β
    error: float | None = None

    @property
    def is_restoration(self) -> bool:
        return self.quantity.startswith("restoration")

    @property
    def is_more_better(self) -> bool:
        return self.quantity != "restoration_time"


@dataclass(frozen=True)
class IntervalResult:
    """`growth` is how many times longer observation must be, when the verdict is undecided and more would settle it."""

    question: IntervalQuestion
    totals: Totals
    intervals: dict[Quantity, method.Interval]
    levels: method.Levels | None
    verdict: Verdict | None
    growth: float | None

    @property
    def interval(self) -> method.Interval:
        return self.intervals[self.question.quantity]


def operating_totals(session: Session, subject: Selection | GammaQuestion, unit: Unit = "years") -> Totals:
    """6.1.2 and 6.1.4: design and production failures, and the operating time less the time under repair."""
    with observing(session, subject) as scope:
        require_followed(session, scope)
        require_classified(session)
        run = exposure(session)
        found = session.row("studies/interval")
    repair_days, undated = found["repair_days"], found["undated"]
    if unit == "km" and run.km is None:
        raise RefusalError("interval.no_mileage")
    time = run.km if unit == "km" else (run.days - repair_days) / YEAR_DAYS * (12 if unit == "months" else 1)
    notices = run.km_notices if unit == "km" else [Message("interval.no_release_dates", count=undated)] * bool(undated)
    notices += [Message("interval.unclassified", count=found["unclassified"])] if found["unclassified"] else []
    trend = laplace_trend(found["middles"], found["spans"])
    return Totals(
        time or 0,
        found["failures"],
        None,
        unit,
        found["unclassified"],
        scope,
        trend,
        [*notices, *run.notices, *scope.notices],
    )


def restoration_totals(session: Session, subject: Selection | GammaQuestion) -> Totals:
    """6.1.5: the hours of finding and repairing those failures. Release dates would include waiting."""
    with observing(session, subject) as scope:
        hours, count, failures = session.run("studies/interval_hours")[0]
    if not hours:
        raise RefusalError("interval.no_hours")
    notices = [Message("interval.failures_without_hours", count=failures - count)] if failures > count else []
    return Totals(hours, count, count, "hours", scope=scope, notices=[*notices, *scope.notices])


def interval_estimate(totals: Totals, question: IntervalQuestion) -> IntervalResult:
    _check(totals, question)
    levels, verdict, growth = _levels(question), None, None

    def verdict_of(some: Totals, factor: float = 1) -> Verdict:
        assert levels is not None
        interval = _intervals(some, question, factor)[question.quantity]
        return method.judge(interval, levels, is_more_better=question.is_more_better)

    if levels:
        verdict = verdict_of(totals)
        if verdict != verdict_of(replace(totals, failures=totals.failures + totals.unclassified)):
            verdict = "needs_review"
        elif verdict == "undecided":
            growth = method.growth_to_decide(lambda factor: verdict_of(totals, factor))
    return IntervalResult(question, totals, _intervals(totals, question), levels, verdict, growth)


def _check(totals: Totals, question: IntervalQuestion) -> None:
    require_positive("total_time", totals.time)
    require_range("failures", totals.failures, 2 if question.is_stopped_by_count else int(question.is_restoration))
    require_range("restorations", 1 if totals.restorations is None else totals.restorations, 1)
    require_range("confidence", question.confidence, 0.501, 0.9999)
    require_share("gamma", question.gamma_pct, 100)
    for name in ("at_time", "required"):
        require_positive(name, getattr(question, name))
    if question.quantity in ("survival", "restoration_probability") and question.at_time is None:
        raise RefusalError("interval.needs_a_time")


def _intervals(totals: Totals, question: IntervalQuestion, factor: float = 1) -> dict[Quantity, method.Interval]:
    events = totals.restorations or totals.failures if question.is_restoration else totals.failures
    mean = method.mean_interval(
        factor * totals.time,
        factor * events,
        factor * totals.failures,
        question.confidence,
        is_stopped_by_count=question.is_stopped_by_count,
    )
    time = question.at_time
    found: dict[Quantity, method.Interval] = {"restoration_time" if question.is_restoration else "mtbf": mean}
    if not question.is_restoration:
        found["gamma_life"] = mean.mapped(lambda value: -value * math.log(question.gamma_pct / 100))
    if time is not None and question.is_restoration:
        found["restoration_probability"] = mean.mapped(lambda value: -math.expm1(-time / value), is_rising=False)
    elif time is not None:
        found["survival"] = mean.mapped(lambda value: math.exp(-time / value))
    return found


def _levels(question: IntervalQuestion) -> method.Levels | None:
    required, ratio = question.required, question.ratio
    if question.levels is not None:
        if not 0 < question.levels[0] <= question.levels[1] < math.inf:
            raise RefusalError("interval.bad_levels")
        return method.Levels(*question.levels)
    if (ratio, question.risks, question.error) == (None, None, None):
        return None if required is None else method.Levels(required, required)
    if required is None or question.quantity in ("survival", "restoration_probability"):
        raise RefusalError("interval.levels_need_requirement")
    if ratio is None:
        for risk in question.risks or ():
            require_share("risk", risk, 0.5)
        confidence = round(1 - question.risks[1], 9) if question.risks else question.confidence
        planned = tabulated_failures(
            "NMT", confidence, question.error or 0.1, is_less_better=not question.is_more_better
        )
        if question.risks is None:  # 6.3.4 а
            bounds = method.mean_interval(required * planned, planned, planned, confidence, is_stopped_by_count=False)
            return method.Levels(bounds.lower or 0, bounds.upper or 0)
        ratio = method.level_ratio(*question.risks, planned)
    require_range("ratio", ratio, 1, 100)
    return (
        method.Levels(required, required * ratio)
        if question.is_more_better
        else method.Levels(required / ratio, required)
    )
