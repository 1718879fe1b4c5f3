"""A first look at a file that is about to be loaded: how it is read, and what must be asked first."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Literal

import polars as pl

from pipelines.errors import RefusalError
from pipelines.intake import own_codes
from pipelines.intake.catalogue import read_catalogue
from pipelines.intake.containers.sheet import HEAD_ROWS
from pipelines.intake.entries import Source
from pipelines.intake.kinds import ANSWERS, JOURNAL
from pipelines.intake.layout.header import Choices, Layout
from pipelines.intake.rows import read_rows
from pipelines.intake.sheets import sheet_names
from pipelines.intake.table import Table
from pipelines.intake.unused_columns import ask_about_unused_columns
from pipelines.intake.whole_files import read_answers
from pipelines.messages import Message
from pipelines.operations.records.loading import opened
from pipelines.warehouse.store import Warehouse

State = Literal["ready", "needs_answer", "not_usable"]
# The refusals that an answer can lift, each with what must be asked.
QUESTIONS = {
    "intake.missing_columns": "columns",
    "intake.or_whole_file": "repair",
    "intake.rival_columns": "rivals",
    "intake.vague_mileage": "mileage",
    "intake.unused_faults": "unused",
    "intake.unused_danger": "unused",
    "intake.unused_class": "unused",
    "intake.events_across": "unused",
    "intake.dates_ambiguous": "date_order",
    "intake.dates_mixed": "date_order",
    "intake.own_repair_codes": "repair",
    "intake.unmapped_repair_codes": "repair",
    "intake.rival_sheets": "sheets",
    "intake.undecodable": "encoding",
    "intake.unknown_headings": "encoding",
    "intake.garbled": "encoding",
    "load.codes_are_not_faults": "columns",
}
_SHOWN_ROWS, _SAMPLES, _SAMPLE_LENGTH = 5, 3, 24


@dataclass(frozen=True)
class FirstLook:
    """`problem` is why it cannot be loaded as it stands. `layout` is None unless one header speaks for all of it.

    `choices` are the user's, over those remembered. `samples` has a few cells under each heading, and `first_rows`
    the first rows as they will be stored. `repair_codes` counts the rows of each code in the column of repairs.
    """

    problem: Message | None = None
    kinds: list[str] = field(default_factory=list)
    rows: int = 0
    layout: Layout | None = None
    choices: Choices = field(default_factory=Choices)
    sheets: list[str] = field(default_factory=list)
    samples: dict[str, list[str]] = field(default_factory=dict)
    first_rows: pl.DataFrame = field(default_factory=pl.DataFrame)
    repair_codes: dict[str, int] = field(default_factory=dict)

    @property
    def question(self) -> str | None:
        """What to ask, if an answer can make it usable."""
        question = QUESTIONS.get(self.problem.key) if self.problem else None
        return question if self.layout or question in ("encoding", "sheets", "date_order") else None

    @property
    def state(self) -> State:
        return "ready" if self.problem is None else "needs_answer" if self.question else "not_usable"


def first_look(warehouse: Warehouse, sources: Sequence[Source], fleet: str | None) -> FirstLook:
    """At one file, or at text reports together. What only the fleet's records can show is left to the preview."""
    first = sources[0]
    look = FirstLook(choices=first.choices, sheets=sheet_names(first.path, first.name, first.choices.encoding))
    try:
        with opened(warehouse, sources, fleet) as tables:
            if all(table.layout.kind is ANSWERS for table in tables):
                look = replace(look, kinds=[ANSWERS.name])
                return replace(look, rows=sum(read_answers(table).height for table in tables))
            # The table that lacks a column is the one to ask about.
            shown = min(tables, key=lambda table: table.layout.is_complete)
            is_workbook = shown.name.startswith(f"{first.name} [")
            if shown.origins is None and (is_workbook or len({table.layout.headings for table in tables}) == 1):
                look = replace(look, layout=shown.layout, choices=shown.choices)
                look = replace(look, samples=_samples(shown))
            kinds = ["reports" if table.origins is not None else table.layout.kind.name for table in tables]
            look = replace(look, kinds=list(dict.fromkeys(kinds)))
            for table in sorted(tables, key=lambda table: table is not shown):
                ask_about_unused_columns(table, read_catalogue(warehouse.corrections))
                rows = read_rows(table).frame
                look = replace(look, rows=look.rows + rows.height)
                if table.layout.kind is JOURNAL:
                    if table is shown and "reported_on" not in rows:  # The railway's own codes are known.
                        look = replace(look, repair_codes=own_codes.repair_codes_of(rows))
                    rows = own_codes.with_repair_kinds(rows, table)
                if table is shown and look.layout:
                    fields = [name for name in table.layout.kind.fields if name in rows]
                    look = replace(look, first_rows=rows.select("line", *fields).head(_SHOWN_ROWS))
    except RefusalError as refusal:
        is_in_archive = refusal.message.key in QUESTIONS and look.kinds and not look.layout
        return replace(
            look, problem=Message("upload.unpack", cause=refusal.message) if is_in_archive else refusal.message
        )
    return look


def _samples(table: Table) -> dict[str, list[str]]:
    """A date's time is left out where it is midnight."""
    samples: dict[str, list[str]] = {}
    for chunk in islice(table.chunks(), 1):
        for index, heading in enumerate(table.layout.headings):
            texts = (cell.strip().partition(" 00:00:00")[0] for cell in chunk[str(index)].head(HEAD_ROWS).drop_nulls())
            samples[heading] = [text[:_SAMPLE_LENGTH] for text in dict.fromkeys(texts) if text][:_SAMPLES]
    return samples
