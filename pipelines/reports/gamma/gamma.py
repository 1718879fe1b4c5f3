"""The γ-percent result in words."""

import polars as pl

from pipelines.analyses.gamma.gamma import GammaResult, Reading
from pipelines.analyses.gamma.question import GammaQuestion
from pipelines.analyses.gamma.share import Share
from pipelines.analyses.paging import Page
from pipelines.messages import Message
from pipelines.reports.report import VERDICT_TONES, Figure, Report, Table, amount, sources_of

_ROUNDED_UNIT = {"months": "years", "km": "km"}
_DOUBTS_NAMED = 3
_MENDED_BY_DECISION = (
    "excluded",
    "unclassified",
    "dangerous_unclassed",
    "two_rows",
    "blank_danger",
    "blank_class",
    "claim",
)


def _joined(parts: list[Message]) -> Message:
    return parts[0] if len(parts) == 1 else Message("common.both", one=parts[0], other=parts[1])


def requirement(question: GammaQuestion) -> Message | None:
    given = [(question.required_years, "years"), (question.required_km, "km")]
    parts = [amount(value, unit) for value, unit in given if value is not None]
    return _joined(parts) if parts else None


def gamma_headline(result: GammaResult) -> Message:
    question, judgement = result.question, result.judgement
    bases = [basis for basis in ("months", "km") if basis in result.readings]
    reached = _joined([amount(result.readings[basis].rounded, _ROUNDED_UNIT[basis]) for basis in bases])
    values = {"gamma": question.gamma_pct, "reached": reached, "required": requirement(question)}
    if judgement.is_negative:
        return Message("gamma.headline.dangerous" if judgement.verdict else "gamma.headline.negative", **values)
    if result.withheld:
        state = "failed" if judgement.verdict == "does_not_conform" else "no_value"
        return Message(f"gamma.headline.withheld_{state}", cause=result.withheld, count=result.wagons, **values)
    if judgement.to_confirm:
        return Message("gamma.headline.would_conform", **values)
    if judgement.is_uncovered:
        return Message("gamma.headline.uncovered", **values)
    if judgement.verdict == "undecided":
        return Message("gamma.headline.undecided", **values, count=judgement.unfinished, total=result.wagons)
    if judgement.verdict == "in_progress":
        return Message(
            "gamma.headline.in_progress",
            **values,
            running=judgement.running_short,
            bearable=judgement.failures_bearable,
        )
    if judgement.verdict is None and result.is_provisional:
        return Message("gamma.headline." + ("young" if result.is_young(question.basis) else "provisional"), **values)
    return Message(f"gamma.headline.{judgement.verdict or 'no_requirement'}", **values)


def doubt_sentences(result: GammaResult) -> list[Message]:
    """The first lines that hold up the verdict. Time without records has no line."""
    doubts = result.judgement.doubts
    if result.judgement.to_confirm:
        return [Message("statements.why_confirm")]
    lines = doubts.drop_nulls("line")
    sentences = [
        Message("gamma.doubt", file=file, line=line, doubt=Message(f"value.doubt.{doubt}"))
        for doubt, file, line in lines.select("doubt", "file", "line").head(_DOUBTS_NAMED).rows()
    ]
    if result.judgement.needs_build_dates:
        sentences.append(Message("gamma.needs_build_dates"))
    if lines.height > _DOUBTS_NAMED:
        sentences.append(Message("gamma.more_doubts", count=lines.height - _DOUBTS_NAMED))
    if result.judgement.is_uncovered or result.withheld:
        is_vouched = result.question.vouches_for(result.scope)
        dates = {"latest": result.scope.fleet.latest_date, "as_of": result.scope.as_of}
        count = sum(question.is_open for question in result.scope.questions)
        advice = Message("gamma.answer_questions", count=count) if count else Message("gamma.what_to_load")
        sentences.append(advice if is_vouched else Message("gamma.records_end", **dates))
    return sentences


def basis_sentences(result: GammaResult) -> list[Message]:
    """The choices and statements that the verdict rests on."""
    question, scope = result.question, result.scope
    sentences = [Message(f"gamma.accounted.{question.accounted}")]
    if result.other_verdict:
        other = Message(f"gamma.other_list.{question.accounted}")
        sentences.append(
            Message("gamma.other_verdict", other=other, verdict=Message(f"value.verdict.{result.other_verdict}"))
        )
    if question.is_journal_complete and scope.as_of > scope.fleet.latest_date:
        sentences.append(Message("gamma.journal_complete", latest=scope.fleet.latest_date, as_of=scope.as_of))
    if result.excluded and result.excluded.failed:
        sentences.append(Message("gamma.excluded_failed", wagons=result.excluded.failed))
    return sentences


def dangerous_table(result: GammaResult) -> Table:
    return Table(Message("gamma.table.dangerous"), result.judgement.dangerous.drop("is_negative", "is_open"))


