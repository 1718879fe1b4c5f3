"""One table gives the same rows, or the same refusal, in every format that has merges, errors and hidden rows."""

import datetime as dt
import struct
import zipfile

import openpyxl
import pytest
import xlwt
from hypothesis import given
from hypothesis import strategies as st
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont

from pipelines.errors import RefusalError
from pipelines.intake.life_tables import read_life_table
from tests.helpers import english, read
from tests.intake import writers
from tests.intake.writers import NOT_AVAILABLE, WRITERS, Marked

FIELDS = ["wagon", "event_date", "mileage_km", "fault", "maker"]
HEADER = ["Номер вагона", "Дата отцепки", "Пробег, км", "Неисправность", "Завод", "Примечание"]
DAY = dt.date(2015, 8, 5)
COLUMNS = [
    st.integers(10**7, 10**8 - 1),
    st.dates(dt.date(1995, 1, 1), dt.date(2024, 12, 31)),
    st.integers(1, 10**6) | st.none(),
    st.sampled_from(["Тонкий гребень", "ПР", "Излом <пружины> & К"]),
    st.sampled_from(["УВЗ", "Алтайвагон", None]),
    st.sampled_from(["см. акт", "я" * 10_001, None]),
]
each_format = pytest.mark.parametrize("writer", WRITERS, ids=lambda writer: writer.__name__)


@st.composite
def journals(draw):
    """A table as it is saved, and its rows as a person sees them."""
    seen = [list(row) for row in draw(st.lists(st.tuples(*COLUMNS), min_size=2, max_size=7))]
    places = st.tuples(st.integers(0, len(seen) - 1), st.integers(1, len(HEADER) - 1))
    for row, column in draw(st.lists(places, max_size=3)):
        seen[row][column] = NOT_AVAILABLE
    table = Marked([HEADER, *map(list, seen)], hidden=draw(st.sets(st.integers(1, len(seen)), max_size=2)))
    for column in draw(st.sets(st.sampled_from([0, 1, 2, 4, 5]), max_size=3)):
        top = draw(st.integers(0, len(seen) - 2))
        table.merges[top + 1, column] = down = draw(st.integers(2, len(seen) - top))
        for row in range(top + 1, top + down):
            seen[row][column], table.rows[row + 1][column] = seen[top][column], None
    return table, seen


def outcome(path):
    try:
        rows = read(path)
    except RefusalError as refusal:
        return str(refusal)
    return rows.frame.rows(), rows.spoiled, english(rows.notes)


@given(journals())
def test_a_random_journal_reads_the_same_in_every_format(tmp_path, journal):
    (table, seen), path, outcomes = journal, tmp_path / "journal", []
    for writer in WRITERS:
        writer(path, table)
        outcomes.append(outcome(path))
    assert outcomes == [outcomes[0]] * len(WRITERS)
    rows = read(path)
    sound = [[None if cell == NOT_AVAILABLE else cell for cell in row] for row in seen]
    assert rows.frame.select(FIELDS).rows() == [(str(row[0]), *row[1:5]) for row in sound]
    assert rows.frame["cause"].is_not_null().to_list() == [NOT_AVAILABLE in row[1:4] for row in seen]
    lines = ", ".join(str(row + 1) for row in sorted(table.hidden))
    assert (f"Hidden lines were read like the rest ({len(table.hidden)}): {lines}." in english(rows.notes)) == bool(
        lines
    )


@each_format
def test_an_error_in_a_life_table_refuses_it_by_line(tmp_path, writer):
    writer(tmp_path / "t", Marked([["time", "failed", "entry"], [5, 1, 2], [7, 0, NOT_AVAILABLE]]))
    with pytest.raises(RefusalError, match=r"t, line 3: .* cannot be read in the column “entry”"):
        read_life_table(tmp_path / "t", "t")


@each_format
def test_a_merged_entry_holds_for_all_its_units(tmp_path, writer):
    writer(tmp_path / "t", Marked([["time", "failed", "entry"], [5, 1, 2], [7, 0, None], [9, 0, None]], {(1, 2): 2}))
    assert read_life_table(tmp_path / "t", "t").frame["entry"].to_list() == [2, 2, 0]


def with_part_changed(path, part, old, new):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    assert old.encode() in parts[part]
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content.replace(old.encode(), new.encode()) if name == part else content)


ONE_ROW = Marked([HEADER[:4], [60000007, DAY, "217151", "ПР"]])


@pytest.mark.parametrize(("mark", "read_as"), [("1", 217151), ("1-3", 217151), ("2*)", 217151), ("123", None)])
def test_a_footnote_mark_is_no_digit(tmp_path, mark, read_as):
    paths = [tmp_path / name for name in ("a.xlsx", "a.xls", "a.ods", "a.xml", "a.xlsb", "a.html")]
    raised = CellRichText("217151", TextBlock(InlineFont(vertAlign="superscript"), mark))
    writers.xlsx(paths[0], Marked([HEADER[:4], [60000007, DAY, raised, "ПР"]]))
    book, font = xlwt.Workbook(), xlwt.easyfont("escapement superscript")
    sheet = book.add_sheet("1")
    for column, (heading, value) in enumerate(zip(HEADER[:4], ["60000007", "05.08.2015", None, "ПР"], strict=True)):
        sheet.write(0, column, heading)
        sheet.write(1, column, value) if value else sheet.write_rich_text(1, column, ["217151", (mark, font)])
    book.save(str(paths[1]))
    writers.ods(paths[2], ONE_ROW)
    with_part_changed(paths[2], "content.xml", "217151", f'217151<text:span text:style-name="T1">{mark}</text:span>')
    style = '<s:style s:name="T1" xmlns:s="urn:oasis:names:tc:opendocument:xmlns:style:1.0">'
    style += '<s:text-properties s:text-position="super 58%"/></s:style>'
    with_part_changed(paths[2], "content.xml", "<office:body>", f"{style}<office:body>")
    writers.spreadsheet_ml(paths[3], ONE_ROW)
    paths[3].write_bytes(paths[3].read_bytes().replace(b"217151", f"217151<Sup>{mark}</Sup>".encode()))
    writers.xlsb(paths[4], Marked([HEADER[:4], [60000007, DAY, writers.Raised("217151", mark), "ПР"]]))
    writers.html(paths[5], ONE_ROW)
    paths[5].write_bytes(paths[5].read_bytes().replace(b"217151", f"217151<sup>{mark}</sup>".encode()))
    expected = (read_as, None if read_as else "unreadable")
    assert [read(path).frame["mileage_km", "cause"].row(0) for path in paths] == [expected] * 6


