from pytest import approx
from scipy import stats

from tests.helpers import load, run_json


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


def test_the_limiting_part_of_the_standards_example(annex):
    """Table И.3 has two accounted failures: a brake shoe hanger and springs."""
    parts = [(row["part"], row["failures"], row["share"]) for row in run_json("restorations")["limiting"]]
    assert parts == [("brake", 1, 0.5), ("suspension", 1, 0.5)]
