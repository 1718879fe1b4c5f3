"""Tables of lives and of repairs, as Minitab, JMP, Weibull++ and R write them. They are read whole, and not stored."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import polars as pl

from pipelines.errors import RefusalError
from pipelines.intake.kinds import LIFE_TABLE, OUTCOMES, REPAIR_TABLE, Kind
from pipelines.intake.layout.header import Choices
from pipelines.intake.life_columns import R_LOGICAL, settled, texts_of
from pipelines.intake.rows import Rows, about_lines
from pipelines.intake.spelling import plain
from pipelines.intake.table import Table
from pipelines.intake.vocabulary import km_factor
from pipelines.intake.whole_files import WholeFile, only_table, with_cells
from pipelines.messages import Message

_TIME, _START, _ENTRY = pl.col("time"), pl.col("time_from"), pl.col("entry")
_FAILED, _COUNT = pl.col("failed"), pl.col("count")
_UNITS = {
    "km": r"\b(км|km)\b",
    "hours": r"\b(ч|час\w*|h|hrs?|hours?)\b",
    "days": r"\b(сут\w*|дн\w*|days?)\b",
    "months": r"\b(мес\w*|months?)\b",
    "years": r"\b(лет|год\w*|years?)\b",
}
_MOST_REPAIRS = 10_000_000  # Each becomes a row in memory. No table that a person keeps comes near it.


@dataclass(frozen=True)
class Repairs:
    """In each of the `spans` a `unit` was watched from `entry` to `exit`. A repair's `index` is its span."""

    spans: pl.DataFrame
    repairs: pl.DataFrame
    notes: list[Message]


def life_table_columns(path: Path, file: str) -> dict[str, str | None]:
    """Each heading's field; None where the user must say."""
    layout, questions = settled(only_table(path, file, Choices(LIFE_TABLE)))
    return {**layout.mapping, **dict.fromkeys(question.heading for question in questions)}


def read_life_table(path: Path, file: str, columns: Mapping[str, str] | None = None) -> Rows:
    """Rows of `time`, `failed`, `count`, `entry` and `time_from`. A failure lies between its two times."""
    whole = _read(path, file, LIFE_TABLE, columns or {}).with_columns(_START.cast(pl.Float64))
    if "time_from" in whole.table.layout.columns:
        whole = _with_closed_sides(whole)
    whole = _at_risk(_checked(whole))
    whole.refusing("fit.bad_interval", (_START > _TIME) | (_FAILED & (_START < _ENTRY)))
    return whole.rows


def _at_risk(whole: WholeFile) -> WholeFile:
    """Without the rows that tell nothing, such as new units of age 0. A failure in no time at risk is refused."""
    whole = whole.with_columns(_ENTRY.fill_null(0))
    is_idle = _TIME.eq(_ENTRY) & (~_FAILED | _COUNT.eq(0))
    whole.refusing("fit.never_at_risk", (_TIME <= _ENTRY) & (~is_idle | is_idle.all()))
    idle = whole.rows.frame.filter(is_idle)["line"]
    notes = [about_lines("intake.never_watched", idle)] if len(idle) else []
    return replace(whole, rows=Rows(whole.rows.frame.filter(~is_idle), [*whole.rows.notes, *notes]))


def _with_closed_sides(whole: WholeFile) -> WholeFile:
    """An open end is a survivor at its start. An open start is a failure before the first inspection.

    Tables that write both sides of every row leave a start out when it is open. Others leave it out when the time of
    failure is exact. A table must show which it is.
    """
    has_end, has_start = _TIME.is_finite().fill_null(value=False), _START.is_finite().fill_null(value=False)
    has_outcome = not whole.table.layout.columns.keys().isdisjoint(OUTCOMES)
    whole.refusing("intake.row_unreadable", (~has_end & ~has_start) | _START.eq(math.inf) | _TIME.eq(-math.inf))
    if has_outcome:
        whole.refusing("fit.failure_without_end", _FAILED & ~has_end)
        writes_both = (~has_end | _START.eq(_TIME)).any()
        is_open = _START.is_not_null() & ~has_start  # A mark such as NA or *, as against an empty cell.
        whole.refusing(
            "fit.start_unclear", _FAILED & ~has_start & (is_open != writes_both) & _START.ne_missing(-math.inf)
        )
    else:
        whole, is_open = whole.with_columns(failed=has_end), ~has_start
    return whole.with_columns(
        time=pl.when(has_end).then(_TIME).otherwise(_START),
        time_from=pl.when(is_open).then(_ENTRY.fill_null(0)).otherwise(_START),
    )


