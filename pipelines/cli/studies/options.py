"""Options that the commands about tests share."""

from typing import TYPE_CHECKING, Annotated

import typer

from pipelines.cli.command import Group, one_of
from pipelines.cli.options import SelectionOptions, reading

if TYPE_CHECKING:
    from pipelines.analyses.gamma.question import GammaQuestion
    from pipelines.analyses.selection import Selection


def _subject(
    selection: SelectionOptions,
    study: Annotated[str | None, typer.Option(help="An open study's wagons and periods, in place of a fleet.")] = None,
) -> "Selection | GammaQuestion":
    one_of(fleet=selection.fleet, study=study)
    if study is None:
        return selection
    from pipelines.analyses.selection import Selection
    from pipelines.analyses.studies.study import open_study

    if selection != Selection():
        raise typer.BadParameter("A saved study has its own wagons and dates.")
    with reading() as session:
        return open_study(session, study).question


SubjectOptions = Annotated["Selection | GammaQuestion", Group(_subject)]


StudyName = Annotated[str, typer.Argument(metavar="STUDY", help="The study's name.")]
