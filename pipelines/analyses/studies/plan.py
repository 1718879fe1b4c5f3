"""The plan of a test: the wagons needed, the time needed, or the period that the wagons available can confirm."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from pipelines.errors import RefusalError, require_positive, require_range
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
    return method.FAILURES[error][confidence][is_less_better and scheme != "standard"]


def plan_test(question: PlanQuestion) -> Plan:
    given = {name: getattr(question, name) for name in ("required", "days", "wagons")}
    for name, value in (given | {"km_per_day": question.km_per_day}).items():
        require_positive(name, value)
        require_range(name, value or 1, 1e-6, 1e12)
    unknown = [name for name, value in given.items() if value is None]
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
    if unknown == ["required"]:
        is_below = question.comparable is not None and size.required < question.comparable
        notices.append(Message("plan.below_comparable" if is_below else "plan.not_below_comparable"))
    return Plan(
        question, unknown[0], factor, size.total_time, size.wagons, size.run / float(daily), size.required, notices
    )


def _exact(value: float) -> Fraction:
    """The number as typed, not its nearest binary fraction."""
    return Fraction(f"{value:.12g}")
