import math

import openpyxl
import pytest
from pytest import approx

from tests.helpers import HEADER, PRESET, load, run_json

LAWS = [(4434, 1.11), (186, 2.61), (636, 2), (847, 1.73), (899, 2)]


@pytest.fixture
def two_wagons(warehouse, write):
    """One repaired at 22 months, and one new. The records end on 1 March 2017."""
    register = write("wagon;build_date;mileage_date", "60000007;01.01.2014;01.03.2017", "60000015;01.01.2017;")
    load(warehouse, register, write(HEADER, "60000007;01.01.2014;01.11.2015;;ДР"))
    return warehouse


def test_due_dates_by_hand(two_wagons, tmp_path):
    answer = run_json("due", *PRESET, "--out", tmp_path / "due.xlsx")
    old, new = answer["due"]
    assert (old["due_date"], old["is_overdue"], old["part"], old["side_frame_age_months"]) == (
        "2017-01-04",
        True,
        "side_frame",
        38,
    )
    assert (old["interval_months"], new["interval_months"]) == approx(
        (14.10, 186 * (-math.log(0.99)) ** (1 / 2.61)), abs=0.005
    )
    assert old["run_risk"] == approx(1 - math.exp((22 / 186) ** 2.61 - (38 / 186) ** 2.61))
    expected = sum(1 - math.exp((age / a) ** b - ((age + 12) / a) ** b) for a, b in LAWS for age in (38, 2))
    assert answer["forecast"] == approx({"expected": expected, "lower": 0, "upper": 0})
    assert (answer["overdue"], "as old as the wagon: 2" in " ".join(answer["notices"])) == (1, True)
    assert openpyxl.load_workbook(tmp_path / "due.xlsx").worksheets[0].max_row == 3
    assert run_json("due", *PRESET, "--risk-of", "wagon")["due"][0]["interval_months"] == approx(9.02, abs=0.005)


def test_passports_give_each_part_its_own_age(two_wagons, write):
    frames = ["60000015;боковина;2017;"] * 3 + ["60000015;боковина;01.03.2015;"] + ["60000015;боковина;1990;01.02.2017"]
    assert load(two_wagons, write("Вагон;Деталь;Год изготовления;Дата снятия", *frames)).rows_added == 5
    new = run_json("due", *PRESET)["due"][1]
    assert (new["has_passports"], new["side_frame_age_months"], new["bolster_age_months"]) == (True, 24, 2)
    assert new["interval_months"] == approx(14.10, abs=0.005)


def test_the_lower_bound_and_the_forecast_on_the_simulated_fleet(demo):
    point, lower = (run_json("due", "--fleet", "simulated", "--estimate", estimate) for estimate in ("point", "lower"))
    assert lower["overdue"] > point["overdue"]
    assert sum(month["wagons"] for month in point["workload"][:13]) == point["due_within_year"]
    # A forecast made a year earlier must hold the cracks that then came.
    forecast = run_json("due", "--fleet", "simulated", "--as-of", "2024-12-31")["forecast"]
    now, then = (
        sum(part["failures"] for part in run_json("schedule", "--fleet", "simulated", "--as-of", day)["parts"])
        for day in ("2025-12-31", "2024-12-31")
    )
    assert forecast["lower"] <= now - then <= forecast["upper"]
