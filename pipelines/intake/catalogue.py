"""The fault catalogue, the user's corrections to it, and the meaning of what a journal row says."""

import difflib
import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Annotated, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from pipelines.errors import RefusalError
from pipelines.intake.containers.sheet import check_decoded
from pipelines.intake.sheets import open_sheets
from pipelines.intake.spelling import skeleton, tidy
from pipelines.intake.vocabulary import choice, repair_kind
from pipelines.paths import DATA

SHIPPED = DATA / "fault_catalogue.csv"
PLANNED = ("overhaul", "depot", "planned")  # The more telling first.
_CODE = r"\d{1,4}|[A-Za-z]{1,2}-\d{1,2}"
_LEAST_ABBREVIATION = 11


class Entry(BaseModel):
    """A row of the catalogue. `critical` marks the cracks that the part's life is fitted to.

    `workmanship` marks the faults that the classifier lays to the quality of a repair or of manufacture. It lays the
    others to operation or damage, so there a class of our own `is_disputed`: it is not enough to fail a test.
    """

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
    workmanship: Annotated[bool, BeforeValidator(lambda text: choice("flag", text) or text)] = False
    annex: str = ""
    aliases: str = ""
    is_disputed: bool = False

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
    """`repair` is one of `PLANNED`, `unplanned`, `none`, `no_repair` or `unknown`; None where the row names no kind.

    `none` is a wagon that was uncoupled and released without repair. `no_repair` is stabling or the like.
    """

    faults: tuple[Fault, ...]
    repair: str | None
    is_conflicting: bool = False  # The row's code and its name are of different faults.
    is_unexplained: bool = False  # It tells of an uncoupling, and nothing says why.
    remarks: tuple[str, ...] = ()  # The codes that only qualify the row, such as a mark for a claim.

    @property
    def identity(self) -> str:
        """Equal for rows that tell of the same thing, by code or by name."""
        if self.repair == "no_repair" and not self.faults:
            return self.repair
        return "|".join([*(["planned"] if self.repair in PLANNED else []), *sorted(fault.key for fault in self.faults)])


