"""A table in its reader's language."""

from collections.abc import Callable
from functools import cache
from typing import Any

import polars as pl

from pipelines.messages import LANGUAGES, Language, Message, format_value, topic
from pipelines.reports.report import Table

# Whole numbers that name something, and so take no grouping.
_LABELS = (
    "line",
    "load_id",
    "decision_id",
    "build_year",
    "built_from",
    "built_to",
    "row_number",
    "year",
    "seed",
    "event_number",
    "object_number",
    "inspection",
)


@cache
def _words(column: str, language: Language) -> dict[str, str]:
    column = "wheel" if column == "rim_wheel" else column
    prefix, index = f"{column}.", LANGUAGES.index(language)
    return {key.removeprefix(prefix): text[index] for key, text in topic("value").items() if key.startswith(prefix)}


def in_words(table: Table, language: Language) -> pl.DataFrame:
    """Choices and flags become words, and of `x_ru` and `x_en` one stays as `x`. Numbers and dates keep their types."""
    columns = []
    for column in table.rows:
        name = column.name
        if name.endswith(("_ru", "_en")) and name not in topic("column"):
            columns += [column.alias(name[:-3])] if name.endswith(language) else []
        elif column.dtype == pl.Object:
            columns.append(pl.Series(name, [format_value(cell, language) for cell in column], pl.String))
        elif column.dtype == pl.Boolean:
            words = {flag: format_value(flag, language) for flag in (True, False)}
            columns.append(column.replace_strict(words, default=None, return_dtype=pl.String))
        elif words_for := _words(name, language):
            columns.append(column.cast(pl.String).replace(words_for))
        else:
            columns.append(column)
    return pl.DataFrame(columns)


def heading(table: Table, column: str, language: Language) -> str:
    return table.headings.get(column, Message(f"column.{column}")).text(language)


def is_share(column: str) -> bool:
    """Columns named so hold a share of 1, and are shown in per cent."""
    return column.endswith(("risk", "share")) and column != "at_risk"


def decimals(column: pl.Series) -> int:
    """The same for a whole column: about three significant digits of its typical value. What was measured to a
    hundredth or coarser is shown as it is.
    """
    if not column.dtype.is_float():
        return 0
    finite = column.filter(column.is_finite() & (column != 0)).abs() * (100 if is_share(column.name) else 1)
    for places in range(3):
        if ((finite - finite.round(places)).abs() <= 1e-12 * finite).all():
            return places
    typical = float(finite.to_numpy()[finite.arg_sort()[len(finite) // 2]])
    typical *= 10 if is_share(column.name) and typical < 10 else 1  # An estimate of 4.63 % is 4.6 %.
    return next((places for least, places in ((100, 0), (10, 1), (1, 2), (0.1, 3), (0.01, 4)) if typical >= least), 6)


def cell_writer(column: pl.Series, language: Language) -> Callable[[Any], str]:
    places = str(decimals(column))
    if column.name == "month":
        return lambda cell: cell.strftime("%m.%Y" if language == "ru" else "%Y-%m")
    if column.name == "p_value":
        return lambda cell: format_value(cell, language, "p").removeprefix("p ").removeprefix("= ")
    if is_share(column.name):
        return lambda cell: (
            format_value(None, language) if cell is None else f"{format_value(100 * cell, language, places)}\u00a0%"
        )
    return lambda cell: format_value(cell, language, "d" if column.name in _LABELS else places)


def as_text(table: Table, language: Language) -> tuple[list[str], list[list[str]], list[bool]]:
    """Headings, rows of cells, and which columns hold numbers."""
    frame = in_words(table, language)
    writers = [cell_writer(column, language) for column in frame]
    rows = [[write(cell) for write, cell in zip(writers, row, strict=True)] for row in frame.iter_rows()]
    return (
        [heading(table, name, language) for name in frame.columns],
        rows,
        [dtype.is_numeric() for dtype in frame.dtypes],
    )
