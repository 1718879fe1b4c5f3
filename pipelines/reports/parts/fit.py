"""Fits and safety schedules in words."""

import polars as pl

from pipelines.analyses.parts.fit import Estimate, FitResult
from pipelines.analyses.parts.laws import PartLaws
from pipelines.analyses.parts.schedule import Schedule
from pipelines.messages import Message
from pipelines.reports.report import Figure, Report, Table, amount, message_column, sources_of


def _time(result: FitResult, value: float | None) -> Message:
    return amount(value, "number" if result.sample.unit == "table" else "months")


def _fit_headline(result: FitResult) -> Message:
    question, life = result.question, result.residual_life
    key = "from_new" if not question.age else "from_age"
    return Message(
        f"life.headline.{key}" + ("_bound" if life.value is None else ""),
        subject=result.sample.subject,
        share=1 - question.risk,
        age=_time(result, question.age),
        life=_time(result, life.value),
        least=_time(result, life.at_least),
        confidence=question.confidence,
    )


def _ageing(shape: Estimate) -> list[Message]:
    if shape.lower is None or shape.upper is None:
        return []
    return [Message("life.ageing." + ("rising" if shape.lower > 1 else "falling" if shape.upper < 1 else "unclear"))]


def fit_report(result: FitResult) -> Report:
    data, question = result.sample.data, result.question

    def bounds(estimate: Estimate) -> Message | None:
        if estimate.lower is None:
            return None if estimate.at_least is None else Message("life.at_least", value=estimate.at_least)
        return Message(
            "life.bounds",
            lower=float(f"{estimate.lower:.4g}"),
            upper=float(f"{estimate.upper:.4g}"),
            confidence=question.confidence,
        )

    figures = [
        Figure("failures", data.failures, Message("life.censored", count=data.units - data.failures)),
        Figure(
            "scale",
            Message(
                "common.number" if result.sample.unit == "table" else "life.months_exact", value=result.scale.value
            ),
            bounds(result.scale),
        ),
        Figure("shape", result.shape.value, bounds(result.shape)),
        Figure("log_likelihood", Message("life.log_likelihood", value=result.log_likelihood)),
    ]
    age = _time(result, question.age)
    estimates = {
        Message("life.estimate.scale"): result.scale,
        Message("life.estimate.shape"): result.shape,
        Message("life.estimate.residual_life", age=age, risk=question.risk): result.residual_life,
        **({Message("life.estimate.survival", age=age): result.survival} if question.age else {}),
        Message("life.estimate.mean_residual_life", age=age): Estimate(result.mean_residual_life),
    }
    rows = pl.DataFrame(
        [
            message_column("quantity", list(estimates)),
            *(
                message_column(name, [getattr(row, name) for row in estimates.values()])
                for name in ("value", "lower", "upper", "at_least")
            ),
        ]
    )
    return Report(
        _fit_headline(result),
        details=[*_ageing(result.shape), Message(f"life.unit.{result.sample.unit}")],
        figures=figures,
        notices=result.notices,
        tables=[Table(Message("life.table.estimates", confidence=question.confidence), rows)],
        sources=sources_of(result.sample.scope),
    )


def law_sources(laws: PartLaws) -> list[Message]:
    return [Message("schedule.from_preset", name=laws.preset)] if laws.preset else sources_of(laws.scope)


def schedule_report(schedule: Schedule) -> Report:
    first = schedule.steps.row(0, named=True)
    part, interval = Message(f"value.part.{first['part']}"), amount(first["interval"], "months")
    lower = None
    if first["lower"] is not None:
        lower = Message(
            "gamma.lower_bound", confidence=schedule.laws.confidence, value=amount(first["lower"], "months")
        )
    is_borrowed = schedule.laws.models[first["part"]].source == "stand_in"
    steps = schedule.steps.select(
        pl.int_range(1, pl.len() + 1).alias("row_number"),
        pl.col("age").alias("age_months"),
        pl.col("interval").alias("interval_months"),
        "part",
        *([pl.col("lower").alias("lower_months")] if schedule.steps["lower"].is_not_null().any() else []),
        "wagon_risk",
        pl.col("wagon_interval").alias("wagon_interval_months"),
        "is_beyond_data",
    )
    return Report(
        Message(
            "schedule.headline", age=amount(schedule.age, "months"), interval=interval, risk=schedule.risk, part=part
        ),
        "open" if is_borrowed else "plain",
        details=[Message("schedule.borrowed")] if is_borrowed else [],
        figures=[
            Figure("safety_parameter", interval, lower),
            Figure("limiting_part", part),
            Figure("wagon_risk", amount(first["wagon_risk"], "share")),
            Figure("wagon_interval", amount(first["wagon_interval"], "months"), values={"risk": schedule.risk}),
        ],
        notices=schedule.notices,
        tables=[
            Table(Message("schedule.table.steps"), steps, headings={"part": Message("term.limiting_part.name")}),
            Table(Message("schedule.table.parts"), schedule.parts),
        ],
        sources=law_sources(schedule.laws),
    )
