"""Any supported file as sheets. The content tells the format; the name's ending is not trusted."""

import re
from contextlib import suppress
from pathlib import Path

from pipelines.errors import RefusalError
from pipelines.intake.containers import dbase, delimited, workbook
from pipelines.intake.containers.companions import is_companion
from pipelines.intake.containers.encoding import likeliest
from pipelines.intake.containers.files import as_damage, check_file
from pipelines.intake.containers.parquet import open_parquet
from pipelines.intake.containers.sheet import Sheet
from pipelines.messages import Message

# How files that hold no table of ours begin, by their names in `value.toml`.
_OTHER_BYTES = {
    "pdf": rb"%PDF-",
    "picture": rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\x00|MM\x00\*",
    "archive": rb"Rar!\x1a|7z\xbc\xaf|\x1f\x8b\x08|BZh\d1AY|\xfd7zXZ",
    "document": rb"\{\\rtf",
}
_JSON = r'(\[\s*)?\{\s*"[^"]*"\s*:'
_XML = r"<(\?xml|!--|!DOCTYPE|[A-Za-z][\w:.-]*(\s+[\w:]+=|\s*/>|\s*>\s*(<|$)))"


def open_sheets(path: Path, file: str, encoding: str | None = None) -> list[Sheet]:
    """`file` is the name by which the user knows it."""
    check_file(path, file)
    if is_companion(file):
        raise RefusalError("intake.is_a_companion", file=file)
    with path.open("rb") as stream:
        start = stream.read(2048)
    text = start.decode(likeliest(start), "replace").lstrip()
    forms = [form for form, pattern in _OTHER_BYTES.items() if re.match(pattern, start)]
    for form in forms + ["json"] * bool(re.match(_JSON, text)):
        raise RefusalError("intake.other_form", file=file, form=Message(f"value.form.{form}"))
    if "<" in text:  # Only such a file waits for the import of lxml.
        from pipelines.intake.containers import spreadsheet_ml, web_page
        from pipelines.intake.railway.replies import open_reply

        if web_page.is_web_page(text):
            return web_page.open_html(path, file, encoding)
        if re.match(_XML, text) and spreadsheet_ml.SPREADSHEET_ML in text:
            return spreadsheet_ml.open_spreadsheet_ml(path, file, encoding)
        if re.match(_XML, text):
            return [open_reply(path, file, encoding)]
    with as_damage(file):
        match start[:4]:
            case b"PK\x03\x04":
                return workbook.open_zipped(path, file)
            case b"\xd0\xcf\x11\xe0":
                from pipelines.intake.containers.xls import open_xls

                return open_xls(path, file, encoding)
            case b"PAR1":
                return open_parquet(path, file)
            case b"PARE":
                raise RefusalError("intake.has_password", file=file)
            case _ if dbase.is_dbase(start):
                return dbase.open_dbase(path, file, encoding)
    return [delimited.open_delimited(path, file, encoding)]


def sheet_names(path: Path, file: str, encoding: str | None) -> list[str]:
    """Of a workbook's sheets that hold anything. What is wrong with a file is for its load to say."""
    with suppress(RefusalError):
        return [sheet.name for sheet in open_sheets(path, file, encoding) if sheet.head]
    return []
