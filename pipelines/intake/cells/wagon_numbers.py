"""Wagon numbers: reading one as it was typed, and its check digit."""

import re
from decimal import Decimal

import polars as pl

# The kind of wagon, which people write beside its number: an abbreviation such as ПВ, or a word.
_KIND = (
    r"(?:[^\W\d_]{1,3}|[^\W\d_]/[^\W\d_]|(?:полу)?вагон|цистерна|крытый|платформа|хоппер|думпкар|[а-я]+воз"
    r"|wagon|gondola|tank|hopper)"
)
_WITH_KIND = re.compile(
    rf"(?i)(?:{_KIND}[\s.:№#-]*){{1,2}}(\d(?:[ -]?\d){{7}})(?:[.,]0+| ?\*+)?"
    rf"|(\d{{8}})(?:[\s,-]+{_KIND}\.?|\s*\({_KIND}\))"
)


def check_digit(first_seven: pl.Expr) -> pl.Expr:
    """Luhn's, for the first seven digits of a wagon number as an integer."""
    digits = [first_seven // 10**place % 10 for place in range(7)]
    weighted = [digit if place % 2 else digit * 2 - 9 * (digit // 5) for place, digit in enumerate(digits)]
    return (10 - pl.sum_horizontal(weighted) % 10) % 10


def parse_wagon(text: str) -> str:
    """Digits, or the number as masked. Anything else with a digit in it is kept too, and draws a warning."""
    if found := _WITH_KIND.fullmatch(text):
        text = found[1] or found[2]
    text = re.sub(r"^\*{0,3}(\d{8}) ?(\*{1,3}|\(\d\)|\[\d\])?$", r"\1", text)  # A footnote's mark.
    text = re.sub(r"[.,]0+$", "", re.sub(r"^№|[\s-]", "", text)).upper()
    if exponent := re.fullmatch(r"(\d)[.,](\d+)E\+?0?7", text):
        if len(exponent[2]) < 7:
            raise ValueError(text)  # Excel shortened it to fit the column, and digits are lost.
        return str(int(Decimal(f"{exponent[1]}.{exponent[2]}E7")))
    text = re.sub(r"^(\d\d)[.,](\d{3})[.,](\d{3})$", r"\1\2\3", text)
    if not re.fullmatch(r"(?=.*[0-9])[0-9A-ZА-Я*]{1,12}", text):
        raise ValueError(text)
    return re.sub(r"[X*]", "Х", text)
