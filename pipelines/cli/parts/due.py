"""`due`: when each wagon needs deep diagnostics."""

from typing import Annotated, Literal

import typer

from pipelines.cli.answer import Answer
from pipelines.cli.command import OutputOptions
from pipelines.cli.options import Confidence, Preset, Risk, SelectionOptions, reading
from pipelines.cli.parts.options import Estimate, Workbook
from pipelines.reports.json_data import scope_data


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
    from pipelines.analyses.parts.due import DueQuestion, due_dates, due_wagons
    from pipelines.reports.parts.due import due_report, due_table
    from pipelines.reports.spreadsheets import write_report

    with reading() as session:
        result = due_dates(session, DueQuestion(selection, risk, risk_of, estimate, preset, confidence))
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
