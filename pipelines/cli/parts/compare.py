"""`compare`: groups compared by their cracks."""

from typing import Annotated, Literal

import typer

from pipelines.cli.answer import Answer
from pipelines.cli.options import Part, SelectionOptions, reading
from pipelines.reports.json_data import scope_data


def compare(
    selection: SelectionOptions,
    part: Part = "side_frame",
    by: Annotated[
        Literal["batch", "maker", "model", "build_year", "foundry", "foundry_year"],
        typer.Option(help="A batch is a maker's year."),
    ] = "batch",
) -> Answer:
    """Find the groups of wagons whose part cracks sooner than their peers'."""
    from pipelines.analyses.parts.compare import compare_by
    from pipelines.reports.parts.compare import compare_report

    with reading() as session:
        result = compare_by(session, selection, part, by)
    return Answer([compare_report(result)], {"groups": result.groups} | scope_data(result.scope))
