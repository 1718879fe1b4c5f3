"""γ-percent life and its verdict (GOST 34632-2020, section 9). The views in sql/gamma select and rank."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import polars as pl

from pipelines.analyses.gamma.question import KM_STEP, Basis, GammaQuestion, Prepared, prepared
from pipelines.analyses.gamma.share import Share, reaching
from pipelines.analyses.gamma.verdict import Excluded, Judgement, excluded_wagons, judge
from pipelines.analyses.paging import ALL, Page, Window, read_page
from pipelines.analyses.records.disputes import withdrawn_notices
from pipelines.analyses.selection import Scope, left_out_notices
from pipelines.errors import RefusalError
from pipelines.messages import Message, abridged
from pipelines.methods.gamma.verdict import NO_VERDICT, Verdict
from pipelines.methods.kaplan_meier import kaplan_meier_of_counts
from pipelines.methods.studies.plan import least_sample
from pipelines.warehouse.session import Session

_CHART_BARS, _NAMED = 400, 10
_TOLERATED_SHARE = 0.05  # Of a period. Weekly snapshots leave less than this unknown.
STEPS = (1, 2, 3, 4)


@dataclass(frozen=True)
class Reading:
    """Row K by one basis. `rounded` and `assignable` are in years or km; the rest in months or km.

    `longest` is the longest operating time of any wagon, which is as far as the Kaplan–Meier curve goes.
    """

    basis: Basis
    wagons: int
    rank: int
    failed: int
    running: int
    value: int
    rounded: int
    assignable: int
    wagon: str
    outcome: str
    is_running: bool
    shorter_above: int
    value_all_accounted: int | None
    kaplan_meier: float | None
    kaplan_meier_lower: float | None
    longest: int
    ranking: pl.DataFrame


@dataclass(frozen=True)
class GammaResult:
    """`ranking` holds every wagon, or for a large fleet evenly spaced rows and row K.

    `withheld` says why the readings are no result, where the records cover too little. A verdict may still stand.
    `left` lists the wagons sold or written off. `other_verdict` is that by the other list of accounted faults,
    if it differs.
    """

    question: GammaQuestion
    scope: Scope
    unclassified: int
    readings: dict[Basis, Reading]
    judgement: Judgement
    left_out: dict[str, int]
    set_aside: pl.DataFrame
    notices: list[Message]
    left: pl.DataFrame
    excluded: Excluded | None
    withheld: Message | None = None
    share: Share | None = None
    other_verdict: Verdict | None = None

    @property
    def reading(self) -> Reading:
        return self.readings[self.question.basis]

    @property
    def ranking(self) -> pl.DataFrame:
        return self.reading.ranking

    @property
    def wagons(self) -> int:
        return self.reading.wagons

    @property
    def rank(self) -> int:
        return self.reading.rank

    @property
    def failed(self) -> int:
        return self.reading.failed

    @property
    def running(self) -> int:
        return max(reading.running for reading in self.readings.values())

    @property
    def has_value(self) -> bool:
        """Row K is known, though it may show only how young the wagons are."""
        is_known = self.withheld is None or self.withheld.key == "gamma.withheld.young"
        return is_known and not self.shows_departures(self.question.basis)

    @property
    def lacks_verdict(self) -> bool:
        """A requirement was given, and it cannot yet be said whether the wagons meet it."""
        return self.judgement.verdict in NO_VERDICT

    def shows_departures(self, basis: Basis) -> bool:
        reading = self.readings[basis]
        has_left = reading.outcome == "running" and not reading.is_running
        verdict = self.judgement.verdict_once_confirmed
        return self.question.shows_departures(reading.value, basis, verdict, has_left=has_left)

    @property
    def has_life_to_assign(self) -> bool:
        """9.5.1 and 9.5.2: a life is assigned from a finished test that has a verdict, or was asked for none."""
        verdict = self.judgement.verdict
        is_final = verdict == "conforms" or (verdict in ("does_not_conform", None) and not self.is_provisional)
        return is_final and not self.withheld

    def is_young(self, basis: Basis) -> bool:
        reading = self.readings[basis]
        return self.question.is_only_young(reading.value, basis, is_running=reading.is_running)

    @property
    def is_provisional(self) -> bool:
        return self.running > 0 and not self.question.is_closed


def gamma_life(session: Session, question: GammaQuestion, *, compares_lists: bool = True) -> GammaResult:
    """`compares_lists` also judges by the other list of accounted faults, which doubles the work."""
    question.check()
    excluded = excluded_wagons(session, question)
    if not (compares_lists and question.thresholds):
        return _by_own_list(session, question, excluded)
    with session.meanwhile(lambda other: _verdict_by_other_list(other, question, excluded)) as other_verdict:
        result = _by_own_list(session, question, excluded)
        is_worth_saying = _could_list_matter(result) and other_verdict.result() != result.judgement.verdict
        return replace(result, other_verdict=other_verdict.result()) if is_worth_saying else result


def _by_own_list(session: Session, question: GammaQuestion, excluded: Excluded | None) -> GammaResult:
    with prepared(session, question) as test:
        unclassified = test.counts["unclassified"]
        judgement = judge(session, question, test, excluded)
        readings = {basis: _reading(session, question, basis, unclassified, judgement) for basis in question.bases}
        withheld = _why_withheld(question, readings[question.basis], judgement.uncovered, test)
        result = GammaResult(
            question,
            test.scope,
            unclassified,
            readings,
            judgement,
            test.left_out,
            session.frame("gamma/set_aside"),
            [],
            session.frame("gamma/verdict_left"),
            excluded,
            withheld,
            None if withheld or not question.thresholds else _share(session, question),
        )
        if judgement.uncovered.height and not withheld:
            result.notices.append(Message("gamma.uncovered", count=judgement.uncovered.height))
        result.notices.extend([*_notices(result), *_record_notices(question, test), *test.scope.notices])
        result.notices.extend(withdrawn_notices(session, test.scope.fleet.fleet_id))
    if result.scope.fleet.roughly_built and question.indicator != "between":
        result = _with_rough_builds(session, result)
    return result


def _with_rough_builds(session: Session, result: GammaResult) -> GammaResult:
    """The values are from the last day that a wagon can have been built. A verdict must hold from the first day too."""
    question, judgement = replace(result.question, builds="first"), result.judgement
    result.notices.insert(0, Message("gamma.rough_builds"))
    with prepared(session, question) as test:
        earliest = judge(session, question, test, result.excluded)
    if earliest.verdict_once_confirmed == judgement.verdict_once_confirmed:
        return replace(result, judgement=earliest) if earliest.to_confirm and not judgement.to_confirm else result
    doubts = judgement.doubts.filter(pl.col("doubt") != "unconfirmed")
    unsettled = replace(judgement, verdict="needs_review", needs_build_dates=True, doubts=doubts, to_confirm=None)
    return replace(result, judgement=unsettled)


def _share(session: Session, question: GammaQuestion) -> Share | None:
    return reaching(session.frame("gamma/shares"), question)


def _could_list_matter(result: GammaResult) -> bool:
    """The clause's list only adds failures to the annex's, so it cannot save a test that too many have failed."""
    judgement = result.judgement
    is_lost = result.question.accounted == "annex" and (judgement.failures_bearable or 0) < 0
    return bool(judgement.verdict) and not (judgement.is_negative or is_lost or result.withheld)


def _verdict_by_other_list(session: Session, question: GammaQuestion, excluded: Excluded | None) -> Verdict | None:
    other = replace(question, accounted="clause" if question.accounted == "annex" else "annex")
    try:
        with prepared(session, other) as test:
            return judge(session, other, test, excluded).verdict
    except RefusalError:  # The other list's failures lack a mileage or a mark.
        return "needs_review"


def _why_withheld(question: GammaQuestion, reading: Reading, uncovered: pl.DataFrame, test: Prepared) -> Message | None:
    """More than N − K wagons with unknown time could put any value in row K."""
    count = uncovered.filter(pl.col("unknown_share") > _TOLERATED_SHARE).height
    if count > reading.wagons - reading.rank:
        return Message("gamma.withheld.uncovered", count=count, total=reading.wagons)
    # With a requirement in km, the verdict weighs such mileages.
    if reading.basis == "km" and not question.required_km and test.counts["bounded"] > reading.wagons - reading.rank:
        return Message("gamma.withheld.mileage", count=test.counts["bounded"], total=reading.wagons)
    earlier = test.left_out.get("began_unobserved", 0)
    if test.scope.observed_from or test.scope.fleet.snapshots:
        earlier += test.left_out.get("period_not_begun", 0)
    if earlier > reading.wagons and reading.outcome == "running" and 2 * reading.running > reading.wagons:
        return Message("gamma.withheld.young", count=earlier, ranked=reading.wagons)
    return None


def gamma_step(session: Session, question: GammaQuestion, step: int, window: Window = ALL) -> Page:
    """The standard's table after a step: И.2, И.3, И.4 or И.5 of its example."""
    with prepared(session, question):
        page = read_page(session, "gamma/step", window, step=step).numbered()
    rows = page.rows if page.rows["is_km_least"].any() else page.rows.drop("is_km_least")
    return replace(page, rows=rows if step > 2 else rows.drop("outcome"))


