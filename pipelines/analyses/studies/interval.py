"""The interval method of the standard's first draft, from a fleet or from typed totals."""

import math
from dataclasses import dataclass
from typing import Literal, get_args

from pipelines.analyses.studies.plan import tabulated_failures
from pipelines.analyses.studies.plausible import require_plausible
from pipelines.analyses.studies.totals import Totals
from pipelines.errors import RefusalError, require_positive, require_range, require_share
from pipelines.methods.gamma.verdict import Verdict
from pipelines.methods.studies import interval as method

Quantity = Literal["mtbf", "gamma_life", "survival", "restoration_time", "restoration_probability"]
QUANTITIES: tuple[Quantity, ...] = get_args(Quantity)
# As in the examples of the draft's annex В.
_USUAL_CONFIDENCE, _USUAL_ERROR = 0.9, 0.1


@dataclass(frozen=True)
class IntervalQuestion:
    """The levels are `levels`; or follow from `required` by `ratio`, by the two risks, or by the planned `error`.

    `required` alone is a single requirement. `at_time` is the time for a survival or restoration probability.
    The risks set the confidence, however the levels are given.
    """

    quantity: Quantity = "mtbf"
    confidence: float | None = None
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
    def is_probability(self) -> bool:
        return self.quantity in ("survival", "restoration_probability")

    @property
    def is_more_better(self) -> bool:
        return self.quantity != "restoration_time"


@dataclass(frozen=True)
class IntervalResult:
    """`growth` is how many times longer observation must be, when the verdict is undecided and more would settle it.

    It `would_conform` if only a person's word on what the journals cover is lacking.
    """

    question: IntervalQuestion
    totals: Totals
    confidence: float
    intervals: dict[Quantity, method.Interval]
    levels: method.Levels | None
    verdict: Verdict | None
    growth: float | None
    would_conform: bool

    @property
    def interval(self) -> method.Interval:
        return self.intervals[self.question.quantity]


def interval_estimate(totals: Totals, question: IntervalQuestion) -> IntervalResult:
    """A verdict stands only if it is the same with every doubt at its worst. Doubts never lift a failure."""
    _check_totals(totals, question)
    _check_question(question, totals.unit)
    confidence = _confidence(totals, question)
    levels, verdict, growth = _levels(question, confidence), None, None

    def verdict_of(some: Totals, factor: float = 1) -> Verdict:
        assert levels is not None
        interval = _intervals(some, question, confidence, factor)[question.quantity]
        return method.judge(interval, levels, is_more_better=question.is_more_better)

    if levels:
        verdict = verdict_of(totals)
        if verdict not in ("does_not_conform", verdict_of(totals.at_worst())):
            verdict = "needs_review"
        elif verdict == "undecided":
            growth = method.growth_to_decide(lambda factor: verdict_of(totals, factor))
    intervals = _intervals(totals, question, confidence)
    would_conform = verdict == "conforms" and totals.to_confirm is not None
    verdict = "needs_review" if would_conform else verdict
    return IntervalResult(question, totals, confidence, intervals, levels, verdict, growth, would_conform)


def _check_totals(totals: Totals, question: IntervalQuestion) -> None:
    require_positive("total_time", totals.time)
    require_range("failures", totals.failures, 2 if question.is_stopped_by_count else int(question.is_restoration))
    if totals.restorations is None:
        return
    if not question.is_restoration:
        raise RefusalError("interval.restorations_unused")
    if not 1 <= totals.restorations <= totals.failures:
        raise RefusalError("interval.bad_restorations", restorations=totals.restorations, failures=totals.failures)


def _check_question(question: IntervalQuestion, unit: str) -> None:
    require_plausible("gamma", question.gamma_pct, "per_cent")
    require_plausible("at_time", question.at_time, unit)
    for level in (question.required, *(question.levels or ())):
        require_plausible("required", level, "probability" if question.is_probability else unit, is_mean=True)
    for risk in question.risks or ():
        require_share("risk", risk, 0.5)
    if question.is_probability and question.at_time is None:
        raise RefusalError("interval.needs_a_time")
    if sum(way is not None for way in (question.levels, question.ratio, question.error)) > 1:
        raise RefusalError("interval.levels_twice")


def _confidence(totals: Totals, question: IntervalQuestion) -> float:
    """5.5.1: q = 1 − β. With no risks it is the one asked for, else the study's."""
    asked = question.confidence
    require_plausible("confidence", asked, "confidence")
    if question.risks is None:
        confidence = asked or totals.confidence or _USUAL_CONFIDENCE
    else:
        confidence = round(1 - question.risks[1], 9)
    if asked is not None and not math.isclose(asked, confidence):
        raise RefusalError("interval.confidence_against_risks", asked=asked, confidence=confidence)
    return confidence


def _intervals(
    totals: Totals, question: IntervalQuestion, confidence: float, factor: float = 1
) -> dict[Quantity, method.Interval]:
    events = totals.restorations or totals.failures
    mean = method.mean_interval(
        factor * totals.time,
        factor * events,
        factor * totals.failures,
        confidence,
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


def _levels(question: IntervalQuestion, confidence: float) -> method.Levels | None:
    required, ratio = question.required, question.ratio
    if question.levels is not None:
        if question.levels[0] > question.levels[1]:
            raise RefusalError("interval.bad_levels")
        return method.Levels(*question.levels)
    if ratio is None and question.error is None and (question.risks is None or required is None):
        return None if required is None else method.Levels(required, required)
    if required is None or question.is_probability:
        raise RefusalError("interval.levels_need_requirement")
    if ratio is None:
        error = _USUAL_ERROR if question.error is None else question.error
        planned = tabulated_failures("NMT", confidence, error, is_less_better=not question.is_more_better)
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
