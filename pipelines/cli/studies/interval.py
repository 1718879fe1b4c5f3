"""Commands for the methods of a test: its plan, wear, restorations, the interval method and rail joints."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from pipelines.cli.command import Answer, Group, one_of
from pipelines.cli.options import Confidence, SelectionOptions, reading
from pipelines.cli.records.load import said
from pipelines.reports.json_data import scope_data, trend_data

if TYPE_CHECKING:
    from pipelines.analyses.gamma.question import GammaQuestion
    from pipelines.analyses.selection import Selection


def _subject(
    selection: SelectionOptions,
    study: Annotated[str | None, typer.Option(help="An open study's wagons and periods, in place of a fleet.")] = None,
) -> "Selection | GammaQuestion":
    one_of(fleet=selection.fleet, study=study)
    if study is None:
        return selection
    from pipelines.analyses.studies.study import open_study

    with reading() as session:
        return open_study(session, study).question


SubjectOptions = Annotated["Selection | GammaQuestion", Group(_subject)]


def _pair(option: str, text: str | None) -> tuple[float, float] | None:
    try:
        first, second = map(float, text.split(",")) if text is not None else (0, 0)
    except ValueError:
        raise typer.BadParameter(f"--{option} takes two numbers and a comma between them.") from None
    return None if text is None else (first, second)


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
    from pipelines.reports.studies.study import plan_report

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


def wear(
    subject: SubjectOptions,
    period: Annotated[
        float | None, typer.Option(help="The repair period, in km or months. Default: the study's.")
    ] = None,
    planned_next: Annotated[float | None, typer.Option(help="Default: 100,000 km or 12 months after the last.")] = None,
) -> Answer:
    """Wear against its limits, and the forecast of the next inspection."""
    from pipelines.analyses.studies.wear import wear_forecast
    from pipelines.reports.studies.wear import wear_report

    with reading() as session:
        result = wear_forecast(session, subject, period, planned_next)
    data = {
        name: getattr(result, name) for name in ("basis", "groups", "checkpoints", "planned_next", "next_inspection")
    }
    return Answer([wear_report(result)], data | scope_data(result.scope))


def bench_life(
    service_time: Annotated[float, typer.Option(help="How long the used part served.")],
    cycles_new: Annotated[float, typer.Option(help="Cycles that a new part bears.")],
    cycles_used: Annotated[float, typer.Option(help="Cycles that the used part bore.")],
) -> Answer:
    """A part's residual life from fatigue bench tests."""
    from pipelines.analyses.studies.wear import bench_residual_life

    life = bench_residual_life(service_time, cycles_new, cycles_used)
    return said("wear.bench_life", {"residual_life": life}, life=life)


def restorations(subject: SubjectOptions) -> Answer:
    """Replaceable elements, restoration time, parts used, and the parts that limit reliability."""
    from pipelines.analyses.studies import restorations as analysis
    from pipelines.reports.studies.wear import restorations_report

    with reading() as session:
        result = analysis.restorations(session, subject)
    data = {name: getattr(result, name) for name in ("elements", "limiting", "count", "mean_hours", "parts_used")}
    return Answer([restorations_report(result)], data | scope_data(result.scope))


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
    confidence: Confidence = 0.9,
    stopped_by: Annotated[Literal["time", "failures"], typer.Option()] = "time",
    gamma: Annotated[float, typer.Option(help="Per cent, for the γ-percent life.")] = 90,
    at: Annotated[float | None, typer.Option(help="The time for a survival or restoration probability.")] = None,
    levels: Annotated[str | None, typer.Option(metavar="LOW,HIGH", help="The two levels.")] = None,
    required: Annotated[float | None, typer.Option(help="A single requirement, or the start of the levels.")] = None,
    ratio: Annotated[float | None, typer.Option(help="The other level is --required times, or over, this.")] = None,
    risks: Annotated[str | None, typer.Option(metavar="ALPHA,BETA", help="Take that ratio from the two risks.")] = None,
    error: Annotated[float | None, typer.Option(help="Take the levels from the plan for this ε (6.3.4 а).")] = None,
) -> Answer:
    """The draft's interval method: estimates with χ² bounds, and a three-way verdict."""
    from pipelines.analyses.studies import interval as analysis
    from pipelines.reports.studies.interval import interval_report

    one_of(levels=levels, required=required)
    one_of(fleet=getattr(subject, "fleet", "a study"), total_time=total_time)
    if (total_time is None) != (failures is None):
        raise typer.BadParameter("--total-time and --failures go together.")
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
        totals = analysis.Totals(total_time, failures, restorations)
    else:
        with reading() as session:
            is_hours = question.is_restoration
            totals = (
                analysis.restoration_totals(session, subject)
                if is_hours
                else analysis.operating_totals(session, subject, basis)
            )
    result = analysis.interval_estimate(totals, question)
    data = {
        **vars(result.interval),
        **{name: getattr(result, name) for name in ("verdict", "levels", "intervals", "growth")},
        "total_time": totals.time,
        "failures": totals.failures,
        "trend": trend_data(totals.trend),
    }
    return Answer([interval_report(result)], data | scope_data(totals.scope))


def joints(
    file: Annotated[Path | None, typer.Argument(help="Objects: object, million_tonnes, outcome.")] = None,
    tested: Annotated[int | None, typer.Option(help="n, in place of a file.")] = None,
    failed: Annotated[int | None, typer.Option(help="r, with --tested.")] = None,
    fleet: Annotated[str | None, typer.Option(help="Objects that were loaded under this name.")] = None,
) -> Answer:
    """Insulating rail joints: the probability of lasting 200 million tonnes."""
    from pipelines.analyses.studies import joints as analysis
    from pipelines.reports.studies.interval import joints_report

    one_of(file=file, tested=tested, fleet=fleet)
    if file is not None:
        result = analysis.from_file(file, file.name)
    elif fleet is not None:
        with reading() as session:
            result = analysis.from_warehouse(session, fleet)
    elif tested is not None and failed is not None:
        result = analysis.from_counts(tested, failed)
    else:
        raise typer.BadParameter("Give a file, --fleet, or --tested and --failed.")
    return Answer(
        [joints_report(result)],
        {name: getattr(result, name) for name in ("probability", "exact", "verdict", "tested", "failed", "objects")},
    )
