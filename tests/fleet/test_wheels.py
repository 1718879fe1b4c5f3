"""Gauge readings, and the ranking of wagons by their wheels. The sizes are worked out by hand."""

import datetime as dt
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from pipelines.intake.kinds import FLANGES, RIMS
from pipelines.intake.wheel_headings import wheel_field
from pipelines.methods.fleet.wheels import fit_flange_law
from tests.helpers import RAILWAY, arrive, query, refusal_of, run_json

A, B, C = "60000015", "60000023", "60000031"
SIZES = [f"axl{axle}_{side}_w_{size}" for size in ("flange", "rim") for axle in "1234" for side in "lr"]
HEADER = ";".join(["wagnum", "operation_date_dttm", "mileage_all", *SIZES])


def reading(wagon, day, thinnest, rim=50, km=""):
    """The thinnest flange is the right one of the second axle, and the thinnest rim the last."""
    return ";".join(map(str, [wagon, day, km, 31, 31, 31, thinnest, 31, 31, 31, 31, *[60] * 7, rim]))


def watched(*options):
    return [(row["wagon"], row["flange_mm"], row["is_at_limit"]) for row in run_json("wheels", *options)["watch"]]


@pytest.mark.parametrize(
    ("heading", "field"),
    [
        ("axl3_r_w_flange", "flange_3_right"),
        ("Гребень 2Л", "flange_2_left"),
        ("Толщина обода, ось 4, правое колесо, мм", "rim_4_right"),
        ("1-я ось слева, толщина гребня", "flange_1_left"),
        ("Гребень, вторая ось, прав.", "flange_2_right"),
        ("Обод: тележка 2, ось 1, левое", "rim_3_left"),
        ("Высота гребня 1Л", None),
        ("Гребень 5Л", None),
        ("Гребень 1", None),
    ],
)
def test_headings(heading, field):
    assert wheel_field(heading) == field


def test_each_wheel_is_the_mean_of_its_last_three_readings(write):
    rows = [reading(A, f"0{day}.03.2024", size) for day, size in ((1, 20), (2, 27), (3, "26,4"), (4, 26.1))]
    loaded = run_json("load", write(HEADER, *rows, reading(B, "04.03.2024", 29), reading(C, "01.12.2023", 24)))
    assert loaded["files"][0]["kind"] == "wheels"
    first, second = run_json("wheels")["watch"]  # The third wagon's reading is three months old.
    assert (first["flange_mm"], first["wheel"], first["read_on"], first["line"]) == (26.5, "2_right", "2024-03-04", 5)
    assert (second["wagon"], second["risk"]) == (B, None)
    assert watched("--as-of", "2024-03-02")[0][:2] == (A, 23.5)


def test_wheels_at_a_limit_come_first_and_the_limits_are_settings(home, write):
    rows = [reading(A, "01.03.2024", 25.5), reading(B, "01.03.2024", 30, rim=22), reading(C, "01.03.2024", 24.9)]
    run_json("load", write(HEADER, *rows))
    assert watched() == [(C, 24.9, True), (B, 30, True), (A, 25.5, False)]
    (home / "settings.toml").write_text("[wheels]\nflange_mm = 24\nrim_mm = 21")
    assert watched() == [(C, 24.9, False), (A, 25.5, False), (B, 30, False)]


@pytest.mark.parametrize(
    ("stop", "expected"), [("102;ТР", 30), ("570;ДР", 30), ("214;ТР", 27), ("912 107;ТР", 30)], ids=str
)
def test_a_repair_of_the_wheels_makes_earlier_readings_void(write, stop, expected):
    journal = write("wagon;build_date;event_date;code_1;repair", f"{A};01.01.2020;10.03.2024;{stop}")
    run_json("load", journal, write(HEADER, reading(A, "10.03.2024", 24), reading(A, "20.03.2024", 30)))
    assert watched() == [(A, expected, False)]


def test_bad_sizes_and_wheels_that_were_not_measured(write):
    rows = [reading(A, "01.03.2024", size) for size in (290, "thin")] + [
        reading(one, "01.03.2024", 0) for one in (B, C)
    ]
    loaded = run_json("load", write(HEADER, *rows, reading(A, "02.03.2024", "")))
    assert [row["line"] for row in loaded["files"][0]["quarantined"]] == [2, 3]
    assert {size for _, size, _ in watched()} == {31}


def test_readings_are_refreshed_and_undone_and_cover_no_time(warehouse, home, write):
    journal = write("wagon;build_date;event_date;fault", f"{A};01.01.2023;01.02.2024;214")
    run_json("load", journal)
    covered = query(warehouse, "from wagon_spans")
    arrive(home, "main/wheels.csv", write(HEADER, reading(A, "01.09.2024", 26, km=90_000)).read_bytes())
    load_id = run_json("refresh")["files"][0]["load_id"]
    assert (query(warehouse, "from wagon_spans"), watched()) == (covered, [(A, 26, False)])
    assert run_json("wagon", A)["mileage"]["since_km"] == 90_000
    run_json("undo", load_id)
    assert watched() == []


