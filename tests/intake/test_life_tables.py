"""Tables of lives and of repairs, as statisticians' programs write them."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from pipelines.errors import RefusalError
from pipelines.intake.life_tables import life_table_columns, read_life_table, read_repair_table
from tests.helpers import SAMPLES, refusal_of, run, run_json

FILES = SAMPLES / "other-programs"
# Exact at 10; two between 10 and 20; one before 15; five that survive 30.
MIXED = [(10, True, 1, 10), (20, True, 2, 10), (15, True, 1, 0), (30, False, 5, 30)]


def lives(path, **columns):
    return read_life_table(path, path.name, columns).frame.select("time", "failed", "count", "time_from").rows()


@pytest.mark.parametrize(
    ("name", "scale", "shape"),
    [
        ("life-start-is-na.csv", 108.939, 2.3504),
        ("life-freq.csv", 171.903, 1.8934),
        ("life-f-or-c.csv", 171.903, 1.8934),
        ("life-start-end.csv", 126.273, 1.7315),
        ("life-open-end.csv", 126.273, 1.7315),
    ],
)
def test_the_fit(name, scale, shape):
    fit = run_json("fit", "--table", FILES / name)
    assert (fit["scale"], fit["shape"]) == approx((scale, shape), rel=1e-4)


def test_a_merged_entry_in_ods():
    assert run_json("fit", "--table", FILES / "life-merged-entry.ods")["shape"] == approx(1.151, abs=1e-3)


@pytest.mark.parametrize(
    "lines",
    [
        ["Start,End,Frequency", "10,10,1", "10,20,2", "*,15,1", "30,*,5"],
        ["Start Time,End Time,Freq", "10,10,1", "10,20,2", ".,15,1", "30,.,5"],
        ["start,stop,count", "10,10,1", "10,20,2", ",15,1", "30,,5"],
        ['"","left","right","freq"', '"1",10,10,1', '"2",10,20,2', '"3",NA,15,1', '"4",30,NA,5'],
        ["time1,time2,count", "10,10,1", "10,20,2", "-Inf,15,1", "30,Inf,5"],
        [
            "Number in State\tLast Inspected (Hr)\tState F or S\tState End Time (Hr)\tSubset ID",
            *("1\t10\tF\t10\tA", "2\t10\tF\t20\tA", "1\t0\tF\t15\tA", "5\t30\tS\t30\tB"),
        ],
    ],
    ids=["Minitab", "JMP", "pandas", "fitdistcens", "Surv", "Weibull++"],
)
def test_intervals_with_an_open_side(write, lines):
    assert lives(write(*lines)) == MIXED


@pytest.mark.parametrize("command", ["fit", "check-fit"])
def test_the_result_opens_with_how_the_table_was_read(write, command):
    path = write("Start,End,Frequency", "10,10,1", "12,12,2", "10,20,4", "*,15,1", "30,*,21")
    said = run(command, "--table", path).stdout
    assert said.startswith("The table was read as 3 exact failures, 5 failures within intervals and 21 survivors.")


def test_a_censor_of_numbers_is_asked_about_and_one_of_letters_is_read(write, monkeypatch):
    times, is_censored = [14, 22, 31, 40, 60, 60], [0, 0, 0, 1, 1, 1]
    shape, _, scale = stats.weibull_min.fit(stats.CensoredData.right_censored(times, is_censored), floc=0)
    for heading in ("Censor", "censored", "Исход"):
        path = write(f"Time,{heading}", *map("{},{}".format, times, is_censored))
        assert f'--column "{heading}=failed"' in refusal_of(monkeypatch, "fit", "--table", path)
        assert life_table_columns(path, "t") == {"Time": "time", heading: None}
    letters = write("Time,Censor", *(f"{time},{'FC'[one]}" for time, one in zip(times, is_censored, strict=True)))
    for options in ([path, "--column", "Исход=censored"], [letters], [letters, "--column", "Censor=censored"]):
        fit = run_json("fit", "--table", *options)
        assert (fit["scale"], fit["shape"]) == approx((scale, shape), rel=1e-3)


def test_n_is_asked_about(monkeypatch):
    path = FILES / "life-n-is-row-number.csv"
    assert "line 1: does the column “N” say how many" in refusal_of(monkeypatch, "check-fit", "--table", path)
    fit = run_json("fit", "--table", path, "--column", "N=ignore")
    assert (fit["failures"], fit["scale"]) == (6, approx(63.457, rel=1e-4))
    assert not any("is not used" in notice for notice in fit["notices"])
    assert run_json("fit", "--table", path, "--column", "N=count")["failures"] == 21


def test_a_start_beside_an_outcome_is_an_entry_only_in_rs_words(write):
    rows = ["2,10,1", "3,30,0"]
    assert read_life_table(write("start,stop,event", *rows), "t").frame["entry"].to_list() == [2, 3]
    path = write("Start,End,Event", *rows)
    assert lives(path, Start="time_from")[0] == (10, True, 1, 2)
    with pytest.raises(RefusalError, match="is “Start” when a unit came under observation"):
        lives(path)


def test_an_empty_start_is_an_exact_time_where_only_intervals_have_one(write):
    assert lives(write("time,failed,time_from", "10,1,", "20,1,10", "30,0,")) == [
        (10, True, 1, None),
        (20, True, 1, 10),
        (30, False, 1, None),
    ]


@pytest.mark.parametrize(
    ("lines", "says"),
    [
        (["time_from,time,failed", "NA,10,1", "10,20,1", "NA,30,0"], "line 2: the failure .* has no start"),
        (["time_from,time,failed", ",10,1", "30,30,0"], "line 2: the failure .* has no start"),
        (["time_from,time,failed", "5,10,1", "30,inf,1"], "line 3: .* has no time by which"),
        (["Start,End", "5,10", "*,*"], "line 3"),
        (["Start,End", "5,10", "20,15"], "line 3: the unit was last seen sound at 20"),
        (["time,failed", "5,1", "*,0"], "line 3"),
        (["time,failed", "5,1", "inf,0"], "line 3"),
        (["time,status", "5,2", "7,1"], "holds 1 and 2"),
        (["Наработка от;Наработка до;Состояние", "5;10;сломан", "5;15;цел"], "“Состояние” may say which units failed"),
        (["Start,End,Censor", "5,10,0", "5,15,0"], "does 1 in the column “Censor” mean"),
        (["start,stop,died", "5,10,T", "5,15,F"], "does 1 in the column “died” mean"),
        (["start,stop", "5,10", "5,15"], "a column that is missing"),
        (["Time,Wheel type,Censor", "5,F,1", "7,S,0"], "does 1 in the column “Censor” mean"),
        (["Time,Status,Censor", "10,0,0", "30,1,1"], "does 1 in the column “Status” mean"),
        (["Time,Size,Result", "10,S,broken", "30,S,ok"], "“Size” may say which"),
        (["Time,Failed,Suspended", "10,1,0", "20,0,40"], "“Suspended” seems to count the survivors"),
        (["Начало наблюдения, тыс. км;Наработка, км;Отказ", "100;120000;1"], "different units"),
        (["Наработка;Отказ", "50 ч;1", "6мес;1"], "“50 ч” and “6мес” seem to be in different units"),
        (["Start,End,Broken", "5,10,1", "5,15,0"], "does 1 in the column “Broken” mean"),
        (["time,time2,event", "5,10,1", "5,15,0"], "“time2” is a second column of times"),
    ],
)
def test_what_cannot_be_told_is_refused(write, lines, says):
    with pytest.raises(RefusalError, match=says):
        lives(write(*lines))


def test_start_stop_rows_give_the_curve():
    """Nelson's estimate by hand. E is last watched at 22, B at 25 and C at 33."""
    curve = run_json("recurrence", "--table", FILES / "repairs-start-stop.csv")["curve"]
    steps = {5: 1 / 5, 8: 1 / 5, 12: 2 / 5, 20: 1 / 5, 24: 1 / 4, 25: 1 / 4, 30: 1 / 3, 38: 1 / 2}
    assert {row["time"]: row["mean"] for row in curve} == approx(
        dict(zip(steps, np.cumsum([*steps.values()]), strict=True))
    )
    said = run("recurrence", "--table", FILES / "repairs-start-stop.csv").stdout
    assert said.startswith("The table was read as 5 units with 9 repairs.")


