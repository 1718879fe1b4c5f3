"""`interval`: the interval method."""

from typing import Annotated, Literal

import typer

from pipelines.cli.answer import Answer
from pipelines.cli.command import one_of
from pipelines.cli.options import reading
from pipelines.cli.studies.options import SubjectOptions
from pipelines.reports.json_data import scope_data, trend_data


def _pair(option: str, text: str | None) -> tuple[float, float] | None:
    try:
        first, second = map(float, text.split(",")) if text is not None else (0, 0)
    except ValueError:
        raise typer.BadParameter(f"--{option} takes two numbers and a comma between them.") from None
    return None if text is None else (first, second)


def interval(
    subject: SubjectOptions,
    total_time: Annotated[
        float | None, typer.Option(help="Operating time, or restoration hours, in place of a fleet.")
    ] = None,
    failures: Annotated[int | None, typer.Option(help="With --total-time.")] = None,
    restorations: Annotated[
        int | None, typer.Option(help="For a restoration time, if fewer than the failures.")
    ] = None,
    basis: Annotated[Literal["years", "months", "km"], typer.Option(help="The unit of a fleet's time.")] = "years",
    quantity: Annotated[
        Literal["mtbf", "gamma_life", "survival", "restoration_time", "restoration_probability"],
        typer.Option(help="What is estimated and judged."),
    ] = "mtbf",
    confidence: Annotated[
        float | None, typer.Option(help="Of each bound. Default: 1 − BETA with --risks, else the study's, else 0.9.")
    ] = None,
    stopped_by: Annotated[Literal["time", "failures"], typer.Option()] = "time",
    gamma: Annotated[float, typer.Option(help="Per cent, for the γ-percent life.")] = 90,
    at: Annotated[float | None, typer.Option(help="The time for a survival or restoration probability.")] = None,
    levels: Annotated[str | None, typer.Option(metavar="LOW,HIGH", help="The two levels.")] = None,
    required: Annotated[float | None, typer.Option(help="A single requirement, or the start of the levels.")] = None,
    ratio: Annotated[float | None, typer.Option(help="The other level is --required times, or over, this.")] = None,
    risks: Annotated[
        str | None, typer.Option(metavar="ALPHA,BETA", help="They set the confidence, and that ratio.")
    ] = None,
    error: Annotated[float | None, typer.Option(help="Take the levels from the plan for this ε (6.3.4 а).")] = None,
) -> Answer:
    """The draft's interval method: estimates with χ² bounds, and a three-way verdict."""
    from pipelines.analyses.studies import interval as analysis
    from pipelines.analyses.studies.totals import Totals, operating_totals, restoration_totals
    from pipelines.reports.studies.interval import interval_report

    one_of(levels=levels, required=required)
    one_of(fleet=getattr(subject, "fleet", "a study"), total_time=total_time)
    if (total_time is None) != (failures is None):
        raise typer.BadParameter("--total-time and --failures go together.")
    if restorations is not None and total_time is None:
        raise typer.BadParameter("--restorations goes with --total-time. A fleet has its own restoration journal.")
    question = analysis.IntervalQuestion(
        quantity,
        confidence,
        stopped_by == "failures",
        gamma,
        at,
        _pair("levels", levels),
        required,
        ratio,
        _pair("risks", risks),
        error,
    )
    if total_time is not None and failures is not None:
        totals = Totals(total_time, failures, restorations)
    else:
        with reading() as session:
            is_hours = question.is_restoration
            totals = restoration_totals(session, subject) if is_hours else operating_totals(session, subject, basis)
    result = analysis.interval_estimate(totals, question)
    data = {
        **vars(result.interval),
        **{
            name: getattr(result, name)
            for name in ("verdict", "would_conform", "confidence", "levels", "intervals", "growth")
        },
        "total_time": totals.time,
        "failures": totals.failures,
        "trend": trend_data(totals.trend),
    }
    return Answer([interval_report(result)], data | scope_data(totals.scope))
