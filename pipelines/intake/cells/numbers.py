"""Numbers in every usual spelling."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

from pipelines.intake.vocabulary import km_factor

_NUMBER_AND_UNIT = re.compile(r"([+-]?[\d.,]+(?:e[+-]?\d{1,2})?)([^\W\d_][^\d]*)?", re.IGNORECASE)
_KM_UNIT = re.compile(r"((тыс(яч)?|т|thousand|млн)\.?)?((км|km|kм|кm)\.?)?", re.IGNORECASE)
_OTHER_UNIT = re.compile(r"(мм|mm|ч|час\w*|h|hours?|мес|months?|млн\.?т(онн)?|mgt)?\.?", re.IGNORECASE)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")


def _split(text: str) -> tuple[str, str]:
    # Spaces may only group thousands: two numbers in a cell are not one.
    if not re.fullmatch(r"\D*(\d+|\d{1,3}([ '’]\d{3})+)(?!\d)([^ '’]| \D)*", text):
        raise ValueError(text)
    match = _NUMBER_AND_UNIT.fullmatch(re.sub(r"[ '’]", "", text).replace("−", "-"))
    if not match:
        raise ValueError(text)
    return match[1], match[2] or ""


def _decimal(digits: str) -> Decimal:
    """The last mark is the decimal one, unless it is repeated."""
    if grouped := re.fullmatch(r"([+-]?\d{1,3}(?:([.,])\d{3})(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?", digits):
        whole, mark, fraction = grouped.groups()
        if fraction or whole.count(mark) > 1:
            return Decimal(f"{whole.replace(mark, '')}.{fraction or 0}")
    try:
        return Decimal(digits.replace(",", "."))
    except ArithmeticError:
        raise ValueError(digits) from None


def parse_number(text: str) -> float:
    """A size, a time or a tonnage: a lone comma or point is decimal. Hours may be written 2:30."""
    if clock := re.fullmatch(r"(\d+):([0-5]\d)(?::00)?", text):
        return int(clock[1]) + int(clock[2]) / 60
    digits, unit = _split(text)
    if not _OTHER_UNIT.fullmatch(unit):
        raise ValueError(text)
    return float(_decimal(digits))


def parse_bound(text: str) -> float:
    """A side of an interval. It is NaN where Minitab writes * for none, and JMP a point."""
    if infinite := re.fullmatch(r"(?i)([+-]?)(inf|infinity|∞)", text):
        return -math.inf if infinite[1] == "-" else math.inf
    return math.nan if text in ("*", ".", "•") else parse_number(re.sub(r"(?i)(?<=\d) ?(км|km)$", "", text))


@dataclass(frozen=True)
class KmStyle:
    """How a column writes mileage. Mileage is whole kilometres, so `88.064` is 88 thousand unless shown otherwise."""

    factor: float
    grouping_marks: frozenset[str]
    decimal_marks: frozenset[str]

    @classmethod
    def of(cls, heading: str, texts: Iterable[str]) -> "KmStyle":
        grouping, decimal = set(), set()
        for text in texts:
            grouping.update(re.findall(r"^[1-9]\d{0,2}([.,])\d{3}(?: ?(?:км|km)\.?)?$", text, re.IGNORECASE))
            decimal.update(
                re.findall(r"\d[ '’]?\d{3}([.,])\d", text.replace(" ", ""))
                if text.count(".") + text.count(",") == 1
                else []
            )
        factor = km_factor(heading)
        return cls(factor, frozenset(grouping - decimal if factor < 1000 else ()), frozenset(decimal))

    def parse(self, text: str) -> int:
        digits, unit = _split(text)
        if not _KM_UNIT.fullmatch(unit):
            raise ValueError(text)
        factor = km_factor(unit) if unit else self.factor
        if "e" in digits.lower() and len(re.sub(r"\D", "", digits.lower().partition("e")[0])) < 4:
            raise ValueError(text)  # Excel shortened it to fit the column, and digits are lost.
        grouped = _GROUPED.fullmatch(digits)
        if factor < 1000 and grouped and grouped[1] not in self.decimal_marks:
            digits = digits.replace(grouped[1], "")
        elif (
            factor < 1000
            and (short := re.fullmatch(r"[1-9]\d{0,2}([.,])\d{1,2}", digits))
            and short[1] in self.grouping_marks
        ):
            raise ValueError(text)  # 145.26 among 227.383: either 145 km, or 145.260 that lost its zero.
        km = _decimal(digits) * Decimal(str(factor))
        if abs(km) > 1e15:
            raise ValueError(text)
        return math.floor(km)