def test_the_sizes_of_report_2730_are_a_reading(warehouse):
    run_json("load", RAILWAY / "2730.txt")
    measured = dict(query(warehouse, "select part_group, min(size_mm) from stg_wear group by 1"))
    (row,) = run_json("wheels", "--as-of", "2023-10-20")["watch"]
    assert (row["flange_mm"], row["rim_mm"], row["file"]) == (
        measured["Толщина гребня"],
        measured["Толщина обода"],
        "2730.txt",
    )
    assert query(warehouse, f"select {' + '.join([*FLANGES, *RIMS])} from wheel_readings") == query(
        warehouse, "select sum(size_mm) from stg_wear"
    )


def test_the_back_test_counts_what_came_after_each_months_list(monkeypatch, write):
    """Forty wagons, the first the thinnest, so the first 5 % are two wagons and the first 10 % four."""
    wagons = [str(60000000 + number) for number in range(40)]
    readings = [reading(wagon, "20.01.2024", 26 + number / 10) for number, wagon in enumerate(wagons)]
    stops = [f"{wagons[number]};15.02.2024;{code}" for number, code in ((0, 102), (1, 107), (3, 102), (30, 102))]
    register = write("wagon;build_date", *(f"{wagon};01.01.2023" for wagon in wagons))
    run_json("load", register, write(HEADER, *readings))
    run_json("load", write("wagon;event_date;code_1", *stops), "--from", "2024-01-01", "--to", "2024-02-29")
    answer = run_json("wheels")
    counts = [answer["backtest"][name] for name in ("trials", "wagons", "uncouplings", "first_5", "first_10")]
    assert (counts, answer["expected"]) == ([1, 40, 3, 1, 2], None)
    assert "1 to 12" in refusal_of(monkeypatch, "wheels", "--months", 13)


def test_the_law_of_two_thicknesses_is_their_log_odds():
    flanges = np.repeat([25.0, 27.0], [100, 1000])
    law = fit_flange_law(flanges, np.r_[np.arange(100) < 20, np.arange(1000) < 10])
    thin, thick = math.log(20 / 80), math.log(10 / 990)
    assert (law.level, law.slope) == approx(((thin + thick) / 2, (thick - thin) / 2))
    assert law.chance(np.array([20, 24, 28, 33]))[[0, 2]] == approx(law.chance(np.array([24, 33])))


@given(st.integers(0, 10**6), st.floats(-5, -1), st.floats(-3, 1))
def test_the_chances_add_up_to_what_came_or_are_withheld(seed, level, slope):
    random = np.random.default_rng(seed)
    flanges = random.normal(27.5, 1.3, 3000)
    is_uncoupled = random.random(3000) < 1 / (1 + np.exp(-level - slope * (flanges.clip(24, 28) - 26)))
    law = fit_flange_law(flanges, is_uncoupled)
    assert law is None or (law.slope < 0 and law.chance(flanges).sum() == approx(is_uncoupled.sum()))
    assert law or slope > -0.5 or is_uncoupled.sum() < 25


def test_the_demos_chances_fall_down_the_list(demo):
    answer = run_json("wheels", "--fleet", "simulated", "--limit", 10_000)
    risks = [row["risk"] for row in answer["watch"] if not row["is_at_limit"]]
    assert risks == sorted(risks, reverse=True)
    assert sum(row["risk"] for row in answer["watch"]) == approx(answer["expected"])
    assert max(row["read_on"] for row in answer["watch"]) == str(dt.date(2025, 12, 31))


def test_passes_of_one_day_are_averaged_and_none_corrects_another(write):
    run_json("load", write(HEADER, reading(A, "01.03.2024 08:00", 24), reading(A, "01.03.2024 20:00", 25.6)))
    assert watched() == [(A, 24.8, True)]


def test_a_wheel_that_the_last_passes_missed_keeps_its_size(write):
    rows = [reading(A, f"0{day}.03.2024", 24 if day == 1 else 0) for day in range(1, 6)]
    run_json("load", write(HEADER, *rows))
    assert watched() == [(A, 24, True)]


def test_the_registers_last_repair_makes_earlier_readings_void(write):
    register = write("wagon;build_date;last_planned_repair", f"{A};01.01.2015;05.03.2024", f"{B};01.01.2015;")
    run_json("load", register, write(HEADER, reading(A, "01.03.2024", 24), reading(B, "10.03.2024", 29)))
    assert watched() == [(B, 29, False)]


def test_wheels_may_be_named_in_a_second_row_of_headings(write):
    places = [f"{axle}{side}" for axle in "1234" for side in "ЛП"]
    top = ";".join(["Номер вагона", "Дата", "Пробег после ремонта", "Гребень", *[""] * 7, "ТО", *[""] * 7])
    run_json("load", write(top, ";".join(["", "", "", *places, *places]), reading(A, "01.03.2024", 26, rim=21)))
    assert watched() == [(A, 26, True)]
