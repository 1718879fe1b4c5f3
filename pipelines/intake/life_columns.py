"""What the columns of a life table, or of a table of repairs, hold. One that may mean two things is asked about."""

from dataclasses import dataclass, replace

import polars as pl

from pipelines.intake.kinds import LIFE_TABLE, OUTCOMES
from pipelines.intake.layout.header import Layout
from pipelines.intake.spelling import is_blank, plain, skeleton, tidy
from pipelines.intake.table import Table
from pipelines.intake.vocabulary import VAGUE_RANK, choice, fields_of

_ENDS_OF_WATCHING = ("stop", "tstop")  # In R, the start that goes with these is a late entry.
R_LOGICAL = {"T", "F"}  # R's true and false. Beside T, an F is no failure.
_MOST_OUTCOMES = 4  # Exact, left, interval and right.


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
    has_start = layout.kind is LIFE_TABLE and ("time_from" in columns or "entry" in layout.vague)
    has_open_end = has_start and "time" in columns and _has_open_side(table, columns["time"])
    has_outcome = not columns.keys().isdisjoint(OUTCOMES)
    if has_outcome:
        asked += [(index, "survivors") for index in free if _counts_survivors(table, index)]
        # R's `status` is 1 for a failure. Beside a column of censoring, the table is not R's.
        is_status = "failed" in columns and skeleton(layout.headings[columns["failed"]]) in {skeleton("status")} - said
        if is_status and any(plain(layout.headings[index]).startswith("cens") for index in free):
            asked.append((columns.pop("failed"), "outcome"))
    else:
        found = _outcome_columns(table, free, has_start=has_start, has_open_end=has_open_end)
        doubtful = [(index, about) for index, about in found if about != "letters"]
        has_outcome = bool(found)
        if len(found) == 1 and not doubtful:
            columns["failed"] = found[0][0]
        elif found:
            asked.append(doubtful[0] if doubtful else (found[0][0], "words"))
    if layout.kind is LIFE_TABLE and "entry" in layout.vague and "time_from" not in columns:
        is_watching = "time" in columns and plain(layout.headings[columns["time"]]) in _ENDS_OF_WATCHING
        is_watching = is_watching and not has_open_end
        if not is_watching and has_outcome:
            asked.append((columns.pop("entry"), "start"))
        elif not is_watching:
            columns["time_from"] = columns.pop("entry")
    # With R's `time` and `time2`, the first is the start.
    asked += [(index, "end") for index in free if "time" in columns and _names_an_end(layout.headings[index])]
    if not asked and not columns.keys() >= {"count", "entry"}:
        asked += [
            (index, "numbers") for index in free if index not in columns.values() and _holds_amounts(table, index)
        ]
    return replace(layout, columns=columns), [Question(layout.headings[index], about) for index, about in asked]


def texts_of(table: Table, index: int, *, but_numbers: bool = False) -> set[str]:
    """The distinct cells of a column, in the rows that hold a number. A column of times may have a million numbers."""
    rows = pl.concat(table.chunks()).filter(pl.any_horizontal(pl.exclude("line").str.contains(r"^\s*\d")))
    cells = rows[str(index)].fill_null("")
    cells = cells.filter(~cells.str.contains(r"^[0-9][0-9.,]*$")) if but_numbers else cells
    return {tidy(text).removesuffix(".0") for text in cells.unique()}


def _outcome_columns(table: Table, free: list[int], *, has_start: bool, has_open_end: bool) -> list[tuple[int, str]]:
    """Those that may say which units failed: in `letters` such as F and S, as an `outcome` of 1 and 0, or in `words`.

    Intervals need no such column. But where none of them is open, every unit would have failed, so any column with
    few values is suspect.
    """
    found = []
    for index in free:
        texts = texts_of(table, index)
        filled = {text for text in texts if not is_blank(text)}
        flags = {text for text in filled if choice("flag", text)}
        if filled and not flags and all(meanings := {choice("failed", text) for text in filled}):
            found.append((index, "letters" if "yes" in meanings else "words"))  # With no F, an S may be a size.
        elif (filled == R_LOGICAL or (flags and filled - flags <= {"2"})) and (len(texts) > 1 or not has_open_end):
            found.append((index, "outcome"))
        elif has_start and not has_open_end and filled and 1 < len(texts) <= _MOST_OUTCOMES:
            found.append((index, "words"))
    return found


def _counts_survivors(table: Table, index: int) -> bool:
    heading = table.layout.headings[index]
    names_survivors = len(heading) > 1 and choice("failed", heading) == "no"
    return names_survivors and any(text.isdecimal() and int(text) > 1 for text in texts_of(table, index))


def _holds_amounts(table: Table, index: int) -> bool:
    """Numbers that do not just count the rows, as R and pandas do in a first column with no heading."""
    cells = pl.concat(table.chunks())[str(index)].str.replace_all(r"\s", "").str.replace(",", ".")
    numbers = cells.cast(pl.Float64, strict=False).drop_nulls()
    counts_rows = table.layout.headings[index] == "[1]" or bool((numbers.diff() == 1).all())
    return 2 * len(numbers) > len(cells) and not counts_rows


def _has_open_side(table: Table, index: int) -> bool:
    return any(not any(map(str.isdigit, text)) for text in texts_of(table, index, but_numbers=True))


def _names_an_end(heading: str) -> bool:
    return any(rank >= VAGUE_RANK and field == "time" for rank, field in fields_of(heading[:300], LIFE_TABLE))
