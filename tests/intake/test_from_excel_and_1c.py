"""The worked journal as Excel, 1C and web portals save it. Most files must give exactly its rows."""

import re
import tracemalloc
import zipfile

import openpyxl
import pytest
from pytest import approx

from pipelines.errors import RefusalError
from pipelines.intake.catalogue import read_catalogue
from pipelines.intake.layout.header import Choices
from pipelines.intake.rows import read_rows
from pipelines.intake.table import open_tables
from pipelines.paths import DATA
from tests.helpers import (
    ANNEX,
    ANNEX_LINES,
    EXAMPLES,
    HEADER,
    SAMPLES,
    english,
    gamma,
    load,
    query,
    read,
    refusal_of,
    run_json,
)

FILES = SAMPLES / "from-excel-and-1c"
SAME = [
    "dates-1904.xlsx", "na-in-model.xlsx", "row-counter.xlsx", "wagon-with-footnote-star.xlsx", "ditto-in-fault.xlsx",
    "1c-empty-date-placeholder.csv", "multi-line-cell.csv", "excel-subtotals.xlsx", "1c-grouped-by-wagon.xlsx",
    "1c-dotted-headings.xlsx", "thousand-km-t-km.csv", "three-row-header.csv", "html-table-named-xls.xls",
    "spreadsheetml-2003-named-xls.xls", "libreoffice.ods", "dbase-cp866.dbf", "excel95-no-codepage.xls",
    "backslash-paths.xlsx", "csv-pasted-into-column-a.xlsx", "with-pivot-sheet.xlsx", "stray-far-cell.xlsx",
    "time-with-dot.csv",
]  # fmt: skip


def rows_of(path, **choices):
    return (
        read(path, **choices).frame.select("wagon", "build_date", "event_date", "mileage_km", "fault", "cause").rows()
    )


@pytest.mark.parametrize("name", SAME)
def test_the_same_rows(name):
    assert rows_of(FILES / name) == rows_of(ANNEX)


@pytest.mark.parametrize("name", ["header-only-sheet.xlsx", "two-faults-in-a-cell.xlsx", "na-in-model.xlsx"])
def test_the_same_result(warehouse, name):
    assert load(warehouse, FILES / name).rows_quarantined == 0
    result = gamma(warehouse, required_km=220_000)
    assert (result.wagons, result.unclassified, *(one.value for one in result.readings.values())) == (
        10,
        0,
        29,
        227_383,
    )
    assert set(query(warehouse, "select distinct model from wagons")) <= {("12-9853",), (None,)}


@pytest.mark.parametrize(
    ("name", "says"),
    [
        ("dates-half-converted.xlsx", "“Дата обнаружения.*swapped their day and month"),
        ("formulas-without-values.xlsx", "line 2: “Пробег.*Open the file in Excel, save it"),
        ("old-copy-of-sheet.xlsx", r"“Журнал” and “Журнал \(старый\)”.*--sheet"),
        ("second-sheet-other-heading.xlsx", r"\[2017\], line 1.*event_date.*“Когда”"),
        ("two-date-columns.xlsx", "“Дата” and “Отцеплен”"),
        ("joined-cp1251-and-cp866.csv", "line 6:"),
    ],
)
def test_refused_with_the_cause(annex, name, says):
    version = annex.current()
    with pytest.raises(RefusalError, match=says):
        load(annex, FILES / name)
    assert annex.current() == version


def test_what_was_refused_loads_once_it_is_settled(warehouse):
    run_json("load", FILES / "old-copy-of-sheet.xlsx", "--sheet", "Журнал")
    for name, column in (("two-date-columns", "Отцеплен"), ("second-sheet-other-heading", "Когда")):
        assert run_json("load", FILES / f"{name}.xlsx", "--column", f"{column}=event_date")["rows_known"] == 16


def test_a_hidden_row_counts_and_is_named():
    rows = read(FILES / "hidden-row.xlsx")
    assert (rows.frame.height, "Hidden lines were read like the rest (1): 18" in english(rows.notes)) == (17, True)


