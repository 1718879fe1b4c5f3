"""Any supported file as sheets. The content tells the format; the name's ending is not trusted."""

import re
from pathlib import Path

from pipelines.errors import RefusalError
from pipelines.intake.containers import delimited, workbook
from pipelines.intake.containers.encoding import marked_encoding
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
_OTHER_TEXTS = {
    "html": r"(?is)(<\?xml[^>]*>\s*)?<(!doctype html|html|table|meta|head|body)\b",
    "json": r'(\[\s*)?\{\s*"[^"]*"\s*:',
}


def open_sheets(path: Path, file: str, encoding: str | None = None) -> list[Sheet]:
    """`file` is the name by which the user knows it."""
    check_file(path, file)
    with path.open("rb") as stream:
        start = stream.read(1024)
    magic, text = start[:4], start.decode(marked_encoding(start) or "utf-8", "replace").lstrip()
    forms = [form for form, pattern in _OTHER_BYTES.items() if re.match(pattern, start)]
    for form in forms + [form for form, pattern in _OTHER_TEXTS.items() if re.match(pattern, text)]:
        raise RefusalError("intake.other_form", file=file, form=Message(f"value.form.{form}"))
    if re.match(r"<(\?xml|!--|!DOCTYPE|[A-Za-z][\w:.-]*(\s+[\w:]+=|\s*/>|\s*>\s*(<|$)))", text):
        from pipelines.intake.railway.replies import open_reply

        return [open_reply(path, file, encoding)]
    reader = {b"PK\x03\x04": workbook.open_xlsx, b"\xd0\xcf\x11\xe0": workbook.open_xls, b"PAR1": open_parquet}
    if magic not in reader:
        return [delimited.open_delimited(path, file, encoding)]
    with as_damage(file):
        return reader[magic](path, file)
