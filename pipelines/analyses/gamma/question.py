"""What is asked of a γ-percent test, and the views that answer it."""

import math
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from pipelines.analyses.records.history import origin_of
from pipelines.analyses.selection import Scope, Selection, count_left_out, selecting
from pipelines.errors import RefusalError, require_positive, require_range, require_share
from pipelines.messages import Message
from pipelines.warehouse.session import Session

if TYPE_CHECKING:
    from pipelines.intake.definitions.study import WearLimit

Basis = Literal["months", "km"]
Indicator = Literal["first", "between", "overhaul"]
KM_STEP = 10_000
_STORED = "from stored_{} where is_asked_fleet(fleet_id) and is_selected(wagon, maker, model, build_date)"


@dataclass(frozen=True)
class GammaQuestion:
    """`is_closed` ends the test at the as-of date. `after_repair` is the planned repair that starts `between`."""

    selection: Selection
    gamma_pct: float = 90
    indicator: Indicator = "first"
    basis: Basis = "months"
    required_years: float | None = None
    required_km: float | None = None
    confidence: float = 0.9
    after_repair: int = 1
    is_closed: bool = False
    skips_no_mileage: bool = False
    km_per_year: float | None = None
    wear_limits: "tuple[WearLimit, ...]" = ()

    def check(self) -> None:
        require_range("gamma", self.gamma_pct, 0.000001, 100)
        require_share("confidence", self.confidence)
        require_range("after_repair", self.after_repair, 1, 100)
        for field, value in (("required_years", self.required_years), ("required_km", self.required_km)):
            require_positive(field, value)
            require_range(field, value or 0)

    @property
    def thresholds(self) -> dict[Basis, int]:
        """For each requirement, the least operating time that still meets it after the rounding of 9.4.8."""
        limits: dict[Basis, int] = {}
        if self.required_years is not None:
            limits["months"] = 12 * math.ceil(self.required_years)
        if self.required_km is not None:
            limits["km"] = KM_STEP * math.ceil(self.required_km / KM_STEP)
        return limits

    @property
    def is_stored(self) -> bool:
        """Its first steps are those that each load computes."""
        selection = self.selection
        return self.indicator == "first" and not (selection.as_of or selection.observed_from or self.wear_limits)

    @property
    def bases(self) -> list[Basis]:
        return list(dict.fromkeys([self.basis, *self.thresholds]))


@dataclass(frozen=True)
class Posed:
    scope: Scope
    left_out: dict[str, int]


@contextmanager
def posing(session: Session, question: GammaQuestion) -> Iterator[Posed]:
    """Put the question to the views, with the first steps stored, or computed once.

    Refuses what the journal cannot answer.
    """
    question.check()
    with ExitStack() as stack:
        scope = stack.enter_context(_asking(session, question))
        is_stored = question.is_stored and scope.observed_from == scope.fleet.window_start
        for view in ("gamma_0_periods", "gamma_1_systematised", "gamma_3_earliest"):
            stack.enter_context(session.viewing(view, _STORED.format(view)) if is_stored else session.keeping(view))
        left_out = count_left_out(session, "gamma_0_periods")
        if not session.value("select 1 from gamma_3_earliest limit 1"):
            reasons = [Message(f"scope.left_out.{reason}", count=count) for reason, count in left_out.items()]
            is_uncovered = "began_unobserved" in left_out or scope.fleet.snapshots
            key = "gamma.nothing_covered" if is_uncovered else "gamma.nothing_to_rank"
            raise RefusalError(key, reasons=reasons)
        if "km" in question.bases:
            left_out |= _unranked_by_mileage(session, question)
        if question.indicator == "overhaul":
            _require_overhaul_marks(session)
        yield Posed(scope, left_out)


@contextmanager
def _asking(session: Session, question: GammaQuestion) -> Iterator[Scope]:
    asked = {name: getattr(question, name) for name in ("indicator", "basis", "gamma_pct", "after_repair")}
    limits = [
        limit.model_dump(include={"part_group", "nominal_mm", "limit_mm", "is_replaceable"})
        for limit in question.wear_limits
    ]
    with selecting(session, question.selection) as scope, session.asking(wear_limits=limits or None, **asked):
        yield scope


@contextmanager
def observing(session: Session, subject: Selection | GammaQuestion) -> Iterator[Scope]:
    """A selection over all its observed time, or a test's wagons over their periods alone, which start at
    `start_km`.
    """
    with ExitStack() as stack:
        if isinstance(subject, Selection):
            scope = stack.enter_context(selecting(session, subject))
            query = "select *, build_date as start_date, 0 as start_km, true as is_running from observed"
        else:
            scope = stack.enter_context(_asking(session, subject))
            query = """
                select observed.* exclude (observed_from, observed_to, left_out),
                    start_date as observed_from, last_date as observed_to, periods.left_out,
                    start_date, start_km, end_date is null as is_running
                from observed join gamma_0_periods as periods using (fleet_id, wagon)
            """
        stack.enter_context(session.replacing("observed", query))
        yield scope


def _unranked_by_mileage(session: Session, question: GammaQuestion) -> dict[str, int]:
    """Wagons on the single criterion are not judged by mileage. Others that lack it are left out only on request."""
    found = session.row(
        """
        select
            count(*) filter (where has_mileage and operating_km is not null and not is_single_criterion) as ranked,
            count(*) filter (where is_single_criterion) as single_criterion,
            count(*) filter (where lacks) as no_mileage,
            arg_min((wagon, load_id, line), position) filter (where lacks) as first
        from (select *, operating_km is null and not is_single_criterion as lacks from gamma_3_earliest)
        """
    )
    if not found["ranked"]:
        raise RefusalError("gamma.no_mileage")
    if found["no_mileage"] and not question.skips_no_mileage:
        wagon, load_id, line = found["first"]
        raise RefusalError(
            "gamma.some_lack_mileage", count=found["no_mileage"], wagon=wagon, **origin_of(session, load_id, line)
        )
    return {reason: found[reason] for reason in ("single_criterion", "no_mileage") if found[reason]}


def _require_overhaul_marks(session: Session) -> None:
    unspecified = session.value(
        "select count(*) from gamma_0_periods where has_unspecified_repair and left_out is null"
    )
    if unspecified:
        raise RefusalError("gamma.repairs_not_told_apart", count=unspecified)
    unmarked = session.value(
        "select count(*) from gamma_1_systematised where has_fault and status = 'accounted' and needs_overhaul is null"
    )
    if unmarked:
        raise RefusalError("gamma.overhaul_not_marked", count=unmarked)
