"""An A4 document: its page, its footer and the few kinds of block that the forms are made of."""

import io
import re
from collections.abc import Iterable, Sequence
from typing import Any
from xml.sax.saxutils import escape

from docx import Document
from docx.enum.section import WD_ORIENT
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from docx.shared import Mm, Pt, RGBColor

from pipelines import __version__
from pipelines.messages import Language, Message, format_value
from pipelines.reports.report import Table
from pipelines.reports.table_text import as_text

_FONT = "Times New Roman"
_A4_MM, _MARGINS_MM = (210, 297), {"left": 25, "right": 15, "top": 18, "bottom": 20}
_BLANK_LINE = "_" * 38
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_TWIPS_IN_A_MM = 56.7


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

    def words(self, value: Any) -> str:
        return _NOT_IN_XML.sub(" ", format_value(value, self.language))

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

    def table(self, table: Table, *, numbers_columns: bool = False) -> None:
        """Its heading repeats on every page, and no row is split. Written as XML: cell by cell it takes minutes."""
        self._tables += 1
        caption = self._document.add_paragraph(
            self.words(Message("documents.table", number=f"{self._annex}{self._tables}", title=table.title))
        )
        caption.paragraph_format.keep_with_next, caption.paragraph_format.space_before = True, Pt(8)
        if table.rows.is_empty():
            self.text(Message("documents.no_records"))
            return
        headings, rows, is_numeric = as_text(table, self.language)
        widths, points = _column_widths(headings, rows, self._width_mm)
        twips = [round(width * _TWIPS_IN_A_MM) for width in widths]
        heads = [headings, *([[str(number) for number in range(1, len(headings) + 1)]] if numbers_columns else [])]
        body = [_row(cells, twips, ["center"] * len(cells), points, is_heading=True) for cells in heads]
        body += [_row(cells, twips, ["right" if flag else "left" for flag in is_numeric], points) for cells in rows]
        caption._p.addnext(parse_xml(_table_xml(body, twips)))
        self._document.add_paragraph().paragraph_format.line_spacing = Pt(4)

    def signatures(self, lines: Sequence[tuple[Message, str | None]]) -> None:
        """A role and a name each; the signature is always left to its owner. They never stand alone on a page."""
        body = self._document.element.body
        last_row = "w:tbl[last()][count(following-sibling::w:p) < 2]/w:tr[last()]//w:p"
        for paragraph in body.xpath(f"w:p[position() > last() - 2] | {last_row}"):
            paragraph.get_or_add_pPr().keepNext_val = True
        for index, (role, name) in enumerate(lines):
            paragraph = self._document.add_paragraph(
                self.words(Message("documents.signature", role=role, name=or_blank(name)))
            )
            paragraph.paragraph_format.space_before, paragraph.paragraph_format.keep_with_next = (
                Pt(14),
                index < len(lines) - 1,
            )

    def content(self) -> bytes:
        stream = io.BytesIO()
        self._document.save(stream)
        return stream.getvalue()


def or_blank(value: Any, length: int = len(_BLANK_LINE)) -> Any:
    return _BLANK_LINE[:length] if value in (None, "", []) else value


def _column_widths(headings: list[str], rows: list[list[str]], total_mm: float) -> tuple[list[float], float]:
    """Each column gets room for its longest word; what is left goes to those with longer text. Then the type's size."""
    columns = [[heading, *{row[index] for row in rows}] for index, heading in enumerate(headings)]
    least = [min(max(len(word) for text in texts for word in re.split("[ \n]", text)), 24) + 1.3 for texts in columns]
    wanted = [
        max(0, min(max(map(len, texts[1:])), 60) - need) + 0.5 for texts, need in zip(columns, least, strict=True)
    ]
    mm_a_character = 0.19  # for each point of type
    points = max(6.5, min(9.5, int(2 * total_mm / (mm_a_character * (sum(least) + sum(wanted) / 4))) / 2))
    needs = [need * mm_a_character * points for need in least]
    spare = max(0, total_mm - sum(needs))
    widths = [need + spare * want / sum(wanted) for need, want in zip(needs, wanted, strict=True)]
    return [width * total_mm / sum(widths) for width in widths], points


def _table_xml(rows: list[str], twips: list[int]) -> str:
    sides = ("top", "left", "bottom", "right", "insideH", "insideV")
    borders = "".join(f'<w:{side} w:val="single" w:sz="4"/>' for side in sides)
    grid = "".join(f'<w:gridCol w:w="{width}"/>' for width in twips)
    return (
        f'<w:tbl {nsdecls("w")}><w:tblPr><w:tblW w:w="{sum(twips)}" w:type="dxa"/>'
        f'<w:tblBorders>{borders}</w:tblBorders><w:tblLayout w:type="fixed"/>'
        '<w:tblCellMar><w:left w:w="45" w:type="dxa"/><w:right w:w="45" w:type="dxa"/></w:tblCellMar></w:tblPr>'
        f"<w:tblGrid>{grid}</w:tblGrid>{''.join(rows)}</w:tbl>"
    )


def _row(cells: list[str], twips: list[int], alignments: list[str], points: float, *, is_heading: bool = False) -> str:
    size = f'<w:rPr><w:sz w:val="{round(2 * points)}"/></w:rPr>'
    shade = '<w:shd w:val="clear" w:fill="EEEEEE"/>' if is_heading else ""
    xml = "".join(
        f'<w:tc><w:tcPr><w:tcW w:w="{width}" w:type="dxa"/>{shade}</w:tcPr>'
        f'<w:p><w:pPr>{"<w:keepNext/>" * is_heading}<w:spacing w:after="0"/><w:jc w:val="{alignment}"/>{size}</w:pPr>'
        f"<w:r>{size}<w:t>{escape(_NOT_IN_XML.sub(' ', text))}</w:t></w:r></w:p></w:tc>"
        for text, width, alignment in zip(cells, twips, alignments, strict=True)
    )
    return f"<w:tr><w:trPr><w:cantSplit/>{'<w:tblHeader/>' * is_heading}</w:trPr>{xml}</w:tr>"
