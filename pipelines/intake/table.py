"""The tables in a file: which sheets hold one, and under what header."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import polars as pl

from pipelines.errors import RefusalError
from pipelines.intake.containers.sheet import Sheet, cell_columns, check_cells, check_decoded
from pipelines.intake.layout.header import IGNORE, SET_ASIDE, Choices, Layout, Remembered, find_layout
from pipelines.intake.layout.passing import may_hold_records
from pipelines.intake.sheets import open_sheets
from pipelines.intake.spelling import skeleton
from pipelines.messages import Message

NO_CHOICES = Choices()


@dataclass(frozen=True)
class Table:
    """`name` is the file's, with the sheet's where a workbook holds several tables.

    A table made from text reports has `origins`: the `file` and `file_line` of each `line`.
    """

    name: str
    sheet: Sheet
    layout: Layout
    choices: Choices = NO_CHOICES
    notes: tuple[Message, ...] = ()
    origins: pl.DataFrame | None = None

    @property
    def set_aside(self) -> list[str]:
        """The headings of which the user has said, now or of an earlier file, that they are not to be used."""
        remembered = self.layout.remembered.columns if self.layout.remembered else {}
        said = {*self.choices.columns, *(heading for heading, name in remembered.items() if name == SET_ASIDE)}
        keys = set(map(skeleton, said))
        return [
            heading for heading, name in self.layout.mapping.items() if name == IGNORE and skeleton(heading) in keys
        ]

    def chunks(self) -> Iterator[pl.DataFrame]:
        """The cells below the header."""
        for chunk in self.sheet.chunks(len(self.layout.headings)):
            check_cells(self.name, chunk, self.layout.columns.values())
            yield chunk.filter(pl.col("line") > self.layout.header_lines[-1])

    def cells_at(self, lines: pl.Series) -> pl.DataFrame:
        """`line`, and `cells` as they stand in the file."""
        extra = pl.when(pl.col("extra").str.strip_chars() != "").then("extra")
        written = pl.concat_list(pl.col(cell_columns(len(self.layout.headings))).fill_null(""), extra).list.drop_nulls()
        found = [pl.DataFrame(schema={"line": pl.Int64, "cells": pl.List(pl.String)})]
        for chunk in self.chunks() if len(lines) else ():
            found.append(chunk.filter(pl.col("line").is_in(lines.implode())).select("line", cells=written))
            if sum(part.height for part in found) == len(lines):
                break
        return pl.concat(found)


def open_tables(path: Path, file: str, choices: Choices, remembered: Sequence[Remembered]) -> list[Table]:
    """Every sheet that holds a whole table; if none does, the likeliest, so that its header can be shown or refused."""
    sheets = open_sheets(path, file, choices.encoding)
    if missing := set(choices.sheets) - {sheet.name for sheet in sheets}:
        raise RefusalError("intake.no_such_sheet", file=file, sheet=min(missing), sheets=[one.name for one in sheets])
    sheets = [sheet for sheet in sheets if sheet.name in choices.sheets or not choices.sheets]
    found = [(sheet, layout) for sheet in sheets if (layout := find_layout(sheet, choices, remembered))]
    if not found:
        raise RefusalError("intake.empty", file=file)
    for sheet, layout in found:
        check_decoded(file, sheet, layout.header_lines[0], layout.headings)
    headings = {skeleton(heading) for _, layout in found for heading in layout.headings}
    for heading in choices.columns:
        if skeleton(heading) not in headings:
            raise RefusalError("intake.no_such_heading", file=file, heading=heading)
    used = [pair for pair in found if pair[1].is_complete] or [max(found, key=lambda pair: len(pair[1].columns))]
    used = [
        pair for pair in used if pair[0].head[-1][0] > pair[1].header_lines[-1] or pair[0].separator is not None
    ] or used
    if len(found) == 1 and not found[0][1].columns and _is_prose(found[0][0]):
        raise RefusalError("intake.not_a_table", file=file)
    for sheet, layout in found:
        if (sheet, layout) not in used and not layout.is_complete and may_hold_records(sheet, [one for _, one in used]):
            if len(layout.columns) < 2:
                raise RefusalError("intake.sheet_without_header", file=file, sheet=sheet.name)
            used.append((sheet, layout))  # To be refused by the column that it lacks, or mapped.
    notes = [note for sheet in sheets for note in sheet.notes]
    notes += [Message("intake.sheet_passed", sheet=pair[0].name) for pair in found if pair not in used]
    return [
        Table(
            file if len(used) == 1 else f"{file} [{sheet.name}]",
            sheet,
            layout,
            choices.over(layout.remembered),
            tuple(notes),
        )
        for sheet, layout in used
    ]


def _is_prose(sheet: Sheet) -> bool:
    """Its lines do not fall into the same two or more cells."""
    width, count = Counter(len(cells) for _, cells in sheet.head).most_common(1)[0]
    return width < 2 or 2 * count <= len(sheet.head)
