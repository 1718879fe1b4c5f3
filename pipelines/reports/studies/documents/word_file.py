"""An A4 document: its page, its footer and the few kinds of block that the forms are made of."""

import io
from collections.abc import Iterable, Sequence
from typing import Any

from docx import Document
from docx.enum.section import WD_ORIENT
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from docx.shared import Mm, Pt, RGBColor

from pipelines import __version__
from pipelines.messages import Language, Message, format_value
from pipelines.reports.report import Table
from pipelines.reports.studies.documents.word_tables import NOT_IN_XML, Grid, column_widths
from pipelines.reports.table_text import as_text

_FONT = "Times New Roman"
_A4_MM, _MARGINS_MM = (210, 297), {"left": 25, "right": 15, "top": 18, "bottom": 20}
_BLANK_LINE = "_" * 38
_SIGNED_PARAGRAPHS = 8  # About a quarter of a page.


class WordFile:
    def __init__(self, language: Language, data_version: str, banner: Message | None) -> None:
        """`banner` heads every page: what a reader must know before trusting it, such as that its data is simulated."""
        self.language, self._document = language, Document()
        self._tables = self._figures = 0
        self._annex, self._annex_heading = "", ""
        self._style()
        section = self._document.sections[0]
        self._set_page(section, is_wide=False)
        footer = section.footer.paragraphs[0]
        footer.add_run(self.words(Message("documents.footer", program=__version__, data=data_version)) + " ")
        footer._p.append(parse_xml(f'<w:fldSimple {nsdecls("w")} w:instr="PAGE"><w:r><w:t>1</w:t></w:r></w:fldSimple>'))
        if banner:
            section.header.paragraphs[0].add_run(self.words(banner)).bold = True
        properties = self._document.core_properties
        properties.author, properties.comments, properties.language = f"wagonlife {__version__}", "", language

    def _style(self) -> None:
        sizes = {"Normal": 11, "Heading 1": 14, "Heading 2": 12, "Header": 9, "Footer": 9, "List Bullet": 11}
        for name, size in sizes.items():
            style = self._document.styles[name]
            for theme_fonts in style.element.xpath("w:rPr/w:rFonts"):
                theme_fonts.getparent().remove(theme_fonts)
            style.font.name, style.font.size, style.font.color.rgb = _FONT, Pt(size), RGBColor(0, 0, 0)
            style.paragraph_format.space_after, style.paragraph_format.line_spacing = Pt(4), 1
        for default in self._document.styles.element.xpath("w:docDefaults//w:lang"):
            default.set(next(iter(default.attrib)), {"ru": "ru-RU", "en": "en-GB"}[self.language])

    def _set_page(self, section: Any, *, is_wide: bool) -> None:
        width, height = _A4_MM[::-1] if is_wide else _A4_MM
        section.orientation = WD_ORIENT.LANDSCAPE if is_wide else WD_ORIENT.PORTRAIT
        section.page_width, section.page_height = Mm(width), Mm(height)
        for side, size in _MARGINS_MM.items():
            setattr(section, f"{side}_margin", Mm(size))
        section.header_distance = section.footer_distance = Mm(9)
        self._width_mm = width - _MARGINS_MM["left"] - _MARGINS_MM["right"]
        self._height_mm = height - _MARGINS_MM["top"] - _MARGINS_MM["bottom"]

    def words(self, value: Any) -> str:
        return NOT_IN_XML.sub(" ", format_value(value, self.language))

    def new_page(self, *, is_wide: bool = False) -> None:
        """On an empty document, only the way that the first page lies."""
        is_empty = not self._document.paragraphs
        self._set_page(self._document.sections[0] if is_empty else self._document.add_section(), is_wide=is_wide)

    def annex(self, letter: Message) -> None:
        """The next title opens this annex, whose tables are numbered afresh."""
        self._annex, self._tables = f"{self.words(letter)}.", 0
        self._annex_heading = self.words(Message("documents.annex", letter=letter))

    def title(self, title: Message, subtitle: Message | None = None) -> None:
        if self._annex_heading:
            self._document.add_heading(self._annex_heading, 1).alignment = WD_ALIGN_PARAGRAPH.RIGHT
            self._annex_heading = ""
        self._document.add_heading(self.words(title), 1).alignment = WD_ALIGN_PARAGRAPH.CENTER
        if subtitle:
            self._document.add_paragraph(self.words(subtitle)).alignment = WD_ALIGN_PARAGRAPH.CENTER

    def heading(self, text: Message) -> None:
        self._document.add_heading(self.words(text), 2)

    def text(self, message: Message, *, is_bold: bool = False, is_right: bool = False) -> None:
        paragraph = self._document.add_paragraph()
        paragraph.add_run(self.words(message)).bold = is_bold
        paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT if is_right else WD_ALIGN_PARAGRAPH.LEFT

    def bullets(self, messages: Iterable[Message]) -> None:
        for message in messages:
            self._document.add_paragraph(self.words(message), "List Bullet")

    def field(self, label: Message, value: Any) -> None:
        """What nobody entered is a line to write on."""
        self.text(Message("common.figure", label=label, value=or_blank(value)))

    def picture(self, png: bytes, caption: Message) -> None:
        paragraph = self._document.add_paragraph()
        paragraph.add_run().add_picture(io.BytesIO(png), width=Mm(165))
        paragraph.paragraph_format.keep_with_next = True
        self._figures += 1
        numbered = Message("documents.figure", number=self._figures, title=caption)
        self._document.add_paragraph(self.words(numbered)).alignment = WD_ALIGN_PARAGRAPH.CENTER

    def table(self, table: Table, *, numbers_columns: bool = False, row_k: int | None = None) -> None:
        """`row_k` is the number, in the table's first column, of the row to mark."""
        self._tables += 1
        number = f"{self._annex}{self._tables}"
        caption = self._caption(Message("documents.table", number=number, title=table.title))
        if table.rows.is_empty():
            self.text(Message("documents.no_records"))
            return
        headings, rows, is_numeric = as_text(table, self.language)
        notes = [Message("documents.statuses")] * ("status" in table.rows.columns)
        marked = None if row_k is None else table.rows.to_series().to_list().index(row_k)
        if marked is not None:
            rows[marked][0] = self.words(Message("documents.is_row_k", rank=row_k))
            notes.append(Message("documents.row_k_is_marked"))
        heads = [headings, *([[str(place) for place in range(1, len(headings) + 1)]] if numbers_columns else [])]
        grid = Grid(heads, rows, is_numeric, *column_widths(headings, rows, self._width_mm), marked)
        for part in grid.parts(self._height_mm):
            if part.start:
                caption = self._caption(Message("documents.continued", number=number))
                caption.paragraph_format.page_break_before = True
            caption._p.addnext(parse_xml(grid.xml(part)))
        if notes:
            self._keep_with_next("w:tbl[last()]/w:tr[last()]//w:p")
            self._document.add_paragraph().add_run(" ".join(map(self.words, notes))).font.size = Pt(9)
        else:
            self._document.add_paragraph().paragraph_format.line_spacing = Pt(4)

    def _caption(self, text: Message) -> Any:
        caption = self._document.add_paragraph(self.words(text))
        caption.paragraph_format.keep_with_next, caption.paragraph_format.space_before = True, Pt(8)
        return caption

    def _keep_with_next(self, paragraphs: str) -> None:
        for paragraph in self._document.element.body.xpath(paragraphs):
            paragraph.get_or_add_pPr().keepNext_val = True

    def signatures(self, lines: Sequence[tuple[Message, str | None]]) -> None:
        """A role and a name each; the signature is always left to its owner.

        They share their page with what they sign: the last table and all after it, or else the last few paragraphs.
        """
        last_table = f"w:tbl[last()][count(following-sibling::w:p) <= {_SIGNED_PARAGRAPHS}]"
        if self._document.element.body.xpath(last_table):
            self._keep_with_next(f"{last_table}/w:tr[last()]//w:p | {last_table}/following-sibling::w:p")
        else:
            self._keep_with_next(f"w:p[position() > last() - {_SIGNED_PARAGRAPHS}]")
        for index, (role, name) in enumerate(lines):
            paragraph = self._document.add_paragraph(
                self.words(Message("documents.signature", role=role, name=or_blank(name)))
            )
            paragraph.paragraph_format.space_before = Pt(14)
            paragraph.paragraph_format.keep_with_next = index < len(lines) - 1

    def content(self) -> bytes:
        stream = io.BytesIO()
        self._document.save(stream)
        return stream.getvalue()


def or_blank(value: Any, length: int = len(_BLANK_LINE)) -> Any:
    return _BLANK_LINE[:length] if value in (None, "", []) else value
