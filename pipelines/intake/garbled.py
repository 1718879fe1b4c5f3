"""Refusals of a table whose code page was guessed, and whose headings or faults do not read as text in it."""

import polars as pl

from pipelines.errors import RefusalError
from pipelines.intake.table import Table

# Russian letters turn into these in the wrong one of cp1251 and cp866: Serbian letters, and the corners of frames.
_STRANGE_SIGNS = "[ЂЃЅЈЉЊЋЌЏђѓѕјљњћќџ¤¦¬┌-╏║-▓]"
_WHAT_HAPPENED = ("fault", "repair")


def refuse_unknown_headings(table: Table) -> None:
    """A column is missing, and not one of the Russian headings is known."""
    layout = table.layout
    russian = {index: heading for index, heading in enumerate(layout.headings) if not heading.isascii()}
    is_unknown = russian and russian.keys().isdisjoint(layout.columns.values())
    if is_unknown and not layout.is_complete and (encoding := _guessed_encoding(table)):
        line, heading = layout.header_lines[0], next(iter(russian.values()))[:80]
        raise RefusalError("intake.unknown_headings", file=table.name, line=line, heading=heading, encoding=encoding)


def refuse_garbled_faults(table: Table, rows: pl.DataFrame) -> None:
    """Of typed rows. The headings may be Latin, or lines of two exports may be joined in one file."""
    if not (encoding := _guessed_encoding(table)):
        return
    for column in (name for name in _WHAT_HAPPENED if name in rows):
        texts = rows[column].unique().cast(pl.String)
        garbled = texts.filter(texts.str.contains(_STRANGE_SIGNS))
        if len(garbled):
            line, text = (
                rows.filter(pl.col(column).cast(pl.String).is_in(garbled.implode())).select("line", column).row(0)
            )
            raise RefusalError("intake.garbled", file=table.name, line=line, text=text[:80], encoding=encoding)


def _guessed_encoding(table: Table) -> str | None:
    return next((note.values["encoding"] for note in table.notes if note.key == "intake.encoding_guessed"), None)