def _assignable(rounded: int, basis: Basis, judgement: Judgement) -> int:
    """9.7: a year or 20,000 km less than at the earliest dangerous design or production failure."""
    times = judgement.dangerous.filter("is_negative")[f"operating_{basis}"].fill_null(0)
    caps = (max(0, time - 20_000) // KM_STEP * KM_STEP if basis == "km" else max(0, time - 12) // 12 for time in times)
    return int(min([rounded, *caps]))


def _reading(
    session: Session, question: GammaQuestion, basis: Basis, unclassified: int, judgement: Judgement
) -> Reading:
    with session.asking(basis=basis), session.keeping("gamma_4_ranked"):
        row = session.row("gamma/gamma")
        every = -(-row["wagons"] // _CHART_BARS)
        ranking = session.frame("gamma/ranking", every=every, rank=row["row_number"], wagons=row["wagons"])
        times = session.frame("gamma/times")
        value_all_accounted = session.value("gamma/all_accounted") if unclassified else row["operating_time"]
    curve = kaplan_meier_of_counts(times["time"], times["failed"], times["wagons"])
    shorter = times.filter(pl.col("time") < row["operating_time"]).select((pl.col("wagons") - pl.col("failed")).sum())
    return Reading(
        basis,
        wagons=row["wagons"],
        rank=row["row_number"],
        failed=int(times["failed"].sum()),
        running=int(times["running"].sum()),
        value=row["operating_time"],
        rounded=row["rounded"],
        assignable=_assignable(row["rounded"], basis, judgement),
        wagon=row["wagon"],
        outcome=row["outcome"],
        is_running=row["outcome"] == "running" and not row["has_left"],
        shorter_above=shorter.item() if row["outcome"] == "failed" else 0,
        value_all_accounted=value_all_accounted,
        kaplan_meier=curve.life(question.gamma_pct / 100),
        kaplan_meier_lower=curve.life(question.gamma_pct / 100, question.confidence),
        longest=times["time"][-1],
        ranking=ranking,
    )


def _notices(result: GammaResult) -> Iterator[Message]:
    question = result.question
    for failure in result.judgement.dangerous.head(3).iter_rows(named=True):
        state = "" if failure["is_negative"] else "_unclassed" if failure["is_open"] else "_cleared"
        yield Message(f"gamma.dangerous{state}", **failure)
    if result.left.height:
        named = abridged(result.left["wagon"].head(_NAMED), result.left.height)
        yield Message("gamma.left", count=result.left.height, wagons=named)
    if result.withheld:
        yield from left_out_notices(result.left_out)
        return
    if result.is_provisional:
        yield Message("gamma.provisional", count=result.running)
    elif result.running:
        yield Message("gamma.closed", count=result.running, date=result.scope.as_of)
    for reading in result.readings.values():
        yield from _reading_notices(result, reading)
    needed, tabulated = least_sample(question.confidence)
    if result.wagons < needed:
        yield Message("gamma.small_sample", count=result.wagons, needed=needed, confidence=tabulated)
    if question.indicator == "between" and result.scope.observed_from:
        yield Message("gamma.between_in_window")
    yield from left_out_notices(result.left_out)


def _record_notices(question: GammaQuestion, test: Prepared) -> list[Message]:
    """Weaknesses of the records that bear on this result."""
    names = ["repair_registered", *(("bounded", "never_read") if "km" in question.bases else ())]
    return [Message(f"gamma.{name}", count=test.counts[name]) for name in names if test.counts[name]]


def _reading_notices(result: GammaResult, reading: Reading) -> Iterator[Message]:
    def amount(value: Any) -> Message:
        return Message(f"common.{reading.basis}", value=value)

    if result.shows_departures(reading.basis):
        return
    if result.unclassified:
        values = {"without": amount(reading.value), "with_all": amount(reading.value_all_accounted)}
        yield Message("gamma.unclassified", count=result.unclassified, **values)
    threshold = result.question.thresholds.get(reading.basis)
    if reading.outcome != "failed" and (threshold is None or reading.value < threshold):
        yield Message(f"gamma.row_k_{reading.outcome}", wagon=reading.wagon, value=amount(reading.value))
    if reading.shorter_above:
        yield Message("gamma.shorter_above", count=reading.shorter_above, value=amount(reading.value))
