"""Commands that turn fits into decisions."""

import datetime as dt
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from pipelines.cli.command import Answer, OutputOptions, one_of
from pipelines.cli.options import Confidence, Part, Preset, Risk, SelectionOptions, date_option, day, reading
from pipelines.cli.parts.fit import LawOptions, SampleOptions
from pipelines.messages import Message
from pipelines.reports.json_data import chi_square_data, scope_data, trend_data

Estimate = Annotated[Literal["point", "lower"], typer.Option(help="Residual life as estimated, or its lower bound.")]
Workbook = Annotated[Path | None, typer.Option(help="Write the whole result to this .xlsx file.")]


def check_fit(sample: SampleOptions) -> Answer:
    """Six laws by AIC, observed against expected failures, and Kolmogorov's statistic."""
    from pipelines.analyses.parts import check_fit as trust
    from pipelines.reports.parts.check_fit import trust_report

    result = trust.check_fit(sample)
    data = {name: getattr(result, name) for name in ("laws", "refused", "counts", "kolmogorov")}
    return Answer(
        [trust_report(result)], data | {"chi_square": chi_square_data(result.chi_square)} | scope_data(sample.scope)
    )


def compare(
    selection: SelectionOptions,
    part: Part = "side_frame",
    by: Annotated[
        Literal["batch", "maker", "model", "build_year"], typer.Option(help="A batch is a maker's year.")
    ] = "batch",
) -> Answer:
    """Find the groups of wagons whose part cracks sooner than their peers'."""
    from pipelines.analyses.parts.compare import compare_batches
    from pipelines.reports.parts.check_fit import batches_report

    with reading() as session:
        result = compare_batches(session, selection, part, by)
    return Answer([batches_report(result)], {"groups": result.groups} | scope_data(result.scope))


def due(
    output: OutputOptions,
    selection: SelectionOptions,
    risk: Risk = 0.01,
    risk_of: Annotated[Literal["part", "wagon"], typer.Option(help="Whose risk is limited.")] = "part",
    estimate: Estimate = "point",
    preset: Preset = None,
    confidence: Confidence = 0.9,
    limit: Annotated[int, typer.Option(min=1, help="How many wagons to list, the earliest due first.")] = 20,
    out: Workbook = None,
) -> Answer:
    """The fleet's schedule: when each wagon is due for deep diagnostics."""
    from pipelines.analyses.paging import Window
    from pipelines.analyses.parts.due import DueQuestion, due_wagons, fleet_schedule
    from pipelines.reports.parts.due import due_report, due_table
    from pipelines.reports.spreadsheets import write_report

    with reading() as session:
        result = fleet_schedule(session, DueQuestion(selection, risk, risk_of, estimate, preset, confidence))
        page = due_wagons(session, result, None, Window(None if out else limit))
    report = due_report(result)
    report.tables.insert(0, due_table(page))
    if out:
        write_report(out, report, output.language)
    data = {
        name: getattr(result, name)
        for name in ("wagons", "unknown", "overdue", "due_within_year", "workload", "forecast")
    }
    return Answer([report], data | {"due": page.rows.head(limit)} | scope_data(result.scope))


def residual_life(
    laws: LawOptions,
    part: Part = "side_frame",
    risk: Annotated[list[float] | None, typer.Option(help="May be repeated. Default: five usual risks.")] = None,
    last_age: Annotated[float, typer.Option(help="In months.")] = 264,
) -> Answer:
    """A part's residual life against its age, at several risks."""
    from pipelines.analyses.parts.schedule import USUAL_RISKS, residual_lives
    from pipelines.reports.parts.fit import law_sources
    from pipelines.reports.report import Report, Table

    rows = residual_lives(laws, part, risk or USUAL_RISKS, last_age)
    table = Table(Message("chart.residual_life"), rows)
    return Answer(
        [Report(Message(f"value.part.{part}"), notices=list(laws.notices), tables=[table], sources=law_sources(laws))],
        {"lives": rows},
    )


def release(
    output: OutputOptions,
    laws: LawOptions,
    parts: Annotated[Path | None, typer.Argument(help="A list of parts, in place of --part and --age.")] = None,
    part: Part = "side_frame",
    age: Annotated[float | None, typer.Option(help="The part's age in months.")] = None,
    months: Annotated[float | None, typer.Option(help="Months to the wagon's next planned repair.")] = None,
    risk: Risk = 0.01,
    estimate: Estimate = "point",
    on: Annotated[dt.datetime | None, date_option("The day of release, for a list's ages. Default: today.")] = None,
    out: Workbook = None,
) -> Answer:
    """May a part go back under its wagon until the next planned repair?"""
    from pipelines.analyses.parts import release as analysis
    from pipelines.reports.parts.due import release_report
    from pipelines.reports.spreadsheets import write_report

    one_of(parts=parts, age=age)
    if parts is not None:
        rows = analysis.listed_parts(parts, parts.name, months, day(on) or dt.date.today())
    elif age is not None and months is not None:
        rows = analysis.one_part(part, age, months)
    else:
        raise typer.BadParameter("Give a list of parts, or --age and --months.")
    result = analysis.release(laws, rows, risk, is_lower=estimate == "lower")
    report = release_report(result)
    if out:
        write_report(out, report, output.language)
    return Answer([report], {"parts": result.parts, "sets": result.sets})


