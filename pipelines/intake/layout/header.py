"""Where a sheet's table stands: its header, its kind, what each column holds, and which lines are not data."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from pipelines.errors import RefusalError
from pipelines.intake.cells.dates import DateOrder
from pipelines.intake.containers.sheet import Sheet
from pipelines.intake.kinds import CODES, DIAGNOSTICS, FIELDS, JOURNAL, KINDS, MILEAGES, Kind
from pipelines.intake.spelling import plain, skeleton, tidy
from pipelines.intake.vocabulary import VAGUE_RANK, choice, fields_of
from pipelines.messages import Message

IGNORE = "ignore"
_TOTAL = re.compile(r"(итог|всего|в том числе|средн|сумма|(sub|grand )?totals?\b|sum\b|average)")
_NOTE = re.compile(r"(прим|источник|составил|исполнител|подпис|начальник|сформирован|страниц|notes?\b|source|page\b)")
_DATUM = re.compile(r"\W*(\d{1,4}[./-]\d{1,2}[./-]\d{1,4}.{0,20}|[\d\s]{7,12}([.,]0+)?|[xх*]{2,}\d+)", re.IGNORECASE)


@dataclass(frozen=True)
class Choices:
    """What a user has settled about a file. `columns` maps a heading to a field, or to `IGNORE`.

    `repair` is the kind of repair of a whole journal, and `repair_codes` maps its own codes to kinds of repair.
    """

    kind: Kind | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    date_order: DateOrder | None = None
    encoding: str | None = None
    repair: str | None = None
    repair_codes: Mapping[str, str] = field(default_factory=dict)
    is_snapshot: bool | None = None

    def over(self, remembered: "Choices | None") -> "Choices":
        """With what was remembered about repairs and snapshots, where nothing is said now."""
        if remembered is None:
            return self
        is_said = self.repair or self.repair_codes
        return replace(
            self,
            repair=self.repair if is_said else remembered.repair,
            repair_codes=self.repair_codes if self.repair else {**remembered.repair_codes, **self.repair_codes},
            is_snapshot=remembered.is_snapshot if self.is_snapshot is None else self.is_snapshot,
        )


@dataclass(frozen=True)
class Layout:
    """`columns` maps each field to its column.

    `rivals` are headings that claim one field with equal right; `vague` fields have only a vague heading.
    `given` fields need no column: the user has given them for the whole file.
    """

    kind: Kind
    header_lines: tuple[int, ...]
    headings: tuple[str, ...]
    columns: Mapping[str, int]
    rivals: tuple[str, ...] = ()
    vague: frozenset[str] = frozenset()
    remembered: Choices | None = None
    given: frozenset[str] = frozenset()

    @property
    def is_complete(self) -> bool:
        return not self.kind.missing({*self.columns, *self.given})

    @property
    def is_signed(self) -> bool:
        """It has a column that tells its kind. A bare "Code" or "Date" does so only in a complete header."""
        telling = set(self.columns) - (frozenset() if self.is_complete else self.vague)
        return not telling.isdisjoint(self.kind.signs)

    @property
    def mapping(self) -> dict[str, str]:
        fields = {index: name for name, index in self.columns.items()}
        return {heading: fields.get(index, IGNORE) for index, heading in enumerate(self.headings)}

    def check(self, file: str) -> None:
        """Refuse a header that lacks a column, names one twice, or leaves it in doubt which is the mileage."""
        line = self.header_lines[0]
        if missing := self.kind.missing({*self.columns, *self.given}):
            refusal = RefusalError(
                "intake.missing_columns",
                file=file,
                line=line,
                kind=Message(f"value.kind.{self.kind.name}"),
                missing=[Message("intake.field", name=Message(f"column.{name}"), field=name) for name, *_ in missing],
                found=[Message("common.quoted", text=heading[:80]) for heading in self.headings[:30]],
            )
            is_only_repair = len(missing) == 1 and "repair" in missing[0]
            raise RefusalError("intake.or_whole_file", cause=refusal.message) if is_only_repair else refusal
        if self.rivals:
            raise RefusalError("intake.rival_columns", file=file, line=line, one=self.rivals[0], other=self.rivals[1])
        if heading := self.doubtful_mileage:
            raise RefusalError("intake.vague_mileage", file=file, line=line, heading=heading)

    @property
    def doubtful_mileage(self) -> str | None:
        """A heading such as "Distance", which may be the mileage or the way to the depot."""
        heading = self.headings[self.columns["mileage_km"]] if "mileage_km" in self.vague else ""
        return None if re.search(r"(?i)наработка.*км", heading) else heading or None


def signature(headings: Sequence[str]) -> str:
    """What a remembered mapping is filed under."""
    return "|".join(skeleton(heading) for heading in headings)


def find_layout(sheet: Sheet, choices: Choices, remembered: Mapping[str, Choices]) -> Layout | None:
    """The row, or pair of rows, that names the most fields. None for an empty sheet."""
    candidates: list[Layout] = []
    for index, (line, cells) in enumerate(sheet.head):
        if any(_DATUM.fullmatch(cell) for cell in cells) and candidates and candidates[-1].is_complete:
            break
        rows = [row for _, row in sheet.head[index + 1 :]]
        for below_line, below in sheet.head[index + 1 : index + 2]:
            if below_line == line + 1 and _is_second_heading_row(cells, below):
                candidates.append(_layout((line, below_line), _stacked(cells, below), rows, choices, remembered))
        candidates.append(_layout((line,), cells, rows, choices, remembered))

    def merit(layout: Layout) -> tuple[int, ...]:
        named = len(layout.columns) if len(layout.columns) > 1 else 0
        return layout.remembered is not None, layout.is_complete, named, 0 if named else len(layout.headings)

    return max(candidates, key=merit, default=None)


def _is_second_heading_row(above: list[str], below: list[str]) -> bool:
    is_title = len({cell for cell in above if cell.strip()}) < 2
    is_datum = any(_DATUM.fullmatch(cell) or re.match(r"\s*-?\d", cell) for cell in below)
    return not is_title and not is_datum and _divider_kind(below) not in ("total", "note")


def _stacked(above: list[str], below: list[str]) -> list[str]:
    """Two heading rows as one. An empty cell over a sub-heading belongs to the heading on its left."""
    width = max(len(above), len(below))
    headings, group = [], ""
    for top, bottom in zip(above + [""] * (width - len(above)), below + [""] * (width - len(below)), strict=True):
        group = top if top.strip() or not bottom.strip() else group
        headings.append(group if bottom == group else f"{group} {bottom}")
    return headings


def _headings(cells: Sequence[str]) -> tuple[str, ...]:
    """Tidy, without the empty ones at the end, and each different from the rest."""
    names = [tidy(cell) for cell in cells]
    while names and not names[-1]:
        names.pop()
    seen: Counter[str] = Counter()
    unique = []
    for index, name in enumerate(names, 1):
        seen[name] += 1
        unique.append(f"[{index}]" if not name else name if seen[name] == 1 else f"{name} [{index}]")
    return tuple(unique)


def _layout(
    lines: tuple[int, ...], cells: list[str], rows: list[list[str]], choices: Choices, remembered: Mapping[str, Choices]
) -> Layout:
    headings = _headings(cells)
    known = remembered.get(signature(headings))
    if known and choices.kind not in (None, known.kind):
        known = None
    chosen = {skeleton(name): to for name, to in {**(known.columns if known else {}), **choices.columns}.items()}
    forced = choices.kind or (known.kind if known else None)
    given = frozenset(["repair"] if choices.over(known).repair else [])
    layouts = [
        Layout(kind, lines, headings, *_assign(headings, rows, kind, chosen), known, given)
        for kind in ([forced] if forced else KINDS.values())
    ]
    signed = [layout for layout in layouts if layout.is_signed]
    # A journal that lacks a column must be refused, not taken for the register that its other columns would make.
    is_journal = any(layout.kind is JOURNAL for layout in signed)
    signed = [layout for layout in signed if not (is_journal and layout.kind.name == "wagons")]
    # A register may give the mileage left, or a date of diagnostics, too.
    if any(layout.is_complete and layout.kind not in (MILEAGES, DIAGNOSTICS) for layout in signed):
        signed = [layout for layout in signed if layout.kind not in (MILEAGES, DIAGNOSTICS)]
    return max(signed or layouts, key=lambda layout: (layout.is_complete, len(layout.columns)))


def _assign(
    headings: Sequence[str], rows: list[list[str]], kind: Kind, chosen: Mapping[str, str]
) -> tuple[dict[str, int], tuple[str, ...], frozenset[str]]:
    """Each field's column, any two headings that tie for a field, and the fields that only a vague heading names."""
    claims = []
    for index, heading in enumerate(headings):
        if (name := chosen.get(skeleton(heading))) is not None:
            claims += [(-1, index, [name])] if name in (*kind.fields, "quarantine_ref") else []
        elif found := fields_of(re.sub(r" \[\d+\]$", "", heading)[:300], kind):
            cells = [row[index] for row in rows if index < len(row) and row[index].strip()]
            claims.append(
                (found[0][0], index, [name for rank, name in found if rank < VAGUE_RANK or _suits(name, cells)])
            )
    columns: dict[str, int] = {}
    ranks: dict[str, int] = {}
    rivals: tuple[str, ...] = ()
    for rank, index, names in sorted(claims):
        names = [*names, *CODES] if rank < VAGUE_RANK and not set(names).isdisjoint(CODES) else names
        if free := [name for name in names if name not in columns]:
            columns[free[0]], ranks[free[0]] = index, rank
        elif names and rank == ranks[names[0]]:
            rivals = (headings[columns[names[0]]], headings[index])
    return columns, rivals, frozenset(name for name, rank in ranks.items() if rank >= VAGUE_RANK)


