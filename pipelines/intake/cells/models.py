"""Wagon models. Excel takes one such as 12-9853 for December of the year 9853."""

import re
from contextlib import suppress

from pipelines.intake.cells.dates import TIME_OF_DAY, date_of_serial, parse_rough

# A model's first number is 10 or more, so only October, November and December can have been one.
_WHOLE_DATES = (
    r"(?P<number>\d{4})-(?P<kind>1[0-2])-01",
    r"0?1[./](?P<kind>1[0-2])[./](?P<number>\d{4})",
    r"(?P<kind>1[0-2])/0?1/(?P<number>\d{4})",
)
_FIRST_MONTH = 10
_SHOWN_DATE = re.compile(r"\d{4}-\d\d-\d\d|\d\d?[./]\d\d?[./]\d{2,4}|(\d\d?\W)?[^\W\d_]{3,8}\W{1,2}\d{2,4}")


def parse_model(text: str) -> str:
    """The model, restored if it was made a date. Raises ValueError for a date that no longer shows its model."""
    day = re.sub(TIME_OF_DAY, "", text)
    for pattern in _WHOLE_DATES:
        if found := re.fullmatch(pattern, day):
            return f"{found['kind']}-{found['number']}"
    if _is_date(day):
        raise ValueError(text)
    return text


def _is_date(text: str) -> bool:
    """Excel saves it to CSV as it shows it: “дек.53”, without the century, or the count of days."""
    if re.fullmatch(r"[0-9]{5,7}", text):
        with suppress(OverflowError):
            date = date_of_serial(int(text))
            return date.day == 1 and date.month >= _FIRST_MONTH
    elif _SHOWN_DATE.fullmatch(text):
        with suppress(ValueError):
            return bool(parse_rough(text, "dmy"))
    return False
