"""What may be passed over. A line that may be a record never is, nor a sheet that may be part of a table."""

import re
from collections.abc import Sequence

from pipelines.intake.containers.sheet import Sheet
from pipelines.intake.kinds import FIELDS
from pipelines.intake.layout.dividers import DATUM, divider_kind, is_numbering, is_units
from pipelines.intake.layout.header import Layout
from pipelines.intake.spelling import is_blank, plain, skeleton, tidy
from pipelines.intake.vocabulary import choice, fields_of

_WAGON_NUMBER = re.compile(r"(?<![\d.,])\d{8}(?!\d)")
_PIVOT = re.compile(r"названия (строк|столбцов)|(row|column) labels|\w+ по полю|(sum|count|max|min|average) of ")


def may_hold_records(sheet: Sheet, used: Sequence[Layout]) -> bool:
    """Most of its rows hold a wagon's number and a date, and it is wide enough for a table like those used."""
    rows = [cells for _, cells in sheet.head]
    if any(_PIVOT.match(plain(cell)) for cells in rows[:5] for cell in cells):
        return False
    is_record = [
        any(re.fullmatch(r"\d{8}", cell) for cell in cells) and sum(bool(DATUM.fullmatch(cell)) for cell in cells) > 1
        for cells in rows
    ]
    others = sum(not record and not divider_kind(cells) for record, cells in zip(is_record, rows, strict=True))
    width, named = max(map(len, rows)), {skeleton(cell) for cells in rows[:10] for cell in cells}
    is_alike = any(2 * len(named & set(map(skeleton, one.headings))) > len(one.headings) for one in used)
    has_numbers = any(re.fullmatch(r"[\d\s.,]+", cell) for cells in rows[1:] for cell in cells)
    is_wide = any(width >= len(one.kind.needs) for one in used)
    return (is_wide and sum(is_record) >= max(others, 1)) or (is_alike and has_numbers)


def passing_reason(cells: Sequence[str], layout: Layout) -> str | None:
    """Why a row that cannot be read as data is no data at all. None if it may be a record, which goes to quarantine.

    The last cell is whatever stands beyond the header.
    """
    filled, reason = [tidy(cell) for cell in cells if tidy(cell)], divider_kind(cells)
    if reason == "blank":
        return reason
    if is_numbering(cells):
        return "numbering"
    has_wagon, subject = any(map(_WAGON_NUMBER.search, filled)), cells[layout.columns[layout.kind.needs[0][0]]]
    is_signature = reason == "signature" and not has_wagon
    if _has_all_but_its_subject(cells, layout) and not (is_signature and divider_kind([subject]) == reason):
        return None
    if is_signature or (reason == "total" and not DATUM.fullmatch(subject)):
        return str(reason)
    if any(DATUM.fullmatch(cell) for cell in filled):
        return "note" if reason == "note" and len(filled) == 2 and not has_wagon else None
    if _repeats_the_header(cells, layout):
        return "header"
    if not layout.kind.missing({name for cell in filled for _, name in fields_of(cell[:300], layout.kind)}):
        return "other_header"
    if is_units(cells):
        return "units"
    has_words = bool(re.search(r"[^\W\d_]{3}", cells[0])) and cells[0][0] != "#" and layout.columns.get("fault") != 0
    is_text = not any(re.fullmatch(r"[\d\s.,]+", cell) for cell in filled[1:])
    is_prose = has_words and (len(filled) == 1 or not re.search(r"\d", "".join(filled)))
    is_aside = not any(map(tidy, cells[:-1])) and not has_wagon
    return "note" if (reason == "note" and is_text) or is_prose or is_aside else None


def _has_all_but_its_subject(cells: Sequence[str], layout: Layout) -> bool:
    def is_given(field: str) -> bool:
        cell = tidy(cells[layout.columns[field]]) if field in layout.columns else ""
        if FIELDS[field] == "flag":
            return bool(choice(field, cell) or choice("flag", cell))
        return bool(DATUM.fullmatch(cell)) if FIELDS[field] == "date" else field in layout.given or not is_blank(cell)

    needs = layout.kind.needs[1:]
    is_complete = all(any(map(is_given, group)) for group in needs)
    return is_complete and any(FIELDS[field] in ("date", "flag") for group in needs for field in group)


def _repeats_the_header(cells: Sequence[str], layout: Layout) -> bool:
    pairs = zip(cells, layout.headings, strict=False)
    same = sum(bool(tidy(cell)) and skeleton(cell) in skeleton(name) for cell, name in pairs)
    return same == sum(bool(tidy(cell)) for cell in cells) and (same > 1 or len(layout.header_lines) > 1)
