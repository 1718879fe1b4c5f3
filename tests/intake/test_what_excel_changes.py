"""Years of two digits, models that were made dates, and 1C's levels in one column."""

import datetime as dt

import openpyxl
import pytest

from pipelines.errors import RefusalError
from tests.helpers import english, load, read

REGISTER = "Номер вагона;Дата постройки;Модель;Окончание срока службы"


def workbook(path, rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(path)
    return path


@pytest.mark.parametrize("form", ["25.11.{}", "11/25/{}", "25 ноя {}"])
def test_a_service_life_ends_in_this_century(write, form):
    years = ["27", "28", "29", "30", "35", "57", "99"]
    rows = read(write(REGISTER, *(f"62000005;2005-03-05;12-132;{form.format(year)}" for year in years))).frame
    assert rows["service_life_end"].to_list() == [
        dt.date(year, 11, 25) for year in (2027, 2028, 2029, 2030, 2035, 2057, 1999)
    ]


def test_the_order_of_far_dates_is_asked_too(write):
    with pytest.raises(RefusalError, match="“05/03/45” has the day or the month first"):
        read(write(REGISTER, "62000005;2013-03-05;12-132;05/03/45"))


def test_an_end_of_service_life_that_is_not_used_is_named(warehouse, write):
    ends = {"62000005": "25.11.1935", "62000070": "25.11.2035", "62000146": "25.11.2013"}
    made = load(warehouse, write(REGISTER, *(f"{wagon};25.11.2013;12-132;{end}" for wagon, end in ends.items())))
    said = english(made.warnings)
    assert "end of service life is not after the build date" in said
    assert "2, 4" in said


def test_a_next_repair_is_never_a_century_overdue(write):
    lines = [f"62000005;05.08.2025;Ползун;{date}" for date in ("15.09.30", "15.09.1930")]
    rows = read(write("wagon;event_date;fault;next_repair_date", *lines))
    assert rows.frame["next_repair_date"].to_list() == [dt.date(2030, 9, 15), None]
    assert rows.spoiled == {"next_repair_date": [3]}


def test_models_that_excel_made_dates_are_restored(tmp_path):
    models = ["12-132", dt.date(9853, 12, 1), "12-196-02", dt.date(2123, 12, 1), "01.12.9853", "12/1/2123", "12132"]
    path = workbook(tmp_path / "r.xlsx", [REGISTER.split(";"), *(["62000005", "15.03.2015", one] for one in models)])
    restored = ["12-132", "12-9853", "12-196-02", "12-2123", "12-9853", "12-2123", "12132"]
    assert read(path).frame["model"].to_list() == restored


@pytest.mark.parametrize("shown", ["дек.53", "Dec-53", "01.12.53", "2905110"])
def test_a_date_that_no_longer_shows_its_model_is_named(write, shown):
    rows = read(write(REGISTER, "62000005;15.03.2015;12-132;", f"62000070;15.03.2015;{shown};"))
    assert (rows.frame["model"].to_list(), rows.spoiled) == (["12-132", None], {"model": [3]})


@pytest.mark.parametrize(
    ("header", "events"),
    [
        ([["Вагон", "Дата постройки"], ["Дата отказа", "Неисправность", "Пробег"]], [["05.08.2015", "Ползун", 1000]]),
        ([["Вагон", "Дата постройки"], ["Неисправность"], ["Дата отказа"]], [["Ползун"], [dt.date(2015, 8, 5)]]),
        ([["Вагон", "Дата постройки"], ["Регистратор", "Дата", "Отказ"]], [["Отцепка 0001", "05.08.2015", "Ползун"]]),
        ([["Вагон / Дата отказа", "Неисправность"]], [["05.08.2015", "Ползун"], ["07.09.2015", "ПР"]]),
    ],
)
def test_a_report_with_its_levels_in_one_column_is_refused_as_that(tmp_path, header, events):
    groups = [row for wagon in ("60000007", "60000015") for row in ([wagon, "03.01.2014"], *events)]
    with pytest.raises(RefusalError, match=rf"line {len(header) + 2}: .*levels in one column.*“60000007”"):
        read(workbook(tmp_path / "r.xlsx", [["Отцепки вагонов"], *header, *groups, ["Итого"]]))
