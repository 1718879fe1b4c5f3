"""A table read into typed rows. Every line ends as a row, or is reported as passed over."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field

import polars as pl

from pipelines.errors import RefusalError
from pipelines.intake.cells import readers as cells
from pipelines.intake.cells.dates import Precision, written_precision
from pipelines.intake.columns import DATES, column_readers, dating_field
from pipelines.intake.containers.sheet import NO_MEMO, NO_VALUE, check_decoded, read_ahead
from pipelines.intake.garbled import refuse_garbled_faults, refuse_unknown_headings
from pipelines.intake.kinds import FIELDS, JOURNAL, RESTORATIONS, WAGONS
from pipelines.intake.layout.continuation import carried_down
from pipelines.intake.layout.grouped_reports import refuse_grouped_report
from pipelines.intake.layout.header import IGNORE, Layout
from pipelines.intake.layout.passing import passing_reason
from pipelines.intake.limits import SHOWN_LINES
from pipelines.intake.table import Table
from pipelines.messages import Message

_MISSING_TEXT = {NO_VALUE: "intake.formula_without_value", NO_MEMO: "intake.memo_missing"}
# The form of annex Е has one column for the "date(s)" of a repair.
_DATE_RANGE = r"^\s*(\d+\.\d+\.\d+)\s*[-–—]\s*(\d+\.\d+\.\d+)\s*$"


@dataclass(frozen=True)
class Rows:
    """`frame` has `line`, a column for each field in the file, and `cause` and `field` where a cell was unreadable.

    `precision` is set where a journal's events are written by month or by year. `spoiled` has, for a spare field, the
    lines whose cell could not be read and is null.
    """

    frame: pl.DataFrame
    notes: list[Message]
    precision: Precision | None = None
    spoiled: dict[str, list[int]] = field(default_factory=dict)


def read_rows(table: Table) -> Rows:
    layout = table.layout
    refuse_grouped_report(table.name, table.sheet, layout, table.choices)
    refuse_unknown_headings(table)
    layout.check(table.name)
    notes = list(table.notes)
    if layout.remembered:
        notes.append(Message("intake.mapping_remembered"))
    if ignored := [heading for heading, name in layout.mapping.items() if name == IGNORE]:
        notes.append(Message("intake.columns_ignored", headings=[Message("common.quoted", text=h) for h in ignored]))
    passed: defaultdict[str, list[int]] = defaultdict(list)
    passed["title"] = [line for line, _ in table.sheet.head if line < layout.header_lines[0]]
    passed["hidden"] = [line for line in table.sheet.hidden_lines if line > layout.header_lines[-1]]
    readers, precision, frames, short, spoiled = None, None, [], [], defaultdict[str, list[int]](list)
    for chunk in read_ahead(table.chunks()):
        chunk = carried_down(chunk, layout, passed)
        if readers is None:
            precision = _written_precision(layout, chunk)
            readers = column_readers(table, chunk, precision, notes)
        frame = _typed(chunk, table, readers, spoiled if table.origins is None else None)
        refuse_garbled_faults(table, frame)
        if table.origins is None:
            frame = frame.filter(~_pass_over(table, chunk, frame, passed))
        is_short = chunk[str(len(layout.headings) - 1)].is_null()
        short += chunk.filter(is_short).join(frame, on="line", how="semi")["line"].to_list()
        frames.append(frame)
    if not sum(frame.height for frame in frames):
        raise RefusalError("intake.no_rows", file=table.name)
    if table.sheet.is_last_line_open and short == [chunk["line"].max()] and frame.height > 1:
        raise RefusalError("intake.last_line_cut", file=table.name, line=short[0])
    passed.pop("blank", None)
    for reason, lines in passed.items():
        notes += [about_lines(f"intake.passed.{reason}", lines)] if lines else []
    notes += [about_lines("intake.short_lines", short)] if short else []
    whole = pl.concat(frames, rechunk=True)  # A later step would do so, and hold both copies.
    kept = set(whole.filter(pl.col("cause").is_null())["line"]) if spoiled else set()
    return Rows(
        whole, notes, precision, {name: own for name, lines in spoiled.items() if (own := sorted(kept & {*lines}))}
    )


def _refuse_missing_text(table: Table, index: int, unreadable: pl.DataFrame) -> None:
    """Of a column's unreadable cells, those whose text the file does not give. Saving it again would bring it back."""
    for line, cell in unreadable.select("line", str(index)).unique(str(index), maintain_order=True).iter_rows():
        check_decoded(table.name, table.sheet, line, [cell])
        if key := _MISSING_TEXT.get(cell):
            raise RefusalError(key, file=table.name, line=line, heading=table.layout.headings[index])


