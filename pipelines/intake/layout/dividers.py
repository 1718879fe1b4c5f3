"""Lines of a table that are no records: blanks, totals, notes, signatures, units, and rows that number the columns."""

import re
from collections.abc import Sequence

from pipelines.intake.spelling import is_error, plain, tidy

DATUM = re.compile(r"\W*(\d{1,4}[./-]\d{1,2}[./-]\d{1,4}.{0,20}|[\d\s]{7,12}([.,]0+)?|[xх*]{2,}\d+)", re.IGNORECASE)
_TOTAL = re.compile(
    r"(общий )?итог|всего|в том числе|средн|сумма|(sub|grand )?totals?\b|sum\b|average"
    r"|.* (итог|total|количество|count|среднее|average|максимум|max|минимум|min)$"
)
_NOTE = re.compile(r"прим|источник|сформирован|страниц|notes?\b|source|page\b")
_SIGNER = re.compile(
    r"составил|исполнител|исп\b|подпис|начальник|зам\b|заместител|(главный|гл|ведущий|старший) |инженер|директор|мастер"
    r"|руководител|ответственн|проверил|утвержд|согласован|председател|члены? комисс|м п\b|дата (составл|формир|печати)"
    r"|signed|signature|prepared|approved|checked by"
)
_SIGNATURE = re.compile(r"_{3,}|[А-ЯЁ]\. ?[А-ЯЁ]\. ?[А-ЯЁ][а-яё]+|[А-ЯЁ][а-яё]+ [А-ЯЁ]\. ?[А-ЯЁ]\.")
_UNIT = re.compile(
    r"((тыс|млн|т|км|km|мм|mm|ч|час|h|шт|ед|мес|сут|дд|мм|гг|гггг|чч|dd|yy|yyyy|thousand|номер|дата|текст|код)( |$))*"
)


def divider_kind(cells: Sequence[str]) -> str | None:
    filled = [cell.strip() for cell in cells if cell.strip()]
    if not filled or all(re.fullmatch(r"[-=_+|\s]+", cell) for cell in filled):
        return "blank"
    if any(_TOTAL.match(plain(cell)) for cell in filled[:2]):
        return "total"
    if _SIGNER.match(plain(filled[0])) or any(_SIGNATURE.search(cell) for cell in filled):
        return "signature"
    is_marked = filled[0][0] in "*#" and not is_error(filled[0])
    return "note" if is_marked or _NOTE.match(plain(filled[0])) else None


def is_numbering(cells: Sequence[str]) -> bool:
    filled = [tidy(cell).removesuffix(".0") for cell in cells if tidy(cell)]
    return len(filled) > 1 and filled == [str(number + 1) for number in range(len(filled))]


def is_units(cells: Sequence[str]) -> bool:
    return any(map(plain, cells)) and all(_UNIT.fullmatch(plain(cell)) for cell in cells)
