"""The worked journal as LibreOffice, FoxPro, pandas, 1C and web portals save it."""

import datetime as dt
import struct
import zipfile

import polars as pl
import pytest

from pipelines.errors import RefusalError
from pipelines.intake.cells.wagon_numbers import parse_wagon
from tests.helpers import ANNEX, ANNEX_LINES, HEADER, SAMPLES, english, load, query, read
from tests.intake import writers
from tests.intake.test_from_excel_and_1c import rows_of

FILES = SAMPLES / "other-programs"
CELLS = [line.split(";") for line in ANNEX_LINES]


@pytest.mark.parametrize(
    "name",
    [
        "dbf-visual-foxpro.dbf", "dbf-clipper-long-text.dbf", "unused-list-column.parquet",
        "utc-of-moscow-midnight.csv", "html-starts-with-title.xls", "html-header-and-body-tables.xls",
        "html-footnote-on-mileage.xls",
    ],
)  # fmt: skip
def test_the_same_rows(name):
    assert rows_of(FILES / name) == rows_of(ANNEX)


@pytest.mark.parametrize("ending", ["xlsx", "ods", "xlsb"])
def test_merged_makers(ending):
    makers = read(FILES / f"merged-maker.{ending}").frame.group_by("maker").agg(pl.col("wagon").n_unique())
    assert sorted(makers["wagon"]) == [3, 7]


def test_an_error_erases_no_stored_mileage_and_a_hidden_row_is_named(annex):
    assert load(annex, FILES / "error-in-mileage.ods").rows_quarantined == 1
    assert query(annex, "select count(mileage_km) from events") == [(16,)]
    assert "Hidden lines were read like the rest (1)" in english(read(FILES / "hidden-row.xlsb").notes)


def test_times_in_utc_are_dated_by_moscow(write):
    stamps = ["2015-08-04T20:59:59Z", "2015-08-04 21:00:00+00:00", "04.08.2015 22:30 UTC", "2015-08-04T23:00:00+03:00"]
    rows = read(write(HEADER, *(f"60000007;;{stamp};;ПР" for stamp in stamps)))
    assert [day.day for day in rows.frame["event_date"]] == [4, 5, 5, 4]
    assert "are in UTC" in english(rows.notes)
    named = read(
        write("Вагон;Дата отцепки (UTC);Отказ", "60000007;04.08.2015 22:30;ПР", "60000007;2015-08-04 10:30 PM UTC;ПР")
    )
    assert [day.day for day in named.frame["event_date"]] == [5, 5]


FOXPRO = [
    ("NOM_VAG", "I", 4, 0), ("DATE_NEISP", "T", 8, 0), ("PROBEG", "B", 8, 2), ("DEPO_REM", "V", 10, 0),
    ("FAULT", "M", 4, 0), ("PHOTO", "W", 4, 0), ("_NullFlags", "0", 1, 5),
]  # fmt: skip


def foxpro(folder):
    """Three records, of which the second is deleted. The third has a null mileage, and 0 where a blank should be."""
    moment, depot = struct.pack("<II", 2457240, 36_000_000), "Юг".encode("cp1251").ljust(9) + b"\x02"  # 5 August 2015.
    records = [
        mark + struct.pack("<i", 60000007) + moment + struct.pack("<d", km) + depot + struct.pack("<IIB", 8, 0, flags)
        for mark, km, flags in ((b" ", 145262, 0b10), (b"*", 1, 0b10), (b"\0", 0, 0b11))
    ]
    text = "Тонкий гребень".encode("cp1251")
    (folder / "J.FPT").write_bytes(struct.pack(">IHH504xII", 9, 0, 64, 1, len(text)) + text)
    (folder / "BY_DATE.IDX").write_bytes(bytes(512))
    return writers.dbase(folder / "J.DBF", FOXPRO, records)


def test_visual_foxpro_with_memos_nulls_and_deleted_records(tmp_path):
    row = ("60000007", dt.date(2015, 8, 5), "Юг", "Тонкий гребень")
    rows = read(foxpro(tmp_path)).frame.select("line", "mileage_km", "wagon", "event_date", "depot", "fault").rows()
    assert rows == [(2, 145262, *row), (4, None, *row)]
    (tmp_path / "J.FPT").unlink()
    with pytest.raises(RefusalError, match="line 2: the text of “FAULT” is kept in a memo file"):
        read(tmp_path / "J.DBF")


