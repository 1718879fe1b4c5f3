import json
import re

import pytest
from pytest import approx

from pipelines.methods.lifedata import LifeData
from pipelines.simulation.fleet import wagon_numbers
from tests.helpers import EXAMPLES, HEADER, load, refusal_of, run, run_json


def test_side_frames_from_the_table_and_from_the_warehouse(demo):
    table = run_json("fit", "--table", EXAMPLES / "side-frames.csv")
    assert (table["failures"], table["censored"]) == (12, 3951)
    assert (table["scale"], table["shape"], table["log_likelihood"]) == approx((291.843, 2.24296, -115.6343), rel=3e-6)
    fleet = run_json("fit", "--fleet", "mazhidov-2016", "--part", "side_frame")
    assert (fleet["failures"], fleet["censored"]) == (12, 3951)
    assert (fleet["scale"], fleet["shape"]) == approx((291.843, 2.24296), rel=1e-3)  # Its dates are whole days.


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


def test_one_failure_gives_no_life_in_the_headline(write):
    printed = " ".join(run("fit", "--table", write("time,failed,count", "150,1,1", "200,0,50")).stdout.split())
    assert "only 1 failure, too few to estimate a life. With 90" in printed
    assert "with age" not in printed


def test_a_scale_far_outside_the_data_is_noticed(write):
    failures = [f"{time},1,1" for time in (2, 5, 9, 20, 31, 44, 60, 85, 110, 150, 190, 240)]
    assert (
        "far outside the data"
        in run_json("fit", "--table", write("time,failed,count", *failures, "90000,0,3951"))["notices"][0]
    )


def test_complete_passports_make_the_part_the_unit(warehouse, write):
    register = write("wagon;build_date;observed_to", "60000007;01.01.2014;01.01.2016")
    parts = write(
        "wagon;part;made_date;removed_date;removal_reason",
        "60000007;side_frame;2014;01.01.2015;трещина",
        *["60000007;side_frame;2013;;"] * 3,
    )
    load(warehouse, register, parts, write(HEADER, "60000007;01.01.2014;01.01.2015;;205"))
    answer = run_json("fit", "--shape", 1)
    assert (answer["failures"], answer["censored"], answer["scale"]) == (1, 3, approx(12 + 3 * 24))


def test_cracks_found_at_repairs_give_the_fit_of_their_life_table(warehouse, write):
    """The made-up table of test_intervals.py. Both cohorts go to repair at 36 months, and then every 24."""
    wagons, register, journal = iter(wagon_numbers(6_000_000, 1120)), [], []
    for year, entry, repairs, cracks in (
        (2013, "01.01.2013", (3, 5, 7), [3] * 3 + [5] * 9 + [7] * 14 + [0] * 900),
        (2008, "01.01.2016", (8, 10, 12), [10] * 6 + [12] * 8 + [0] * 180),
    ):
        for cracked, wagon in zip(cracks, wagons, strict=False):
            register.append(f"{wagon};01.01.{year};{entry}")
            journal += [f"{wagon};02.01.{year + age};{'205' if age == cracked else ''};ДР" for age in repairs]
    register = [line.replace("01.01.", "02.01.") for line in register]
    files = write("wagon;build_date;observed_from", *register), write("wagon;event_date;code_1;repair", *journal)
    load(warehouse, *files, is_snapshot=False)
    answer = run_json("fit")
    assert (answer["failures"], answer["censored"]) == (40, 1080)
    assert (answer["shape"], answer["scale"], answer["log_likelihood"]) == approx(
        (2.539038, 339.2673, -203.1446), rel=1e-5
    )


@pytest.mark.parametrize("last", [7, 7.5, 40_000])
def test_many_units_in_whole_days_are_counted_like_any_others(last):
    data = LifeData.of([2, 5] * 40_000 + [last], [True, False, False, False] * 20_000 + [True])
    assert (data.time.tolist(), data.failed.tolist()) == ([0, 2, 5, last], [0, 20_000, 0, 1])
    assert data.censored.tolist() == [0, 20_000, 40_000, 0]
