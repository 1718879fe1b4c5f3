import math

import openpyxl
import pytest
from pytest import approx
from scipy import stats

from pipelines.methods.fleet.flow import diffusion_life
from pipelines.methods.parts.derailment import derailment_probability
from tests.helpers import EXAMPLES, HEADER, load, refusal_of, run_json

PRESET = ("--preset", "mazhidov-2016")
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


def test_complete_passports_make_the_part_the_unit(warehouse, write):
    register = write("wagon;build_date;observed_to", "60000007;01.01.2014;01.01.2016")
    parts = write(
        "wagon;part;made_date;removed_date;removal_reason",
        "60000007;side_frame;2014;01.01.2015;трещина",
        "60000007;side_frame;2013;;",
    )
    load(warehouse, register, parts, write(HEADER, "60000007;01.01.2014;01.01.2015;;205"))
    answer = run_json("fit", "--shape", 1)
    assert (answer["failures"], answer["censored"], answer["scale"]) == (1, 1, approx(12 + 24))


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


@pytest.mark.parametrize(("months", "may"), [(14, True), (14.2, False)])
def test_release_of_one_part(months, may):
    assert run_json("release", *PRESET, "--age", 22, "--months", months)["parts"][0]["may_return"] is may


def test_a_list_is_put_in_sets_of_like_life(write):
    ages = {"a": 10, "b": 300, "c": 50, "d": 12, "e": 55, "f": 90}
    listed = write(
        "Деталь;Заводской номер;Возраст, мес.", *(f"надрессорная балка;{name};{age}" for name, age in ages.items())
    )
    answer = run_json("release", listed, *PRESET, "--months", 12)
    assert [part["may_return"] for part in answer["parts"]] == [True, False, True, True, True, True]
    assert [one["members"] for one in answer["sets"]] == ["a, d", "c, e"]


def test_the_fault_tree():
    assert derailment_probability({event: 0.001 if event < 8 else 0.5 for event in range(1, 20)}) == approx(
        0.009885, abs=5e-7
    )
    answer = run_json("derailment", *PRESET, "--months", 14.10, "--event", "5=0")
    assert (answer["probability"], answer["missing"]) == (approx(0.0174, abs=5e-5), list(range(6, 20)))


def test_the_papers_period():
    answer = run_json("flow", "--first-km", 85_000, "--bins", EXAMPLES / "between-failures.csv", "--period-km", 160_000)
    fit = answer["fits"]["between"]
    assert (answer["between"], answer["failures_in_period"], answer["remainder_km"]) == approx((13_130, 5, 9_350))
    assert (fit["counts"][0]["expected"], fit["chi_square_as_binned"]["value"], fit["chi_square"]["value"]) == approx(
        (2665.44, 12.49, 20.16), abs=0.005
    )
    assert (fit["chi_square"]["degrees"], fit["chi_square"]["p_value"] < 0.05) == (6, True)


@pytest.mark.parametrize(
    ("between", "km"), [(10_000, 91_681.37), (13_000, 94_414.11), (30_000, 109_899.7), (90_000, None)]
)
def test_enlarged_repair(between, km):
    assert run_json("flow", "--first-km", 85_000, "--between-km", between)["enlarged_repair_km"] == (
        km and approx(km, abs=0.05)
    )


def test_dn_and_dm_lives():
    dn = diffusion_life("dn", 94_414.11, 0.5, 50_000, 0.9)
    assert (dn.life, dn.mean_residual_life, dn.residual_life) == approx((45_861.2, 52_977.7, 8_395.5), abs=0.06)
    peer, dm = stats.fatiguelife(0.5, scale=94_414.11), diffusion_life("dm", 94_414.11, 0.5, 50_000, 0.9)
    assert (dm.life, dm.residual_life) == approx((peer.isf(0.9), peer.isf(0.9 * peer.sf(50_000)) - 50_000))


def test_the_flow_of_the_worked_journal_by_hand(annex):
    fits = run_json("flow", "--period-km", 400_000)["fits"]
    runs = (283_697 - 145_262) + (282_674 - 159_789) + (271_979 - 158_530)
    assert (fits["first"]["failures"], fits["between"]["failures"], fits["between"]["censored"]) == (3, 3, 3)
    assert fits["between"]["mean"] == approx(runs / 3, abs=100)


def test_the_flow_recovers_the_simulators_mileages(demo):
    answer = run_json("flow", "--fleet", "simulated")
    assert (answer["first"], answer["between"]) == approx((95_000, 52_000), rel=0.04)


def test_without_mileage_the_flow_is_in_months(warehouse, write):
    days = [("60000007", "01.01.2015"), ("60000007", "01.07.2015"), ("60000015", "01.03.2015")]
    load(warehouse, write(HEADER, *(f"{wagon};01.01.2014;{day};;102" for wagon, day in days)))
    answer = run_json("flow")
    assert (answer["basis"], answer["enlarged_repair_km"]) == ("months", None)
    assert (answer["first"], answer["between"]) == approx((13, 10), abs=0.06)


def test_recurrence_and_laplace_by_hand(write):
    answer = run_json(
        "recurrence", "--table", write("unit,time,event,entry", "a,4,1,0", "a,10,0,0", "b,8,1,6", "b,10,0,6")
    )
    assert [point["mean"] for point in answer["curve"]] == [1, 1.5]
    assert answer["trend"]["statistic"] == approx(-1 / math.sqrt((100 + 16) / 12))


@pytest.mark.parametrize(
    ("arguments", "says"),
    [
        (["flow", "--first-km", 170_000, "--between-km", 1000], "first-km, 170,000"),
        (["flow", "--first-km", 1000, "--between-km", -1], "between-km"),
        (["release", *PRESET, "--age", 1, "--months", 1, "--risk", 0], "The risk"),
        (["derailment", *PRESET, "--event", "5=2"], "Event 5"),
    ],
)
def test_impossible_inputs_name_the_field(monkeypatch, arguments, says):
    assert says in refusal_of(monkeypatch, *arguments)
