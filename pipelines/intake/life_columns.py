"""What the columns of a life table, or of a table of repairs, hold. One that may mean two things is asked about."""

from dataclasses import dataclass, replace

import polars as pl

from pipelines.intake.kinds import LIFE_TABLE, OUTCOMES
from pipelines.intake.layout.header import Layout
from pipelines.intake.spelling import is_blank, plain, skeleton
from pipelines.intake.table import Table
from pipelines.intake.vocabulary import VAGUE_RANK, choice, fields_of

_ENDS_OF_WATCHING = ("stop", "tstop")  # In R, the start that goes with these is a late entry.


@dataclass(frozen=True)
class Question:
    """`about` names it in intake.toml, under `ask`."""

    heading: str
    about: str


def settled(table: Table) -> tuple[Layout, list[Question]]:
    """The layout as far as headings and cells tell it. A column in question is left out of it."""
    layout, said = table.layout, {*map(skeleton, table.choices.columns)}
    columns, asked = dict(layout.columns), list[tuple[int, str]]()
    if "censored" in layout.vague:
        del columns["censored"]
    free = [
        index
        for index, heading in enumerate(layout.headings)
        if index not in columns.values() and skeleton(heading) not in said
    ]
    if "count" in layout.vague:
        asked.append((columns.pop("count"), "count"))
    may_be_intervals = layout.kind is LIFE_TABLE and ("time_from" in columns or "entry" in layout.vague)
    has_outcome = not columns.keys().isdisjoint(OUTCOMES)
    if not has_outcome:
        in_words, in_numbers = _outcome_columns(table, free, is_needed=not may_be_intervals)
        has_outcome = bool(in_words or in_numbers)
        if len(in_words) == 1:
            columns["failed"] = in_words[0]
        elif has_outcome:
            asked.append(((in_words or in_numbers)[0], "outcome"))
    if layout.kind is LIFE_TABLE and "entry" in layout.vague and "time_from" not in columns:
        end = plain(layout.headings[columns["time"]]) if "time" in columns else ""
        if not has_outcome:
            columns["time_from"] = columns.pop("entry")
        elif end not in _ENDS_OF_WATCHING:
            asked.append((columns.pop("entry"), "start"))
    # With R's `time` and `time2`, the first is the start.
    asked += [(index, "end") for index in free if "time" in columns and _names_an_end(layout.headings[index])]
    return replace(layout, columns=columns), [Question(layout.headings[index], about) for index, about in asked]


def _outcome_columns(table: Table, free: list[int], *, is_needed: bool) -> tuple[list[int], list[int]]:
    """Those that say in words, such as F and S, which units failed; and those that may say so by 0 and 1."""
    cells, in_words, in_numbers = pl.concat(table.chunks()), [], []
    for index in free:
        texts = {text.removesuffix(".0") for text in cells[str(index)].drop_nulls().unique() if not is_blank(text)}
        flags = {text for text in texts if choice("flag", text)}
        words = {text for text in texts - flags if choice("failed", text)}
        if words and words == texts:
            in_words.append(index)
        elif flags and (is_needed or len(texts) > 1) and texts - flags - words <= {"2"}:
            in_numbers.append(index)
    return in_words, in_numbers


def _names_an_end(heading: str) -> bool:
    return any(rank >= VAGUE_RANK and field == "time" for rank, field in fields_of(heading[:300], LIFE_TABLE))
