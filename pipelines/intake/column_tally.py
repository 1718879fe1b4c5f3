"""What the cells of one column of a journal look like: faults, their classes, marks of danger or dates."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

import polars as pl

from pipelines.intake.catalogue import Catalogue, Fault
from pipelines.intake.cells.readers import column_reader, unwrapped
from pipelines.intake.vocabulary import choice

_CELL, _ROWS = pl.col("cell"), pl.col("rows")
_WORDING = _CELL.str.replace_all(r"\d{4,}|\b\d\d?\b", "").alias("wording")
_WORD, _DATE = r"\p{L}{3}|^[A-Za-z]{1,2}-\d\d?$", r"^\d{1,4}[./-]\d{1,2}[./-]\d{2,4}(\D|$)"
_BARE_NUMBERS, _SIGN = r"^[\d\s.,;/+]+$", r"^[*!•●✓✔√⚠]+$"
_CRACK = r"трещ|трщ|излом|откол|crack|fractur|broken"  # As in sql/shared/05_cracks.sql.
_DANGER = r"(?i)\b(угроз|угрож|опас(н|ен)|сход(а|е|ом|у|ы)?\b|крушени|авари[яию]\b|danger|unsafe|derail)"
# A denial takes only the words next to it, as in "трещин и изломов не обнаружено" and "без угрозы движению".
_DENIAL = (
    r"(?i)\b(\w+ (и|или) )?\w+ (нет|не (обнаруж|выявл)\w*|отсутствуют)\b|\b(нет|без|no|not) \w+|\bне (угрож|опас)\w*"
)
_LEAST_NAME_LENGTH = 6  # A shorter name of a fault may be a piece of another word.
# "Nearly all" leaves room for slips. Of any three-digit numbers, such as depots' codes, under half are faults' codes.
NEARLY_ALL = 0.8
# Cracks aside, dangerous failures are rare. A flag on more than this share of the rows, and a few, is another.
_MOST_DANGEROUS_SHARE, _FEW = 0.25, 3
_MOST_STRAY_SHARE = 0.1  # Of the marks of danger, so many may stand by mistake on rows with no fault.
# Yes and no in their spellings, and a few words for "not known". A column with more is no flag.
_MOST_FLAG_SPELLINGS = 12


@dataclass
class Tally:
    """Each number counts rows. The records have the column `name`, and their own `date`, `fault`, `code` and `repair`.

    A cell with no value is null. Only distinct cells are looked up, since a journal may have millions of rows.
    """

    name: str
    catalogue: Catalogue
    rows: int = 0
    filled: int = 0
    named: int = 0  # With the name of a fault.
    numbered: int = 0  # With a number.
    coded: int = 0  # With a number that is a fault's code.
    bare: int = 0  # With numbers and nothing else, unlike "акт 120".
    bare_coded: int = 0
    rising: int = 0  # With a number that is one more than the one above.
    familiar: int = 0  # With what the journal's own faults have too.
    dated: int = 0
    filled_with: Counter[str] = field(default_factory=Counter)  # For dates: by the other column that is filled.
    is_flag: bool = True
    says_dangerous: bool = False
    marked: Counter[str] = field(default_factory=Counter)  # By what the row tells of: a crack, a fault or nothing.
    fault_samples: set[str] = field(default_factory=set)
    mark_samples: set[str] = field(default_factory=set)
    notes: set[str] = field(default_factory=set)  # Free text that tells of a fault which its row does not.
    verdicts: dict[str, set[str]] = field(default_factory=dict)  # The cells that are a `failure_class` or a `status`.

    @property
    def holds_faults(self) -> bool:
        """A further code is in few rows. A number in most rows may well be a depot's, so more of them must be known."""
        are_codes = any(
            coded >= max((NEARLY_ALL if 2 * numbered > self.rows else 0.5) * numbered, 1)
            for coded, numbered in ((self.coded, self.numbered), (self.bare_coded, self.bare))
        )
        counts_rows = self.rising >= max(NEARLY_ALL * (self.rows - 1), 2)
        return self.named > 0 or (are_codes and not counts_rows)

    @property
    def holds_danger(self) -> bool:
        """It says so; or it is a flag that is rare, and stands on rows with a fault."""
        marks = self.marked.total()
        is_on_faults = self.marked["nothing"] < marks and self.marked["nothing"] <= max(_MOST_STRAY_SHARE * marks, 1)
        is_rare = self.marked["fault"] <= max(_MOST_DANGEROUS_SHARE * self.rows, _FEW)
        return self.says_dangerous or (self.is_flag and is_on_faults and is_rare)

    @property
    def is_like_first_faults(self) -> bool:
        """So are told the fleet's own codes and wordings, which the catalogue does not know."""
        return 2 * self.familiar > self.filled

    def holds_dates_of(self, other: "Tally") -> bool:
        """It has dates, in nearly all the rows where the other column has anything."""
        return 2 * self.dated > self.filled and self.filled_with[other.name] >= max(NEARLY_ALL * other.filled, 1)

    def add(self, records: pl.DataFrame) -> None:
        cells = records[self.name].alias("cell")
        counts = cells.drop_nulls().value_counts(name="rows")
        self.rows += records.height
        self.filled += cells.count()
        self.rising += int((cells.cast(pl.Float64, strict=False).diff() == 1).sum())
        firsts = pl.concat([records["fault"].unique(), records["code"].unique()])
        self.familiar += _rows(counts.filter(_CELL.is_in(firsts.implode())))
        self._add_dates(counts, records)
        self._add_numbers(counts.filter(~_CELL.str.contains(_WORD), _CELL.str.contains(r"\d")))
        self._add_words(counts.filter(_CELL.str.contains(_WORD)))
        self._add_notes(counts["cell"], records)
        self._add_judgements(counts["cell"])
        self._add_marks(counts["cell"], records)

    def _add_dates(self, counts: pl.DataFrame, records: pl.DataFrame) -> None:
        """A date is written as usual, or as the journal's own dates are."""
        shapes = records["date"].head(1000).str.replace_all(r"\d", "9").unique().implode()
        dates = counts.filter(_CELL.str.contains(_DATE) | _CELL.str.replace_all(r"\d", "9").is_in(shapes))
        self.dated += _rows(dates)
        if dates.height:
            self.filled_with.update(records.drop_nulls(self.name).count().row(0, named=True))

    def _add_numbers(self, counts: pl.DataFrame) -> None:
        """A cell may hold several codes. In "300 000", the second is no code."""
        codes = _CELL.str.replace(r"[.,]00?$", "").str.replace(r"^0+", "").str.extract_all("[0-9]+")
        coded = counts.filter(codes.list.eval(pl.element().is_in([*self.catalogue.entries])).list.all())
        self.numbered += _rows(counts)
        self.coded += _rows(coded)
        is_bare = _CELL.str.contains(_BARE_NUMBERS) & ~_CELL.str.contains(_DATE)
        self.bare += _rows(counts.filter(is_bare))
        self.bare_coded += _rows(coded.filter(is_bare))
        self.fault_samples.update(coded["cell"])

    def _add_words(self, counts: pl.DataFrame) -> None:
        """Notes that differ only in numbers which are no codes, such as those of documents, are looked up once."""
        for text, rows in counts.group_by(_WORDING).agg(_CELL.first(), _ROWS.sum()).drop("wording").iter_rows():
            without_codes = re.sub(r"\b\d{3}\b", " ", text)
            is_named = self._is_known(without_codes)
            is_coded = without_codes != text and self._is_known(text)
            self.named += rows * is_named
            self.numbered += rows * (without_codes != text)
            self.coded += rows * is_coded
            if is_named or is_coded:
                self.fault_samples.add(text)

    def _add_notes(self, cells: pl.Series, records: pl.DataFrame) -> None:
        """Free text that speaks of a crack, or names a fault. One that describes its own row adds nothing."""
        faults = [entry for entry in self.catalogue.entries.values() if entry.role == "fault"]
        names = [name.lower() for entry in faults for name in entry.names if len(name) >= _LEAST_NAME_LENGTH]
        said = cells.str.to_lowercase().str.replace_all(_DENIAL, "")
        notes = cells.filter(said.str.contains(_CRACK) | said.str.contains_any(names))
        noted = records.filter(pl.col(self.name).is_in(notes.implode())).fill_null("")
        noted = noted.select(cell=self.name, fault="fault", code="code")
        for note, fault, code in noted.filter(pl.struct(_WORDING, "fault", "code").is_first_distinct()).iter_rows():
            if self.notes:
                return  # One is enough to ask.
            own = self.catalogue.meaning(fault, code, "").faults
            with_note = self.catalogue.meaning(note, " ".join(one.key for one in own if one.is_known), "").faults
            if not self._has_crack(own) and {one.key for one in with_note} - {one.key for one in own}:
                self.notes.add(note)

    def _add_judgements(self, cells: pl.Series) -> None:
        """Words for danger, a class or a status. A plain yes or no could be the answer to anything."""
        dangers = cells.filter(cells.str.replace_all(_DENIAL, "").str.contains(_DANGER))
        self.says_dangerous |= not dangers.is_empty()
        self.mark_samples.update(dangers)
        for text in cells.filter(cells.str.contains(r"^\D{2,40}$")):
            for name in ("failure_class", "status"):
                if choice(name, text) and not choice("flag", text):
                    self.verdicts.setdefault(name, set()).add(text)

    def _has_crack(self, faults: Sequence[Fault]) -> bool:
        return any(one.is_known and self.catalogue.entries[one.key].critical for one in faults)

    def _is_known(self, text: str) -> bool:
        return any(fault.is_known for fault in self.catalogue.meaning(unwrapped(text), "", "").faults)

    def _add_marks(self, spellings: pl.Series, records: pl.DataFrame) -> None:
        self.is_flag &= len(spellings) <= _MOST_FLAG_SPELLINGS
        if not self.is_flag:
            return
        values, is_unreadable = column_reader("is_dangerous").read(spellings)
        self.is_flag = not spellings.filter(is_unreadable).str.contains(r"^[\d.,]+$").any()
        marks = spellings.filter(values.fill_null(value=False) | spellings.str.contains(_SIGN))
        self.mark_samples.update(marks)
        marked = records.filter(pl.col(self.name).is_in(marks.implode())).fill_null("")
        for fault, code, repair, rows in marked.group_by("fault", "code", "repair").len().iter_rows():
            faults = self.catalogue.meaning(fault, code, repair).faults
            self.marked["crack" if self._has_crack(faults) else "fault" if faults else "nothing"] += rows


def _rows(counts: pl.DataFrame) -> int:
    return int(counts["rows"].sum())
