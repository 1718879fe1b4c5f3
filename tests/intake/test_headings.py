import openpyxl
import pytest

from pipelines.errors import RefusalError
from pipelines.intake.layout.header import Choices
from pipelines.intake.table import open_tables
from tests.helpers import ANNEX, ANNEX_LINES, HEADER, english, load, read


@pytest.mark.parametrize(
    ("heading", "cell", "field", "other"),
    [
        ("Дата", "01.03.2017", "ignore", "Дата отцепки в ТОР"),
        ("Дата ремонта", "01.03.2017", "repair_start_date", "Дата обнаружения"),
        ("Дата выпуска", "01.03.2017", "release_date", "Дата браковки вагона"),
        ("Номер", "1", "ignore", "Дата"),
        ("Наработка, мес", "29", "ignore", "Дата"),
        ("Наработка до отказа, км", "29000", "mileage_km", "Дата"),
        ("Пробег, тыс. км с постройки", "29", "mileage_km", "Дата"),
        ("Пробег после ДР, км", "29", "mileage_since_repair_km", "Дата"),
        ("Опасный отказ (да/нет)", "да", "is_dangerous", "Дата"),
        ("Статус отказа (У/НУ)", "У", "status", "Дата"),
        ("Статус", "закрыт", "ignore", "Дата"),
        ("Статус", "НУ", "status", "Дата"),
        ("Вид отказа", "конструктивный", "failure_class", "Дата"),
    ],
)
def test_a_vague_heading_yields_to_a_telling_one(write, heading, cell, field, other):
    path = write(f"{heading};№ полувагона;{other};Неисправность", f"{cell};60109469;10.06.2016;ПР")
    mapping = open_tables(path, "f", Choices(), {})[0].layout.mapping
    assert list(mapping.values()) == [field, "wagon", "event_date", "fault"]


def test_a_register_with_a_code_column_is_still_a_register(write):
    assert (
        open_tables(write("Код;Вагон;Дата выпуска", "7;60109469;10.06.2016"), "f", Choices(), {})[0].layout.kind.name
        == "wagons"
    )


@pytest.mark.parametrize("mark", ["", '-"-'])
def test_a_wagon_written_only_on_its_first_row(write, mark):
    rows = [line.split(";") for line in ANNEX_LINES]
    lines = [
        ";".join([mark, mark, *row[2:]] if row[0] == above[0] else row)
        for above, row in zip([[""], *rows], rows, strict=False)
    ]
    carried = read(write(*lines))
    assert carried.frame.equals(read(ANNEX).frame)
    assert "wagon above (6): 3, 4, 6, 7, 8, 10" in english(carried.notes)


def test_a_lone_row_with_no_wagon_is_not_given_one(write):
    assert read(write(*ANNEX_LINES, ";;01.03.2017;1;ПР")).frame["wagon"][-1] is None


def test_a_two_row_merged_header_and_a_sheet_that_lacks_one(tmp_path):
    book = openpyxl.Workbook()
    for row in (
        ["Вагон", "Дата", None, "Неисправность", None],
        [None, "постройки", "отказа", "код", "наименование"],
        [60109469, "03.01.2014", "05.08.2015", 102, "Тонкий гребень"],
    ):
        book.active.append(row)
    for cells in ("A1:A2", "B1:C1", "D1:E1"):
        book.active.merge_cells(cells)
    book.save(tmp_path / "b.xlsx")
    assert {"wagon", "build_date", "event_date", "code_1", "fault"} < set(read(tmp_path / "b.xlsx").frame.columns)
    book.create_sheet("Продолжение").append([60101581, "03.01.2014", "05.08.2015", 102, "Тонкий гребень"])
    book.save(tmp_path / "b.xlsx")
    with pytest.raises(RefusalError, match="“Продолжение” holds records but no header"):
        read(tmp_path / "b.xlsx")


def test_a_code_column_that_contradicts_the_names_is_refused(warehouse, write):
    with pytest.raises(RefusalError, match="code in “Код” and the fault's name"):
        load(
            warehouse,
            write(f"{HEADER};Код", *(f"60109469;03.01.2014;0{day}.08.2015;;Тонкий гребень;205" for day in range(1, 6))),
        )


def test_thousands_of_km_with_no_unit_draw_a_warning(warehouse, write):
    assert "under 1 km a day" in english(
        load(warehouse, write(HEADER, "60109469;03.01.2014;10.06.2016;227,4;ПР")).warnings
    )