def test_a_tables_own_files_go_with_it(annex, tmp_path):
    assert load(annex, FILES / "zip-dbf-with-index.zip").rows_known == 16
    (folder := tmp_path / "export").mkdir()
    foxpro(folder)
    with zipfile.ZipFile(tmp_path / "j.zip", "w") as archive:
        for path in folder.iterdir():
            archive.write(path, path.name)
    for fleet, paths in (("zip", [tmp_path / "j.zip"]), ("files", list(folder.iterdir()))):
        assert load(annex, *paths, fleet=fleet).rows_read == 2
    with pytest.raises(RefusalError, match="belongs to a DBF table"):
        read(folder / "BY_DATE.IDX")


@pytest.mark.parametrize(
    "note",
    [b"x" * 200_000, b'"' + b"line\n" * 80 + b'"', "обрыв".encode()[:-1], b"a\0\0", b"#N/A"],
    ids=["long", "many lines", "cut letter", "padded", "error"],
)
def test_a_column_that_is_not_used_refuses_nothing(tmp_path, note):
    notes = [b"Note", note, *[b""] * 15]
    (tmp_path / "j.csv").write_bytes(b"\n".join(map(b";".join, zip(map(str.encode, ANNEX_LINES), notes, strict=True))))
    is_cut = note.endswith(b"\xd0")  # Such a file is not valid UTF-8, so its encoding must be named.
    assert rows_of(tmp_path / "j.csv", encoding="utf-8" if is_cut else None) == rows_of(ANNEX)


def test_no_kind_of_unused_parquet_column_refuses(tmp_path):
    odd = {"a": pl.lit(b"\xff"), "b": pl.duration(days=1), "c": pl.struct(x=pl.lit(1)), "d": pl.lit(None)}
    pl.DataFrame(CELLS[1:], CELLS[0], orient="row").with_columns(**odd).write_parquet(tmp_path / "j")
    assert rows_of(tmp_path / "j") == rows_of(ANNEX)


def page(start="", before="", after="", in_header=""):
    """`before` stands ahead of each record's cells, and `after` behind the text of each."""
    rows = [f"<tr>{before}" + "".join(f"<td>{cell}{after}</td>" for cell in cells) for cells in CELLS[1:]]
    return [f"{start}<table><tr>{in_header}<th>{'<th>'.join(CELLS[0])}", *rows, "</table>"]


@pytest.mark.parametrize(
    "lines",
    [
        page("<p>Журнал"),
        page("Журнал отказов<br>"),
        page("<center><font size=2>Журнал</font></center>"),
        page(before='<td style="display: none">17</td>'),
        page("<style>.x, td.key { display:none } @media print { .y { display:none } }</style>", "<td class='a key'>17"),
        page(before="<td hidden>17", in_header="<th hidden>Id"),
        page(after='<span style="DISPLAY:NONE">0042</span>'),
        page(after="&nbsp"),
        page(
            "<style>a:hover + comment { display:block } comment { display:none; }</style>", after="<comment>1</comment>"
        ),
        page("<style>td .k, ::odd {display:none}</style>", after="<b class=k>1</b><i style='visibility:hidden'>0</i>"),
        page(after='<span style="vertical-align: super">1)</span>'),
        page(before="<td><table><tr><td>акт<td>12</table></td>", in_header="<th>Документы"),
    ],
)
def test_a_web_page_is_read_as_a_browser_shows_it(write, lines):
    assert rows_of(write(*lines)) == rows_of(ANNEX)


def test_a_whole_hidden_column_is_read_and_other_hidden_cells_are_named(write):
    assert set(read(write(*page(before="<td hidden>УВЗ", in_header="<th hidden>Завод"))).frame["maker"]) == {"УВЗ"}
    assert "hides were not read, in 16 rows" in english(read(write(*page(before="<td hidden>17"))).notes)


def test_grouped_reports_are_refused_as_that(write):
    records = ["60000007;05.08.2015", "60000015;06.08.2015"]
    for path in (
        FILES / "1c-grouped-by-fault.xlsx",
        write("Завод;Вагон;Дата отцепки;Отказ", "УВЗ;;;", f";{records[0]};ПР", "ТВСЗ;;;", f";{records[1]};ПР"),
        write("Дата отцепки;Вагон;Отказ", "05.08.2015;;", ";60000007;ПР", ";60000015;ПР"),
        write("Вагон;Дата отцепки", "Тонкий гребень;", records[0], "Ползун;", records[1]),
        write(
            "Вагон;Дата отцепки;Отказ", "Деповской ремонт;;", f"{records[0]};Ползун", "ТР-2;;", f"{records[1]};Ползун"
        ),
    ):
        with pytest.raises(RefusalError, match=r"line 2: this is a grouped report.*Detailed records"):
            read(path)


