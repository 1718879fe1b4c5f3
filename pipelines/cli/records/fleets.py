"""`fleet rename` and `fleet delete`."""

from typing import Annotated

import typer

from pipelines.cli.answer import Answer
from pipelines.cli.command import said
from pipelines.cli.options import reading, warehouse
from pipelines.errors import RefusalError


def rename(old: Annotated[str, typer.Argument()], new: Annotated[str, typer.Argument()]) -> Answer:
    """Give a fleet another name. Its studies, answers and folders follow it."""
    from pipelines.operations.records.fleets import rename_fleet

    name = rename_fleet(warehouse(), old, new)
    return said("fleets.renamed", {"fleet": name}, name=name)


def delete(
    name: Annotated[str, typer.Argument()],
    yes: Annotated[bool, typer.Option("--yes", help="Without it, only say what would go.")] = False,
) -> Answer:
    """Delete a fleet for good, with its records, history and studies."""
    from pipelines.operations.records.fleets import delete_fleet, what_would_go
    from pipelines.reports.report import Report

    if not yes:
        with reading() as session:
            raise RefusalError("fleets.not_deleted", what=what_would_go(session, warehouse().home, name))
    name, done = delete_fleet(warehouse(), name)
    return Answer([Report(done)], {"fleet": name})
