import json
import re

import pytest
from pytest import approx

from tests.helpers import EXAMPLES, HEADER, load, refusal_of, run_json

# Mazhidov 2016, table 5.6.
AGES = [
    22.0, 36.2, 44.6, 51.1, 56.4, 61.0, 65.1, 68.9, 72.3, 75.5, 78.5, 81.3, 83.9, 86.5, 88.9,
    91.2, 93.4, 95.6, 97.6, 99.6, 101.6, 103.5, 105.3, 107.1, 108.8, 110.5, 112.1, 113.7, 115.3, 116.8,
]  # fmt: skip
INTERVALS = [
    14.2, 8.4, 6.4, 5.3, 4.6, 4.1, 3.7, 3.4, 3.2, 3.0, 2.8, 2.7, 2.5, 2.4, 2.3,
    2.2, 2.1, 2.1, 2.0, 1.9, 1.9, 1.8, 1.8, 1.7, 1.7, 1.6, 1.6, 1.6, 1.5, 1.5,
]  # fmt: skip


def test_side_frames_from_the_table_and_from_the_warehouse(demo):
    table = run_json("fit", "--table", EXAMPLES / "side-frames.csv")
    assert (table["failures"], table["censored"]) == (12, 3951)
    assert (table["scale"], table["shape"], table["log_likelihood"]) == approx((291.843, 2.24296, -115.6343), rel=3e-6)
    fleet = run_json("fit", "--fleet", "mazhidov-2016", "--part", "side_frame")
    assert (fleet["failures"], fleet["censored"]) == (12, 3951)
    assert (fleet["scale"], fleet["shape"]) == approx((291.843, 2.24296), rel=1e-3)  # Its dates are whole days.


def test_the_preset_gives_table_5_6():
    steps = run_json("schedule", "--preset", "mazhidov-2016", "--age", 22, "--risk", 0.01, "--steps", 30)["steps"]
    assert [step["age"] for step in steps] == approx(AGES, abs=0.35)
    assert [step["interval"] for step in steps] == approx(INTERVALS, abs=0.15)
    assert {step["part"] for step in steps} == {"side_frame"}
    assert (steps[0]["interval"], 100 * steps[0]["wagon_risk"], steps[0]["wagon_interval"]) == approx(
        (14.10, 1.74, 9.02), abs=0.005
    )


def test_a_fleets_schedule_says_what_stands_in(demo):
    answer = run_json("schedule", "--fleet", "mazhidov-2016", "--steps", 4)
    assert [step["interval"] for step in answer["steps"]] == approx([20.22, 12.21, 9.50, 8.00], abs=0.02)
    assert answer["steps"][0]["lower"] == approx(12.04, abs=0.02)
    assert [part["law_source"] for part in answer["parts"]] == ["fit"] + ["stand_in"] * 4
    assert "bolster, wheel, coupler, yoke. The thesis's law stands in" in " ".join(answer["notices"])


def test_a_stand_in_is_scaled_to_the_fleets_own_record(warehouse, write):
    load(warehouse, write(HEADER, "60000007;01.01.2014;01.01.2015;;217", "60000015;01.01.2014;01.01.2016;;ПР"))
    bolster = run_json("schedule")["parts"][1]
    expected = (12 / 636) ** 2 + (24 / 636) ** 2  # by the thesis's law; one crack was seen
    assert (bolster["law_source"], bolster["scale_months"]) == ("stand_in", approx(636 / (2 / (expected + 1)) ** 0.5))


def test_fits_recover_the_simulators_parameters(warehouse, tmp_path):
    run_json("simulate", "--wagons", 12000, "--years", 14, "--seed", 3, "--out", tmp_path)
    truth = json.loads((tmp_path / "truth.json").read_text(encoding="utf-8"))
    loaded = run_json("load", tmp_path / "journal.csv", tmp_path / "wagons.csv")
    assert (loaded["rows_quarantined"], [file["warnings"] for file in loaded["files"]]) == (0, [[], []])
    bad = truth["bad_batch"]
    cases = [(["--part", part], law) for part, law in truth["parts"].items() if part != "side_frame"]
    cases.append((["--built-from", bad["build_year"] + 1], truth["parts"]["side_frame"]))
    cases.append((["--maker", bad["maker"], "--built-from", bad["build_year"], "--built-to", bad["build_year"]], bad))
    # The last five years alone: older wagons enter late.
    for options, law in [*cases, (["--part", "coupler", "--observed-from", "2021-01-01"], truth["parts"]["coupler"])]:
        bounds = run_json("fit", "--confidence", 0.995, *options)["bounds"]
        for name in ("scale", "shape"):
            assert bounds[name]["lower"] < law[name] < bounds[name]["upper"], (options, name)


def test_a_crack_on_the_first_day_of_a_window_counts(warehouse, write):
    lines = [f"6000000{n};01.01.{2000 + n};01.0{n + 1}.2015;;205" for n in range(3)]
    load(warehouse, write(HEADER, *lines, "60000015;01.01.2012;01.01.2016;;ПР"))
    assert run_json("fit", "--shape", 2)["failures"] == 3


@pytest.mark.parametrize(
    ("lines", "says"),
    [
        (
            ["time,failed,entry", "9,0,0", "5,1,5"],
            "t.csv, line 3: A unit that enters at 5 and leaves at 5 was never at risk",
        ),
        (["time,failed", "5,maybe"], "t.csv, line 2"),
        (["time,failed", "5,"], "t.csv, line 2"),
        (["time,failed,count", "5,1,-2"], "negative"),
        (["time,failed,count", "100,0,30", "200,0,20"], "no failures among 50 units.*--shape"),
        (["time,failed", "410,0", "700,1"], "No maximum exists"),
    ],
)
def test_life_tables_that_cannot_be_fitted(monkeypatch, write, lines, says):
    assert re.search(says, refusal_of(monkeypatch, "fit", "--table", write(*lines, name="t.csv")))


def test_no_failures_give_a_bound_and_no_estimate(write):
    answer = run_json("fit", "--table", write("time,failed,count", "100,0,30", "200,0,20"), "--shape", 2)
    assert (answer["scale"], answer["bounds"]["scale"]["at_least"]) == (None, approx(691.176, rel=1e-5))


def test_a_scale_far_outside_the_data_is_noticed(write):
    failures = [f"{time},1,1" for time in (2, 5, 9, 20, 31, 44, 60, 85, 110, 150, 190, 240)]
    assert (
        "far outside the data"
        in run_json("fit", "--table", write("time,failed,count", *failures, "90000,0,3951"))["notices"][0]
    )
