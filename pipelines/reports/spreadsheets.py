"""Tables as XLSX, CSV and Parquet. Both spreadsheet forms open in Russian Excel, and text stays text."""

import io
import itertools
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import IO, Any

import polars as pl

from pipelines import __version__
from pipelines.errors import RefusalError
from pipelines.messages import Language, Message
from pipelines.reports.report import Report, Table
from pipelines.reports.table_text import decimals, heading, in_words, is_share
from pipelines.warehouse.files import replacing, write_whole

_SHEET_ROWS = 1_048_576
_WRAPPED = ("why", "needs")  # Columns of whole sentences, which must be read on paper too.
# What Excel would take for a formula, a date or a rounded number; a model such as 12-9853 is one.
_NEEDS_GUARD = r"^\s*([=+@-]|\d+([-./:,]\d+)+\s*$|0\d+\s*$|\d+[eE]\d+\s*$|\d{12})"


class _Workbook:
    def __init__(self, stream: IO[bytes], language: Language) -> None:
        import xlsxwriter

        options = {"constant_memory": True, "strings_to_formulas": False, "strings_to_urls": False, "use_zip64": True}
        self.book, self.language = xlsxwriter.Workbook(stream, options), language
        self._names: set[str] = set()

    def add_table(self, parts: Iterator[Table]) -> None:
        """A table that outgrows a sheet goes on in the next."""
        sheet, line = None, _SHEET_ROWS
        for part in parts:
            frame = in_words(part, self.language).with_columns(
                pl.selectors.float().replace([float("inf"), -float("inf")], None).fill_nan(None)
            )
            styles = [
                self.book.add_format(
                    {"num_format": self._number_format(column), "valign": "top", "text_wrap": column.name in _WRAPPED}
                )
                for column in frame
            ]
            if sheet is None:
                sheet, line = self._start(part, frame, styles), 1
            for row in frame.iter_rows():
                if line == _SHEET_ROWS:
                    sheet, line = self._start(part, frame, styles), 1
                for index, cell in enumerate(row):
                    if cell is not None:
                        (sheet.write_string if isinstance(cell, str) else sheet.write)(line, index, cell, styles[index])
                line += 1

    def add_notes(self, notes: Iterable[Message]) -> None:
        sheet = self._sheet(Message("common.about"))
        sheet.set_column(0, 0, 130, self.book.add_format({"text_wrap": True, "valign": "top"}))
        for line, note in enumerate(notes):
            sheet.write_string(line, 0, note.text(self.language))

    def _sheet(self, title: Message) -> Any:
        wanted = re.sub(r"[\[\]:*?/\\']", " ", title.text(self.language))[:28].strip()
        names = itertools.chain([wanted], (f"{wanted} {number}" for number in itertools.count(2)))
        name = next(name for name in names if name.lower() not in self._names)
        self._names.add(name.lower())
        return self.book.add_worksheet(name)

    def _start(self, table: Table, frame: pl.DataFrame, styles: list[Any]) -> Any:
        sheet = self._sheet(table.title)
        bold = self.book.add_format({"bold": True, "text_wrap": True, "valign": "top", "bottom": 1})
        for index, column in enumerate(frame):
            name = heading(table, column.name, self.language)
            longest = max(
                len(text)
                for text in [
                    *name.split(),
                    *map(str, column.head(200) if not column.dtype.is_float() else []),
                    " " * 11,
                ]
            )
            sheet.set_column(index, index, min(longest + 3, 60), styles[index])
            sheet.write_string(0, index, name, bold)
        sheet.freeze_panes(1, 0)
        sheet.repeat_rows(0)
        sheet.set_paper(9)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        return sheet

    def _number_format(self, column: pl.Series) -> str:
        if column.dtype.is_temporal():
            day = "dd.mm.yyyy" if self.language == "ru" else "yyyy-mm-dd"
            return day if column.dtype == pl.Date else f"{day} hh:mm"
        if not column.dtype.is_float():
            return "0" if column.dtype.is_numeric() else "@"
        return f"0.{'0' * decimals(column)}".rstrip(".") + ("%" if is_share(column.name) else "")


def workbook_bytes(tables: Iterable[Table], language: Language, notes: Iterable[Message] = ()) -> bytes:
    """A sheet a table, and last a sheet of `notes` if there are any."""
    stream = io.BytesIO()
    workbook = _Workbook(stream, language)
    for table in tables:
        workbook.add_table(iter([table]))
    if notes := list(notes):
        workbook.add_notes(notes)
    workbook.book.close()
    return stream.getvalue()


def report_bytes(report: Report, language: Language) -> bytes:
    """A report's tables, and on the last sheet its words."""
    figures = [Message("common.figure", label=figure.label, value=figure.value) for figure in report.figures]
    notes = [report.headline, *report.details, *figures, *report.notices, *report.sources]
    return workbook_bytes(report.tables, language, [*notes, Message("common.program", version=__version__)])


def write_report(path: Path, report: Report, language: Language) -> None:
    require_ending(path, ".xlsx")
    write_whole(path, report_bytes(report, language))


def _write_xlsx(stream: IO[bytes], parts: Iterator[Table], language: Language) -> None:
    workbook = _Workbook(stream, language)
    workbook.add_table(parts)
    workbook.book.close()


def _write_csv(stream: IO[bytes], parts: Iterator[Table], language: Language) -> None:
    """CSV has no types, so an apostrophe marks the text that Excel would change. Loading takes it off again."""
    for index, part in enumerate(parts):
        frame, text = in_words(part, language), pl.selectors.string()
        frame = frame.with_columns(
            pl.when(text.str.contains(_NEEDS_GUARD)).then("'" + text).otherwise(text).name.keep()
        )
        names = {name: re.sub(r"^(?=\s*[=+@-])", "'", heading(part, name, language)) for name in frame.columns}
        frame.rename(names).write_csv(
            stream,
            include_bom=not index,
            include_header=not index,
            separator=";",
            line_terminator="\r\n",
            decimal_comma=True,
            date_format="%d.%m.%Y",
            datetime_format="%d.%m.%Y %H:%M",
        )


def _write_parquet(stream: IO[bytes], parts: Iterator[Table], _language: Language) -> None:
    """For programs: the columns and their values keep their English names."""
    import pyarrow.parquet

    first = next(parts).rows.to_arrow()
    with pyarrow.parquet.ParquetWriter(stream, first.schema, compression="zstd") as writer:
        writer.write_table(first)
        for part in parts:
            writer.write_table(part.rows.to_arrow())


def write_table(path: Path, table: Table, language: Language, more: Iterable[pl.DataFrame] = ()) -> None:
    """In the format that the name's ending asks for. `more` are further rows, for a table too large to hold."""
    writers = {".csv": _write_csv, ".xlsx": _write_xlsx, ".parquet": _write_parquet}
    require_ending(path, *writers)
    with replacing(path) as draft, draft.open("wb") as stream:
        writers[path.suffix.lower()](
            stream, itertools.chain([table], (replace(table, rows=rows) for rows in more)), language
        )


def require_ending(path: Path, *endings: str) -> None:
    if path.suffix.lower() not in endings:
        raise RefusalError("common.bad_ending", file=path.name, endings=list(endings))
