import pytest
from pytest import approx
from scipy import stats

from pipelines.methods.fleet.flow import diffusion_life
from tests.helpers import EXAMPLES, HEADER, load, run_json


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
