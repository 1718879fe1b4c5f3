"""`wheels`: the wagons whose wheels are nearest their limits."""

from dataclasses import replace
from typing import Annotated

import typer

from pipelines import paths
from pipelines.cli.answer import Answer
from pipelines.cli.command import OutputOptions
from pipelines.cli.options import SelectionOptions, reading
from pipelines.cli.parts.options import Workbook
from pipelines.reports.json_data import scope_data


def wheels(
    output: OutputOptions,
    selection: SelectionOptions,
    months: Annotated[int, typer.Option(help="How far ahead: 1 to 12.")] = 1,
    limit: Annotated[int, typer.Option(min=1, help="How many wagons to list.")] = 20,
    out: Workbook = None,
) -> Answer:
    """Wagons by their chance of an uncoupling for a thin flange. The limits are in settings.toml."""
    from pipelines.analyses.fleet.wheels import WheelQuestion, wheel_outlook
    from pipelines.analyses.paging import Window
    from pipelines.intake.definitions.settings import read_settings
    from pipelines.reports.fleet.wheels import WATCHED, backtest_report, watch_table, wheels_report
    from pipelines.reports.spreadsheets import write_report

    with reading() as session:
        outlook = wheel_outlook(session, WheelQuestion(selection, months, read_settings(paths.home()).wheels))
    report, tried = wheels_report(outlook), backtest_report(outlook)
    if out:
        details = [*report.details, tried.headline, *tried.details]
        write_report(
            out, replace(report, details=details, tables=[watch_table(outlook), *tried.tables]), output.language
        )
    data = {
        "wagons": outlook.rows.height,
        "at_limit": outlook.watch.at_limit,
        "expected": outlook.expected,
        "backtest": outlook.backtest,
        "watch": outlook.rows.head(limit).select(WATCHED),
    }
    shown = [replace(report, tables=[watch_table(outlook, Window(limit))]), tried] if outlook.rows.height else [report]
    return Answer(shown, data | scope_data(outlook.watch.scope))
