"""`recurrence`: uncouplings against age."""

from pathlib import Path
from typing import Annotated

import typer

from pipelines.cli.answer import Answer
from pipelines.cli.command import one_of
from pipelines.cli.options import Columns, SelectionOptions, reading, table_column_pairs
from pipelines.reports.json_data import scope_data, trend_data


def recurrence(
    selection: SelectionOptions,
    table: Annotated[Path | None, typer.Option(help="A file unit,time,event[,entry], in place of a fleet.")] = None,
    column: Columns = None,
) -> Answer:
    """The mean cumulative number of uncouplings with bounds, and a test for trend."""
    from pipelines.analyses.fleet.recurrence import fleet_recurrence, table_recurrence
    from pipelines.intake.kinds import REPAIR_TABLE
    from pipelines.reports.fleet.recurrence import recurrence_report

    one_of(fleet=selection.fleet, table=table)
    columns = table_column_pairs(column, table, REPAIR_TABLE.fields)
    if table:
        result = table_recurrence(table, table.name, columns)
    else:
        with reading() as session:
            result = fleet_recurrence(session, selection)
    return Answer(
        [recurrence_report(result)],
        {"curve": result.curve, "trend": trend_data(result.trend)} | scope_data(result.scope),
    )
