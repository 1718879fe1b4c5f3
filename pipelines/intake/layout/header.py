"""Where a sheet's table stands: its header, its kind, and what each column holds."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, reduce

from pipelines.errors import RefusalError
from pipelines.intake.cells.dates import DateOrder
from pipelines.intake.containers.sheet import Sheet
from pipelines.intake.kinds import ANSWERS, CODES, DIAGNOSTICS, FIELDS, JOURNAL, KINDS, MILEAGES, Kind
from pipelines.intake.layout.dividers import DATUM, divider_kind, is_numbering, is_units
from pipelines.intake.spelling import skeleton, tidy
from pipelines.intake.vocabulary import VAGUE_RANK, choice, fields_of
from pipelines.messages import Message

IGNORE = "ignore"
SET_ASIDE = "set_aside"  # In a remembered mapping: a column that is unused because the user said so.
_MOST_HEADING_ROWS = 3
# A cell that starts with a number is data. A wheel's place, such as "1Л" or "2-я ось", is a heading all the same.
_STARTS_WITH_A_NUMBER = re.compile(r"(?i)(?!\s*[1-4][ -]?([лпlr]|лев\w*|прав\w*|я? ?ось.*)\.?\s*$)\s*-?\d")
# A vague heading does not win over an unknown one whose cells look like these.
_LOOKS = {"wagon": r"\d{8}(\.0)?", "event_date": r"\d{1,4}[./-]\d{1,2}[./-]\d{2,4}\b.{0,15}"}


@dataclass(frozen=True)
class Choices:
    """What a user has settled about a file. `columns` maps a heading to a field, or to `IGNORE`.

    `repair` is the kind of repair of a whole journal, and `repair_codes` maps its own codes to kinds of repair.
    `sheets` are the only ones to read. `own_faults` are fault codes that the user has called the fleet's own.
    """

    kind: Kind | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    date_order: DateOrder | None = None
    encoding: str | None = None
    repair: str | None = None
    repair_codes: Mapping[str, str] = field(default_factory=dict)
    is_snapshot: bool | None = None
    sheets: tuple[str, ...] = ()
    own_faults: frozenset[str] = frozenset()
    has_own_faults: bool | None = None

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
class Remembered:
    """What was said of an earlier file with these headings. Another fleet's serves only the very same header."""

    headings: tuple[str, ...]
    choices: Choices
    is_own: bool = True

    @cached_property
    def keys(self) -> list[str]:
        return [skeleton(heading) for heading in self.headings]


@dataclass(frozen=True)
class Layout:
    """`columns` maps each field to its column.

    `rivals` are headings that claim one field with equal right; `vague` fields have only a vague heading.
    `given` fields need no column: the user has given them for the whole file. It `is_known` if a person has
    answered something about this very header.
    """

    kind: Kind
    header_lines: tuple[int, ...]
    headings: tuple[str, ...]
    columns: Mapping[str, int]
    rivals: tuple[str, ...] = ()
    vague: frozenset[str] = frozenset()
    remembered: Choices | None = None
    given: frozenset[str] = frozenset()
    is_known: bool = False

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
            one, other = self.rivals
            claimed = next((name for name, index in self.columns.items() if self.headings[index] == one), None)
            raise RefusalError("intake.rival_columns", file=file, line=line, one=one, other=other, field=claimed)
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


def find_layout(sheet: Sheet, choices: Choices, remembered: Sequence[Remembered]) -> Layout | None:
    """The row, or pair of rows, that names the most fields. None for an empty sheet."""
    candidates: list[Layout] = []
    for index, (line, cells) in enumerate(sheet.head):
        if any(DATUM.fullmatch(cell) for cell in cells) and candidates and candidates[-1].is_complete:
            break
        rows = [row for _, row in sheet.head[index + 1 :]]
        lines, stack = [line], [cells]
        single, stacked = _layout((line,), cells, rows, choices, remembered), list[Layout]()
        for below_line, below in sheet.head[index + 1 : index + _MOST_HEADING_ROWS + 1]:
            if below_line != lines[-1] + 1 or len(stack) == _MOST_HEADING_ROWS:
                break
            lines.append(below_line)
            if is_numbering(below):
                continue
            if not _is_lower_heading_row(cells, below, single) or (len(lines) > len(stack) + 1 and not is_units(below)):
                break
            stack.append(below)
            lower = reduce(_stacked, stack[1:])
            stacked.insert(
                0, _layout(tuple(lines), _stacked(cells, lower), rows[len(lines) - 1 :], choices, remembered, lower)
            )
        candidates += [*stacked, single]

    def merit(layout: Layout) -> tuple[int, ...]:
        named = len(layout.columns) if len(layout.columns) > 1 else 0
        return layout.is_known, layout.is_complete, named, 0 if named else len(layout.headings)

    return max(candidates, key=merit, default=None)