def test_zero_mileage_is_missing_and_erases_nothing(annex):
    for fleet, km in (("new", None), ("main", 227_383)):
        assert "taken as missing" in english(load(annex, FILES / "mileage-zero-for-unknown.xlsx", fleet=fleet).warnings)
        found = f"from events join fleets using (fleet_id) where name = '{fleet}' and event_date = '2016-06-10'"
        assert query(annex, f"select mileage_km {found}") == [(km,)]


def test_a_build_year_gives_only_the_verdicts_that_hold_for_all_its_days(warehouse):
    """Row K fails on 10 June 2016: 17 months from the end of 2014, and 29 from its start."""
    load(warehouse, FILES / "build-year-only.csv", confirm=True)
    verdicts = [gamma(warehouse, required_years=years).judgement.verdict for years in (1, 2, 3)]
    assert (gamma(warehouse).reading.value, verdicts) == (17, ["conforms", "needs_review", "does_not_conform"])
    assert query(warehouse, "select distinct build_date::varchar from wagons") == [("2014-07-02",)]
    load(warehouse, ANNEX)
    assert gamma(warehouse, required_years=2).judgement.verdict == "conforms"


def test_life_tables(monkeypatch, tmp_path, write):
    assert "thousands or has three decimals" in refusal_of(
        monkeypatch, "fit", "--table", FILES / "life-km-grouped-by-comma.csv"
    )
    assert "line 14" in refusal_of(monkeypatch, "fit", "--table", FILES / "life-na-in-censored-time.xlsx")
    with zipfile.ZipFile(tmp_path / "t.zip", "w") as archive:
        archive.write(FILES / "life-unknown-count-heading.csv", "t.csv")
    assert run_json("fit", "--table", tmp_path / "t.zip")["scale"] == approx(291.843, rel=1e-5)
    lines = (EXAMPLES / "side-frames.csv").read_text().replace("count", "Рам").splitlines()
    assert "“Рам” holds numbers and is not used" in refusal_of(monkeypatch, "fit", "--table", write(*lines))


@pytest.mark.parametrize("first", ["#Н/Д", "Прим. остальные", "*22", "Всего"])
def test_a_life_tables_survivors_are_never_a_note(monkeypatch, write, first):
    assert "line 4" in refusal_of(
        monkeypatch, "fit", "--table", write("time;failed;count", "5;1;1", "7;1;1", f"{first};0;3951")
    )


def test_units_under_a_numbering_row_and_signatures(write):
    thousands = [re.sub(r";(\d+)(\d{3});", r";\1,\2;", line) for line in ANNEX_LINES[1:]]
    ends = [
        "Главный инженер;__________;12.02.2017;;Иванов И.И.",
        "Составил:;Петров;;;тел. 4512",
        ";;15.02.2017;П. П. Петров;",
        "М.П.",
    ]
    path = write(
        "Вагон;Дата постройки;Дата отказа;Пробег;Неисправность",
        "1;2;3;4;5",
        "№;дд.мм.гггг;дд.мм.гггг;тыс. км;",
        *thousands,
        *ends,
    )
    assert rows_of(path) == rows_of(ANNEX)


@pytest.mark.parametrize(
    "line",
    [
        "#Н/Д;03.01.2014;05.08.2015;1;205",
        ";;05.08.2015;;Средняя балка",
        "* 60109469;05.08.2015",
        "60109469;;;;Иванов И.И.",
        "#Н/Д",
    ],
)
def test_a_line_that_may_be_a_record_goes_to_quarantine(warehouse, write, line):
    assert load(warehouse, write(*ANNEX_LINES, line)).rows_quarantined == 1


def test_a_bad_optional_cell_costs_the_cell_unless_a_verdict_may_rest_on_it(warehouse, write):
    header = f"{HEADER};release_date;depot;is_dangerous"
    lines = [f"60000007;01.01.2014;0{day}.02.2015;;102;0{day + 1}.02.2015;East;нет" for day in (1, 4, 7)]
    load(warehouse, write(header, *lines))
    spoiled = [lines[0].replace("нет", "может быть"), lines[1], lines[2].replace("08.02.2015;East", "скоро;#Н/Д")]
    made = load(warehouse, write(header, *spoiled))
    assert (made.rows_quarantined, made.rows_updated, made.rows_known) == (1, 0, 2)
    assert "In “release_date” some cells could not be read" in english(made.notes)