def test_a_gap_between_rows_is_not_watched_and_rows_may_not_overlap(write):
    table = read_repair_table(write("id,tstart,tstop,status", "A,0,5,1", "A,10,20,1", "A,5,7,0", "B,0,9,1"), "t")
    assert table.spans["unit", "entry", "exit"].rows() == [("A", 0, 7), ("A", 10, 20), ("B", 0, 9)]
    assert table.repairs.rows() == [(0, 5), (1, 20), (2, 9)]
    with pytest.raises(RefusalError, match=r"line 3: .* starts before"):
        read_repair_table(write("id,start,stop,event", "A,0,5,1", "A,4,9,0"), "t")


def test_repairs_with_frequencies_and_a_mark_of_retirement(write, monkeypatch):
    path = write("System,Time,Retired,Freq", "A,5,0,2", "A,9,1,1", "B,8,1,1")
    assert "“Retired”" in refusal_of(monkeypatch, "recurrence", "--table", path)
    (point,) = run_json("recurrence", "--table", path, "--column", "Retired=censored")["curve"]
    assert math.isclose(point["mean"], 2 / 2)


def test_rs_true_and_false_and_one_unit_in_the_cells(write):
    assert [row[:2] for row in lives(write("time;event", "50 000 км;T", "70 000 км;F"))] == [(5e4, True), (7e4, False)]


def test_weibull_plus_plus_marks_a_start_with_s_where_it_marks_the_end_with_e(write):
    rows = ["1,S,0", "1,F,20", "1,E,30", "2,S,5", "2,F,15", "2,E,40"]
    table = read_repair_table(write("System ID,Event,Time to Event", *rows), "t")
    assert (table.spans["entry", "exit"].rows(), table.repairs.rows()) == ([(0, 30), (5, 40)], [(0, 20), (1, 15)])


def test_sound_units_of_age_zero_change_no_fit(write):
    failed, sound = [42, 57, 61, 95], [43, 82, 100]
    rows = [*(f"{time};1" for time in failed), *(f"{time};0" for time in sound)]
    path = write("time;failed", "0;0", "0;0", *rows)
    shape, _, scale = stats.weibull_min.fit(stats.CensoredData(failed, right=sound), floc=0)
    fit = run_json("fit", "--table", path)
    assert (fit["shape"], fit["scale"]) == approx((shape, scale), rel=1e-4)
    assert read_life_table(path, path.name).notes[-1].values["lines"] == ["2", "3"]


def test_a_unit_that_was_never_watched_adds_no_span(write):
    path = write("unit;time;failed", "a;5;1", "a;9;0", "new;0;0")
    assert read_repair_table(path, path.name).spans.select("unit", "exit").rows() == [("a", 9)]


@pytest.mark.parametrize("rows", [["0;1", "5;1"], ["0;0", "0;0"]])
def test_a_failure_at_age_zero_and_a_table_with_no_time_at_all_are_refused(write, rows):
    with pytest.raises(RefusalError, match=r"line 2: .*never at risk"):
        lives(write("time;failed", *rows))
