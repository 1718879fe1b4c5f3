"""A column of text as typed values. Each distinct spelling is parsed once, however many rows hold it."""

import dataclasses
import datetime as dt
import math
import re
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import polars as pl

from pipelines.intake.cells.dates import (
    FIRST_YEAR,
    PAST_YEARS_AHEAD,
    PLANNED_YEARS_AHEAD,
    TIME_OF_DAY,
    DateOrder,
    Precision,
    is_no_date,
    parse_date,
    parse_period,
    parse_rough,
    parse_within,
)
from pipelines.intake.cells.models import parse_model
from pipelines.intake.cells.numbers import KmStyle, parse_bound, parse_number
from pipelines.intake.cells.wagon_numbers import parse_wagon
from pipelines.intake.kinds import FIELDS, OUTCOMES
from pipelines.intake.spelling import is_blank, is_error, tidy
from pipelines.intake.vocabulary import choice

_CELL, _UNREADABLE, _MOST_REMEMBERED = pl.col("cell"), object(), 100_000
_UTC_TIME = r"(?i)(?:T|,?\s+)(\d{1,2}:\d{2})(?::\d{2}(?:[.,]\d+)?)?\s*([ap]m)?\s*(?:z|utc|\+00:?(?:00)?)\s*$"
# A footnote's mark, typed in raised digits. In a number they may be a power of ten, and in free text a part of a unit.
_RAISED_MARK = re.compile(r"(?<!\b10)(?<![⁰¹²³⁴-⁹])⁽?[⁰¹²³⁴-⁹]{1,2}[⁾)]?\s*$")
_FIRST_REAL_YEAR = 1900  # Earlier dates stand for none, or have a year of two digits.


@dataclasses.dataclass(frozen=True)
class ColumnReader:
    """`parse` raises ValueError for what it cannot read.

    Each of `usual` reads more of the common spellings in bulk than the one before, and gives null for the rest.
    """

    parse: Callable[[str], Any]
    dtype: pl.DataType
    usual: tuple[pl.Expr, ...] = ()
    if_blank: Any = None
    is_empty_unknown: bool = False  # A dash is then `if_blank`, and an empty cell is null.
    keeps_lines: bool = False  # A line that starts anew, and is no wrapped rest of the one above, is another item.
    _parsed: dict[str, Any] = dataclasses.field(default_factory=dict, init=False)

    def read(self, cells: pl.Series) -> tuple[pl.Series, pl.Series]:
        """The values, and which cells could not be read."""
        cells = cells.fill_null("").alias("cell")
        quick = None
        for usual in self.usual:
            if quick is None or quick.has_nulls():
                quick = cells.to_frame().select(usual).to_series()
        texts = (cells if quick is None else cells.filter(quick.is_null())).unique()
        if len(self._parsed) > _MOST_REMEMBERED:
            self._parsed.clear()
        spellings = texts.to_list()
        self._parsed.update((text, self._value(text)) for text in spellings if text not in self._parsed)
        unreadable = [text for text in spellings if self._parsed[text] is _UNREADABLE]
        values = [None if (value := self._parsed[text]) is _UNREADABLE else value for text in spellings]
        is_unreadable = cells.is_in(unreadable) if unreadable else pl.repeat(False, len(cells), eager=True)
        if quick is not None and texts.is_empty():
            return quick, is_unreadable
        parsed = cells.replace_strict(texts, pl.Series(values, dtype=self.dtype), default=None, return_dtype=self.dtype)
        return parsed if quick is None else quick.fill_null(parsed), is_unreadable

    def _value(self, text: str) -> Any:
        text = text if self.parse is str and not self.keeps_lines else _RAISED_MARK.sub("", text)
        bare = unwrapped(text)
        blank = None if self.is_empty_unknown and not bare else self.if_blank
        if is_error(bare):
            return _UNREADABLE
        if self.keeps_lines and "\n" in text.strip():
            lines = re.split(r"\n(?=\s*[^a-zа-яё(\s])", text)
            bare = "; ".join(filter(None, (tidy(line).rstrip(";") for line in lines)))
        try:
            return blank if is_blank(bare) or (self.dtype == pl.Date and is_no_date(bare)) else self.parse(bare)
        except ValueError:
            return _UNREADABLE


