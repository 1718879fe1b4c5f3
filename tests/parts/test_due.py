import math

import openpyxl
import pytest
from pytest import approx

from benchmarks.crack_fleets import Case, CrackFleet
from pipelines.simulation.fleet import CRACKS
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
    assert (answer["overdue"], "2 wagons have no parts passports" in " ".join(answer["notices"])) == (1, True)
    assert openpyxl.load_workbook(tmp_path / "due.xlsx").worksheets[0].max_row == 3
    assert run_json("due", *PRESET, "--risk-of", "wagon")["due"][0]["interval_months"] == approx(9.02, abs=0.005)


def test_passports_give_each_part_its_own_age(two_wagons, write):
    frames = ["60000015;боковина;2017;"] * 3 + ["60000015;боковина;01.03.2015;"] + ["60000015;боковина;1990;01.02.2017"]
    assert load(two_wagons, write("Вагон;Деталь;Год изготовления;Дата снятия", *frames)).rows_added == 5
    new = run_json("due", *PRESET)["due"][1]
    assert (new["has_passports"], new["side_frame_age_months"], new["bolster_age_months"]) == (True, 24, 2)
    # The risk is of all four frames: three new, and one of 22 months.
    months = new["interval_months"]
    hazard = (3 * (months / 186) ** 2.61 + ((22 + months) / 186) ** 2.61 - (22 / 186) ** 2.61) / 4
    assert hazard == approx(-math.log(0.99))


def test_one_passport_speaks_for_one_frame_of_four(two_wagons, write):
    before = run_json("due")["forecast"]
    load(two_wagons, write("Вагон;Деталь;Дата изготовления", "60000015;боковина;01.03.2015"))
    months = run_json("due", *PRESET)["due"][1]["interval_months"]
    assert (3 * months**2.61 + (22 + months) ** 2.61 - 22**2.61) / 4 / 186**2.61 == approx(-math.log(0.99))
    assert run_json("due")["forecast"] == approx(before)


def test_every_answer_means_the_same_risk_with_passports_and_without(warehouse, tmp_path):
    *records, passports = CrackFleet(Case(passports=1), 2).files(tmp_path)

    def answers():
        return [
            run_json("schedule", "--age", 60)["steps"][0]["interval"],
            run_json("release", "--age", 60, "--months", 24)["parts"][0]["residual_months"],
            run_json("derailment", "--age", 60)["probability"],
            run_json("wagon", "60000007")["due"]["interval_months"],
        ]

    load(warehouse, *records)
    before = answers()
    load(warehouse, passports)
    assert run_json("schedule")["parts"][0]["law_unit"] == "part"
    assert answers() == approx(before, rel=0.05)


def test_a_part_of_a_bad_foundry_is_released_by_its_own_law(warehouse, tmp_path):
    load(warehouse, *CrackFleet(Case(passports=1, bad_factor=15), 2).files(tmp_path))
    found = [
        run_json("release", "--age", 36, "--months", 12, *foundry)["parts"][0]
        for foundry in ([], ["--foundry", "33"], ["--foundry", "12"])
    ]
    assert [(one["may_return"], one["unless_batch"]) for one in found] == [(False, "33"), (False, None), (True, None)]
    assert "foundry 33 (side frame)" in run_json("overview")["attention"][0]["text"]
    assert run_json("compare", "--by", "foundry")["groups"][0]["foundry"] == "33"


def test_the_lower_bound_and_the_forecast_on_the_simulated_fleet(demo):
    point, lower = (run_json("due", "--fleet", "simulated", "--estimate", estimate) for estimate in ("point", "lower"))
    assert lower["overdue"] > point["overdue"]
    assert sum(month["wagons"] for month in point["workload"][:13]) == point["due_within_year"]
    # A forecast made a year earlier must hold the cracks that then came.
    forecast = run_json("due", "--fleet", "simulated", "--as-of", "2024-12-31")["forecast"]
    now, then = (
        sum(run_json("fit", "--fleet", "simulated", "--as-of", day, "--part", part)["failures"] for part in CRACKS)
        for day in ("2025-12-31", "2024-12-31")
    )
    assert forecast["lower"] <= now - then <= forecast["upper"]
