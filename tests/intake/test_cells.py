import datetime as dt

import pytest

from pipelines.errors import RefusalError
from pipelines.intake.cells.dates import parse_date
from pipelines.intake.cells.numbers import KmStyle, parse_number
from pipelines.intake.cells.wagon_numbers import parse_wagon
from tests.helpers import english, read


@pytest.mark.parametrize(
    "text",
    [
        "05.03.2021", "5.3.21", "05.03.2021 г.", "2021-03-05", "2021/3/5", "2021-03-05T23:59:00+03:00",
        "05.03.2021 9:06",
        "5 марта 2021 года", "«05» Марта 2021 г.", "5-мар-21", "05-Mar-2021", "March 5th, 2021",
        "44260", "44260,75", "20210305",
        "05,03,2021", "пт, 5 мар. 2021", "5 MAPTA 2021",
    ],
)  # fmt: skip
def test_dates(text):
    assert parse_date(text) == dt.date(2021, 3, 5)


@pytest.mark.parametrize("text", ["31.02.2016", "2014", "март 2021", "5", "05.03.021", "227383", "05.13.2021"])
def test_what_is_no_date(text):
    with pytest.raises(ValueError, match=r"."):
        parse_date(text)


@pytest.mark.parametrize(
    ("heading", "text", "km"),
    [
        *(
            ("Пробег", text, 145262)
            for text in (
                "145 262",
                "145.262 км",
                "145,262",
                "145262.0",
                "145 262,00",
                "145,262.00",
                "145.262,5",
                "145'262",
                "1.45262E+05",
                "145,262 тыс. км",
            )
        ),
        ("Пробег", "1.145.262", 1145262),
        ("Пробег, тыс. км", "145,262", 145262),
        ("Пробег, тыс.км", "145.3", 145300),
        ("Mileage (1000 km)", "1 145", 1145000),
        ("Пробег", "−5", -5),
    ],
)
def test_mileage(heading, text, km):
    assert KmStyle.of(heading, [text]).parse(text) == km


@pytest.mark.parametrize("text", ["145.26", "1,45E+05", "12 34", "много", "145 миль", "1.2.3"])
def test_mileage_that_would_be_a_guess(text):
    with pytest.raises(ValueError, match=r"."):
        KmStyle.of("Пробег", ["227.383", text]).parse(text)


def test_sizes_and_hours():
    assert [parse_number(text) for text in ("30,125", "30.6 мм", "2:30", "1 200,5")] == [30.125, 30.6, 2.5, 1200.5]


@pytest.mark.parametrize("text", ["60109469.0", "6010 9469", "№ 601-09469", "6.0109469E7", "60,109,469"])
def test_wagon_numbers(text):
    assert parse_wagon(text) == "60109469"


def dated(write, *dates):
    return write("wagon;event_date;fault", *(f"60109469;{date};ПР" for date in dates))


def test_one_date_settles_the_order_of_its_whole_column(write):
    rows = read(dated(write, "01/02/2017", "01/25/2017"))
    assert rows.frame["event_date"].to_list() == [dt.date(2017, 1, 2), dt.date(2017, 1, 25)]
    assert "month, day, year" in english(rows.notes)


@pytest.mark.parametrize(
    ("dates", "says"),
    [
        (["01/02/2017"], "--date-order"),
        (["15-08-05", "16-06-10"], "--date-order"),
        (["25/01/2017", "01/25/2017"], "some with the month first"),
    ],
)
def test_an_order_without_evidence_is_asked_for(write, dates, says):
    with pytest.raises(RefusalError, match=says):
        read(dated(write, *dates))


def test_the_order_can_be_given(write):
    assert read(dated(write, "01/02/2017"), date_order="mdy").frame["event_date"][0] == dt.date(2017, 1, 2)


def test_one_mistyped_date_does_not_turn_a_dotted_column_round(write):
    frame = read(dated(write, "01.02.2017", "05.13.2017")).frame
    assert frame.select("event_date", "cause").rows() == [(dt.date(2017, 2, 1), None), (None, "unreadable")]
