import datetime as dt

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from pipelines.analyses.fleet.forecast import fleet_forecast, fleet_prices
from pipelines.analyses.selection import Selection
from pipelines.methods.fleet.forecast import PHASES, Model, Wagons, carry
from pipelines.reports.fleet.forecast import forecast_report
from pipelines.simulation.fleet import wagon_numbers
from tests.helpers import HEADER, ask, load, refusal_of, run_json

WAGONS = wagon_numbers(6_000_000, 24)


def one_set(phase, due_month=-1):
    return Wagons(*(np.array([value]) for value in (5, 1, phase, due_month)), np.array([100.0]))


def model_of(rate, chance):
    return Model(0, np.broadcast_to(rate, (3, PHASES)), np.broadcast_to(chance, (3, PHASES)), 0, np.ones(12), 1, 1, 1)


def test_a_cycle_by_hand():
    """The rate is a hundredth of the phase, and the repair comes in the 24th month, of which half is in each cycle."""
    model = model_of(np.arange(PHASES) / 100, np.arange(PHASES) >= 24)
    outlook = carry(model, one_set(22), 5)
    assert outlook.uncouplings.sum(axis=(1, 2)) == approx([22, 23, 12, 1, 2])
    assert outlook.repairs.ravel() == approx([0, 0, 100, 0, 0])
    assert carry(model, one_set(22, due_month=0), 3).repairs.ravel() == approx([100, 0, 0])


@given(st.integers(0, 10**6), st.integers(1, 119))
def test_no_wagon_is_lost_or_made(seed, phase):
    chance = np.random.default_rng(seed).random(PHASES) * (np.arange(PHASES) > 0)
    assert carry(model_of(1.0, chance), one_set(phase), 24).uncouplings.sum(axis=(1, 2)) == approx([100] * 24)


