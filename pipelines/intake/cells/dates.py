"""Dates in every usual spelling, and the order of day and month in a column."""

import datetime as dt
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal

from pipelines.intake.spelling import skeleton

DateOrder = Literal["dmy", "mdy", "ymd"]
Precision = Literal["month", "year"]
ORDERS: tuple[DateOrder, ...] = ("dmy", "mdy", "ymd")
# How far ahead a year of two digits may lie. What has happened lies hardly ahead at all. What is planned may lie a
# whole service life ahead, and no wagon is built for more than 50 years.
PAST_YEARS_AHEAD, PLANNED_YEARS_AHEAD = 1, 50
FIRST_YEAR = 1950  # No record of a wagon is older.

# Also used by Polars, so it keeps to what both regular expression dialects share.
TIME_OF_DAY = (
    r"(?i)(?:T|,?\s+)\d{1,2}:\d{2}(?::\d{2}(?:[.,]\d+)?)?\s*(?:[ap]m)?\s*(?:z|utc|мск|[+-]\d{2}:?(?:\d{2})?)?\s*$"
)
_YEAR_WORD = re.compile(r"\s*(?:г|год|года)\.?$", re.IGNORECASE)
_THREE_NUMBERS = re.compile(r"(\d{1,4})\s*([./,\s–-])\s*(\d{1,2})\s*[./,\s–-]\s*(\d{1,4})\.?")
_PLAINLY_DAY_FIRST = re.compile(r"(?:1[3-9]|2[0-8])\.(?:0[1-9]|1[0-2])\.(?:19[5-9]|20[0-9])[0-9]")
_DOTTED_TIME = re.compile(r"^(\d{1,4}[./-]\d{1,2}[./-]\d{2,4}),?\s+(?:[01]?\d|2[0-3])[.-][0-5]\d(?:[.-][0-5]\d)?$")
# What 1C, Excel and databases write for a date that is not there.
_NO_DATE = re.compile(
    r"[\s._:/0-]+|0?1\.0?1\.0001|0001-01-01|00010101|30\.12\.1899|1899-12-3[01]|0[01]\.01\.1900|1900-01-0[01]"
)
_EXCEL_EPOCH, DAYS_TO_1904 = dt.date(1899, 12, 30), 1462
_MONTH_NAMES = (
    "январь января january|февраль февраля february|март марта march|апрель апреля april|май мая may|июнь июня june|"
    "июль июля july|август августа august|сентябрь сентября september|октябрь октября october|"
    "ноябрь ноября november|декабрь декабря december"
)
_MONTHS = {
    skeleton(name[:length]): month
    for month, names in enumerate(_MONTH_NAMES.split("|"), 1)
    for name in names.split()
    for length in range(3, len(name) + 1)
}


def _bare(text: str) -> str:
    return _YEAR_WORD.sub("", _DOTTED_TIME.sub(r"\1", re.sub(TIME_OF_DAY, "", text)))


def _date(year: str, month: str | int, day: str, years_ahead: int = PAST_YEARS_AHEAD) -> dt.date:
    """A two-digit year is in this century unless that would be over `years_ahead` from now."""
    if len(year) not in (2, 4) or len(day) > 2:
        raise ValueError(year)
    number = int(year)
    if len(year) == 2:
        number += 2000 if 2000 + number <= dt.date.today().year + years_ahead else 1900
    return dt.date(number, int(month), int(day))


def is_no_date(text: str) -> bool:
    return bool(
        _NO_DATE.fullmatch(text)
        or (text.startswith(("0", "1", "3")) and _NO_DATE.fullmatch(text.partition(" ")[0]) and ":" in text)
    )


# Twelve days of thirty could be a month. The chance allowed is high, since a doubt costs the user only one answer.
_EARLY_DAYS_SHARE, _SPLIT_CHANCE = 0.4, 0.15


def is_half_converted(texts: Iterable[str]) -> str | None:
    """In a spreadsheet's column: a date left as text, if just those are text that cannot have day and month swapped.

    Excel then has read the rest in the other order. A sound column is seldom split so by chance.
    """
    typed, left = [], []
    for text in texts:
        if found := re.match(r"\d{4}-(\d\d)-(\d\d)", text):
            typed.append((int(found[1]), int(found[2])))
        elif found := _THREE_NUMBERS.fullmatch(_bare(text)):
            left.append((max(int(found[1]), int(found[3])), text))
    swappable = sum(month != day for month, day in typed)
    if not swappable or not left or max(day for _, day in typed) > 12 or min(left)[0] <= 12:
        return None
    return left[0][1] if "/" in left[0][1] or _is_split_beyond_chance(swappable, len(left)) else None


def _is_split_beyond_chance(converted: int, left_as_text: int) -> bool:
    """In a sound column, would just the days up to the 12th be dates, and just the later ones be text?"""
    return _EARLY_DAYS_SHARE**converted * (1 - _EARLY_DAYS_SHARE) ** left_as_text < _SPLIT_CHANCE


def date_of_serial(days: int) -> dt.date:
    """The date that Excel keeps as this number."""
    return _EXCEL_EPOCH + dt.timedelta(days=days)


