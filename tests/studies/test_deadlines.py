"""The calendar and the documents follow the wear forecast (GOST 34632-2020, 8.2.9 and Г.5)."""

import pytest

from tests.gamma.test_one_spoiled_cell import number
from tests.helpers import load, run_json
from tests.studies.test_study import words
from tests.studies.test_wear import WEAR


@pytest.fixture
def measure(warehouse, write):
    """A study of four wagons built on 10 January 2020, whose wedges wear from 33 mm to a limit of 26."""
    wagons = [number(place) for place in range(4)]
    load(
        warehouse,
        write("wagon;build_date;event_date;fault", *(f"{wagon};10.01.2020;20.12.2020;102" for wagon in wagons)),
    )
    run_json("study", "new", "t", "--required-years", 3)

    def measure(day, size, km="", some=slice(None)):
        load(warehouse, write(WEAR, *(f"{wagon};{day};{km};Клин;1;{size};33;26" for wagon in wagons[some])))

    return measure


def draw(day):
    run_json("study", "draw", "t", "--date", day)


def calendar():
    return [(row["due_by"], row["clause"], row["state"]) for row in run_json("study", "inspections", "t")["calendar"]]


def document(kind, tmp_path):
    run_json("report", kind, "--study", "t", "--out", tmp_path / "made.docx", "--lang", "ru")
    return words(tmp_path / "made.docx")


def test_five_mm_in_six_months_bring_the_next_inspection_to_the_eighth(measure, tmp_path):
    """L = 6 + 2 / (5 / 6) = 8.4 months."""
    measure("10.07.2020", 28)
    assert run_json("wear", "--study", "t")["next_inspection"] == 8
    coming = [("2020-09-10", "8.2.9", "overdue"), ("2021-09-10", "8.2.4", "planned")]
    assert calendar()[1:3] == coming
    draw("2020-07-10")
    assert calendar()[:3] == [("2020-07-10", "8.2.4", "made"), *coming]
    for kind in ("protocol", "inspection-act"):
        assert "при наработке 8 мес., то есть не позднее 10.09.2020" in document(kind, tmp_path)


def test_parts_keep_their_deadline_until_they_are_measured_again(measure):
    """L = 6 + 2 / (5 / 6) = 8.4 months, whatever is measured on other wagons."""
    draw("2020-07-10")
    measure("10.07.2020", 28, some=slice(2))
    measure("15.08.2020", "32,9", some=slice(2, 4))
    answer = run_json("wear", "--study", "t")
    assert (answer["next_inspection"], answer["groups"][0]["worst_mm"]) == (8, 28)
    assert calendar()[1] == ("2020-09-10", "8.2.9", "overdue")
    measure("20.08.2020", "27,99", some=slice(2))
    assert run_json("wear", "--study", "t")["next_inspection"] > 12


def test_slow_wear_leaves_the_calendar_alone(measure):
    draw("2020-07-10")
    measure("10.07.2020", 32)
    assert calendar()[1] == ("2021-07-10", "8.2.4", "planned")


def test_a_forecast_in_km_becomes_a_day_at_the_measured_run(measure):
    """36,400 km in 182 days is 200 a day. L = 36,400 · 7 / 4 = 63,700 km, so 60,000 are 118 days away."""
    draw("2020-07-10")
    measure("10.07.2020", 29, 36_400)
    assert run_json("wear", "--study", "t")["next_inspection"] == 60_000
    assert calendar()[1] == ("2020-11-05", "8.2.9", "overdue")


def test_an_inspection_after_the_forecast_day_stays_late_whatever_it_measures(measure, tmp_path):
    draw("2020-07-10")
    measure("10.07.2020", 28)
    measure("10.12.2020", "27,9")
    draw("2020-12-10")
    assert calendar()[1:3] == [("2020-09-10", "8.2.9", "late"), ("2021-12-10", "8.2.4", "planned")]
    assert "позже срока по пп. 8.2.4 и 8.2.9: № 2" in document("protocol", tmp_path)
