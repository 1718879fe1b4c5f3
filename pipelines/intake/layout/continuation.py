"""Rows that name their wagon only by standing under it: with ditto marks, or as merged cells come out in CSV."""

import polars as pl

from pipelines.intake.layout.header import Layout

_DITTO = r'^\s*([-–—]*\s*("|\'\'|//|„|“|»|«|〃)+\s*[-–—]*|(?i:то же))\s*$'
_NUMBER = r"\d{3}"


def carried_down(chunk: pl.DataFrame, layout: Layout, lines: list[int]) -> pl.DataFrame:
    """Fill such rows from the row above, and add their lines to `lines`.

    An empty wagon counts only where the build date is empty with it, the row has its date, and it happens twice or
    more. A lone row with no wagon is a mistake, and goes to quarantine.
    """
    if not {"wagon", "event_date"} <= set(layout.columns):
        return chunk
    wagon, date = (pl.col(str(layout.columns[name])) for name in ("wagon", "event_date"))
    if chunk.select((wagon.str.len_bytes() >= 8).all(ignore_nulls=False)).item():
        return chunk
    is_carried, names = (
        wagon.str.contains(_DITTO),
        [str(layout.columns[name]) for name in ("wagon", "build_date") if name in layout.columns],
    )
    if len(names) == 2:
        is_merged = pl.all_horizontal(pl.col(names).str.strip_chars() == "") & date.str.contains(r"\d.*\d")
        is_carried |= is_merged & (is_merged.sum() > 1)
    is_carried = is_carried.fill_null(value=False)
    above = pl.when(~is_carried).then(wagon.fill_null("")).forward_fill()
    rows = chunk.select((is_carried & above.str.contains(_NUMBER)).fill_null(value=False)).to_series()
    lines += chunk.filter(rows)["line"].to_list()

    def filled(cell: pl.Expr) -> pl.Expr:
        is_open = pl.lit(rows) & ~cell.str.contains(r"\d")
        return pl.when(is_open).then(pl.when(~is_open).then(cell.fill_null("")).forward_fill()).otherwise(cell)

    return chunk.with_columns(filled(pl.col(name)).alias(name) for name in names)