def _is_lower_heading_row(top: list[str], below: list[str], single: Layout) -> bool:
    is_title = len({cell for cell in top if cell.strip()}) < 2
    is_datum = any(DATUM.fullmatch(cell) or _STARTS_WITH_A_NUMBER.match(cell) for cell in below)
    filled = [index for index, cell in enumerate(below) if cell.strip()]
    heads_a_group = single.is_complete and any(filled == [single.columns.get(name)] for name in ("fault", "wagon"))
    is_data = is_datum or (heads_a_group and not is_units(below))
    return not (is_title or is_data) and divider_kind(below) in (None, "blank")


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
    lines: tuple[int, ...],
    cells: list[str],
    rows: list[list[str]],
    choices: Choices,
    remembered: Sequence[Remembered],
    lower: Sequence[str] = (),
) -> Layout:
    """`lower` are the headings without their top row, which may only name a group of columns."""
    headings = _headings(cells)
    keys = [skeleton(heading) for heading in headings]

    def read_as(kind: Kind, known: Choices | None = None) -> Layout:
        chosen = _columns_over([known.columns if known else {}, choices.columns])
        given = frozenset(["repair"] if choices.over(known).repair else [])
        return Layout(kind, lines, headings, *_assign(headings, lower, rows, kind, chosen), known, given)

    if choices.kind is None and _is_answer_sheet(sheet := read_as(ANSWERS)):
        return sheet
    fitting = [one for one in remembered if choices.kind in (None, one.choices.kind)]
    same = next((one for one in reversed(fitting) if one.keys == keys), None)
    kinds = [forced] if (forced := choices.kind or (same.choices.kind if same else None)) else list(KINDS.values())
    layouts = [read_as(kind) for kind in kinds]
    plain = _likeliest(layouts)
    if "quarantine_ref" in plain.columns:  # A sheet of fixed rows is read with the answers of its own load.
        return plain
    for place, alone in enumerate(layouts):
        earlier = [one for one in fitting if one.is_own and one is not same and one.choices.kind is alone.kind]
        if alone.kind is not plain.kind:  # A column that tells of another kind must have been in that file too.
            signs = {keys[index] for name, index in plain.columns.items() if name in plain.kind.signs}
            earlier = [one for one in earlier if signs <= set(one.keys)]
        if known := _recalled(earlier, same, alone):
            layout = replace(read_as(alone.kind, known), is_known=same is not None)
            layouts[place] = layout if same or layout.is_complete or not plain.is_complete else alone
    return _likeliest(layouts)


def _is_answer_sheet(layout: Layout) -> bool:
    """The sheet lists build dates too, so without this it would pass for a register."""
    named = set(layout.columns) - layout.vague
    return "answer" in named and layout.is_complete and not named.isdisjoint(("answer_date", "new_number"))


def _recalled(earlier: Sequence[Remembered], same: Remembered | None, alone: Layout) -> Choices | None:
    """What holds for a header, from a fleet's earlier files of its kind. `alone` is how it reads without them.

    A column keeps its meaning by its heading, unless a new column plainly names that field. The other answers hold
    only for the same export: one that has at most gained columns, none of which says what happened to the wagon.
    """
    keys = [skeleton(heading) for heading in alone.headings]
    named = {name: keys[index] for name, index in alone.columns.items() if name not in alone.vague}
    columns, answers = [], Choices(alone.kind)
    for one in earlier:
        taken = {name for name, key in named.items() if key not in one.keys}
        is_same_export = set(one.keys) <= set(keys) and taken.isdisjoint(("fault", "repair", *CODES))
        answers = _answers_over(answers, one.choices) if is_same_export else answers
        columns.append(
            {
                heading: name
                for heading, name in one.choices.columns.items()
                if skeleton(heading) in keys and name not in taken and (is_same_export or name != IGNORE)
            }
        )
    if same:
        answers = _answers_over(answers, same.choices)
        columns.insert(len(columns) if same.is_own else 0, dict(same.choices.columns))
    known = replace(answers, columns=_columns_over(columns))
    return known if same or known != Choices(alone.kind) else None


