"""A verdict for each build year, model or maker: the standard's ranking suits wagons of one age."""

from collections import Counter
from dataclasses import dataclass, replace
from typing import Any, Literal

import polars as pl

from pipelines.analyses.gamma.gamma import gamma_life
from pipelines.analyses.gamma.question import GammaQuestion, prepared
from pipelines.analyses.gamma.share import Share, reaching
from pipelines.analyses.gamma.verdict import standing_of, wagons_in_doubt
from pipelines.analyses.records.statements import Statements, fleet_statements
from pipelines.analyses.selection import Scope, Selection, left_out_notices
from pipelines.errors import RefusalError
from pipelines.messages import Message
from pipelines.methods.gamma.doubts import Evidence, weigh
from pipelines.methods.gamma.verdict import NO_VERDICT, Standing, row_k
from pipelines.warehouse.session import Session

By = Literal["build_year", "model", "maker"]
_MOST_COHORTS, _ONE_AGE_YEARS, _LEAST_TO_NAME = 100, 2, 30
_SCHEMA = {
    "wagons": pl.Int64, "value": pl.Int64, "verdict": pl.String, "share": pl.Float64, "share_lower": pl.Float64,
    "share_upper": pl.Float64, "share_so_far": pl.Int64, "is_young": pl.Boolean, "would_conform": pl.Boolean,
}  # fmt: skip


@dataclass(frozen=True)
class Cohorts:
    """`groups` has a column named `by`, and those of `_SCHEMA`. Where it `is_young`, row K has only not run far yet.

    A group `would_conform` if only a person's word on the statements `to_confirm` is lacking.
    """

    question: GammaQuestion
    scope: Scope
    by: By
    groups: pl.DataFrame
    notices: list[Message]
    to_confirm: Statements | None = None

    @property
    def is_life_pending(self) -> pl.Series:
        """For each group: its row K is no result yet, as it is too young or has no verdict."""
        return self.groups["is_young"] | (self.groups["verdict"].is_in(NO_VERDICT) & ~self.groups["would_conform"])


def has_mixed_ages(build_years: list[int], selection: Selection) -> bool:
    years = [year for year in build_years if (selection.built_from or year) <= year <= (selection.built_to or year)]
    return bool(years) and years[-1] - years[0] > _ONE_AGE_YEARS


def cohort_selection(selection: Selection, by: By, cohort: str | int) -> Selection:
    if by == "build_year":
        return replace(selection, built_from=int(cohort), built_to=int(cohort))
    return replace(selection, makers=(str(cohort),)) if by == "maker" else replace(selection, models=(str(cohort),))


def cohorts(session: Session, question: GammaQuestion, by: By) -> Cohorts:
    """Counts settle a cohort that no record in doubt can touch. Any other is judged in full, as if asked for alone."""
    with prepared(session, question) as test:
        rows, doubted = _ranked_by(session, by), wagons_in_doubt(session, question, test)
        found = dict(session.run("gamma/cohorts_wagons", by=by, named=doubted.drop_nulls().to_list()))
        with session.asking(cohorts=by):
            unconfirmed = {name for (name,) in session.run("gamma/verdict_unconfirmed")}
    if not 0 < (count := rows["cohort"].n_unique()) <= _MOST_COHORTS:
        raise RefusalError("cohorts.none", name=Message(f"column.{by}"), count=count, limit=_MOST_COHORTS)
    # A wagon of no known cohort may belong to any.
    is_all_in_doubt = (
        doubted.has_nulls() or test.scope.fleet.roughly_built or (None in found and bool(question.thresholds))
    )
    groups = []
    for (name,), own in rows.sort("cohort").group_by("cohort", maintain_order=True):
        row = _counted(own, question, is_confirmed=name not in unconfirmed)
        if is_all_in_doubt or found[name]:
            row = _judged(session, replace(question, selection=cohort_selection(question.selection, by, name)), row)
        groups.append({by: int(name) if by == "build_year" else name, **row})
    table = pl.DataFrame(groups, {by: pl.Int64 if by == "build_year" else pl.String, **_SCHEMA})
    to_confirm = fleet_statements(session, test.scope.fleet.name) if table["would_conform"].any() else None
    return Cohorts(question, test.scope, by, table, [*left_out_notices(test.left_out), *test.scope.notices], to_confirm)


def failing_years(session: Session, question: GammaQuestion) -> list[int]:
    """The build years in which more wagons failed early than γ allows. No doubt can save those, so none is weighed."""
    try:
        with prepared(session, replace(question, builds="first")):
            rows = _ranked_by(session, "build_year")
    except RefusalError:
        return []
    is_early = (pl.col("outcome") == "failed") & pl.col("falls_short").list.first()
    years = rows.group_by("cohort").agg(pl.sum("wagons"), early=pl.col("wagons").filter(is_early).sum()).sort("cohort")
    return [
        int(year)
        for year, wagons, early in years.iter_rows()
        if wagons >= _LEAST_TO_NAME and early > wagons - row_k(wagons, question.gamma_pct)
    ]


def _ranked_by(session: Session, by: By) -> pl.DataFrame:
    with session.asking(cohorts=by):
        return session.frame("gamma/cohorts")


def _counted(rows: pl.DataFrame, question: GammaQuestion, *, is_confirmed: bool) -> dict[str, Any]:
    wagons: Counter[Standing] = Counter()
    for row in rows.group_by("outcome", "has_left", "falls_short").agg(pl.sum("wagons")).iter_rows(named=True):
        wagons[standing_of(question, row)] += row["wagons"]
    first = rows.row(0, named=True)
    verdict = weigh(Evidence(wagons, question.gamma_pct)) if question.thresholds else None
    would_conform = verdict == "conforms" and not is_confirmed
    shows_departures = question.shows_departures(
        first["value"], question.basis, verdict, has_left=first["has_row_k_left"]
    )
    return {
        "wagons": first["ranked"],
        "value": None if shows_departures else first["value"],
        "verdict": "needs_review" if would_conform else verdict,
        "would_conform": would_conform,
        "is_young": question.is_only_young(first["value"], question.basis, is_running=first["is_row_k_running"]),
        **_share_columns(reaching(rows, question)),
    }


def _judged(session: Session, question: GammaQuestion, counted: dict[str, Any]) -> dict[str, Any]:
    try:
        result = gamma_life(session, question, compares_lists=False)
    except RefusalError:
        verdict = "needs_review" if question.thresholds else None
        return {"wagons": counted["wagons"], "verdict": verdict, "would_conform": False}
    return {
        "wagons": result.wagons,
        "value": result.reading.value if result.has_value else None,
        "verdict": result.judgement.verdict,
        "would_conform": result.judgement.to_confirm is not None,
        "is_young": result.is_young(question.basis),
        **_share_columns(result.share),
    }


def _share_columns(share: Share | None) -> dict[str, Any]:
    if share is None:
        return {}
    return {"share": share.value, "share_lower": share.lower, "share_upper": share.upper, "share_so_far": share.so_far}