@pytest.fixture
def steady(warehouse, write):
    """One wagon was built each month for two years. Each has a repair every 24 months, and an uncoupling monthly."""

    def day(month, number):
        return dt.date(2014 + month // 12, month % 12 + 1, number)

    lines = [
        f"{wagon};{day(first, 15)};{day(month, number)};;{fault}"
        for first, wagon in enumerate(WAGONS)
        for month in range(first + 1, 96)
        for number, fault in [(10, "102" if month % 4 else "540"), *([(15, "ДР")] if (month - first) % 24 == 0 else [])]
    ]
    load(warehouse, write(HEADER, *lines))
    return warehouse


def test_a_steady_fleet_goes_on_and_prices_make_a_budget(steady, tmp_path):
    asked = ("forecast", "--as-of", "2020-12-31")
    answer = run_json(*asked, "--out", tmp_path / "plan.xlsx")
    assert (answer["uncouplings"]["expected"], answer["planned_repairs"]["expected"]) == approx((288, 12), rel=0.01)
    assert [(row["part"], row["expected"]) for row in answer["parts"]] == [
        ("wheel", approx(216, rel=0.02)),
        ("body", approx(72, rel=0.04)),
    ]
    assert [row["month"] for row in answer["months"]] == [f"2021-{month:02}-01" for month in range(1, 13)]
    assert answer["backtest"][-1] | {"trials": 0} == approx(
        {"months": 12, "trials": 0, "error": 0, "plain_error": 0, "repairs_error": 0}, abs=0.02
    )
    assert openpyxl.load_workbook(tmp_path / "plan.xlsx").worksheets[-2].max_row == 1 + 12
    run_json("prices", "--unplanned", 7)
    assert run_json(*asked)["budget"] is None
    assert run_json("prices", "--unplanned", 10, "--depot", 100)["prices"] == {"unplanned": 10, "depot": 100}
    assert run_json(*asked)["budget"]["expected"] == approx(2880 + 1200, rel=0.01)


def test_a_short_history_says_so(steady):
    def after(first_day):
        return run_json("forecast", "--as-of", "2020-12-31", "--observed-from", first_day)

    assert after("2020-11-01")["uncouplings"] is None
    half_a_year = after("2020-07-01")
    assert half_a_year["backtest"][-1]["months"] == 4
    assert half_a_year["uncouplings"]["expected"] == approx(288, rel=0.03)


def test_a_snapshot_gives_the_railways_planned_repairs_and_no_uncouplings(warehouse, write):
    rows = "".join(
        f"<row><NOM_VAG>{wagon}</NOM_VAG><DATE_POST>2016-01-15</DATE_POST><NEIS1>102</NEIS1><KOD_VRAB>4</KOD_VRAB>"
        f"<DATE_NEISP>2020-0{number + 2}-15</DATE_NEISP><DATE_ZAP>2020-12-31</DATE_ZAP>"
        f"<DATE_PL_REM>{due}</DATE_PL_REM><KOD_PL_REM>{kind}</KOD_PL_REM></row>"
        for number, (wagon, due, kind) in enumerate(
            zip(WAGONS, ["2020-10-01", "2021-02-28", "2021-03-01", "2021-04-01"], "1211", strict=False)
        )
    )
    load(warehouse, write(f"<referenceSPV4666>{rows}</referenceSPV4666>", name="a.xml"), is_snapshot=True)
    answer = run_json("forecast", "--months", 3)
    assert answer["uncouplings"] is None
    assert [(row["planned_repairs"], row["overhauls"]) for row in answer["months"]] == [(1, 0), (1, 1), (1, 0)]


def test_the_horizon_is_limited(monkeypatch, annex):
    assert "from 1 to 24" in refusal_of(monkeypatch, "forecast", "--months", 25)


def test_the_headline_and_the_figures_give_the_same_numbers(demo):
    report = forecast_report(ask(demo, fleet_forecast, Selection("simulated")), ask(demo, fleet_prices, "simulated"))
    headline = report.headline.text("en")
    assert all(f"about {figure.value:,}" in headline for figure in report.figures[:2])


def test_half_a_year_of_repairs_of_no_stated_kind(write):
    """Of 240 old wagons, 12 a month go to repair. The mileage of the rest, by the same journal, is still low."""
    wagons = wagon_numbers(6_000_000, 240)
    rows = [f"{wagon};15.{1 + at % 6:02}.2024;ПР;" for at, wagon in enumerate(wagons[:72])]
    rows += [f"{wagon};{1 + at % 28:02}.{1 + at % 6:02}.2024;102;1000" for at, wagon in enumerate(wagons[72:])]
    register = write(
        "wagon;build_date;limit_km;mileage_km;mileage_date",
        *(f"{wagon};01.01.2005;160000;1400000;30.06.2024" for wagon in wagons),
    )
    journal = write("wagon;event_date;fault;mileage_since_repair_km", *rows)
    run_json("load", register, journal, "--from", "2024-01-01", "--to", "2024-06-30")
    answer = run_json("forecast")
    assert {row["overhauls"] for row in answer["months"]} == {None}
    assert answer["planned_repairs"]["expected"] < 20
    assert answer["planned_repairs"]["upper"] == approx(12 * 12, rel=0.03)


def test_a_wagon_with_km_to_spare_is_forecast_at_its_own_date(write):
    """One early repair makes 14 months the usual interval. At 100 km a day the rest run for three years, to 2027."""
    register = [f"{wagon};01.01.2024;160000;73000;31.12.2025" for wagon in WAGONS[:6]]
    journal = [f"{WAGONS[0]};01.03.2025;ДР", f"{WAGONS[1]};31.12.2025;102"]
    files = (
        write("wagon;build_date;limit_km;mileage_km;mileage_date", *register),
        write("wagon;event_date;fault", *journal),
    )
    run_json("load", *files, "--from", "build")
    assert run_json("wagon", WAGONS[1])["next_repair"]["date"] > "2026-12"
    assert run_json("forecast", "--months", 6)["planned_repairs"]["expected"] == 0
