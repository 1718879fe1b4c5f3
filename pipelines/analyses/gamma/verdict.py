"""The verdict of a posed γ-percent question: the counts that it rests on come from the views."""

import itertools
from collections import Counter
from dataclasses import dataclass

import polars as pl

from pipelines.analyses.gamma.question import GammaQuestion
from pipelines.methods.gamma.verdict import OpenGroup, Standing, Verdict, decide, failures_bearable
from pipelines.warehouse.session import Session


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


def judge(session: Session, question: GammaQuestion, ranks: list[int]) -> Judgement:
    """`ranks` has row K for each requirement. `_uncovered` holds the wagons with days that no record covers."""
    dangerous = session.frame(
        "select wagon, event_date, wording, failure_class, operating_months, operating_km, is_negative, file, line "
        "from located('gamma_dangerous') order by is_negative desc, operating_months, position"
    )
    if not question.thresholds:
        return Judgement(None, None, 0, dangerous)

    def is_short(unranked: str) -> str:
        tests = {"months": "operating_months < {:d}", "km": f"if({unranked}, null, operating_km < {{:d}})"}
        return "[" + ", ".join(tests[basis].format(limit) for basis, limit in question.thresholds.items()) + "]"

    own, option = is_short("is_single_criterion"), is_short("false")

    def standing(outcome: str, shorts: list[bool | None]) -> Standing:
        return Standing(outcome == "failed", outcome == "running" and not question.is_closed, tuple(shorts))

    wagons: Counter[Standing] = Counter()
    for outcome, shorts, count in session.run(f"select outcome, {own}, count(*) from gamma_3_earliest group by all"):
        wagons[standing(outcome, shorts)] += count
    open_groups = [
        OpenGroup(standing(outcome, shorts), _failed_standings(shorts, options), count)
        for outcome, shorts, options, count in session.run(
            f"""
            with options as (
                select wagon, list_sort(list(distinct {option})) as options from gamma_open_faults
                anti join _uncovered using (wagon) group by wagon
            )
            select outcome, {own}, options, count(*) from gamma_3_earliest join options using (wagon) group by all
            """
        )
    ]
    hidden_groups = [
        OpenGroup(standing(outcome, shorts), _hidden_standings(outcome, shorts), count)
        for outcome, shorts, count in session.run(
            f"select outcome, {own}, count(*) from gamma_3_earliest semi join _uncovered using (wagon) group by all"
        )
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
