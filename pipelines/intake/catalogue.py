"""The fault catalogue, the user's corrections to it, and the meaning of what a journal row says."""

import difflib
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from pipelines.errors import RefusalError
from pipelines.intake.files import open_sheets
from pipelines.intake.spelling import skeleton, tidy
from pipelines.intake.vocabulary import choice
from pipelines.paths import DATA

SHIPPED = DATA / "fault_catalogue.csv"
PLANNED = ("overhaul", "depot", "planned")  # The more telling first.
_CODE = r"\d{3}|[A-Za-z]{1,2}-\d{1,2}"
_LEAST_ABBREVIATION = 11


class Entry(BaseModel):
    """A row of the catalogue. `critical` marks the cracks that the part's life is fitted to."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    code: str = Field(pattern=r"^(\d{1,4}|[A-Za-z]{1,2}-\d{1,2})$")
    name_ru: str
    name_en: str
    part: Literal[
        "wheel", "axle", "axle_box", "side_frame", "bolster", "side_bearing", "suspension", "bogie",
        "coupler", "yoke", "draft_gear", "brake", "body", "underframe", "other",
    ] = "other"  # fmt: skip
    failure_class: Annotated[
        Literal["degradation", "design", "production", "operational", "dependent"] | None,
        BeforeValidator(lambda text: choice("failure_class", text) or text),
    ] = Field(None, alias="class")
    replaceable: Annotated[bool, BeforeValidator(lambda text: choice("flag", text) or text)] = False
    status: Annotated[
        Literal["accounted", "not_accounted"], BeforeValidator(lambda text: choice("status", text) or text)
    ]
    role: Literal["fault", "remark", "depot", "overhaul", "planned"] = "fault"
    critical: Annotated[bool, BeforeValidator(lambda text: choice("flag", text) or text)] = False
    annex: str = ""
    aliases: str = ""

    @property
    def names(self) -> list[str]:
        return [self.name_ru, self.name_en, *filter(None, self.aliases.split("|"))]


@dataclass(frozen=True)
class Fault:
    """`key` is the catalogue's code, or for a fault that it does not know, the wording's skeleton."""

    key: str
    text: str
    is_known: bool
    is_abbreviated: bool = False


@dataclass(frozen=True)
class Meaning:
    """`repair` is one of `PLANNED`, `unplanned` or `unknown`; None where the row names no kind of repair."""

    faults: tuple[Fault, ...]
    repair: str | None

    @property
    def identity(self) -> str:
        """Equal for rows that tell of the same thing, by code or by name."""
        return "|".join([*(["planned"] if self.repair in PLANNED else []), *sorted(fault.key for fault in self.faults)])


class Catalogue:
    def __init__(self, entries: list[Entry]) -> None:
        self.entries = {entry.code: entry for entry in entries}
        self._names = {skeleton(name): entry.code for entry in entries for name in entry.names}
        self._by_start: dict[str, list[tuple[list[str], str]]] = {}
        for name, code in self._names.items():
            self._by_start.setdefault(name[:2], []).append((name.split(), code))

    def meaning(self, fault_text: str, codes: str, repair_text: str) -> Meaning:
        """What a row's three kinds of cell say together. Beside a known code, an unknown wording is its description."""
        repairs = [choice("repair_kind", re.sub(r"[.,]0$", "", repair_text)) or "unknown"] if repair_text else []
        by_code, by_name = self._named(codes, repairs), self._named(fault_text, repairs)
        if any(fault.is_known and self.entries[fault.key].role != "remark" for fault in by_code):
            by_name = [fault for fault in by_name if fault.is_known and not fault.is_abbreviated]
        elif len(by_code) == 1 and not by_code[0].is_known and any(fault.is_known for fault in by_name):
            by_code = []
        named = list({fault.key: fault for fault in by_code + by_name}.values())
        roles = [self.entries[fault.key].role if fault.is_known else "fault" for fault in named]
        repair = next((kind for kind in (*PLANNED, "unplanned", "unknown") if kind in repairs[:1]), None)
        if repair not in ("depot", "overhaul"):
            repair = next((kind for kind in (*PLANNED, "unplanned", "unknown") if kind in repairs + roles), None)
        faults = [fault for fault, role in zip(named, roles, strict=True) if role == "fault"]
        if not named and repair not in PLANNED:  # An uncoupling, and nothing says why.
            text = fault_text or repair_text
            faults = [Fault(skeleton(text) or text, text, is_known=False)]
        return Meaning(tuple(faults), repair)

    def _named(self, text: str, repairs: list[str]) -> list[Fault]:
        """The faults in a cell. Kinds of repair named there go to `repairs`."""
        if not text:
            return []
        if re.fullmatch(r"\d{1,4}[.,]0+", text):
            text = re.split("[.,]", text)[0]
        if re.fullmatch(rf"(({_CODE}|\d{{1,4}})[\s,;/+]*)+", text[:60]) and not re.search(r"\d{5}", text):
            return [Fault(code, code, code in self.entries) for code in re.split(r"[\s,;/+]+", text) if code.strip("0")]
        if kind := choice("repair_kind", text):
            repairs.append(kind)
            return []
        if whole := self._one(text):
            return [whole]
        pieces = [piece.strip() for piece in re.split(r"[;,+]", text) if piece.strip()]
        if len(pieces) > 1 and any(self._one(piece) or choice("repair_kind", piece) for piece in pieces):
            return [fault for piece in pieces for fault in self._named(piece, repairs)]
        return [Fault(skeleton(text) or text, text, is_known=False)]

    def _one(self, text: str) -> Fault | None:
        if code := self._names.get(skeleton(text)):
            return Fault(code, text, is_known=True)
        # "102 Тонкий гребень" or "Тонкий гребень (102)"; but "150 мм трещина" names a size.
        coded = re.fullmatch(r"(\d{3})\b(?!\s*(?:мм|mm|км|%))[^\d;,+]*|[^\d;,+]*\((?:код )?(\d{3})\)", text)
        if coded and (code := coded[1] or coded[2]) in self.entries:
            return Fault(code, text, is_known=True)
        codes = self._abbreviated(skeleton(text))
        return Fault(codes.pop(), text, is_known=True, is_abbreviated=True) if len(codes) == 1 else None

    def _abbreviated(self, key: str) -> set[str]:
        """Entries with a name that this cuts short, word by word. Whole words that merely open a name do not count."""
        words = key.split()
        if len(words) < 2 or len(key) < _LEAST_ABBREVIATION:
            return set()
        matches = [
            (name, code)
            for name, code in self._by_start.get(key[:2], [])
            if len(name) >= len(words) and all(map(str.startswith, name, words))
        ]
        is_cut = len(key) >= 28 or any(name[: len(words)] != words for name, _ in matches)
        return {code for _, code in matches} if is_cut else set()


