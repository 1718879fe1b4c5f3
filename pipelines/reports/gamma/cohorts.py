"""The cohorts' verdicts in words."""

import polars as pl

from pipelines.analyses.gamma.cohorts import Cohorts
from pipelines.messages import Message
from pipelines.reports.gamma.gamma import requirement
from pipelines.reports.report import Report, Table, Tone, amount, message_column, sources_of

_VERDICTS = ("conforms", "would_conform", "in_progress", "needs_review", "undecided")
_NAMED, _FEW_WAGONS = 12, 30


def cohorts_report(result: Cohorts) -> Report:
    question, groups = result.question, _with_shown_verdicts(result.groups)
    indicator = Message("gamma.indicator_is", indicator=Message(f"value.indicator.{question.indicator}"))

    def names(verdict: str) -> list[str]:
        found = [str(name) for name in groups.filter(verdict=verdict)[result.by]]
        return found[:_NAMED] + ["…"] * (len(found) > _NAMED)

    small = int((groups["wagons"] < _FEW_WAGONS).sum())
    failing, by = names("does_not_conform"), Message(f"cohorts.by.{result.by}")
    values = {"gamma": question.gamma_pct, "required": requirement(question), "by": by, "names": failing}
    key = "no_requirement" if not question.thresholds else "failing" if failing else "none_failing"
    tone: Tone = "bad" if failing else "good" if (groups["verdict"] == "conforms").fill_null(False).all() else "open"
    return Report(
        Message(f"cohorts.headline.{key}", **values),
        tone if question.thresholds else "plain",
        [
            *(Message(f"cohorts.{verdict}", names=names(verdict)) for verdict in _VERDICTS if names(verdict)),
            *([Message("cohorts.small", count=small, least=_FEW_WAGONS)] if small and question.thresholds else []),
            indicator,
            Message(f"gamma.accounted.{question.accounted}"),
        ],
        notices=result.notices,
        tables=[_table(result)],
        sources=sources_of(result.scope),
        to_confirm=result.to_confirm,
    )


def _with_shown_verdicts(groups: pl.DataFrame) -> pl.DataFrame:
    return groups.with_columns(verdict=pl.when("would_conform").then(pl.lit("would_conform")).otherwise("verdict"))


def _table(result: Cohorts) -> Table:
    question, groups = result.question, _with_shown_verdicts(result.groups)
    lives = [
        Message("gamma.not_yet_known") if is_pending else amount(value, question.basis)
        for value, is_pending in zip(groups["value"], result.is_life_pending, strict=True)
    ]
    shares = [
        None
        if row["share"] is None
        else Message("cohorts.share" if row["share_so_far"] is None else "cohorts.share_so_far", **row)
        for row in groups.iter_rows(named=True)
    ]
    rows = pl.DataFrame(
        [
            *groups.select(result.by, "wagons", "verdict"),
            message_column("value", lives),
            message_column("reach", shares),
        ]
    )
    headings = {
        "value": Message("term.gamma_life.name", gamma=question.gamma_pct),
        "reach": Message("cohorts.column.share", confidence=question.confidence),
        "verdict": Message("cohorts.column.verdict"),
    }
    return Table(
        Message("cohorts.table"), rows if question.thresholds else rows.drop("verdict", "reach"), None, headings
    )