def unwrapped(text: str) -> str:
    """Tidy, and without the guards that keep a cell as text in Excel: `="…"` and an apostrophe before a formula."""
    text = tidy(text)
    if quoted := re.fullmatch(r'="([^"]*)"', text):
        return quoted[1]
    return re.sub(r"^'(?=[=+@\d-])", "", text)


def _parse_codes(text: str) -> str | None:
    """One or more codes, separated by spaces. The railway writes 0 for none."""
    words = re.split(r"[\s,;/+]+", re.sub(r"(?<=\d)[.,]0{1,2}\b", "", text))
    if not all(re.fullmatch(r"[0-9]{1,4}|[A-Za-z]{1,2}-[0-9]{1,2}", word) for word in words):
        return text  # Words in a column of codes are matched as a name.
    return " ".join(word.lstrip("0") for word in words if word.strip("0")) or None


def _parse_choice(name: str, text: str) -> str | None:
    """`unclassified`, which exports hold, is the lack of a status."""
    if (value := choice(name, re.sub(r"^(\d)[.,]0$", r"\1", text))) is None:
        raise ValueError(text)
    return None if value == "unclassified" else value


def _parse_flag(name: str, text: str) -> bool:
    return text in "+✓✔!" or (choice(name, text) or _parse_choice("flag", text)) == "yes"


def _parse_size(text: str) -> float | None:
    """A gauge writes 0 for a wheel that it did not measure."""
    return parse_number(text) or None


def _parse_made(order: DateOrder, shift: int, text: str) -> dt.date:
    """A year alone is its first day: the oldest that the part can be."""
    year = re.fullmatch(r"((?:19|20)\d\d)(?:[.,]0+)?(?: ?г\.?)?", text)
    return dt.date(int(year[1]), 1, 1) if year else parse_rough(text, order, shift)[0]


def _parse_next_repair(order: DateOrder, shift: int, text: str) -> dt.date:
    """Excel turns the year 30 into 1930, which would make the repair a century overdue."""
    date = parse_date(text, order, shift, PLANNED_YEARS_AHEAD)
    if date.year < FIRST_YEAR:
        raise ValueError(text)
    return date


def years_ahead(field: str) -> int:
    """How far ahead a year of two digits may lie in this field."""
    return PLANNED_YEARS_AHEAD if FIELDS[field] == "planned_date" else PAST_YEARS_AHEAD


def without_time(cells: pl.Series) -> pl.Series:
    """Time stamps make nearly every cell distinct; the days alone are few."""
    if not cells.str.contains(":", literal=True).any():
        return cells
    days = cells.str.replace(TIME_OF_DAY, "")
    return _moscow_days(cells).fill_null(days) if has_utc(cells) else days


def with_zone(cells: pl.Series, heading: str) -> pl.Series:
    """A heading may say that its times are in UTC."""
    return cells.str.replace(r"(\s|T)([\d:.]+:[\d:.]+)\s*$", "${1}${2}Z") if "utc" in heading.lower() else cells


def has_utc(cells: pl.Series) -> bool:
    return bool(cells.str.contains(_UTC_TIME).any())


def _moscow_days(cells: pl.Series) -> pl.Series:
    """Null where a cell is not in UTC. The railway keeps Moscow time, whose midnight is the day before in UTC."""
    stamps = pl.when(_CELL.str.contains(_UTC_TIME)).then(_CELL.str.strip_chars().str.replace(_UTC_TIME, " ${1}${2}"))
    moments = pl.coalesce(
        stamps.str.to_datetime(f"{day} {time}", time_zone="UTC", strict=False)
        for day in ("%Y-%m-%d", "%d.%m.%Y")
        for time in ("%H:%M", "%I:%M%p")
    )
    days = moments.dt.convert_time_zone("Europe/Moscow").dt.date().cast(pl.String)
    return cells.to_frame("cell").select(pl.when(moments.dt.year() > _FIRST_REAL_YEAR).then(days)).to_series()