class Catalogue:
    def __init__(self, entries: list[Entry]) -> None:
        self.entries = {entry.code: entry for entry in entries}
        self._names = {skeleton(name): entry.code for entry in entries for name in entry.names}
        self._by_start: dict[str, list[tuple[list[str], str]]] = {}
        for name, code in self._names.items():
            self._by_start.setdefault(name[:2], []).append((name.split(), code))

    def meaning(self, fault_text: str, codes: str, repair_text: str) -> Meaning:
        """What a row's three kinds of cell say together."""
        repairs = [repair_kind(repair_text, allows_more=True) or "unknown"] if repair_text else []
        by_code, by_name = self._named(codes, repairs), self._named(fault_text, repairs)
        coded, named = ({fault.key for fault in faults if fault.is_known} for faults in (by_code, by_name))
        if len(by_code) == 1 and by_code[0].key.isdigit() and not coded and named:
            by_code = []  # A code of another edition, with a name that is known.
        by_name = [
            fault
            for fault in by_name
            if (fault.is_known and not fault.is_abbreviated) or not self._describes(fault.text, coded)
        ]
        every = list({fault.key: fault for fault in by_code + by_name}.values())
        roles: list[str] = [self.entries[fault.key].role if fault.is_known else "fault" for fault in every]
        stated = repairs[:1] if repairs[:1] in (["depot"], ["overhaul"]) else repairs + roles
        repair = next(
            (kind for kind in (*PLANNED, "unplanned", "none", "unknown", "no_repair") if kind in stated), None
        )
        faults = [fault for fault, role in zip(every, roles, strict=True) if role == "fault"]
        is_unexplained = not every and repair not in (*PLANNED, "no_repair")
        if is_unexplained:
            text = fault_text or repair_text
            faults = [Fault(skeleton(text) or text, text, is_known=False)]
        is_conflicting = bool(coded and named and coded.isdisjoint(named)) and codes[:1].isdigit() and len(faults) > 1
        remarks = tuple(fault.key for fault, role in zip(every, roles, strict=True) if role == "remark")
        return Meaning(tuple(faults), repair, is_conflicting, is_unexplained, remarks)

    def _describes(self, text: str, codes: set[str]) -> bool:
        """A wording beside a code only describes it if most of its words are of that code's names."""
        stems = {word[:3] for code in codes for name in self.entries[code].names for word in skeleton(name).split()}
        words = [word[:3] for word in skeleton(text).split() if len(word) > 2 and word.isalpha()]
        return bool(stems) and (not words or 2 * sum(word in stems for word in words) > len(words))

    def _named(self, text: str, repairs: list[str]) -> list[Fault]:
        """The faults in a cell. Kinds of repair named there go to `repairs`."""
        if not text:
            return []
        if re.fullmatch(r"\d{1,4}[.,]0+", text):
            text = re.split("[.,]", text)[0]
        words = re.split(r"[\s,;/+]+|(?<=\b\d{3})\.(?=\d)", text)  # Excel takes `102,205` for the number 102.205.
        if all(re.fullmatch(_CODE, word) for word in words if word):
            return [Fault(code, code, code in self.entries) for code in words if code.strip("0")]
        if code := self._names.get(skeleton(text)):
            return [Fault(code, text, is_known=True)]
        if kind := repair_kind(text):
            repairs.append(kind)
            return []
        if len(codes := self._abbreviated(skeleton(text))) == 1:
            return [Fault(codes.pop(), text, is_known=True, is_abbreviated=True)]
        pieces = [piece.strip() for piece in re.split(r"[;,+]| / ", text) if piece.strip()]
        if len(pieces) > 1:
            kinds: list[str] = []
            faults = [fault for piece in pieces for fault in self._named(piece, kinds)]
            if (kinds or any(fault.is_known for fault in faults)) and not self._is_coded_description(text):
                repairs += kinds
                return faults
        return self._with_code(text, repairs) or [Fault(skeleton(text) or text, text, is_known=False)]

    def _is_coded_description(self, text: str) -> bool:
        code, rest = _code_and_rest(text)
        return code in self.entries and not re.search(r"[;+]|\d{3}", rest) and self._describes(rest, {code})

    def _with_code(self, text: str, repairs: list[str]) -> list[Fault]:
        """A code with words beside it. Words that do not describe that code are a further fault."""
        code, rest = _code_and_rest(text)
        if code not in self.entries:
            return []
        return [
            Fault(code, text, is_known=True),
            *([] if self._describes(rest, {code}) else self._named(rest, repairs)),
        ]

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


def _code_and_rest(text: str) -> tuple[str, str]:
    """From "102 Тонкий гребень" or "Тонкий гребень (102)"; but "150 мм трещина" names a size."""
    if first := re.fullmatch(r"(\d{3})\b(?!\s*(?:мм|mm|км|%))[\s.:–—-]*(.*)", text):
        return first[1], first[2]
    last = re.fullmatch(r"(.*?)\s*\((?:код )?(\d{3})\)", text)
    return (last[2], last[1]) if last else ("", text)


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
    return _read(corrections) if corrections.exists() else _shipped()


@cache
def _shipped() -> Catalogue:
    return _read()


def _read(*corrections: Path) -> Catalogue:
    rows: dict[str, dict[str, str]] = {}
    entries: dict[str, Entry] = {}
    for path in (SHIPPED, *corrections):
        sheet = open_sheets(path, path.name)[0]
        header_line, headings = sheet.head[0] if sheet.head else (1, [])
        names = [tidy(heading).lower() for heading in [*headings, "extra"]]
        for chunk in sheet.chunks(len(headings)):
            for line, *cells in chunk.fill_null("").iter_rows():
                check_decoded(path.name, sheet, line, cells)
                row = {name: tidy(cell) for name, cell in zip(names, cells, strict=True) if tidy(cell)}
                if line <= header_line or not row:
                    continue
                code = row.get("code", "")
                if "class" in row:
                    is_disputed = path == SHIPPED and code.isdigit() and row["workmanship"] == "no"
                    row["is_disputed"] = str(is_disputed)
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