@pytest.mark.parametrize(
    ("cell", "read_as"),
    [
        ('22000<span style="position:relative;top:-.5em">1</span>', 22000),
        ('22000<span class="in-another-file">1</span>', None),
        ('22000<a style="vertical-align:4px">1</a>', None),
        ("<b>22</b> <b>000</b>", 22000),
        ("22000¹", 22000),
        ("22 000 ¹²⁾", 22000),
        ("10⁵", None),
    ],
)
def test_digits_that_may_be_a_mark_are_never_joined_to_a_number(tmp_path, cell, read_as):
    writers.html(path := tmp_path / "a.xls", ONE_ROW)
    path.write_bytes(path.read_bytes().replace(b"217151", cell.encode()))
    assert read(path).frame["mileage_km", "cause"].row(0) == (read_as, None if read_as else "unreadable")


@pytest.mark.parametrize(
    ("cell", "says"),
    [
        ('<table:table-cell table:formula="of:=A1"/>', "a formula whose value was never stored"),
        ('<table:table-cell table:formula="of:=A1"><text:p/></table:table-cell>', None),
        (
            '<table:table-cell table:formula="of:=A1" office:value-type="float" office:value="0">'
            "<text:p>Ошибка:502</text:p></table:table-cell>",
            "unreadable",
        ),
    ],
)
def test_formulas_in_ods(tmp_path, cell, says):
    writers.ods(tmp_path / "a", ONE_ROW)
    typed = '<table:table-cell office:value-type="string"><text:p>217151</text:p></table:table-cell>'
    with_part_changed(tmp_path / "a", "content.xml", typed, cell)
    found = outcome(tmp_path / "a")
    assert (
        says in found
        if isinstance(found, str)
        else read(tmp_path / "a").frame["mileage_km", "cause"].row(0) == (None, says)
    )


def test_an_old_workbook_whose_formulas_were_never_computed_is_refused(tmp_path):
    rows = [HEADER[:4], [60000007, DAY, xlwt.Formula('""'), "ПР"], [60000015, DAY, xlwt.Formula("1+1"), "ПР"]]
    writers.xls(path := tmp_path / "a.xls", Marked(rows))
    assert "line 2: “Пробег, км” holds a formula whose value was never stored" in outcome(path)
    before, _, after = path.read_bytes().rpartition(b"\x03\0\0\0\0\0\xff\xff")
    path.write_bytes(before + struct.pack("<d", 2) + after)  # As Excel saves it: the first gives an empty text.
    assert read(path).frame["mileage_km"].to_list() == [None, 2]


def test_a_file_that_ends_in_the_middle_of_a_line_is_refused(tmp_path):
    text = "wagon;event_date;mileage_km;fault;depot\n60000007;05.08.2015;217151;ПР;Тайга\n60000015;05.08.2015;1000;20"
    (path := tmp_path / "a.csv").write_text(text, encoding="utf-8")
    assert "line 3: the file ends in the middle of this line" in outcome(path)
    path.write_text(text + "5\n", encoding="utf-8")
    assert read(path).frame["fault"].to_list() == ["ПР", "205"]


def test_a_format_that_cannot_show_a_mark_says_so(tmp_path, write):
    writers.html(tmp_path / "b.xls", ONE_ROW)
    page = write('<link rel="Stylesheet" href="s.css">', (tmp_path / "b.xls").read_text(encoding="utf-8"))
    assert "does not show which rows are hidden" in english(read(page).notes)


def test_a_password_is_named_only_where_there_is_one(tmp_path):
    path, said = tmp_path / "a", {}
    writers.ods(path, ONE_ROW)
    with_part_changed(path, "META-INF/manifest.xml", "<manifest/>", "<manifest><encryption-data/></manifest>")
    said["ods"] = outcome(path)
    writers.xls(path, ONE_ROW)
    plain = path.read_bytes()
    for name, stream in (("xlsx", "EncryptedPackage"), ("word", "WordDocument")):
        at = plain.index("Workbook".encode("utf-16-le"))
        entry = stream.encode("utf-16-le").ljust(64, b"\0") + (2 * len(stream) + 2).to_bytes(2, "little")
        path.write_bytes(plain[:at] + entry + plain[at + 66 :])
        said[name] = outcome(path)
    path.write_bytes(plain.replace(b"\xe1\x00\x02\x00\xb0\x04", b"\x2f\x00\x02\x00\x00\x00"))  # The record FILEPASS.
    said["xls"] = outcome(path)
    openpyxl.Workbook().save(path)
    for name, content in (("cut", path.read_bytes()[:900]), ("noise", plain[:8] + b"\xfe\x07" * 400)):
        path.write_bytes(content)
        said[name] = outcome(path)
    assert {name for name, text in said.items() if "password" in text} == {"ods", "xlsx", "xls"}
    assert (said["cut"], "damaged" in said["cut"], "document" in said["word"]) == (said["noise"], True, True)