def column_reader(
    field: str, order: DateOrder = "dmy", km: KmStyle | None = None, precision: Precision | None = None, shift: int = 0
) -> ColumnReader:
    """`shift` is the days to add to a date that is a plain number."""
    match FIELDS[field]:
        case "wagon":
            return ColumnReader(parse_wagon, pl.String(), (pl.when(_CELL.str.contains("^[0-9]{8}$")).then(_CELL),))
        case "date" if precision:
            return ColumnReader(partial(parse_within, order=order, precision=precision, serial_shift=shift), pl.Date())
        case "date" if field == "build_date":
            return ColumnReader(lambda text: parse_rough(text, order, shift)[0], pl.Date())
        case "planned_date" if field == "next_repair_date":
            return ColumnReader(partial(_parse_next_repair, order, shift), pl.Date())
        case "date" | "planned_date":
            parse = partial(parse_date, order=order, serial_shift=shift, years_ahead=years_ahead(field))
            return ColumnReader(parse, pl.Date())
        case "made":
            return ColumnReader(partial(_parse_made, order, shift), pl.Date())
        case "km" if km is not None:
            whole = _CELL.str.replace(r"^(\d{1,3})[ \u00a0](\d{3})$", "$1$2").cast(pl.Int64, strict=False)
            return ColumnReader(
                km.parse, pl.Int64(), (_CELL.cast(pl.Int64, strict=False), whole) if km.factor == 1 else ()
            )
        case "number":
            return ColumnReader(parse_number, pl.Float64())
        case "flange" | "rim":
            # With a point, and with the comma that Russian Excel writes.
            sizes = (
                _CELL.cast(pl.Float64, strict=False),
                _CELL.str.replace(",", ".", literal=True).cast(pl.Float64, strict=False),
            )
            usual = tuple(pl.when(size.is_finite() & (size != 0)).then(size) for size in sizes)
            return ColumnReader(_parse_size, pl.Float64(), usual)
        case "bound":
            return ColumnReader(parse_bound, pl.Float64(), if_blank=math.nan, is_empty_unknown=True)
        case "flag":
            return ColumnReader(
                partial(_parse_flag, field),
                pl.Boolean(),
                if_blank=None if field in (*OUTCOMES, "is_sound") else False,
                is_empty_unknown=field in ("is_dangerous", "needs_overhaul", "is_sound"),
            )
        case "choice" if field == "next_repair_kind":  # No figure rests on it, so a strange one costs no row.
            return ColumnReader(lambda text: choice(field, text.removesuffix(".0")), pl.Categorical())
        case "choice":
            return ColumnReader(partial(_parse_choice, field), pl.Categorical())
        case "code":
            return ColumnReader(_parse_codes, pl.Categorical())
        case "text" if field == "model":
            return ColumnReader(parse_model, pl.Categorical())
        case _:
            return ColumnReader(str, pl.Categorical(), keeps_lines=field == "fault")


def build_precisions(cells: pl.Series) -> pl.Series:
    """`month` or `year` where a build date is written so."""

    def precision(text: str) -> str | None:
        with suppress(ValueError):
            return parse_period(unwrapped(text))[1]
        return None

    full = r"^\s*\d{1,4}[./-]\d{1,2}[./-]\d"
    texts = cells.unique().drop_nulls()
    rough = {text: found for text in texts.filter(~texts.str.contains(full)) if (found := precision(text))}
    if not rough:
        return pl.repeat(None, len(cells), dtype=pl.Categorical, eager=True).alias("build_precision")
    return cells.replace_strict(rough, default=None, return_dtype=pl.Categorical).alias("build_precision")
