"""Any journal, in any supported form, reads back the same; any bytes give rows or a refusal."""

import csv
import datetime as dt
import io
import zipfile

import openpyxl
import polars as pl
import pytest
import xlwt
from hypothesis import given, settings
from hypothesis import strategies as st

from pipelines.errors import RefusalError
from pipelines.intake import limits
from pipelines.intake.containers import delimited
from pipelines.intake.layout.header import Choices
from pipelines.intake.table import open_tables
from tests.helpers import ANNEX, ANNEX_LINES, HEADER, SAMPLES, english, read

HEADINGS = {
    "wagon": ["Номер вагона", "NOM_VAG", "wagon", "№ ВАГОНА"],
    "build_date": ["Дата постройки", "DATE_POST", "Build date"],
    "event_date": ["Дата отцепки", "DATE_NEISP", "Date"],
    "mileage_km": ["Пробег, км", "Mileage (km)"],
    "fault": ["Вид неисправности", "Fault"],
}
FAULTS = ["Тонкий гребень", "ПР", 'Излом; "пружина", две', "=1+1", "Трещина\nрамы", "ГРЕНИЕ БУКСЫ"]
DAYS = st.dates(dt.date(1990, 1, 1), dt.date(2024, 12, 31))
ROWS = st.lists(
    st.tuples(st.integers(10**7, 10**8 - 1).map(str), DAYS, DAYS, st.integers(0, 3 * 10**6), st.sampled_from(FAULTS)),
    min_size=1,
    max_size=8,
)
DATE_STYLES = [
    lambda day, style=style: day.strftime(style)
    for style in ("%d.%m.%Y", "%d.%m.%y", "%Y-%m-%d", "%Y-%m-%dT09:06:00.000", "%d %b %Y")
]
DATE_STYLES.append(lambda day: str((day - dt.date(1899, 12, 30)).days))
KM_STYLES = [
    str,
    "{:,}".format,
    "{}.0".format,
    lambda km: f"{km:,} км".replace(",", "."),
    lambda km: f"{km:,}".replace(",", " "),
]


def write_text(path, grid, draw):
    text, separator = io.StringIO(), draw(st.sampled_from(";,\t|"))
    text.write(draw(st.sampled_from(["", f"sep={separator}\n"])))
    quoting, ending = draw(st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])), draw(st.sampled_from(["\n", "\r\n"]))
    csv.writer(text, delimiter=separator, quoting=quoting, lineterminator=ending).writerows(grid)
    encoding = draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1251", "cp866"]))
    path.write_bytes(text.getvalue().encode(encoding))


def write_xlsx(path, grid, _draw=None):
    book = openpyxl.Workbook()
    book.active.append(["Титульный лист"])
    sheet = book.create_sheet("Данные")
    for row in grid:
        sheet.append(row)
    for cell in (cell for row in sheet.iter_rows() for cell in row if cell.data_type == "f"):
        cell.data_type = "s"
    book.save(path)


def write_xls(path, grid, _draw):
    book = xlwt.Workbook(encoding="utf-8")
    sheet, date_style = book.add_sheet("Данные"), xlwt.easyxf(num_format_str="DD.MM.YYYY")
    for line, row in enumerate(grid):
        for column, cell in enumerate(row):
            sheet.write(line, column, cell, *([date_style] if isinstance(cell, dt.date) else []))
    book.save(str(path))


@settings(max_examples=200)
@given(ROWS, st.sampled_from([write_text, write_text, write_xlsx, write_xls, "parquet"]), st.data())
def test_any_form_reads_back_the_same(tmp_path, rows, writer, data):
    draw, path = data.draw, tmp_path / "journal"
    order = draw(st.permutations(range(5)))
    header = [draw(st.sampled_from(list(HEADINGS.values())[index])) for index in order]
    is_typed = writer is not write_text and draw(st.booleans())
    date, km = (
        (lambda value: value,) * 2
        if is_typed
        else (draw(st.sampled_from(DATE_STYLES)), draw(st.sampled_from(KM_STYLES)))
    )
    styled = [
        (float(w) if is_typed else w, date(built), date(day), km(run), fault) for w, built, day, run, fault in rows
    ]
    grid = [[row[index] for index in order] for row in styled]
    if writer == "parquet":
        pl.DataFrame(grid, header, orient="row").write_parquet(path)
    else:
        extras = [
            ["Журнал отказов, 2014 год"],
            ["1", "2", "3", "4", "5"],
            header,
            ["Итого", "", "", "16", ""],
            ["* Примечание"],
        ]
        title, numbering, again, total, note = ([row] * draw(st.booleans()) for row in extras)
        writer(path, [*title, header, *numbering, grid[0], *again, *grid[1:], [], *total, *note], draw)
    frame = read(path).frame
    assert frame.select(list(HEADINGS)).rows() == [(*row[:4], row[4].replace("\n", " ")) for row in rows]
    assert frame["cause"].null_count() == len(rows)


SEEDS = [
    b"",
    b"PAR1",
    b"\xd0\xcf\x11\xe0",
    b"\xff\xfe",
    ANNEX.read_bytes(),
    (SAMPLES / "merged-cells.xlsx").read_bytes(),
]