def nearest_codes(text: str, names: dict[str, list[str]], count: int = 3) -> list[str]:
    """The codes whose names are most like a wording: suggestions for a person, never applied on their own."""
    key = skeleton(text)[:200]
    stems = {word[:4] for word in key.split()}

    def likeness(name: str) -> float:
        other = {word[:4] for word in name.split()}
        shared = 2 * len(stems & other) / max(len(stems) + len(other), 1)
        return (shared + difflib.SequenceMatcher(None, key, name).ratio()) / 2

    scores = {code: max(likeness(skeleton(name)) for name in spellings) for code, spellings in names.items()}
    return [code for code in sorted(scores, key=lambda code: -scores[code])[:count] if scores[code] > 0.3]


def read_catalogue(corrections: Path) -> Catalogue:
    """The shipped catalogue. A row of `corrections` adds a code, or changes the cells that it fills."""
    rows: dict[str, dict[str, str]] = {}
    entries: dict[str, Entry] = {}
    for path in [SHIPPED, *([corrections] if corrections.exists() else [])]:
        sheet = open_sheets(path, path.name)[0]
        header_line, headings = sheet.head[0] if sheet.head else (1, [])
        for chunk in sheet.chunks(len(headings)):
            for line, *cells in chunk.fill_null("").iter_rows():
                names = [tidy(heading).lower() for heading in [*headings, "extra"]]
                row = {name: tidy(cell) for name, cell in zip(names, cells, strict=True) if tidy(cell)}
                if line <= header_line or not row:
                    continue
                code = row.get("code", "")
                row = rows[code] = rows.get(code, {}) | row
                entries.pop(code, None)  # Last in the list, so that its names win over shipped ones.
                entries[code] = _entry(row, path.name, line)
    return Catalogue(list(entries.values()))


def _entry(row: dict[str, str], file: str, line: int) -> Entry:
    name = row.get("name_ru") or row.get("name_en")
    try:
        return Entry.model_validate(({"name_ru": name, "name_en": name} if name else {}) | row)
    except ValidationError as error:
        column = str(error.errors()[0]["loc"][0])
        raise RefusalError("intake.bad_catalogue", file=file, line=line, column=column, value=row.get(column)) from None
