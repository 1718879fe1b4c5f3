import pytest
from pytest import approx
from scipy import stats

from tests.helpers import load, refusal_of, run_json


def test_restorations_by_hand(annex, write):
    rows = [
        "60109469;10.06.2016-12.06.2016;Депо;Замена подвески;Подвеска — 1 шт.; Колодка x 2;3",
        "60101581;11.03.2016;Депо;Замена пружин;Пружина 2 шт, колодка;2:00",
        "60102647;21.10.2015;;Обточка;;10",
    ]
    header = "Сетевой номер вагона|Дата(ы) ремонта|Место ремонта|Объем ремонта|Расход запасных частей и материалов|Часы"
    assert (
        load(annex, write(header, *(row.replace(";", "|").replace("| ", "; ") for row in rows))).kind == "restorations"
    )
    answer = run_json("restorations")
    (wheelsets,) = answer["elements"]
    assert (wheelsets["failures"], wheelsets["mtbf_years"]) == (4, approx(11_273 / 365.25 / 4))
    assert wheelsets["deviation_km"] == approx(stats.tstd([145_262, 159_789, 276_077 - 159_789, 158_530]))
    assert (answer["mean_hours"], {row["item"].lower(): row["count"] for row in answer["parts_used"]}) == (
        5,
        {"колодка": 3, "пружина": 2, "подвеска": 1},
    )
    assert run_json("interval", "--quantity", "restoration_time")["estimate"] == 2.5


@pytest.mark.parametrize("other_km", ["", "39000", "40000"])
def test_two_faults_of_an_element_on_one_day_are_one_failure(warehouse, write, other_km):
    rows = [
        f"60000098;01.01.2020;01.06.2020;{other_km};102",
        "60000098;01.01.2020;01.06.2020;40000;107",
        "60000098;01.01.2020;01.06.2021;100000;102",
        "60000148;01.01.2020;01.09.2020;70000;102",
        "60000148;01.01.2020;01.06.2021;90000;102",
    ]
    load(warehouse, write("wagon;build_date;event_date;mileage_km;code_1", *rows))
    (wheelsets,) = run_json("restorations")["elements"]
    assert wheelsets["failures"] == 4
    assert wheelsets["deviation_km"] == approx(stats.tstd([40_000, 60_000, 70_000, 20_000]))


def test_the_limiting_part_of_the_standards_example(annex):
    """Table И.3 has two accounted failures: a brake shoe hanger and springs."""
    parts = [(row["part"], row["failures"], row["share"]) for row in run_json("restorations")["limiting"]]
    assert parts == [("brake", 1, 0.5), ("suspension", 1, 0.5)]


HOURS = "Сетевой номер вагона;Дата(ы) ремонта;Объем ремонта;Часы"


def test_two_lines_about_one_stop_are_one_restoration(annex, write):
    rows = ["60109469;10.06.2016;Поиск;1", "60109469;11.06.2016;Замена;2", "60101581;11.03.2016;Замена;2"]
    load(annex, write(HOURS, *rows))
    run_json("coverage", "--confirm")
    answer = run_json("interval", "--quantity", "restoration_time", "--required", 20)
    assert (answer["estimate"], answer["failures"], answer["verdict"]) == (2.5, 2, "conforms")


@pytest.mark.parametrize("more", [[], ["60109469;10.06.2016;Поиск;1", "60109469;31.06.2016;Замена;90"]])
def test_a_failure_whose_hours_are_missing_or_rejected_could_have_taken_any_time(annex, write, more):
    load(annex, write(HOURS, "60101581;11.03.2016;Замена;2", *more))
    answer = run_json("interval", "--quantity", "restoration_time", "--required", 20)
    assert (answer["upper"] < 20, answer["verdict"]) == (True, "needs_review")


def test_hours_that_cannot_be_meant_give_no_mean(annex, write, monkeypatch):
    load(annex, write(HOURS, "60101581;11.03.2016;Замена;2", "60109469;10.06.2016;Замена;7200"))
    answer = run_json("restorations")
    assert (answer["mean_hours"], "line 3" in answer["notices"][0]) == (None, True)
    assert "line 3" in refusal_of(monkeypatch, "interval", "--quantity", "restoration_time")
