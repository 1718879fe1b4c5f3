"""`backup` and `restore`."""

from pathlib import Path
from typing import Annotated

import typer

from pipelines.cli.answer import Answer
from pipelines.cli.command import said
from pipelines.cli.options import warehouse


def backup(
    file: Annotated[Path | None, typer.Argument(help="The ZIP file to write.")] = None,
    out: Annotated[Path | None, typer.Option(help="The same, as an option.")] = None,
) -> Answer:
    """Save the warehouse, the originals and the settings as one file."""
    from pipelines.operations.backup import back_up

    target = file or out
    if target is None:
        raise typer.BadParameter("Name the file to write.")
    count = back_up(warehouse(), target)
    return said("store.backed_up", {"file": str(target), "files": count}, count=count, path=str(target))


def restore(
    file: Annotated[Path, typer.Argument(help="A file that `backup` wrote.")],
    replace: Annotated[bool, typer.Option("--replace", help="Replace the data here, after saving it.")] = False,
) -> Answer:
    """Bring a backup back."""
    from pipelines.operations.backup import restore as bring_back

    saved = bring_back(warehouse(), file, replaces=replace)
    return said(
        "store.restored_over" if saved else "store.restored",
        {"saved": saved and str(saved)},
        file=str(file),
        path=str(saved),
    )
