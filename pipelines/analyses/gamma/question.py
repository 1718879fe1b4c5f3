"""What is asked of a γ-percent test, and the views that answer it."""

import datetime as dt
import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

from pipelines.analyses.records.history import origin_of
from pipelines.analyses.selection import Scope, Selection, count_left_out, left_out_notices, selecting
from pipelines.errors import RefusalError, require_positive, require_range, require_share
from pipelines.limits import GRACE_DAYS
from pipelines.methods.gamma.verdict import NO_VERDICT, Verdict
from pipelines.warehouse.session import Session

if TYPE_CHECKING:
    from pipelines.intake.definitions.study import WearLimit

Basis = Literal["months", "km"]
Indicator = Literal["first", "between", "overhaul"]
Accounted = Literal["annex", "clause"]
KM_STEP = 10_000
# The views that all the queries about a test read.
FIRST_STEPS = ("gamma_periods", "gamma_events", "gamma_recorded", "gamma_readings", "gamma_wagons")


@dataclass(frozen=True)
class GammaQuestion:
    """`is_closed` ends the test at the as-of date. `after_repair` is the planned repair that starts `between`.

    `accounted` is the list of accounted faults: annex Ж, or all of clause 9.3. `is_journal_complete` is the user's word
    that nothing happened between the last record and the as-of date. `builds` is the day taken for a build known by
    month or year.
    """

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
    accounted: Accounted = "annex"
    is_journal_complete: bool = False
    builds: Literal["first", "last"] = "last"

    def vouches_for(self, scope: Scope) -> bool:
        """Whether the days from the records' end to the as-of date count as free of events."""
        return self.is_journal_complete or (scope.as_of - scope.fleet.latest_date).days <= GRACE_DAYS

    def is_only_young(self, value: int, basis: Basis, *, is_running: bool) -> bool:
        """A row K that is still running, and short of any requirement, shows the wagons' age and not their life."""
        return is_running and not self.is_closed and value < self.thresholds.get(basis, math.inf)

    def shows_departures(self, value: int, basis: Basis, verdict: Verdict | None, *, has_left: bool) -> bool:
        """So many wagons left the test early that row K shows when they left, and not how long they last."""
        left_short = has_left and value < self.thresholds.get(basis, 0)
        return verdict == "undecided" or (verdict in NO_VERDICT and left_short)

    def check(self) -> None:
        if self.selection.as_of and self.selection.as_of > dt.date.today() + dt.timedelta(days=1):
            raise RefusalError("gamma.future_date", date=self.selection.as_of)
        require_range("gamma", self.gamma_pct, 1, 100)  # Less is a share, such as 0.9 typed for 90 %.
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
    def bases(self) -> list[Basis]:
        return list(dict.fromkeys([self.basis, *self.thresholds]))


@dataclass(frozen=True)
class Prepared:
    """`counts` is the row of sql/gamma/counts.sql."""

    scope: Scope
    left_out: dict[str, int]
    counts: dict[str, Any]


@contextmanager
def prepared(session: Session, question: GammaQuestion) -> Iterator[Prepared]:
    """Put the question to the views, and work out their first steps. Refuses what the journal cannot answer."""
    question.check()
    with asking(session, question) as scope, session.keeping(*FIRST_STEPS):
        left_out, counts = count_left_out(session, "gamma_wagons"), session.row("gamma/counts")
        if not counts["wagons"]:
            is_uncovered = "began_unobserved" in left_out or scope.fleet.snapshots
            key = "gamma.nothing_covered" if is_uncovered else "gamma.nothing_to_rank"
            raise RefusalError(key, reasons=left_out_notices(left_out))
        if "km" in question.bases:
            left_out |= _unranked_by_mileage(session, question, counts)
        if question.indicator == "overhaul" and counts["unspecified_repairs"]:
            raise RefusalError("gamma.repairs_not_told_apart", count=counts["unspecified_repairs"])
        if question.indicator == "overhaul" and counts["unmarked"]:
            raise RefusalError("gamma.overhaul_not_marked", count=counts["unmarked"])
        yield Prepared(scope, left_out, counts)


@contextmanager
def asking(session: Session, question: GammaQuestion) -> Iterator[Scope]:
    asked = {
        name: getattr(question, name)
        for name in ("indicator", "basis", "gamma_pct", "after_repair", "accounted", "builds", "skips_no_mileage")
    }
    asked |= {f"required_{basis}": least for basis, least in question.thresholds.items()}
    limits = [
        limit.model_dump(include={"part_group", "nominal_mm", "limit_mm", "is_replaceable"})
        for limit in question.wear_limits
    ]
    with (
        session.asking(wear_limits=limits or None, keeps_unknown=True, **asked),
        selecting(session, question.selection) as scope,
    ):
        yield scope


def _unranked_by_mileage(session: Session, question: GammaQuestion, found: dict[str, Any]) -> dict[str, int]:
    """Wagons on the single criterion are not judged by mileage. Others that lack it are left out only on request.

    With a requirement in km the views bound a missing mileage, so none is missing unless that was requested.
    """
    if not found["with_mileage"]:
        raise RefusalError("gamma.no_mileage")
    if found["no_mileage"] and not question.skips_no_mileage:
        wagon, load_id, line = found["first_without"]
        raise RefusalError(
            "gamma.some_lack_mileage", count=found["no_mileage"], wagon=wagon, **origin_of(session, load_id, line)
        )
    return {reason: found[reason] for reason in ("single_criterion", "no_mileage") if found[reason]}
