"""`due` and `diagnosed`: when each wagon needs deep diagnostics, and recording them."""

import datetime as dt
from typing import Annotated, Literal

import typer

from pipelines.cli.answer import Answer
from pipelines.cli.command import OutputOptions, said
from pipelines.cli.options import (
    Confidence,
    FleetName,
    Preset,
    Risk,
    SelectionOptions,
    date_option,
    day,
    reading,
    warehouse,
)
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
    limit: Annotated[int, typer.Option(min=1, help="How many wagons to list.")] = 20,
    out: Workbook = None,
) -> Answer:
    """The plan of deep diagnostics: which wagons to inspect, by when, and why."""
    from pipelines.analyses.paging import Window
    from pipelines.analyses.parts.due import DueQuestion
    from pipelines.analyses.parts.due_plan import Listing, listed_wagons, work_plan
    from pipelines.reports.parts.due import due_report, due_table, due_workbook
    from pipelines.reports.spreadsheets import write_report

    with reading() as session:
        plan = work_plan(session, DueQuestion(selection, risk, risk_of, estimate, preset, confidence))
    report, dates, first = due_report(plan), plan.dates, Window(limit)
    if out:
        write_report(out, due_workbook(plan), output.language)
    shown: Listing = "own_stop" if dates.wagons else "unknown"
    report.tables.insert(0, due_table(plan, shown, first))
    data = {
        **{name: getattr(dates, name) for name in ("wagons", "unknown", "overdue")},
        "forecast": dates.forecast if dates.has_own_record else None,
        **{name: getattr(plan, name) for name in ("due_within_year", "own_stops", "workload")},
        "gains": plan.gains if dates.has_own_record else plan.gains.clear(),
        "due": listed_wagons(plan, "by_date", first).rows,
        "first": plan.ordered.head(limit),
        "unknown_wagons": listed_wagons(plan, "unknown", first).rows,
    }
    return Answer([report], data | scope_data(dates.scope))


def diagnosed(
    wagons: Annotated[list[str], typer.Argument(help="Their numbers.")],
    fleet: FleetName = None,
    on: Annotated[dt.datetime | None, date_option("The day of the diagnostics. Default: today.")] = None,
    by: Annotated[str | None, typer.Option(help="Who did them.")] = None,
) -> Answer:
    """Record that deep diagnostics found these wagons sound. `undo` takes it back."""
    from pipelines.operations.parts.diagnostics import record_diagnostics
    from pipelines.operations.people import local_user

    load = record_diagnostics(warehouse(), fleet, wagons, day(on) or dt.date.today(), by, local_user())
    return said("due.recorded", {"load_id": load}, load=load)