@pytest.mark.parametrize("separator", ";,")
def test_a_quoted_note_of_several_lines_in_the_first_column(write, separator):
    note = '"' + "осмотр, замер, акт, фото, отчёт, подпись\nзамена, сварка, окраска, обточка, приёмка, выпуск" + '"'
    notes = ["Примечание", *[note.replace(",", separator)] * 16]
    lines = [
        separator.join([one, *(cell.replace(",", "") for cell in row)]) for one, row in zip(notes, CELLS, strict=True)
    ]
    assert rows_of(write(*lines)) == rows_of(ANNEX)


@pytest.mark.parametrize("ending", ["", ";;"])
def test_every_line_is_one_quoted_cell(write, ending):
    lines = ['"' + ";".join([*cells[:-1], f'""{cells[-1]}""']) + '"' + ending for cells in CELLS]
    assert rows_of(write(*lines)) == rows_of(ANNEX)


@pytest.mark.parametrize(
    "text",
    [
        "ПВ 60109469",
        "ПВ60109469",
        "пв-60109469",
        "п/в № 60109469",
        "Полувагон 601 094 69",
        "ваг. 60109469",
        "60109469 (ЦС)",
        "ПВ 60109469.0",
    ],
)
def test_the_kind_of_wagon_is_no_part_of_its_number(text):
    assert parse_wagon(text) == "60109469"


def test_a_quoted_note_that_holds_numbers_stays_one_cell(write):
    lines = ['60000007,2015-08-15,Тонкий гребень,"Гребни, мм:\n24,5\n25,0"', "60000015,2015-08-25,ПР,"]
    assert read(write("wagon,event_date,fault,note", *lines)).frame["line", "cause"].rows() == [(2, None), (5, None)]


def test_an_unclosed_quote_in_a_note_swallows_no_record(write):
    lines = ['"Примечание', "60000007;;05.08.2015;1;ПР", '60000015;;05.08.2015;2;труба 1"']
    assert read(write(HEADER, ANNEX_LINES[1], *lines)).frame["mileage_km"].to_list() == [145262, 1, 2]


def test_sections_by_wagon_or_by_month_are_no_grouped_report(write):
    header, events = "Вагон;Дата отцепки;Неисправность", ["15.08.2015;Тонкий гребень", "15.09.2015;Ползун"]
    by_wagon = write(header, "Вагон 60000007;;", f";{events[0]}", "Вагон 60000015;;", f";{events[1]}")
    by_month = write(header, "Август;;", f"60000007;{events[0]}", "Сентябрь;;", f"60000015;{events[1]}")
    assert [read(path).frame["wagon"].to_list() for path in (by_wagon, by_month)] == [["60000007", "60000015"]] * 2


def test_two_numbers_in_a_web_pages_cell_do_not_run_into_one(write):
    cells = ["145262<div>1</div>", "<s>15000</s>159789", '<input value="145262">']
    rows = [f"<tr><td>60000007<td>05.08.2015<td>{cell}<td>ПР" for cell in cells]
    found = read(write("<table><tr><th>Вагон<th>Дата отцепки<th>Пробег<th>Отказ", *rows, "</table>")).frame
    assert found["mileage_km", "field"].rows() == [(None, "mileage_km"), (None, "mileage_km"), (145262, None)]


def test_a_parquet_value_that_lost_its_digits_or_is_no_day_cannot_be_read(tmp_path):
    days = pl.Series([16652, 16652, 2**31 - 1], dtype=pl.Int32).cast(pl.Date)
    wagons = pl.Series([60109469, 6000007, 6000007], dtype=pl.Float32)
    pl.DataFrame({"wagon": wagons, "event_date": days, "fault": "ПР"}).write_parquet(tmp_path / "j")
    assert read(tmp_path / "j").frame["field"].to_list() == ["wagon", None, "event_date"]


def test_the_same_fault_on_the_next_day_in_utc_is_another_event(warehouse, write):
    for stamp in ("2023-03-10T08:00:00Z", "2023-03-11T09:00:00Z"):
        load(warehouse, write("wagon;event_date;code_1", f"60000015;{stamp};157"))
    assert query(warehouse, "select day(event_date) from stops order by 1") == [(10,), (11,)]
