"""`backup` and `restore`."""

from pathlib import Path
from typing import Annotated

import typer

from pipelines.cli import terminal
from pipelines.cli.answer import Answer
from pipelines.cli.command import OutputOptions, said
from pipelines.cli.options import warehouse
from pipelines.messages import Message


def backup(
    output: OutputOptions,
    file: Annotated[Path | None, typer.Argument(help="The ZIP file to write.")] = None,
    out: Annotated[Path | None, typer.Option(help="The same, as an option.")] = None,
) -> Answer:
    """Save the warehouse, the originals and the settings as one file."""
    from pipelines.operations.records.backup import back_up
    from pipelines.reports.report import Report

    target = file or out
    if target is None:
        raise typer.BadParameter("Name the file to write.")
    made = back_up(warehouse(), target)
    headline = Message("store.backed_up", count=made.files, path=str(target))
    for problem in made.left_out:
        terminal.complain(problem, output.language)
    return Answer([Report(headline)], {"file": str(target), "files": made.files}, exit_code=int(bool(made.left_out)))


def restore(
    file: Annotated[Path, typer.Argument(help="A file that `backup` wrote.")],
    replace: Annotated[bool, typer.Option("--replace", help="Replace the data here, after saving it.")] = False,
) -> Answer:
    """Bring a backup back."""
    from pipelines.operations.records.backup import restore as bring_back

    saved = bring_back(warehouse(), file, replaces=replace)
    return said(
        "store.restored_over" if saved else "store.restored",
        {"saved": saved and str(saved)},
        file=str(file),
        path=str(saved),
    )
