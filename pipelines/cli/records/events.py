"""`export`: the events as a file."""

from typing import Annotated, Literal

import typer

from pipelines.cli import terminal
from pipelines.cli.answer import Answer
from pipelines.cli.command import OutputOptions, said
from pipelines.cli.options import SelectionOptions, TableFile, reading
from pipelines.messages import Message


def export(
    output: OutputOptions,
    what: Annotated[Literal["events"], typer.Argument(help="What to export.")],
    selection: SelectionOptions,
    out: TableFile,
) -> Answer:
    """Write a fleet's events, each with its class, status, file and line."""
    from pipelines.analyses.records.events import event_batches
    from pipelines.reports.report import Table
    from pipelines.reports.spreadsheets import write_table

    with (
        reading() as session,
        event_batches(session, selection) as (count, batches),
        terminal.progress(output) as progress,
    ):
        progress(Message("load.step.writing", count=count))
        write_table(out, Table(Message(f"load.table.{what}"), next(batches)), output.language, batches)
    return said("common.rows_written", {"rows": count}, count=count, path=str(out))