def doubts_table(result: GammaResult) -> Table:
    """`fix_on` is the address of the page where a line is fixed: a decision is recorded, or a file loaded."""
    is_decided = pl.col("doubt").is_in(_MENDED_BY_DECISION)
    page = (
        pl.when(pl.col("doubt") == "quarantined")
        .then(pl.format("loads?load={}", "load_id"))
        .when(pl.col("doubt") == "uncovered")
        .then(pl.lit("coverage"))
        .when(is_decided)
        .then(pl.format("review?wagon={}", "wagon"))
        .otherwise(pl.lit("upload"))
    )
    doubts = result.judgement.doubts.filter(pl.col("doubt") != "unconfirmed")  # They are confirmed beside the verdict.
    return Table(Message("gamma.table.doubts"), doubts.with_columns(fix_on=page).drop("load_id"))


def gamma_report(result: GammaResult) -> Report:
    question, judgement = result.question, result.judgement
    indicator = Message("gamma.indicator_is", indicator=Message(f"value.indicator.{question.indicator}"))
    details = [*doubt_sentences(result), indicator, *basis_sentences(result)]
    if result.has_life_to_assign:
        lives = [amount(reading.assignable, _ROUNDED_UNIT[basis]) for basis, reading in result.readings.items()]
        details.append(Message("gamma.assignable", life=_joined(lives)))
    if (not result.withheld or judgement.verdict == "does_not_conform") and (
        earlier := result.left_out.get("began_unobserved")
    ):
        details.append(Message("gamma.only_of", count=result.wagons, earlier=earlier))
    if result.scope.quarantined and not judgement.verdict:
        details.append(Message("gamma.quarantine_matters"))
    of_them = "gamma.of_them_closed" if question.is_closed else "gamma.of_them"
    figures = [
        Figure("ranked_wagons", result.wagons, Message(of_them, failed=result.failed, running=result.running)),
        *(figure for reading in result.readings.values() for figure in _figures(result, reading)),
        *([_share_figure(result.share, question)] if result.share else []),
    ]
    tables = [
        doubts_table(result),
        dangerous_table(result),
        Table(Message("gamma.table.set_aside"), result.set_aside),
    ]
    return Report(
        gamma_headline(result),
        "bad"
        if judgement.is_negative
        else VERDICT_TONES[judgement.verdict or ("undecided" if result.withheld else None)],
        details,
        [] if result.withheld else figures,
        result.notices,
        [table for table in tables if table.rows.height],
        sources_of(result.scope),
        to_confirm=judgement.to_confirm,
    )


def _share_figure(share: Share, question: GammaQuestion) -> Figure:
    remark = Message("gamma.share_bounds", lower=share.lower, upper=share.upper, confidence=question.confidence)
    if share.so_far is not None:
        remark = Message("gamma.share_so_far", time=amount(share.so_far, share.basis), bounds=remark)
    return Figure("share" if share.so_far is None else "share_so_far", amount(share.value, "share"), remark)


def _figures(result: GammaResult, reading: Reading) -> list[Figure]:
    question = result.question

    def estimate(value: float | None) -> Message:
        """Where the curve never falls below γ, the life is longer than any wagon has run."""
        if value is None:
            return Message("gamma.over", value=amount(reading.longest, reading.basis))
        return amount(value, reading.basis)

    rounded = Message(
        "gamma.rounded",
        value=amount(reading.rounded, _ROUNDED_UNIT[reading.basis]),
        rank=reading.rank,
        wagon=reading.wagon,
    )
    bound = Message("gamma.lower_bound", confidence=question.confidence, value=estimate(reading.kaplan_meier_lower))
    if not reading.failed:  # The bound needs at least one failure.
        bound = Message("gamma.none_failed")
    values = {"gamma": question.gamma_pct}
    life = Figure("gamma_life", amount(reading.value, reading.basis), rounded, values)
    if result.shows_departures(reading.basis):
        not_known = Message(f"gamma.not_known_in_{reading.basis}")
        life = Figure("gamma_life", not_known, Message("gamma.too_many_left"), values)
    elif result.is_young(reading.basis):
        life = Figure("gamma_life", Message("gamma.not_yet_known"), Message("gamma.row_k_is_young"), values)
    elif result.lacks_verdict:
        life = Figure(
            "row_k_so_far", life.value, Message("gamma.no_result_yet", rank=reading.rank, wagon=reading.wagon), values
        )
    # With no verdict, "over 36 months" would read as a pass, and any figure as the life that is not known.
    if result.lacks_verdict and (reading.kaplan_meier is None or result.shows_departures(reading.basis)):
        return [life]
    return [life, Figure("kaplan_meier", estimate(reading.kaplan_meier), bound, values)]


def step_table(question: GammaQuestion, step: int, page: Page) -> Table:
    start = Message("column.period_start" if question.indicator == "between" else "column.build_date")
    return Table.of(Message(f"gamma.step.{step}"), page, start_date=start)
