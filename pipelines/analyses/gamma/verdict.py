"""The verdict of a posed γ-percent question: the counts that it rests on come from the views."""

import itertools
from collections import Counter
from dataclasses import dataclass

import polars as pl

from pipelines.analyses.gamma.question import Basis, GammaQuestion
from pipelines.analyses.selection import Fleet
from pipelines.methods.gamma.verdict import OpenGroup, Standing, Verdict, decide, failures_bearable
from pipelines.warehouse.session import Session

_BASES: tuple[Basis, ...] = ("months", "km")
_Shorts = list[bool | None]
_UNCOVERED = pl.Schema(
    [("wagon", pl.String()), ("outcome", pl.String()), ("shorts", pl.List(pl.Boolean)), ("unknown_share", pl.Float64())]
)


@dataclass(frozen=True)
class Judgement:
    """`failures_bearable` is negative when more wagons have failed short of a requirement than the test allows."""

    verdict: Verdict | None
    failures_bearable: int | None
    running_short: int
    dangerous: pl.DataFrame
    is_uncovered: bool = False  # It needs review because a failure may be hidden in time that no record covers.

    @property
    def is_negative(self) -> bool:
        """8.6: a dangerous design or production failure."""
        return bool(self.dangerous["is_negative"].any())


def _limits(question: GammaQuestion) -> dict[str, int | None]:
    return {basis: question.thresholds.get(basis) for basis in _BASES}


def uncovered_wagons(session: Session, question: GammaQuestion, fleet: Fleet) -> pl.DataFrame:
    """The ranked wagons with days that no record covers. One unbroken journal leaves none, and spares the search."""
    if fleet.journal_to == fleet.latest_date and not fleet.holes and not fleet.unjournaled_wagons:
        return pl.DataFrame(schema=_UNCOVERED)
    return session.frame("gamma/verdict_uncovered", **_limits(question))


def judge(session: Session, question: GammaQuestion, ranks: list[int], uncovered: pl.DataFrame) -> Judgement:
    """`ranks` has row K for each requirement."""
    dangerous = session.frame("gamma/verdict_dangerous")
    if not question.thresholds:
        return Judgement(None, None, 0, dangerous)

    def asked(shorts: _Shorts) -> _Shorts:
        return [is_short for basis, is_short in zip(_BASES, shorts, strict=True) if basis in question.thresholds]

    def standing(outcome: str, shorts: _Shorts) -> Standing:
        return Standing(outcome == "failed", outcome == "running" and not question.is_closed, tuple(asked(shorts)))

    wagons: Counter[Standing] = Counter()
    for outcome, shorts, count in session.run("gamma/verdict_standings", **_limits(question)):
        wagons[standing(outcome, shorts)] += count
    with_faults = session.frame("gamma/verdict_open_faults", **_limits(question)).join(
        uncovered, on="wagon", how="anti"
    )
    open_groups = [
        OpenGroup(standing(outcome, shorts), _failed_standings(asked(shorts), list(map(asked, options))), count)
        for outcome, shorts, options, count in with_faults.group_by("outcome", "shorts", "options").len().rows()
    ]
    hidden_groups = [
        OpenGroup(standing(outcome, shorts), _hidden_standings(outcome, asked(shorts)), count)
        for outcome, shorts, count in uncovered.group_by("outcome", "shorts").len().rows()
    ]
    verdict: Verdict = (
        "does_not_conform" if dangerous["is_negative"].any() else decide(wagons, ranks, open_groups + hidden_groups)
    )
    is_uncovered = verdict == "needs_review" and bool(hidden_groups) and decide(wagons, ranks, open_groups) != verdict
    if dangerous.height and verdict != "does_not_conform":  # Of unknown class: it may yet make the test negative.
        verdict = "needs_review"
    running_short = sum(count for state, count in wagons.items() if state.is_running and any(state.is_short))
    return Judgement(verdict, failures_bearable(wagons, ranks), running_short, dangerous, is_uncovered)


def _hidden_standings(outcome: str, now: list[bool | None]) -> list[Standing]:
    """Unknown time may hide a failure, at no more than the wagon's present operating time, or an earlier repair."""
    sides = [[was] if was in (None, True) else [False, True] for was in now]
    kinds = [True] if outcome == "failed" else [True, False]
    return [Standing(is_failed, False, shorts) for is_failed in kinds for shorts in itertools.product(*sides)]


def _failed_standings(now: list[bool | None], options: list[list[bool | None]]) -> list[Standing]:
    """A fault with no mileage may lie on either side of the requirement. A wagon that is not ranked stays so."""
    ways: set[tuple[bool | None, ...]] = set()
    for option in options:
        sides = (
            [None] if was is None else [False, True] if short is None else [short]
            for was, short in zip(now, option, strict=True)
        )
        ways.update(itertools.product(*sides))
    return [Standing(True, False, shorts) for shorts in ways]