def derailment(
    laws: LawOptions,
    age: Annotated[float, typer.Option(help="The parts' age in months.")] = 22,
    months: Annotated[float, typer.Option(help="The time ahead.")] = 12,
    event: Annotated[list[str] | None, typer.Option(metavar="N=P", help="The probability of event N, 1 to 19.")] = None,
) -> Answer:
    """The probability of a derailment, from the thesis's fault tree."""
    from pipelines.analyses.parts import release as analysis
    from pipelines.reports.parts.due import derailment_report

    try:
        given = {int(number): float(chance) for number, chance in (pair.split("=") for pair in event or ())}
    except ValueError:
        raise typer.BadParameter("--event takes N=P, such as 5=0.001.") from None
    result = analysis.derailment(laws, age, months, given)
    report = derailment_report(result)
    report.notices.extend(laws.notices)
    return Answer([report], {name: getattr(result, name) for name in ("probability", "events", "missing")})


def repair_system(
    output: OutputOptions,
    scenario: Annotated[Path, typer.Argument(help="A TOML file; docs/maintenance.md describes it.")],
    selection: SelectionOptions,
    out: Workbook = None,
) -> Answer:
    """The best repair structure. With --fleet, the fleet's ages and safety caps come from the warehouse."""
    from pipelines.analyses.parts.laws import fleet_laws
    from pipelines.analyses.parts.repair_system import plan_repairs, with_fleet_ages
    from pipelines.intake.definitions.scenario import read_scenario
    from pipelines.reports.parts.repair_system import candidates_table, repair_system_report
    from pipelines.reports.spreadsheets import write_report

    given, laws = read_scenario(scenario, scenario.name), None
    if selection.fleet is not None:
        with reading() as session:
            given, laws = with_fleet_ages(session, selection, given), fleet_laws(session, selection)
    result = plan_repairs(given, laws)
    report = repair_system_report(result)
    if out:
        report.tables[0] = candidates_table(result)
        write_report(out, report, output.language)
    keys = ("best", "nearest", "saving", "kept_cost_rate", "planned_months", "planned_cost_rate", "candidates")
    return Answer([report], {name: getattr(result, name) for name in keys})


def flow(
    selection: SelectionOptions,
    period_km: Annotated[float, typer.Option(help="The repair period.")] = 160_000,
    period_months: Annotated[float, typer.Option(help="The repair period, for a journal with no mileage.")] = 36,
    first_km: Annotated[
        float | None, typer.Option(help="Mean mileage to the first uncoupling, in place of a fleet.")
    ] = None,
    between_km: Annotated[float | None, typer.Option(help="Mean mileage between later ones.")] = None,
    bins: Annotated[Path | None, typer.Option(help="A file from_km,to_km,count in place of --between-km.")] = None,
    variation: Annotated[float, typer.Option(help="Coefficient of variation for DN and DM.")] = 0.5,
    at_km: Annotated[float, typer.Option(help="Mileage at which to give their residual life.")] = 50_000,
    gamma: Annotated[float, typer.Option(help="Per cent for their γ-percent lives.")] = 90,
) -> Answer:
    """Uncouplings inside a repair period, and the mileage for an enlarged repair."""
    from pipelines.analyses.fleet.flow import binned_flow, diffusion_lives, fleet_flow, repair_period
    from pipelines.reports.fleet.flow import flow_report, period_report

    one_of(fleet=selection.fleet, first_km=first_km)
    one_of(between_km=between_km, bins=bins)
    if (first_km is None) != (between_km is None and bins is None):
        raise typer.BadParameter("--first-km goes with --between-km or --bins.")
    found = binned_flow(bins, bins.name) if bins else None
    if first_km is None:
        with reading() as session:
            found = fleet_flow(session, selection)
        first_km = found.mean("first")
    between = found.mean("between") if found else between_km or 0
    basis: Literal["months", "km"] = found.basis if found else "km"
    period = repair_period(first_km, between, period_km if basis == "km" else period_months, basis)
    lives = diffusion_lives(period.enlarged_repair_km, variation, at_km, gamma) if period.enlarged_repair_km else None
    data: dict[str, Any] = {
        "basis": basis,
        "first": period.first,
        "between": period.between,
        "failures_in_period": period.later_failures,
        **{f"remainder_{unit}": period.remainder if unit == basis else None for unit in ("km", "months")},
        "enlarged_repair_km": period.enlarged_repair_km,
        "lives": lives,
        "fits": {
            spell: vars(fit)
            | {name: chi_square_data(getattr(fit, name)) for name in ("chi_square", "chi_square_as_binned")}
            for spell, fit in (found.fits if found else {}).items()
        },
    }
    return Answer(
        [period_report(period, lives), *([flow_report(found)] if found else [])],
        data | scope_data(found.scope if found else None),
    )


def recurrence(
    selection: SelectionOptions,
    table: Annotated[Path | None, typer.Option(help="A file unit,time,event[,entry], in place of a fleet.")] = None,
) -> Answer:
    """The mean cumulative number of uncouplings with bounds, and a test for trend."""
    from pipelines.analyses.fleet.recurrence import fleet_recurrence, table_recurrence
    from pipelines.reports.fleet.flow import recurrence_report

    one_of(fleet=selection.fleet, table=table)
    if table:
        result = table_recurrence(table, table.name)
    else:
        with reading() as session:
            result = fleet_recurrence(session, selection)
    return Answer(
        [recurrence_report(result)],
        {"curve": result.curve, "trend": trend_data(result.trend)} | scope_data(result.scope),
    )