@settings(max_examples=400)
@given(
    st.sampled_from(SEEDS),
    st.lists(
        st.tuples(st.floats(0, 1), st.binary(max_size=12) | st.sampled_from([b'"', b";", b"\n", b"\r"])), max_size=6
    ),
)
def test_arbitrary_bytes_give_rows_or_a_refusal(tmp_path, content, edits):
    for place, noise in edits:
        at = int(place * len(content))
        content = content[:at] + noise + content[at + len(noise) // 2 :]
    (tmp_path / "noise").write_bytes(content)
    try:
        outcome = read(tmp_path / "noise").frame.height > 0
    except RefusalError as refusal:
        outcome = "noise" in str(refusal)
    assert outcome


def test_lines_passed_over_are_reported_and_rows_keep_their_lines():
    rows = read(SAMPLES / "title-and-footnote-cp1251.csv")
    assert rows.frame["line"].to_list() == list(range(5, 21))
    for said in (
        "cp1251",
        "above the header were passed over (1): 1.",
        "columns were passed over (1): 4.",
        "notes were passed over (1): 22.",
    ):
        assert said in english(rows.notes)


def test_a_stray_quote_swallows_no_row(write):
    lines = [
        '60109469;03.01.2014;05.08.2015;1;"Излом',
        "60109469;03.01.2014;06.08.2015;2;ПР",
        '60109469;03.01.2014;07.08.2015;3;труба 1"',
    ]
    assert read(write(HEADER, *lines)).frame["mileage_km"].to_list() == [1, 2, 3]


def test_rows_and_lines_are_the_same_across_blocks(write, monkeypatch):
    path = write(
        HEADER,
        *[
            f'60109469;03.01.2014;05.08.2015;{n};"две\nстроки"\n\n60109469;03.01.2014;05.08.2015;{n};ПР'
            for n in range(30)
        ],
    )
    whole = read(path).frame
    monkeypatch.setattr(delimited, "_BLOCK_CHARACTERS", 37)
    assert read(path).frame.equals(whole)
    assert whole["line"].to_list()[:4] == [2, 5, 6, 9]


@pytest.mark.parametrize("fault", ["ПР", '"ПР"'])
def test_text_that_starts_as_a_compressed_stream_does_is_text(write, monkeypatch, fault):
    monkeypatch.setattr(delimited, "_BLOCK_CHARACTERS", 37)
    path = write(f"x^2;{HEADER}", *(f"x^{n};60109469;03.01.2014;05.08.2015;{n};{fault}" for n in range(3)))
    assert read(path).frame.select("line", "mileage_km").rows() == [(2, 0), (3, 1), (4, 2)]


def test_a_unit_on_a_second_heading_row(write):
    assert (
        read(write("Вагон;Дата;Пробег;Неисправность", ";;тыс. км;", "60109469;05.08.2015;145,3;ПР")).frame[
            "mileage_km"
        ][0]
        == 145300
    )


def test_every_sheet_with_a_table_is_read_and_an_error_cell_is_not_blank(tmp_path):
    book = openpyxl.Workbook()
    for year in (2015, 2016):
        sheet = book.create_sheet(str(year))
        sheet.append(HEADER.split(";"))
        sheet.append(["60109469", "03.01.2014", f"05.08.{year}", "#N/A", "ПР"])
    book.save(tmp_path / "b.xlsx")
    assert [table.name for table in open_tables(tmp_path / "b.xlsx", "b", Choices(), {})] == ["b [2015]", "b [2016]"]
    assert read(tmp_path / "b.xlsx").frame.select("cause", "field").row(0) == ("unreadable", "mileage_km")


@pytest.mark.parametrize(
    ("lines", "says"),
    [
        ([ANNEX_LINES[0]], "no rows of data"),
        ([";".join(["x"] * 501)], "line 1: more than the limit of 500 columns"),
        (
            [*ANNEX_LINES, "60109469;03.01.2014;05.08.2015;1;" + "я" * 10_001],
            "line 18: a cell is longer than the limit of 10,000",
        ),
        (["x" * 6_000_000], "line 1: the line is too long"),
        (["Вагон;Дата;Дата;Неисправность", "60109469;05.08.2015;06.08.2015;ПР"], "seem to hold the same thing"),
        ([*ANNEX_LINES, "fault;wagon;event_date"], "line 18: a second header"),
    ],
)
def test_refusals(write, lines, says):
    with pytest.raises(RefusalError, match=says):
        read(write(*lines))


def test_a_byte_in_another_encoding_is_refused_by_line(tmp_path):
    (tmp_path / "j.csv").write_bytes(ANNEX.read_bytes() + "60109469;03.01.2014;05.08.2015;1;ПР".encode("cp1251"))
    with pytest.raises(RefusalError, match="line 18: the text is not valid in the encoding utf-8"):
        read(tmp_path / "j.csv", encoding="utf-8")


def test_sizes_past_the_limits_are_refused_unread(tmp_path, monkeypatch):
    with (tmp_path / "huge.csv").open("wb") as stream:
        stream.truncate(limits.FILE_BYTES + 1)
    with pytest.raises(RefusalError, match="over the limit of 4,096 MB"):
        read(tmp_path / "huge.csv")
    book = openpyxl.Workbook()
    book.active["A1"], book.active["SA1000000"] = "a", "b"
    book.save(tmp_path / "sparse.xlsx")
    monkeypatch.setattr(limits, "SHEET_CELLS", 3)  # Two rows and two columns hold anything.
    with pytest.raises(RefusalError, match="spans more than the limit"):
        read(tmp_path / "sparse.xlsx")
    with zipfile.ZipFile(tmp_path / "sparse.xlsx", "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", bytes(2 << 20))
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 1 << 20)
    with pytest.raises(RefusalError, match="unpacks to more than the limit of 1 MB"):
        read(tmp_path / "sparse.xlsx")


@pytest.mark.parametrize("encoding", ["cp1251", "cp866"])
@pytest.mark.parametrize("fault", ["ПР", "ДР", "ТОНКИЙ ГРЕБЕНЬ", "ползун"])
def test_one_short_word_tells_the_code_page(write, encoding, fault):
    assert read(write(HEADER, *[f"60109469;;05.08.2015;;{fault}"] * 50, encoding=encoding)).frame["fault"][0] == fault