def _suits(field: str, cells: list[str]) -> bool:
    return FIELDS[field] != "choice" or not cells or any(choice(field, cell) for cell in cells)


def _divider_kind(cells: Sequence[str]) -> str | None:
    filled = [cell.strip() for cell in cells if cell.strip()]
    if not filled or all(re.fullmatch(r"[-=_+|\s]+", cell) for cell in filled):
        return "blank"
    if any(_TOTAL.match(plain(cell)) for cell in filled[:2]):
        return "total"
    return "note" if filled[0][0] in "*#" or _NOTE.match(plain(filled[0])) else None


def looks_like_records(sheet: Sheet) -> bool:
    """Most of its first rows hold a wagon's number and a date."""
    is_record = [
        any(re.fullmatch(r"\d{8}", cell) for cell in cells) and sum(bool(_DATUM.fullmatch(cell)) for cell in cells) > 1
        for _, cells in sheet.head
    ]
    return 2 * sum(is_record) > len(is_record)


def passing_reason(cells: Sequence[str], layout: Layout) -> str | None:
    """Why a row that cannot be read as data is no data at all. None if it may be a record, which goes to quarantine."""
    filled = [tidy(cell) for cell in cells if tidy(cell)]
    reason = _divider_kind(cells)
    if reason in ("blank", "total") and not _DATUM.fullmatch(cells[layout.columns[layout.kind.needs[0][0]]]):
        return reason
    if len(filled) > 1 and [cell.removesuffix(".0") for cell in filled] == [str(n + 1) for n in range(len(filled))]:
        return "numbering"
    if any(_DATUM.fullmatch(cell) for cell in filled):
        return "note" if reason == "note" and len(filled) == 2 else None
    named = {name for cell in filled for _, name in fields_of(cell[:300], layout.kind)}
    same = sum(
        bool(cell) and skeleton(cell) in skeleton(name) for cell, name in zip(cells, layout.headings, strict=False)
    )
    if same == len(filled) and (same > 1 or len(layout.header_lines) > 1):
        return "header"
    if not layout.kind.missing(named):
        return "other_header"
    starts_line = bool(re.search(r"[^\W\d_]{3}", cells[0])) and (
        len(filled) == 1 or not re.search(r"\d", "".join(filled))
    )
    is_a_fault = layout.columns.get("fault") == 0
    return "note" if reason == "note" or (starts_line and not is_a_fault) else None
