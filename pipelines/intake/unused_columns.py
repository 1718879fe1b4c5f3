"""Columns of a journal that are not read, but whose cells look like faults, their classes, marks of danger or events.

Without them a failing batch could pass its test, so the file is refused until the user says what they hold.
"""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator

import polars as pl

from pipelines.errors import RefusalError
from pipelines.intake.catalogue import Catalogue
from pipelines.intake.column_tally import NEARLY_ALL, Tally
from pipelines.intake.columns import dating_field
from pipelines.intake.kinds import CODES, JOURNAL
from pipelines.intake.layout.continuation import carried_down
from pipelines.intake.layout.header import Layout
from pipelines.intake.own_codes import REPAIR_WORDS
from pipelines.intake.table import Table
from pipelines.intake.vocabulary import VAGUE_RANK, fields_of
from pipelines.messages import Message, topic

_NO_VALUE = r"(?i)^([-–—]*|0+([.,]0+)?|999+|-1|н/д|n/?a|nan|null|none)$"
_ADDED_BY_EXPORTS = ("file", "line", "problem")
_SAMPLES, _SAMPLE_LENGTH = 3, 60


def ask_about_unused_columns(table: Table, catalogue: Catalogue) -> None:
    """One that the user has set aside needs no question."""
    layout = table.layout
    if layout.kind is not JOURNAL or not layout.is_complete:
        return
    unused, answered = _unused(layout), table.set_aside
    unanswered = [index for index in unused if layout.headings[index] not in answered]
    if not unanswered:
        return
    # A second event's fault may have been taken, by its heading, for a further fault of the first event.
    faults = sorted(layout.columns[name] for name in ("fault", *CODES) if name in layout.columns)
    tallies = {index: Tally(str(index), catalogue) for index in sorted([*unused, *faults[1:]])}
    for records in _records(table, tallies):
        for tally in tallies.values():
            tally.add(records)
    for index in unanswered:
        for other in tallies:
            if other != index and _are_a_further_event(layout, tallies[index], tallies[other]):
                one, its_fault = layout.headings[index], layout.headings[other]
                line = layout.header_lines[0]
                raise RefusalError("intake.events_across", file=table.name, line=line, heading=one, other=its_fault)
    for index in unanswered:
        tally = tallies[index]
        if tally.holds_faults or tally.notes:
            free = next((name for name in ("code_2", "code_3", "fault") if name not in layout.columns), "code_1")
            raise _question("intake.unused_faults", table, index, tally.notes or tally.fault_samples, free)
        if tally.holds_danger:
            raise _question("intake.unused_danger", table, index, tally.mark_samples, "is_dangerous")
        for name, cells in tally.verdicts.items():
            raise _question("intake.unused_class", table, index, cells, name)


def _question(key: str, table: Table, index: int, cells: Collection[str], field: str) -> RefusalError:
    samples = [Message("common.quoted", text=cell[:_SAMPLE_LENGTH]) for cell in sorted(cells)[:_SAMPLES]]
    return RefusalError(key, file=table.name, heading=table.layout.headings[index], samples=samples, field=field)


def _unused(layout: Layout) -> list[int]:
    """Without the columns whose meaning is known: those that our exports add, and the rest of a railway's reply."""
    ours = {heading for name in _ADDED_BY_EXPORTS for heading in (name, *topic("column")[name])}
    is_reply = "DATE_ZAP" in layout.headings
    return [
        index
        for index, heading in enumerate(layout.headings)
        if index not in layout.columns.values()
        and heading not in ours
        and not (is_reply and re.fullmatch(r"[A-Z0-9_]+", heading))
    ]


def _records(table: Table, indexes: Collection[int]) -> Iterator[pl.DataFrame]:
    """The rows that have a date, which totals and repeated headers lack, in the form that `Tally` takes."""
    layout = table.layout

    def cells(index: int | None) -> pl.Expr:
        text = pl.lit(None, pl.String) if index is None else pl.col(str(index)).str.strip_chars()
        return pl.when(~text.str.contains(_NO_VALUE)).then(text)

    date, repair = cells(layout.columns[dating_field(layout)]), cells(layout.columns.get("repair"))
    if table.choices.repair:
        repair = pl.lit(REPAIR_WORDS[table.choices.repair])
    for chunk in table.chunks():
        rows = carried_down(chunk, layout, defaultdict(list)).filter(date.str.contains(r"\d..."))
        yield rows.select(
            *(cells(index).alias(str(index)) for index in indexes),
            date=date,
            fault=cells(layout.columns.get("fault")),
            code=cells(layout.columns.get("code_1")),
            repair=repair,
        )


def _are_a_further_event(layout: Layout, dates: Tally, faults: Tally) -> bool:
    """Dates and faults that stand as the first event's do, or that are filled in the same few rows."""
    if not dates.holds_dates_of(faults):
        return False
    date_index, fault_index = int(dates.name), int(faults.name)
    firsts = [layout.columns[name] for name in ("fault", "code_1") if name in layout.columns]
    first_index = layout.columns[dating_field(layout)] + fault_index - date_index
    stand_alike = first_index in firsts or (not firsts and first_index == layout.columns.get("repair"))
    heading = re.sub(r" \[\d+\]$", "", layout.headings[date_index])[:300]
    is_event_date = any(name == "event_date" and rank < VAGUE_RANK for rank, name in fields_of(heading, JOURNAL))
    if not (faults.holds_faults or faults.is_like_first_faults or (is_event_date and stand_alike)):
        return False
    are_filled_alike = dates.filled_with[faults.name] >= NEARLY_ALL * dates.filled
    if stand_alike:  # "Date, other date, code, code 2" is an ordinary journal, unless every date has its code 2.
        return are_filled_alike or date_index > first_index
    return are_filled_alike and dates.filled < NEARLY_ALL * dates.rows and fault_index not in firsts