def about_lines(key: str, lines: list[int] | pl.Series, origins: pl.DataFrame | None = None) -> Message:
    """A message about some lines: how many, and the first of them."""
    first = pl.Series(lines).sort().head(SHOWN_LINES)
    shown = [str(line) for line in first]
    if origins is not None:
        shown = [
            f"{file}:{line}" for _, file, line in origins.filter(pl.col("line").is_in(first.implode())).iter_rows()
        ]
    return Message(key, count=len(lines), lines=[*shown, "…"] if len(lines) > SHOWN_LINES else shown)


def _typed(
    chunk: pl.DataFrame, table: Table, readers: Mapping[str, cells.ColumnReader], spoiled: dict[str, list[int]] | None
) -> pl.DataFrame:
    layout, columns, culprit = table.layout, [chunk["line"]], pl.lit(None, pl.String)
    for name, index in reversed(list(layout.columns.items())):
        texts = chunk[str(index)]
        if name == "event_date" and layout.kind is RESTORATIONS and "release_date" not in layout.columns:
            ends, is_bad_end = readers[name].read(texts.str.extract(_DATE_RANGE, 2))
            texts = texts.zip_with(is_bad_end, texts.str.replace(_DATE_RANGE, "$1"))
            columns.append(ends.alias("release_date"))
        days = cells.without_time(cells.with_zone(texts, layout.headings[index])) if FIELDS[name] in DATES else texts
        values, is_unreadable = readers[name].read(days)
        columns.append(values.alias(name))
        if is_unreadable.any():
            _refuse_missing_text(table, index, chunk.filter(is_unreadable))
        if name == "build_date" and layout.kind in (JOURNAL, WAGONS):
            columns.append(cells.build_precisions(texts))
        is_spare = name in layout.kind.spare and name != dating_field(layout)
        if is_unreadable.any() and spoiled is not None and is_spare:
            spoiled[name] += chunk["line"].filter(is_unreadable).to_list()
        elif is_unreadable.any():
            culprit = pl.when(is_unreadable).then(pl.lit(name)).otherwise(culprit)
    has_extra = chunk["extra"].str.strip_chars() != ""
    cause = pl.when(has_extra).then(pl.lit("extra_cells")).when(culprit.is_not_null()).then(pl.lit("unreadable"))
    return pl.DataFrame(columns).with_columns(cause=cause.cast(pl.Categorical), field=culprit.cast(pl.Categorical))


def _pass_over(table: Table, chunk: pl.DataFrame, frame: pl.DataFrame, passed: dict[str, list[int]]) -> pl.Series:
    """Mark the rows that are no data, and add their lines to `passed`. Only rows that failed to read are looked at."""
    needed = [[name for name in group if name in frame.columns] for group in table.layout.kind.needs[:2]]
    is_lacking = pl.any_horizontal(pl.all_horizontal(pl.col(group).is_null()) for group in needed)
    has_wagon = chunk[str(table.layout.columns[needed[0][0]])].str.contains("^[0-9]{8}$").fill_null(value=False)
    suspects = chunk.filter(frame.select((is_lacking | pl.col("cause").is_not_null()) & ~has_wagon).to_series())
    lines = []
    for line, *texts in suspects.fill_null("").iter_rows():
        if reason := passing_reason(texts, table.layout):
            if reason == "other_header":
                raise RefusalError("intake.second_header", file=table.name, line=line)
            passed[reason].append(line)
            lines.append(line)
    return frame["line"].is_in(lines)


def _written_precision(layout: Layout, first: pl.DataFrame) -> Precision | None:
    if layout.kind is not JOURNAL:
        return None
    texts = first[str(layout.columns[dating_field(layout)])].drop_nulls().head(2000)
    return written_precision(map(cells.unwrapped, texts))
