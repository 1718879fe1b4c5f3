"""Reports in which a field stands only above its rows. Read row by row they would lose it, so they are refused."""

import re
from collections.abc import Sequence
from itertools import pairwise

from pipelines.errors import RefusalError
from pipelines.intake.containers.sheet import Row, Sheet
from pipelines.intake.kinds import CODES, JOURNAL
from pipelines.intake.layout.dividers import DATUM, divider_kind
from pipelines.intake.layout.header import Choices, Layout
from pipelines.intake.spelling import skeleton
from pipelines.intake.vocabulary import fields_of, repair_kind

_WAGON = re.compile(r"\D*\d{8}(\.0)?\D*")
_DATE = re.compile(r"\s*\d{1,4}[./-]\d{1,2}[./-]\d{2,4}")
_DATE_OR_WORD = re.compile(rf"{_DATE.pattern}|[^\W\d_xXхХ]{{3}}")  # A masked or mistyped number is neither.
_LEAST_GROUPS = 2  # One line of text under the header may well be a subtitle, or the header's own last row.


def refuse_grouped_report(file: str, sheet: Sheet, layout: Layout, choices: Choices) -> None:
    """A column that the user has mapped, or set aside, is taken as they say."""
    settled = {*map(skeleton, {**choices.columns, **(layout.remembered.columns if layout.remembered else {})})}
    width = len(layout.headings)
    rows = [(line, [*cells, *[""] * width][:width]) for line, cells in sheet.head if line >= layout.header_lines[0]]
    if not rows:  # The railway's text reports have no header.
        return
    if "wagon" in layout.kind.fields and (levels := _levels_in_one_column(sheet.head)):
        (line, wagon), (_, below) = levels
        raise RefusalError("intake.levels_in_one_column", file=file, line=line, wagon=wagon[:80], below=below[:80])
    if "wagon" in layout.kind.fields and (heading := _group_heading(layout, rows, settled)):
        text = next(cell for cell in heading[1] if cell.strip())
        raise RefusalError("intake.grouped_report", file=file, line=heading[0], text=text[:80])


def _levels_in_one_column(head: Sequence[Row]) -> list[tuple[int, str]]:
    """The first wagon's line and the next, each with its cell, if every wagon has its events under it in its column.

    1C writes all the levels of a report's groups in the first column, and the header then has a row for each level.
    """
    rows = [row for row in head if divider_kind(row[1]) is None]
    starts = [index for index, (_, cells) in enumerate(rows) if any(map(_WAGON.fullmatch, cells))]
    if len(starts) < _LEAST_GROUPS:
        return []
    column = next(index for index, cell in enumerate(rows[starts[0]][1]) if cell.strip())

    def is_event(cells: Sequence[str]) -> bool:
        is_level = column < len(cells) and _DATE_OR_WORD.search(cells[column])
        return bool(is_level) and any(_DATE.match(cell) for cell in cells)

    # The last group is left out, since the head may end in the middle of it.
    groups = [rows[start + 1 : end] for start, end in pairwise(starts)]
    is_nested = all(any(is_event(cells) for _, cells in group) for group in groups)
    first = [(line, "".join(cells[column : column + 1])) for line, cells in rows[starts[0] : starts[0] + 2]]
    return first if is_nested and _WAGON.fullmatch(first[0][1]) else []


def _group_heading(layout: Layout, rows: Sequence[Row], settled: set[str]) -> Row | None:
    """The first line that gives a value for the records below it, which do not have that value themselves.

    `rows` start with the header, which may have taken that line for its last row. Groups by wagon are not meant:
    continuation.py reads those.
    """
    (_, top), *rows = rows
    rows = [row for row in rows if divider_kind(row[1]) is None]
    rows = [(line, cells) for line, cells in rows if line not in layout.header_lines or _filled(cells) == 1]
    is_record = [_is_record(cells) for _, cells in rows]
    records = [cells for (_, cells), record in zip(rows, is_record, strict=True) if record]
    others = [row for row, record in zip(rows, is_record, strict=True) if not record and _filled(row[1]) < len(top)]
    if not records or not others or is_record[0]:
        return None
    for index, name in enumerate(top):
        is_known = skeleton(layout.headings[index]) not in settled and fields_of(name[:300], layout.kind)
        is_read = (is_known or index in layout.columns.values()) and index != layout.columns.get("wagon")
        headings = [row for row in others if row[1][index].strip() and not any(map(_WAGON.fullmatch, row[1]))]
        is_below_header = bool(headings) and headings[-1][0] not in layout.header_lines
        if is_read and is_below_header and not any(cells[index].strip() for cells in records):
            return headings[0]
    # 1C may also put the groups into the wagon's own column. They matter if no column says what they do.
    groups = sum(below and not above for above, below in pairwise(is_record))
    is_grouped = groups >= _LEAST_GROUPS and _filled(others[0][1]) == 1 and not _WAGON.fullmatch("".join(others[0][1]))
    text, known = "".join(others[0][1]), {*layout.columns, *layout.given}
    may_be_a_fault = known.isdisjoint({"fault", *CODES}) and not layout.given and not re.search(r"\d", text)
    is_a_repair = "repair" not in known and repair_kind(text) is not None
    is_lost = not layout.is_complete or (layout.kind is JOURNAL and (may_be_a_fault or is_a_repair))
    return others[0] if is_grouped and is_lost else None


def _filled(cells: Sequence[str]) -> int:
    return sum(bool(cell.strip()) for cell in cells)


def _is_record(cells: Sequence[str]) -> bool:
    has_wagon = any(map(_WAGON.fullmatch, cells))
    return (has_wagon and _filled(cells) > 1) or sum(bool(DATUM.fullmatch(cell)) for cell in cells) > 1
