"""Commands for γ-percent life, fits and the safety schedule."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pipelines.cli.command import Answer, Group, OutputOptions, one_of
from pipelines.cli.options import Confidence, GammaOptions, Part, Preset, Risk, SelectionOptions, reading
from pipelines.reports.json_data import gamma_data, scope_data

if TYPE_CHECKING:
    from pipelines.analyses.parts.laws import PartLaws
    from pipelines.analyses.parts.lives import Sample


def gamma(
    output: OutputOptions,
    question: GammaOptions,
    tables: Annotated[bool, typer.Option("--tables", help="Also give the standard's tables, step by step.")] = False,
    out: Annotated[Path | None, typer.Option(help="Write those tables, whole, to this .xlsx file.")] = None,
) -> Answer:
    """γ-percent life and its verdict, by GOST 34632-2020."""
    from pipelines.analyses.gamma.gamma import STEPS, gamma_life, gamma_step
    from pipelines.reports.gamma.gamma import gamma_report, step_table
    from pipelines.reports.spreadsheets import write_report

    with reading() as session:
        result = gamma_life(session, question)
        pages = {step: gamma_step(session, question, step) for step in STEPS if tables or out}
    report, data = gamma_report(result), gamma_data(result)
    report.tables[:0] = [step_table(question, step, page) for step, page in pages.items()]
    if out:
        write_report(out, report, output.language)
    if tables:
        data["tables"] = dict(
            zip(
                ("systematised", "accounted", "earliest", "ranked"), (page.rows for page in pages.values()), strict=True
            )
        )
    return Answer([report], data)


def _sample(
    selection: SelectionOptions,
    part: Part = "side_frame",
    table: Annotated[
        Path | None, typer.Option(help="A life table, time,failed[,count][,entry], in place of a fleet.")
    ] = None,
) -> "Sample":
    from pipelines.analyses.parts.fit import fleet_sample
    from pipelines.analyses.parts.lives import table_sample

    one_of(fleet=selection.fleet, table=table)
    if table is not None:
        return table_sample(table, table.name)
    with reading() as session:
        return fleet_sample(session, selection, part)


SampleOptions = Annotated["Sample", Group(_sample)]


def fit(
    sample: SampleOptions,
    confidence: Confidence = 0.9,
    age: Annotated[float, typer.Option(help="Give survival and residual life at this age.")] = 0,
    risk: Risk = 0.1,
    shape: Annotated[float | None, typer.Option(help="Assume this shape (Weibayes), for few or no failures.")] = None,
) -> Answer:
    """Fit a Weibull law to a part's cracks, or to a life table."""
    from pipelines.analyses.parts.fit import FitQuestion, fit_sample
    from pipelines.reports.parts.fit import fit_report

    result = fit_sample(sample, FitQuestion(confidence, age, risk, shape))
    estimates = {name: getattr(result, name) for name in ("scale", "shape", "residual_life", "survival")}
    data = {
        "failures": sample.data.failures,
        "censored": sample.data.units - sample.data.failures,
        **{name: estimate.value for name, estimate in estimates.items()},
        "log_likelihood": result.log_likelihood,
        "mean_residual_life": result.mean_residual_life,
        "bounds": {
            name: {side: getattr(one, side) for side in ("lower", "upper", "at_least")}
            for name, one in estimates.items()
        },
    }
    return Answer([fit_report(result)], data | scope_data(sample.scope))


def _laws(selection: SelectionOptions, preset: Preset = None, confidence: Confidence = 0.9) -> "PartLaws":
    from pipelines.analyses.parts.laws import fleet_laws, preset_laws

    one_of(fleet=selection.fleet, preset=preset)
    if preset is not None:
        return preset_laws(preset)
    with reading() as session:
        return fleet_laws(session, selection, confidence)


LawOptions = Annotated["PartLaws", Group(_laws)]


def schedule(
    laws: LawOptions,
    age: Annotated[float, typer.Option(help="Age of the parts now, in months.")] = 22,
    risk: Risk = 0.01,
    steps: Annotated[int, typer.Option(help="How many intervals to give.")] = 30,
) -> Answer:
    """The safety parameter: the intervals between deep diagnostics."""
    from pipelines.analyses.parts.schedule import safety_schedule
    from pipelines.reports.parts.fit import schedule_report

    result = safety_schedule(laws, age, risk, steps)
    return Answer([schedule_report(result)], {"steps": result.steps, "parts": result.parts} | scope_data(laws.scope))
