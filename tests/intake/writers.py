"""One table with its marks, saved in each format that has them. None of this shares code with the readers."""

import datetime as dt
import struct
import zipfile
from dataclasses import dataclass, field
from xml.sax.saxutils import escape

import openpyxl
import xlwt

NOT_AVAILABLE = "#N/A"
_NOT_AVAILABLE_CODE = 0x2A


@dataclass
class Marked:
    """Rows and columns count from 0. `merges` gives, for a cell, how many rows it covers; those below it are None."""

    rows: list[list]
    merges: dict[tuple[int, int], int] = field(default_factory=dict)
    hidden: set[int] = field(default_factory=set)

    def is_covered(self, row, column):
        return any(left == column and top < row < top + down for (top, left), down in self.merges.items())


@dataclass
class Raised:
    """A text with a mark above the line. Only `xlsb` writes it; the other formats have libraries or plain tags."""

    text: str
    mark: str


def as_typed(value):
    return f"{value:%d.%m.%Y}" if isinstance(value, dt.date) else "" if value is None else str(value)


def xlsx(path, table):
    book = openpyxl.Workbook()
    for row in table.rows:
        book.active.append(row)
    for (row, column), down in table.merges.items():
        book.active.merge_cells(start_row=row + 1, end_row=row + down, start_column=column + 1, end_column=column + 1)
    for row in table.hidden:
        book.active.row_dimensions[row + 1].hidden = True
    book.save(path)


def xls(path, table):
    book, date_style = xlwt.Workbook(encoding="utf-8"), xlwt.easyxf(num_format_str="DD.MM.YYYY")
    sheet = book.add_sheet("Журнал")
    for row, values in enumerate(table.rows):
        sheet.row(row).hidden = row in table.hidden
        for column, value in enumerate(values):
            if value == NOT_AVAILABLE:
                sheet.row(row).set_cell_error(column, _NOT_AVAILABLE_CODE)
            elif value is not None:
                sheet.write(row, column, value, *([date_style] if isinstance(value, dt.date) else []))
    for (row, column), down in table.merges.items():
        sheet.merge(row, row + down - 1, column, column)
    book.save(str(path))


def ods(path, table):
    """As LibreOffice writes it, with the empty cells to the sheet's edge."""

    def cell(row, column, value):
        down = table.merges.get((row, column))
        span = f' table:number-rows-spanned="{down}" table:number-columns-spanned="1"' if down else ""
        if value is None:
            return "<table:covered-table-cell/>" if table.is_covered(row, column) else f"<table:table-cell{span}/>"
        if value == NOT_AVAILABLE:
            kind = '"string" office:string-value="" table:formula="of:=NA()" calcext:value-type="error"'
        elif isinstance(value, dt.date):
            kind = f'"date" office:date-value="{value}"'
        else:
            kind = '"string"' if isinstance(value, str) else f'"float" office:value="{value}"'
        text = f"<text:p>{escape(as_typed(value))}</text:p>"
        return f"<table:table-cell office:value-type={kind}{span}>{text}</table:table-cell>"

    rows = "".join(
        ('<table:table-row table:visibility="collapse">' if row in table.hidden else "<table:table-row>")
        + "".join(cell(row, column, value) for column, value in enumerate(values))
        + '<table:table-cell table:number-columns-repeated="16000"/></table:table-row>'
        for row, values in enumerate(table.rows)
    )
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("office", "table", "text")
    )
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f'<office:document-content {spaces} xmlns:calcext="urn:calcext"><office:body><office:spreadsheet>'
            f'<table:table table:name="Журнал">{rows}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )


