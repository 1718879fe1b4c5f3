"""The interval method's result in words."""

import polars as pl

from pipelines.analyses.studies.interval import IntervalResult
from pipelines.messages import Message
from pipelines.reports.fleet.recurrence import trend_sentence
from pipelines.reports.report import VERDICT_TONES, Figure, Report, Table, amount, message_column, sources_of


def unit_of(result: IntervalResult, quantity: str) -> str:
    return "share" if quantity in ("survival", "restoration_probability") else result.totals.unit


def quantity_name(result: IntervalResult, quantity: str) -> Message:
    time = amount(result.question.at_time, result.totals.unit)
    return Message(f"interval.quantity.{quantity}", gamma=result.question.gamma_pct, time=time)


def interval_report(result: IntervalResult) -> Report:
    question, totals, levels = result.question, result.totals, result.levels

    def shown(value: float | None, quantity: str = question.quantity) -> Message:
        unit = unit_of(result, quantity)
        return amount(value and float(f"{value:.4g}") if unit == "number" else value, unit)

    bounds = {name: shown(value) for name, value in vars(result.interval).items()}
    found = Message(
        "interval.bounds" if totals.failures else "interval.only_lower",
        quantity=quantity_name(result, question.quantity),
        confidence=result.confidence,
        **bounds,
    )
    details = []
    if levels:
        key = "levels" if levels.low < levels.high else "at_least" if question.is_more_better else "at_most"
        details.append(Message(f"interval.{key}", low=shown(levels.low), high=shown(levels.high)))
    if result.would_conform:
        details.append(Message("statements.why_confirm"))
    elif result.verdict == "needs_review":
        worst = totals.at_worst()
        details.append(Message("interval.at_worst", failures=worst.failures, time=amount(worst.time, totals.unit)))
    elif result.verdict == "undecided" and result.growth:
        more = result.growth - 1
        details.append(
            Message(
                "interval.observe_more",
                time=amount(float(f"{more * totals.time:.2g}"), totals.unit),
                failures=round(more * totals.failures),
            )
        )
    elif result.verdict == "undecided":
        details.append(Message("interval.more_will_not_help"))
    notices = [] if question.is_restoration else [Message("interval.assumes_constant_rate")]
    if totals.scope and not question.is_restoration:
        notices.append(trend_sentence(totals.trend))
    rows = [message_column("quantity", [quantity_name(result, quantity) for quantity in result.intervals])]
    for name, column in (("estimate", "value"), ("lower", "ratio_lower"), ("upper", "ratio_upper")):
        rows.append(
            message_column(column, [shown(getattr(one, name), quantity) for quantity, one in result.intervals.items()])
        )
    state = "would_conform" if result.would_conform else result.verdict or "no_requirement"
    return Report(
        Message(f"interval.headline.{state}", found=found),
        VERDICT_TONES[result.verdict],
        details,
        [
            Figure("total_hours" if question.is_restoration else "total_time", amount(totals.time, totals.unit)),
            Figure("counted_failures", totals.failures),
        ],
        [*(doubt.text for doubt in totals.doubts), *notices, *totals.notices],
        [Table(Message("interval.table"), pl.DataFrame(rows))],
        sources_of(totals.scope),
        to_confirm=totals.to_confirm if result.would_conform else None,
    )
