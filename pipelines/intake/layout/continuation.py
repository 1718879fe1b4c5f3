"""Cells that take their value from above: ditto marks, merged cells as they come out in CSV, and 1C's groups."""

import polars as pl

from pipelines.intake.kinds import CODES
from pipelines.intake.layout.header import Layout

_DITTO = r'^\s*([-–—]*\s*("|\'\'|//|„|“|»|«|〃)+\s*[-–—]*|(?i:то же))\s*$'
_NUMBER = r"\d{3}"
_OF_THE_WAGON, _OF_THE_EVENT = ("wagon", "build_date", "model", "maker"), ("event_date", "fault", *CODES, "repair")


def carried_down(chunk: pl.DataFrame, layout: Layout, passed: dict[str, list[int]]) -> pl.DataFrame:
    """Fill such cells, drop the rows that only head a group, and add the lines of both to `passed`."""
    if not {"wagon", "event_date"} <= set(layout.columns):
        return chunk
    chunk = _without_dittos(chunk, layout, passed)
    wagon = pl.col(str(layout.columns["wagon"]))
    if chunk.select((wagon.str.len_bytes() >= 8).all(ignore_nulls=False)).item():
        return chunk
    return _with_wagons_from_above(chunk, layout, passed)


def _without_dittos(chunk: pl.DataFrame, layout: Layout, passed: dict[str, list[int]]) -> pl.DataFrame:
    names = [str(index) for field, index in layout.columns.items() if field != "wagon"]
    starts_with_digit = pl.col(names).is_between(pl.lit("0"), pl.lit(":"))  # Most cells do, and need no closer look.
    for cells in chunk.select(pl.col(names).filter(~starts_with_digit).str.contains(_DITTO).any()):
        if cells.item():
            cell = pl.col(cells.name)
            is_ditto = cell.str.contains(_DITTO).fill_null(value=False)
            above = pl.when(~is_ditto).then(cell.fill_null("")).forward_fill()
            is_taken = is_ditto & (above.str.strip_chars() != "").fill_null(value=False)
            passed["ditto"] = sorted({*passed["ditto"], *chunk.filter(is_taken)["line"]})
            chunk = chunk.with_columns(pl.when(is_taken).then(above).otherwise(cell).alias(cells.name))
    return chunk


def _with_wagons_from_above(chunk: pl.DataFrame, layout: Layout, passed: dict[str, list[int]]) -> pl.DataFrame:
    """An empty wagon in a dated row counts under a row with a wagon and no event; or where the build date is empty
    with it, twice or more. A lone row with no wagon is a mistake, and goes to quarantine.
    """

    def cells(*fields: str) -> list[pl.Expr]:
        return [pl.col(str(layout.columns[name])).fill_null("") for name in fields if name in layout.columns]

    def are_empty(*fields: str) -> pl.Expr:
        return pl.all_horizontal(cell.str.strip_chars() == "" for cell in cells(*fields))

    (wagon,), (date,) = cells("wagon"), cells("event_date")
    is_bare = are_empty("wagon") & date.str.contains(r"\d.*\d")
    is_heading = (
        wagon.str.contains(r"^\D*\d{8}(\.0)?\D{0,5}$") & are_empty(*_OF_THE_EVENT) & is_bare.shift(-1, fill_value=False)
    )
    is_carried = wagon.str.contains(_DITTO) | (is_bare & pl.when(~is_bare).then(is_heading).forward_fill())
    if "build_date" in layout.columns:
        is_merged = is_bare & are_empty("build_date")
        is_carried |= is_merged & (is_merged.sum() > 1)
    is_carried = is_carried.fill_null(value=False)
    above = pl.when(~is_carried).then(wagon).forward_fill()
    rows, headings = chunk.select(a=(is_carried & above.str.contains(_NUMBER)).fill_null(value=False), b=is_heading)
    passed["carried"] += chunk.filter(rows)["line"].to_list()
    passed["group"] += chunk.filter(headings)["line"].to_list()

    def filled(cell: pl.Expr) -> pl.Expr:
        is_open = pl.lit(rows) & ((cell.str.strip_chars() == "") | cell.str.contains(_DITTO))
        return pl.when(is_open).then(pl.when(~is_open).then(cell).forward_fill()).otherwise(cell)

    names = [str(layout.columns[name]) for name in _OF_THE_WAGON if name in layout.columns]
    return chunk.with_columns(filled(pl.col(name).fill_null("")).alias(name) for name in names).filter(~headings)