def read_repair_table(path: Path, file: str, columns: Mapping[str, str] | None = None) -> Repairs:
    """Either a row for each repair and one for the end of each unit's watch; or rows with a start and a stop."""
    whole = _with_entries_from_rows(_checked(_read(path, file, REPAIR_TABLE, columns or {})).requiring([("unit",)]))
    whole.refusing("recurrence.end_with_count", ~_FAILED & (_COUNT > 1))
    whole.refusing("intake.row_negative", _COUNT.cum_sum() > _MOST_REPAIRS)
    whole = _at_risk(whole)
    rows = whole.rows.frame.sort("unit", "entry", "time")
    # Only in start-stop rows does a unit's row end before, or just as, another of its rows begins.
    if "entry" in whole.table.layout.vague or rows.select(_TIME.le(_ENTRY.max().over("unit")).any()).item():
        previous_stop = _TIME.shift().over("unit")
        overlapping = rows.filter(previous_stop > _ENTRY)["line"]
        whole.refusing("recurrence.rows_overlap", pl.col("line").is_in(overlapping.implode()))
        begins_a_span = _ENTRY.ne_missing(previous_stop)
    else:
        ends = _TIME.filter(~_FAILED)
        whole.refusing("recurrence.unit_has_no_end", (ends.len().over("unit") != 1) | _TIME.gt(ends.max().over("unit")))
        rows, begins_a_span = rows.with_columns(_ENTRY.max().over("unit")), pl.col("unit").is_first_distinct()
    rows = rows.with_columns(index=begins_a_span.cum_sum() - 1)
    spans = rows.group_by("index", maintain_order=True).agg(pl.first("unit"), _ENTRY.min(), exit=_TIME.max())
    repairs = rows.filter(_FAILED, _COUNT > 0).select("index", _TIME.repeat_by(_COUNT.cast(pl.Int64)))
    return Repairs(spans, repairs.explode("time", empty_as_null=False), whole.rows.notes)


def _read(path: Path, file: str, kind: Kind, columns: Mapping[str, str]) -> WholeFile:
    table = only_table(path, file, Choices(kind, columns))
    layout, questions = settled(table)
    for question in questions:
        asked = Message(f"intake.ask.{question.about}", heading=question.heading)
        raise RefusalError("common.at_line", file=table.name, line=layout.header_lines[0], cause=asked)
    defaults = {"count": 1.0, "entry": 0.0, "time_from": None, "failed": None}
    table = replace(table, layout=layout)
    _refuse_mixed_units(table)
    whole = WholeFile.of(_with_plain_outcomes(table), defaults)
    meanings = [
        Message("intake.column_read_as", heading=layout.headings[index], field=Message(f"value.life_column.{field}"))
        for field, index in sorted(layout.columns.items(), key=lambda column: column[1])
    ]
    whole.rows.notes.insert(0, Message("intake.columns_read", columns=meanings))
    if "censored" in layout.columns:
        whole.refusing("intake.row_unreadable", _FAILED.cast(pl.Boolean) == pl.col("censored"))
        whole = whole.with_columns(failed=~pl.col("censored"))
    return whole


def _refuse_mixed_units(table: Table) -> None:
    """Times are fitted as they are written, so all must be in one unit."""
    columns = [index for field, index in table.layout.columns.items() if field in ("time", "time_from", "entry")]
    headings = [table.layout.headings[index] for index in columns]
    texts = (text for index in columns for text in texts_of(table, index, but_numbers=True))
    cells = sorted(text for text in texts if re.match(r"\d.*[^\d.,]$", text))
    named: dict[str, str] = {}
    for text in (*headings, *cells):
        words = plain(re.sub(r"(?<=\d)(?=\D)", " ", text))
        named |= {unit: text for unit, pattern in _UNITS.items() if re.search(pattern, words)}
    sizes = {km_factor(heading): heading for heading in headings}
    for one, other, *_ in (list(found.values()) for found in (named, sizes) if len(set(found.values())) > 1):
        raise RefusalError("intake.units_differ", file=table.name, one=one, other=other)


def _with_plain_outcomes(table: Table) -> Table:
    """R writes an outcome as T and F, or as 2 and 1. Other programs use those numbers the other way round."""
    for index in (index for field, index in table.layout.columns.items() if field in OUTCOMES):
        texts = texts_of(table, index)
        if texts == {"1", "2"}:
            raise RefusalError("intake.one_and_two", file=table.name, heading=table.layout.headings[index])
        if texts == R_LOGICAL:
            cells = pl.concat(table.chunks()).with_columns(pl.col(str(index)).replace({"T": "1", "F": "0"}))
            return with_cells(table, [cells])
    return table


def _with_entries_from_rows(whole: WholeFile) -> WholeFile:
    """Weibull++ ends a system's watch with a row marked E. Beside those, a row marked S is its start."""
    index = whole.table.layout.columns.get("failed")
    if index is None or not {"S", "E"} <= texts_of(whole.table, index):
        return whole
    lines = pl.concat(whole.table.chunks()).filter(pl.col(str(index)).str.strip_chars() == "S")["line"]
    is_start = pl.col("line").is_in(lines.implode())
    whole.refusing("recurrence.starts_twice", is_start & (is_start.cum_sum().over("unit") > 1))
    rows = whole.rows.frame.with_columns(entry=_TIME.filter(is_start).max().over("unit").fill_null(_ENTRY))
    return replace(whole, rows=replace(whole.rows, frame=rows.filter(~is_start)))


def _checked(whole: WholeFile) -> WholeFile:
    whole.requiring([("time",), ("failed",), ("count",)]).refusing("intake.row_unreadable", ~_TIME.is_finite())
    return whole.refusing("intake.row_negative", (_TIME < 0) | (_ENTRY < 0) | (_COUNT < 0) | (_COUNT % 1 != 0))
