"""Options that the commands about parts share."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from pipelines.cli.command import Group, one_of
from pipelines.cli.options import (
    Columns,
    Confidence,
    Part,
    Preset,
    SelectionOptions,
    reading,
    table_column_pairs,
)

if TYPE_CHECKING:
    from pipelines.analyses.parts.laws import PartLaws
    from pipelines.analyses.parts.lives import Sample


def _sample(
    selection: SelectionOptions,
    part: Part = "side_frame",
    table: Annotated[
        Path | None, typer.Option(help="A life table, in place of a fleet: time, failed; count, entry, time_from.")
    ] = None,
    column: Columns = None,
) -> "Sample":
    from pipelines.analyses.parts.fit import fleet_sample
    from pipelines.analyses.parts.lives import table_sample
    from pipelines.intake.kinds import LIFE_TABLE

    one_of(fleet=selection.fleet, table=table)
    columns = table_column_pairs(column, table, LIFE_TABLE.fields)
    if table is not None:
        return table_sample(table, table.name, columns)
    with reading() as session:
        return fleet_sample(session, selection, part)


SampleOptions = Annotated["Sample", Group(_sample)]


def _laws(selection: SelectionOptions, preset: Preset = None, confidence: Confidence = 0.9) -> "PartLaws":
    from pipelines.analyses.parts.laws import preset_laws, selected_laws

    one_of(fleet=selection.fleet, preset=preset)
    if preset is not None:
        return preset_laws(preset)
    with reading() as session:
        return selected_laws(session, selection, confidence)


LawOptions = Annotated["PartLaws", Group(_laws)]


Estimate = Annotated[Literal["point", "lower"], typer.Option(help="Residual life as estimated, or its lower bound.")]
Workbook = Annotated[Path | None, typer.Option(help="Write the whole result to this .xlsx file.")]