def _record(kind, body=b""):
    def number(value):
        return bytes([value]) if value < 128 else bytes([value % 128 + 128]) + number(value // 128)

    return number(kind) + number(len(body)) + body


def _wide(text):
    return struct.pack("<I", len(text)) + text.encode("utf-16-le")


def xlsb(path, table):
    """By [MS-XLSB]. With no styles, a date is written as text."""
    sheet = [_record(129), _record(148, struct.pack("<4I", 0, len(table.rows) - 1, 0, len(table.rows[0]) - 1))]
    sheet.append(_record(145))
    shared = []
    for row, values in enumerate(table.rows):
        sheet.append(_record(0, struct.pack("<IIHBBBI", row, 0, 300, 0, 0x10 * (row in table.hidden), 0, 0)))
        for column, value in enumerate(values):
            place = struct.pack("<II", column, 0)
            if value == NOT_AVAILABLE:
                sheet.append(_record(3, place + bytes([_NOT_AVAILABLE_CODE])))
            elif isinstance(value, Raised):
                sheet.append(_record(7, place + struct.pack("<I", len(shared))))
                runs = struct.pack("<IHH", 1, len(value.text), 1)
                shared.append(_record(19, b"\x01" + _wide(value.text + value.mark) + runs))
            elif isinstance(value, int):
                sheet.append(_record(5, place + struct.pack("<d", value)))
            elif value is not None:
                sheet.append(_record(6, place + _wide(as_typed(value))))
    sheet.append(_record(146))
    for (row, column), down in table.merges.items():
        sheet.append(_record(176, struct.pack("<4I", row, row + down - 1, column, column)))
    listed = _record(156, struct.pack("<II", 0, 1) + _wide("rId1") + _wide("Журнал"))
    book = [_record(131), _record(153, bytes(12)), _record(143), listed, _record(144), _record(132)]
    link = '<Relationship Id="rId1" Type="worksheet" Target="worksheets/sheet1.bin"/>'
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("[Content_Types].xml", "<Types/>")
        archive.writestr("xl/workbook.bin", b"".join(book))
        archive.writestr("xl/_rels/workbook.bin.rels", f"<Relationships>{link}</Relationships>")
        archive.writestr("xl/worksheets/sheet1.bin", b"".join([*sheet, _record(130)]))
        if shared:
            fonts = [_record(43, struct.pack("<4H13x", 220, 0, 400, script) + _wide("Arial")) for script in (0, 1)]
            archive.writestr("xl/styles.bin", b"".join([*fonts, _record(617, bytes(4))]))
            counts = _record(159, struct.pack("<II", len(shared), len(shared)))
            archive.writestr("xl/sharedStrings.bin", b"".join([counts, *shared, _record(160)]))


def html(path, table):
    rows = "".join(
        ('<tr style="display:none">' if row in table.hidden else "<tr>")
        + "".join(
            f'<td rowspan="{table.merges.get((row, column), 1)}">{escape(as_typed(value))}</td>'
            for column, value in enumerate(values)
            if not table.is_covered(row, column)
        )
        + "</tr>"
        for row, values in enumerate(table.rows)
    )
    path.write_text(f"<h2>Журнал</h2><table>{rows}</table>", encoding="utf-8")


def spreadsheet_ml(path, table):
    def cell(row, column, value):
        kind, text = "Number" if isinstance(value, int) else "String", escape(as_typed(value))
        if isinstance(value, dt.date):
            kind, text = "DateTime", f"{value}T00:00:00.000"
        data = f'<Data ss:Type="{"Error" if value == NOT_AVAILABLE else kind}">{text}</Data>'
        return f'<Cell ss:Index="{column + 1}" ss:MergeDown="{table.merges.get((row, column), 1) - 1}">{data}</Cell>'

    rows = "".join(
        f'<Row ss:Hidden="{int(row in table.hidden)}">'
        + "".join(cell(row, column, value) for column, value in enumerate(values) if value is not None)
        + "</Row>"
        for row, values in enumerate(table.rows)
    )
    space = "urn:schemas-microsoft-com:office:spreadsheet"
    path.write_text(
        f'<?xml version="1.0"?><Workbook xmlns="{space}" xmlns:ss="{space}">'
        f'<Worksheet ss:Name="Журнал"><Table>{rows}</Table></Worksheet></Workbook>',
        encoding="utf-8",
    )


WRITERS = (xlsx, xls, ods, xlsb, html, spreadsheet_ml)


def dbase(path, fields, records, version=0x30):
    """`fields` are a name, a type, a length and flags. A record is its bytes, after the mark of deletion."""
    described = b"".join(
        struct.pack("<11sc4xHB13x", name.encode(), kind.encode(), *rest) for name, kind, *rest in fields
    )
    first, length = 32 + len(described) + 1 + 263, 1 + sum(one[2] for one in fields)
    assert {len(record) for record in records} == {length}
    header = struct.pack("<4BIHH20x", version, 24, 3, 5, len(records), first, length)
    path.write_bytes(header + described + b"\r" + bytes(263) + b"".join(records) + b"\x1a")
    return path
