"""`plan`: the wagons or the time that a test needs."""

from typing import Annotated, Literal

import typer

from pipelines.cli.answer import Answer
from pipelines.cli.command import one_of
from pipelines.cli.options import Confidence


def plan(
    required_km: Annotated[float | None, typer.Option(help="The life to confirm.")] = None,
    required_years: Annotated[float | None, typer.Option(help="The same in years.")] = None,
    days: Annotated[float | None, typer.Option(help="The test's duration.")] = None,
    years: Annotated[float | None, typer.Option(help="The same in years of 365 days.")] = None,
    wagons: Annotated[int | None, typer.Option(help="The wagons available.")] = None,
    km_per_day: Annotated[float | None, typer.Option(help="A wagon's daily run, for a life in km.")] = None,
    confidence: Confidence = 0.9,
    error: Annotated[float, typer.Option(help="The relative error ε.")] = 0.1,
    scheme: Annotated[
        Literal["standard", "NMT", "NMt", "NMd", "NMtd"] | None,
        typer.Option(help="The standard, or a plan of the draft. Default: NMT in km, the standard in years."),
    ] = None,
    less_is_better: Annotated[bool, typer.Option("--less-is-better", help="As for a restoration time.")] = False,
    comparable: Annotated[float | None, typer.Option(help="The period of comparable wagons (5.3.2).")] = None,
) -> Answer:
    """Plan a test: from two of the requirement, the duration and the wagons, find the third."""
    from pipelines.analyses.studies.plan import YEAR_DAYS, PlanQuestion, plan_test
    from pipelines.reports.studies.plan import plan_report

    one_of(required_km=required_km, required_years=required_years)
    one_of(required_years=required_years, km_per_day=km_per_day)
    one_of(days=days, years=years)
    if required_km is not None and km_per_day is None:
        raise typer.BadParameter("--required-km needs --km-per-day.")
    required, duration = (
        required_years if required_km is None else required_km,
        days if years is None else years * YEAR_DAYS,
    )
    scheme = scheme or ("standard" if km_per_day is None and not less_is_better else "NMT")
    result = plan_test(
        PlanQuestion(scheme, confidence, error, required, duration, wagons, km_per_day, less_is_better, comparable)
    )
    return Answer(
        [plan_report(result)],
        {name: getattr(result, name) for name in ("failures", "total_time", "wagons", "days", "required")},
    )
