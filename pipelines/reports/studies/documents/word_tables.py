"""A table as Word's XML, cut into parts that each fit a page. Built cell by cell, a long one would take minutes.

Word repeats a table's heading on each page, but cannot add the words "Table 3, continued" that GOST 2.105 asks for.
So the table is cut here, by an estimate of each row's height.
"""

import re
import textwrap
from dataclasses import dataclass
from xml.sax.saxutils import escape

from docx.oxml.ns import nsdecls

NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_TWIPS_IN_A_MM = 56.7
# Of Times New Roman, for each point of its size: a character's width, a little over the mean, and a line's height.
_CHARACTER_MM, _LINE_MM = 0.19, 0.406
_BORDER_MM, _CELL_MARGINS_MM = 0.2, 1.6
# Shares of a page's height. A full part leaves room for its caption and for an error in the estimate. The first part
# shares its page with a title, and the last with a note and signatures.
_FULL_PART, _FIRST_PART, _LAST_PART = 0.92, 0.68, 0.68


@dataclass(frozen=True)
class Grid:
    """A table's text, with the widths of its columns in mm and the size of its type. `marked` is a row's index."""

    heads: list[list[str]]
    rows: list[list[str]]
    is_numeric: list[bool]
    widths: list[float]
    points: float
    marked: int | None

    def _height(self, cells: list[str]) -> float:
        room = (max(1, int((width - _CELL_MARGINS_MM) / (_CHARACTER_MM * self.points))) for width in self.widths)
        lines = (
            1 if len(text) <= most else len(textwrap.wrap(text, most)) for text, most in zip(cells, room, strict=True)
        )
        return max(1, *lines) * _LINE_MM * self.points + _BORDER_MM

    def parts(self, page_mm: float) -> list[range]:
        """The rows of each page."""
        heights, heading = [self._height(row) for row in self.rows], sum(map(self._height, self.heads))
        starts, used = [0], heading
        for index, height in enumerate(heights):
            share = _FULL_PART if len(starts) > 1 else _FIRST_PART
            if used + height > share * page_mm and index > starts[-1]:
                starts, used = [*starts, index], heading
            used += height
        if used > _LAST_PART * page_mm and (third := (len(heights) - starts[-1]) // 3):
            starts.append(len(heights) - third)
        return [range(start, end) for start, end in zip(starts, [*starts[1:], len(heights)], strict=True)]

    def xml(self, part: range) -> str:
        """The rows of a part stay together on one page."""
        twips = [round(width * _TWIPS_IN_A_MM) for width in self.widths]
        sides = ("top", "left", "bottom", "right", "insideH", "insideV")
        borders = "".join(f'<w:{side} w:val="single" w:sz="4"/>' for side in sides)
        grid = "".join(f'<w:gridCol w:w="{width}"/>' for width in twips)
        rows = [self._row(cells, twips, is_heading=True) for cells in self.heads]
        rows += [
            self._row(self.rows[index], twips, is_marked=index == self.marked, is_last=index == part[-1])
            for index in part
        ]
        return (
            f'<w:tbl {nsdecls("w")}><w:tblPr><w:tblW w:w="{sum(twips)}" w:type="dxa"/>'
            f'<w:tblBorders>{borders}</w:tblBorders><w:tblLayout w:type="fixed"/>'
            '<w:tblCellMar><w:left w:w="45" w:type="dxa"/><w:right w:w="45" w:type="dxa"/></w:tblCellMar></w:tblPr>'
            f"<w:tblGrid>{grid}</w:tblGrid>{''.join(rows)}</w:tbl>"
        )

    def _row(
        self,
        cells: list[str],
        twips: list[int],
        *,
        is_heading: bool = False,
        is_marked: bool = False,
        is_last: bool = False,
    ) -> str:
        font = f'<w:rPr>{"<w:b/>" * is_marked}<w:sz w:val="{round(2 * self.points)}"/></w:rPr>'
        fill = "EEEEEE" if is_heading else "D9D9D9" if is_marked else None
        shade = f'<w:shd w:val="clear" w:fill="{fill}"/>' if fill else ""
        keep = "" if is_last else "<w:keepNext/>"
        sides = ["center" if is_heading else "right" if is_numeric else "left" for is_numeric in self.is_numeric]
        xml = "".join(
            f'<w:tc><w:tcPr><w:tcW w:w="{width}" w:type="dxa"/>{shade}</w:tcPr>'
            f'<w:p><w:pPr>{keep}<w:spacing w:after="0"/><w:jc w:val="{side}"/>{font}</w:pPr>'
            f"<w:r>{font}<w:t>{escape(NOT_IN_XML.sub(' ', text))}</w:t></w:r></w:p></w:tc>"
            for text, width, side in zip(cells, twips, sides, strict=True)
        )
        return f"<w:tr><w:trPr><w:cantSplit/>{'<w:tblHeader/>' * is_heading}</w:trPr>{xml}</w:tr>"


def column_widths(headings: list[str], rows: list[list[str]], total_mm: float) -> tuple[list[float], float]:
    """Each column gets room for its longest word; what is left goes to those with longer text. Then the type's size."""
    columns = [[heading, *{row[index] for row in rows}] for index, heading in enumerate(headings)]
    least = [min(max(len(word) for text in texts for word in re.split("[ \n]", text)), 24) + 1.3 for texts in columns]
    wanted = [
        max(0, min(max(map(len, texts[1:])), 60) - need) + 0.5 for texts, need in zip(columns, least, strict=True)
    ]
    points = max(6.5, min(9.5, int(2 * total_mm / (_CHARACTER_MM * (sum(least) + sum(wanted) / 4))) / 2))
    needs = [need * _CHARACTER_MM * points for need in least]
    spare = max(0, total_mm - sum(needs))
    widths = [need + spare * want / sum(wanted) for need, want in zip(needs, wanted, strict=True)]
    return [width * total_mm / sum(widths) for width in widths], points
