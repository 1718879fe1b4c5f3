"""The plan of a test: the wagons needed, the time needed, or the period that the wagons available can confirm."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from pipelines.analyses.studies.plausible import require_plausible
from pipelines.errors import RefusalError
from pipelines.messages import Message
from pipelines.methods.studies import plan as method

Scheme = Literal["standard", "NMT", "NMt", "NMd", "NMtd"]
CONFIDENCES, ERRORS = tuple(method.FAILURES[0.1]), tuple(method.FAILURES)
YEAR_DAYS = 365


@dataclass(frozen=True)
class PlanQuestion:
    """Give two of `required`, `days` and `wagons`. `required` is in km if `km_per_day` is given, else in years."""

    scheme: Scheme = "NMT"
    confidence: float = 0.9
    error: float = 0.1
    required: float | None = None
    days: float | None = None
    wagons: int | None = None
    km_per_day: float | None = None
    is_less_better: bool = False
    comparable: float | None = None

    @property
    def unit(self) -> str:
        return "years" if self.km_per_day is None else "km"


@dataclass(frozen=True)
class Plan:
    """`found` names what was solved for. `failures` is the draft's d, or the standard's χ."""

    question: PlanQuestion
    found: str
    failures: int
    total_time: float
    wagons: int
    days: float
    required: float
    notices: list[Message]


def tabulated_failures(scheme: Scheme, confidence: float, error: float, *, is_less_better: bool = False) -> int:
    table = method.CHI if scheme == "standard" else method.FAILURES
    if confidence not in table.get(error, {}):
        raise RefusalError("plan.not_tabulated", confidences=list(table[0.1]), errors=list(table))
    return method.FAILURES[error][confidence][is_less_better]


def plan_test(question: PlanQuestion) -> Plan:
    _check(question)
    unknown = [name for name in ("required", "days", "wagons") if getattr(question, name) is None]
    if len(unknown) != 1:
        raise RefusalError("plan.give_two")
    factor = tabulated_failures(
        question.scheme, question.confidence, question.error, is_less_better=question.is_less_better
    )
    daily = Fraction(1, YEAR_DAYS) if question.km_per_day is None else _exact(question.km_per_day)
    required = None if question.required is None else _exact(question.required)
    run = None if question.days is None else _exact(question.days) * daily
    is_standard = question.scheme == "standard"
    size = method.solve(factor, required, question.wagons, run, lasts_a_period=is_standard)
    if is_standard and size.run < size.required:
        raise RefusalError("plan.shorter_than_period", days=size.required / float(daily))
    notices = []
    if question.comparable is not None and size.required < question.comparable:
        notices.append(Message("plan.below_comparable"))
    elif unknown == ["required"]:
        notices.append(Message("plan.not_below_comparable"))
    return Plan(
        question, unknown[0], factor, size.total_time, size.wagons, size.run / float(daily), size.required, notices
    )


def _check(question: PlanQuestion) -> None:
    require_plausible("required", question.required, question.unit, is_mean=question.scheme != "standard")
    require_plausible("comparable", question.comparable, question.unit)
    require_plausible("days", question.days, "days")
    require_plausible("wagons", question.wagons, "wagons")
    require_plausible("km_per_day", question.km_per_day, "km_a_day")
    if question.is_less_better and question.scheme == "standard":
        raise RefusalError("plan.standard_is_for_lives")


def _exact(value: float) -> Fraction:
    """The number as typed, not its nearest binary fraction."""
    return Fraction(f"{value:.12g}")