def _answers_over(earlier: Choices, later: Choices) -> Choices:
    return replace(later.over(earlier), date_order=later.date_order or earlier.date_order)


def _columns_over(mappings: Sequence[Mapping[str, str]]) -> dict[str, str]:
    """By each heading's skeleton. A later mapping overrules an earlier one, on a heading or on a field."""
    columns: dict[str, str] = {}
    for mapping in mappings:
        fields = set(mapping.values()) - {IGNORE, SET_ASIDE}
        columns = {key: name for key, name in columns.items() if name not in fields}
        columns |= {skeleton(heading): name for heading, name in mapping.items()}
    return columns


def _likeliest(layouts: Sequence[Layout]) -> Layout:
    """Of one header, read as each kind of file."""
    signed = [layout for layout in layouts if layout.is_signed]
    # A journal that lacks a column must be refused, not taken for the register that its other columns would make.
    is_journal = any(layout.kind is JOURNAL for layout in signed)
    signed = [layout for layout in signed if not (is_journal and layout.kind.name == "wagons")]
    # A register may give the mileage left, or a date of diagnostics, too.
    if any(layout.is_complete and layout.kind not in (MILEAGES, DIAGNOSTICS) for layout in signed):
        signed = [layout for layout in signed if layout.kind not in (MILEAGES, DIAGNOSTICS)]
    return max(signed or layouts, key=lambda layout: (layout.is_complete, len(layout.columns)))


def _assign(
    headings: Sequence[str], lower: Sequence[str], rows: list[list[str]], kind: Kind, chosen: Mapping[str, str]
) -> tuple[dict[str, int], tuple[str, ...], frozenset[str]]:
    """Each field's column, any two headings that tie for a field, and the fields that only a vague heading names."""
    claims = []
    for index, heading in enumerate(headings):
        if (name := chosen.get(skeleton(heading))) is not None:
            claims += [(-1, index, [name])] if name in (*kind.fields, "quarantine_ref") else []
        elif found := _fields_of(heading, "".join(lower[index : index + 1]), kind):
            cells = _column(rows, index)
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
    vague = frozenset(name for name, rank in ranks.items() if rank >= VAGUE_RANK)
    unknown = [
        index
        for index, heading in enumerate(headings)
        if index not in columns.values()
        and skeleton(heading) not in chosen
        and not any(rank < VAGUE_RANK for other in KINDS.values() for rank, _ in fields_of(heading[:300], other))
    ]
    for name in sorted(vague & _LOOKS.keys()):
        if others := [index for index in unknown if _holds(_LOOKS[name], rows, index)]:
            rivals = (headings[columns[name]], headings[others[0]])
    if "wagon" in vague and not rivals and _counts_rows(rows, columns["wagon"]):
        del columns["wagon"]
    return columns, rivals, vague


def _fields_of(heading: str, lower: str, kind: Kind) -> list[tuple[int, str]]:
    """By the heading; else by a plain name in it, under a group's name or after 1C's `Вагон.`."""
    heading = re.sub(r" \[\d+\]$", "", heading)[:300]
    inner = [lower[:300], *re.findall(r"^(?:(?:Вагон|Ссылка|Документ|Регистратор|Отказ|Отцепка)\.)+(.+)", heading)]
    plain_ones = [
        (rank + 1, name) for text in inner if text for rank, name in fields_of(text, kind) if rank < VAGUE_RANK - 1
    ]
    return fields_of(heading, kind) or plain_ones[:1]


def _column(rows: list[list[str]], index: int) -> list[str]:
    return [row[index].strip() for row in rows if index < len(row) and row[index].strip()]


def _holds(pattern: str, rows: list[list[str]], index: int) -> bool:
    cells = _column(rows, index)
    return 2 * sum(bool(re.fullmatch(pattern, cell)) for cell in cells) > len(rows)


def _counts_rows(rows: list[list[str]], index: int) -> bool:
    numbers = [cell.rstrip(".") for cell in _column(rows, index) if re.fullmatch(r"\d+\.?", cell)]
    return (
        len(numbers) > 2
        and numbers[-3:] == [str(int(numbers[-1]) - back) for back in (2, 1, 0)]
        and int(numbers[-1]) <= len(rows)
    )


def _suits(field: str, cells: list[str]) -> bool:
    return FIELDS[field] != "choice" or not cells or any(choice(field, cell) for cell in cells)