def parse_date(
    text: str, order: DateOrder = "dmy", serial_shift: int = 0, years_ahead: int = PAST_YEARS_AHEAD
) -> dt.date:
    """Raises ValueError for what is no date. The time of day is dropped as written."""
    if numbers := _THREE_NUMBERS.fullmatch(text) or _THREE_NUMBERS.fullmatch(text := _bare(text)):
        first, _, middle, last = numbers.groups()
        if len(first) == 4 or order == "ymd":
            return _date(first, middle, last, years_ahead)
        month, day = (first, middle) if order == "mdy" else (middle, first)
        return _date(last, month, day, years_ahead)
    if serial := re.fullmatch(r"([1-7]\d{4})(?:[.,]\d+)?", text):
        return date_of_serial(int(serial[1]) + serial_shift)
    if compact := re.fullmatch(r"((?:19|20)\d\d)(\d\d)(\d\d)(?:\.0|T?\d{6})?", text):
        return _date(compact[1], compact[2], compact[3])
    words = re.findall(r"\d+|[^\W\d_]+", re.sub(r"(?<=\d)(st|nd|rd|th|-?го)\b", "", text))
    months = [_MONTHS[key] for word in words if (key := skeleton(word)) in _MONTHS]
    digits = [word for word in words if word.isdigit()]
    if len(months) != 1 or len(digits) != 2:
        raise ValueError(text)
    day, year = digits[::-1] if len(digits[0]) == 4 else digits
    return _date(year, months[0], day, years_ahead)


def parse_period(text: str) -> tuple[dt.date, Precision]:
    """The first day of a month or a year that is written without a day. Raises ValueError for anything else."""
    text = _bare(text)
    if year := re.fullmatch(r"((?:19|20)\d\d)(?:[.,]0)?", text):
        return _date(year[1], 1, "1"), "year"
    if numbers := re.fullmatch(r"((?:19|20)\d\d)(?:[./-](\d\d?)|(\d\d))", text):
        return _date(numbers[1], numbers[2] or numbers[3], "1"), "month"
    if numbers := re.fullmatch(r"(\d\d?)[./,-]((?:19|20)\d\d)", text):
        return _date(numbers[2], numbers[1], "1"), "month"
    named = re.fullmatch(r"([^\W\d_]+)\W*(\d{4}|\d\d)", text)
    if not named or skeleton(named[1]) not in _MONTHS:
        raise ValueError(text)
    return _date(named[2], _MONTHS[skeleton(named[1])], "1"), "month"


def written_precision(texts: Iterable[str]) -> Precision | None:
    """Month or year, if most of a column's values that hold a number are written so."""
    found: Counter[Precision | None] = Counter()
    for text, count in Counter(filter(re.compile(r"\d").search, texts)).items():
        try:
            found[parse_period(text)[1]] += count
        except ValueError:
            found[None] += count
    return next((precision for precision, count in found.items() if 2 * count > found.total()), None)


def parse_within(text: str, order: DateOrder, precision: Precision, serial_shift: int = 0) -> dt.date:
    """In a column of months or years, a full date among them is taken as its month or year too."""
    try:
        date, written = parse_period(text)
    except ValueError:
        date, written = parse_date(text, order, serial_shift), precision
    if written == "year" and precision == "month":
        raise ValueError(text)
    return date.replace(month=date.month if precision == "month" else 1, day=1)


def parse_rough(text: str, order: DateOrder, serial_shift: int = 0) -> tuple[dt.date, Precision | None]:
    """A date; or the first day of a month or a year, and which it is."""
    try:
        return parse_date(text, order, serial_shift), None
    except ValueError:
        return parse_period(text)


@dataclass
class OrderEvidence:
    """What the distinct values of a column say about the order of its day, month and year."""

    years_ahead: int = PAST_YEARS_AHEAD
    fits: Counter[DateOrder] = field(default_factory=Counter)
    possible: set[DateOrder] = field(default_factory=set)
    values: int = 0  # Those that some order can read.
    example: str | None = None  # A value whose meaning depends on the order.
    is_dotted: bool = True

    def add(self, texts: Iterable[str]) -> None:
        for text in texts:
            if _PLAINLY_DAY_FIRST.fullmatch(text):
                self.possible.update(ORDERS[:2])
                self.fits["dmy"] += 1
                self.values += 1
                continue
            numbers = _THREE_NUMBERS.fullmatch(_bare(text))
            if not numbers or len(numbers[1]) == 4:
                continue
            self.is_dotted &= numbers[2] in ".,"
            orders = ORDERS if numbers[2] == "-" and len(numbers[4]) == 2 else ORDERS[:2]
            readings = {order: date for order in orders if (date := _reading(text, order, self.years_ahead))}
            self.possible.update(orders)
            self.fits.update(readings.keys())
            self.values += bool(readings)
            if self.example is None and len(set(readings.values())) > 1:
                self.example = text

    @property
    def proven(self) -> DateOrder | None:
        """The order that reads more values than any other, where no other reads many that it cannot.

        Dots are day first by custom, so one mistyped date does not turn a dotted column round.
        """
        if not self.possible:
            return None
        best, second, *_ = sorted(self.possible, key=lambda order: -self.fits[order])
        margin, against = self.fits[best] - self.fits[second], self.values - self.fits[best]
        least = 2 if self.is_dotted and best != "dmy" else 1
        return best if margin >= max(least, 4 * against) else None

    @property
    def is_mixed(self) -> bool:
        """No order reads nearly all the values."""
        unread = self.values - max(self.fits.values(), default=0)
        return self.proven is None and unread > self.is_dotted


def _reading(text: str, order: DateOrder, years_ahead: int) -> dt.date | None:
    try:
        date = parse_date(text, order, years_ahead=years_ahead)
    except ValueError:
        return None
    return date if date.year >= FIRST_YEAR else None
