"""A Weibull fit in words."""

import polars as pl

from pipelines.analyses.parts.fit import Estimate, FitResult
from pipelines.messages import Message
from pipelines.reports.report import Figure, Report, Table, amount, message_column, sources_of


def _short(value: float | None, digits: int = 3) -> float | None:
    return None if value is None else float(f"{value:.{digits}g}")


def _time(result: FitResult, value: float | None) -> Message:
    return amount(_short(value), "number" if result.sample.unit == "table" else "months")


def _fit_headline(result: FitResult) -> Message:
    question, life = result.question, result.residual_life
    key = "from_new" if not question.age else "from_age"
    if life.value is None:
        key += "_bound"
    elif result.sample.has_few_failures:
        key += "_few"
    return Message(
        f"fit.headline.{key}",
        count=result.sample.data.failures,
        subject=result.sample.subject,
        share=1 - question.risk,
        age=amount(question.age, "number" if result.sample.unit == "table" else "months"),
        life=_time(result, life.value),
        least=_time(result, life.at_least),
        confidence=question.confidence,
    )


def _ageing(shape: Estimate) -> list[Message]:
    if shape.lower is None or shape.upper is None:
        return []
    return [Message("fit.ageing." + ("rising" if shape.lower > 1 else "falling" if shape.upper < 1 else "unclear"))]


def fit_report(result: FitResult) -> Report:
    data, question = result.sample.data, result.question

    def bounds(estimate: Estimate) -> Message | None:
        if estimate.lower is None:
            return None if estimate.at_least is None else Message("fit.at_least", value=_short(estimate.at_least))
        return Message(
            "fit.bounds",
            lower=_short(estimate.lower),
            upper=_short(estimate.upper),
            confidence=question.confidence,
        )

    life, unused = result.residual_life, [one for one in result.notices if one.key == "intake.numbers_unused"]
    is_estimated = life.value and not result.sample.has_few_failures
    figures = [
        Figure(
            "fit_life",
            _time(result, life.value) if is_estimated else Message("fit.at_least", value=_time(result, life.at_least)),
            bounds(life) if is_estimated else None,
            {"risk": question.risk},
        ),
        Figure("failures", data.failures, Message("fit.censored", count=result.sample.units - data.failures)),
        Figure("shape", _short(result.shape.value), bounds(result.shape)),
    ]
    age = amount(question.age, "number" if result.sample.unit == "table" else "months")
    estimates = {
        Message("fit.estimate.scale"): result.scale,
        Message("fit.estimate.shape"): result.shape,
        Message("fit.estimate.residual_life", age=age, risk=question.risk): result.residual_life,
        **({Message("fit.estimate.survival", age=age): result.survival} if question.age else {}),
        Message("fit.estimate.mean_residual_life", age=age): Estimate(result.mean_residual_life),
        Message("term.log_likelihood.name"): Estimate(result.log_likelihood),
    }
    rows = pl.DataFrame(
        [
            message_column("quantity", list(estimates)),
            *(
                message_column(name, [_short(getattr(row, name), 4) for row in estimates.values()])
                for name in ("value", "lower", "upper", "at_least")
            ),
        ]
    )
    return Report(
        _fit_headline(result),
        "open" if result.is_shape_borrowed or unused or result.sample.has_few_failures else "plain",
        details=[
            *unused,
            *([Message("fit.borrowed_shape")] if result.is_shape_borrowed else []),
            *([] if result.sample.has_few_failures else _ageing(result.shape)),
            Message(f"fit.unit.{result.sample.unit}"),
        ],
        figures=figures,
        notices=result.notices,
        tables=[Table(Message("fit.table.estimates", confidence=question.confidence), rows)],
        sources=sources_of(result.sample.scope),
        opening=result.sample.reading,
    )