def test_a_row_counter_is_no_wagon(write):
    lines = [f"{number};{line}" for number, line in enumerate(ANNEX_LINES[1:], 1)]
    with pytest.raises(RefusalError, match="“№” and “Борт”"):
        read(write("№;Борт;Дата постройки;Дата отказа;Пробег;Отказ", *lines))
    with pytest.raises(RefusalError, match=r"missing: “Wagon”"):
        read(write("№;Дата отказа;Отказ", *(f"{number};05.08.2015;205" for number in range(1, 6))))


def test_a_wrapped_name_is_one_fault(write):
    (fault,) = read(write(HEADER, '60000007;;05.08.2015;;"Трещина/излом подвески\nтормозного башмака"')).frame["fault"]
    (known,) = read_catalogue(DATA / "none.csv").meaning(fault, "", "").faults
    assert known.is_known


def test_memory_follows_the_filled_cells(tmp_path):
    book = openpyxl.Workbook()
    for row, line in enumerate(ANNEX_LINES, 3):
        for column, cell in enumerate(line.split(";"), 2):
            book.active.cell(row, column, cell)
    book.save(tmp_path / "indented.xlsx")
    book.active["XFD1048576"] = "x"
    book.save(tmp_path / "far.xlsx")
    assert read(tmp_path / "indented.xlsx").frame["line"].to_list() == list(range(4, 20))
    tracemalloc.start()
    rows = read(tmp_path / "far.xlsx")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (rows.frame["line"].to_list(), peak < 30e6) == (list(range(4, 20)), True)


def test_a_web_pages_spans_and_what_it_refers_to(write):
    page = """<html><head><script src="x.js">1</script></head><body><table><tr><td><table>
        <tr><th rowspan=2>Вагон<th colspan=2>Дата<th rowspan=2>Неисправность<tr><th>постройки<th>отказа
        <tr><td rowspan=2><b>6000</b>0007<td rowspan=2>01.01.2014<td>05.08.2015<td>Тонкий гребень<br>Излом&nbsp;пружин
        <tr><td>06.08.2015<td><img src="x.png">ПР</table></table>"""
    rows = read(write(page, name="a.xls", encoding="cp1251")).frame
    assert rows["wagon", "fault"].rows() == [("60000007", "Тонкий гребень; Излом пружин"), ("60000007", "ПР")]
    with pytest.raises(RefusalError, match="cut short"):
        read(write(page[:-40], name="b.xls"))


@pytest.mark.parametrize(
    ("number", "keys"), [("102.205", ["102", "205"]), ("102.15", ["102", "15"]), ("102.0", ["102"])]
)
def test_two_codes_that_excel_took_for_one_number(number, keys):
    catalogue = read_catalogue(DATA / "none.csv")
    for cells in ((number, "", ""), ("", number, "")):
        assert [fault.key for fault in catalogue.meaning(*cells).faults] == keys


def test_no_record_of_a_web_page_is_lost_to_its_markup(write):
    rows = ["<tr><td>" + line.replace(";", "<td>") + "</tr>" for line in ANNEX_LINES]
    pages = ["<html><body><table>", *rows[:9], "</table></body></html>", "<html><body><table>", rows[0], *rows[9:]]
    path = write(*pages, "</table></body></html>", name="two.xls")
    assert sum(read_rows(table).frame.height for table in open_tables(path, "two.xls", Choices(), {})) == 16
    with pytest.raises(RefusalError, match="line 5: cells of this web page stand outside any row"):
        read(write("<html><table>", *rows[:3], rows[3].removeprefix("<tr>"), "</table>", name="stray.xls"))


def test_a_dbase_header_that_counts_too_few_records(tmp_path):
    content = (SAMPLES / "from-excel-and-1c" / "dbase-cp866.dbf").read_bytes()
    (tmp_path / "j.dbf").write_bytes(content[:4] + (10).to_bytes(4, "little") + content[8:])
    with pytest.raises(RefusalError, match="records after the 10 that its header counts"):
        read(tmp_path / "j.dbf")
