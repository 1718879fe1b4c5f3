"""Partial records raise questions, a person answers them or corrects a statement, and undo takes that back.

All fleets are simulated. Expected values are counted straight from the simulated rows.
"""

import datetime as dt

import numpy as np
import openpyxl
import polars as pl
import pytest
from pytest import approx

from benchmarks.coverage_checks import (
    DAY,
    LOSSES,
    WAGON,
    failing_batch,
    load_frames,
    questions_raised,
    steady_fleet,
    verdict_after,
    weekly,
)
from pipelines.simulation.files import write_records
from pipelines.simulation.fleet import LAST_DAY, wagon_numbers
from tests.helpers import EXAMPLES, load, refusal_of, run, run_json

REGISTER, JOURNAL = failing_batch(np.random.default_rng(5))
LOST = REGISTER["wagon"].head(2 * REGISTER.height // 3)
IS_LOST = WAGON.is_in(LOST.implode())
NEW_NUMBERS = dict(zip(LOST, wagon_numbers(7_000_000, len(LOST)), strict=True))
RENUMBERED = JOURNAL.with_columns(
    wagon=pl.when(DAY.ge(dt.date(2023, 10, 1))).then(WAGON.replace(NEW_NUMBERS)).otherwise(WAGON)
)
OWNED, HISTORY = steady_fleet(np.random.default_rng(1), 600, dt.date(2008, 1, 1), dt.date(2018, 1, 1))
HISTORY = HISTORY.filter(DAY.dt.year() >= 2019)


def judged(*options):
    """With the verdict that a confirmation would give: these tests are about what the checks find by themselves."""
    answer = run_json("gamma", "--required-years", 3, *options)
    return "conforms" if answer["would_conform"] else answer["verdict"], answer["wagons"], answer["failed"]


def whole_verdict():
    return "does_not_conform", REGISTER.height, JOURNAL.filter(code_1="214").height


def questions():
    return run_json("coverage")["questions"]


def rate(months=12):
    return run_json("overview", "--months", months)["figures"]["per_wagon_year"]


def true_rate(rows, wagons, first=dt.date(2025, 1, 1), last=LAST_DAY):
    """An uncoupling on the day of a planned repair is that repair's stop."""
    alone = rows.filter(DAY.is_between(first, last), pl.len().over("wagon", "event_date") == 1, repair="ТР-2")
    return alone.height / wagons / ((last - first).days + 1) * 365.25


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("loss", LOSSES)
def test_a_failing_batch_that_lost_a_fifth_or_more_never_conforms(warehouse, loss, seed):
    assert verdict_after(warehouse, loss, seed) in ("needs_review", "does_not_conform")


@pytest.mark.parametrize("seed", range(6))
def test_a_sound_fleet_raises_no_question(warehouse, seed):
    assert questions_raised(warehouse, seed, weeks=seed % 3) == set()


def test_the_examples_raise_no_question(demo):
    assert [run_json("coverage", "--fleet", one["name"])["questions"] for one in run_json("fleets")["fleets"]] == [
        []
    ] * 4


def test_a_year_of_weekly_files_is_one_journal_and_a_lost_week_is_asked_about(warehouse):
    register, journal = steady_fleet(np.random.default_rng(2), 2000, dt.date(2008, 1, 1), dt.date(2018, 1, 1))
    weeks = weekly(journal, 52)[1:]
    load_frames(warehouse, "main", register, *weeks)
    assert (questions(), rate()["value"]) == ([], approx(true_rate(pl.concat(weeks), 2000, dt.date(2025, 1, 2))))
    run_json("undo", 22)
    (gap,) = questions()
    assert (gap["from"], gap["to"]) == ("2025-05-22", "2025-05-28")


def test_each_branch_has_its_own_start_until_a_person_says_otherwise(warehouse):
    late = JOURNAL.filter(IS_LOST, DAY.ge(dt.date(2023, 7, 1)))
    for rows in (REGISTER, JOURNAL.filter(~IS_LOST), late):
        load_frames(warehouse, "main", rows)
    start = late.filter(repair="ТР-2")["event_date"].min().isoformat()
    files = run_json("coverage")["files"]
    assert [(one["from"], one["wagons"], one["is_stated"]) for one in files] == [
        ("build", "branch", False),
        (start, "branch", False),
    ]
    assert judged()[0] == "needs_review"
    # The records still contradict a statement that the first file is of the whole fleet.
    corrected = run_json("coverage", 2, "--wagons", "fleet")
    assert (corrected["files"][0]["is_stated"], judged()[0]) == (True, "needs_review")
    assert "No uncoupling is recorded" in corrected["questions"][0]["text"]
    run_json("undo", corrected["load_id"])
    assert run_json("coverage")["files"] == files


def test_a_repair_that_fell_due_after_a_branch_ended_is_not_forecast(warehouse):
    """Every wagon was repaired in 2024 and is next due in 2027. Those of the ended branch are not all due at once."""
    load_frames(warehouse, "main", REGISTER, JOURNAL.filter(~IS_LOST), JOURNAL.filter(IS_LOST, DAY.dt.year() < 2023))
    assert run_json("forecast", "--months", 1)["planned_repairs"]["expected"] < len(LOST) / 10


def test_a_record_after_the_registers_end_of_observation_is_named(warehouse):
    load_frames(
        warehouse, "main", REGISTER.with_columns(observed_to=pl.when(IS_LOST).then(dt.date(2023, 1, 1))), JOURNAL
    )
    assert f"Check the dates of {len(LOST)} wagons" in " ".join(" ".join(run_json("gamma")["notices"]).split())


def test_strangers_are_listed_and_leave_the_test_once_disowned(warehouse, tmp_path):
    strangers = REGISTER.with_columns(wagon_numbers(7_000_000, REGISTER.height))
    load_frames(warehouse, "main", pl.concat([REGISTER, strangers]), JOURNAL)
    assert judged()[0] == "needs_review"
    run_json("coverage", "--out", tmp_path / "sheet.xlsx")
    listed = [row[0] for row in openpyxl.load_workbook(tmp_path / "sheet.xlsx").worksheets[0].values]
    assert listed[1 : strangers.height + 1] == strangers["wagon"].to_list()
    answered = run_json("answer", 1, "--is", "not_ours")
    assert (answered["questions"], judged()) == ([], whole_verdict())
    assert run_json("fleets")["fleets"][0]["wagons"] == REGISTER.height
    assert "Never in this fleet" in run("undo", answered["load_id"]).stdout
    assert judged()[0] == "needs_review"


@pytest.mark.parametrize("way", ["register", "second register", "sheet"])
def test_a_renumbered_wagon_has_one_history(warehouse, tmp_path, way):
    register = REGISTER.with_columns(WAGON.replace(NEW_NUMBERS), former_number=pl.when(IS_LOST).then(WAGON))
    load_frames(warehouse, "main", register if way == "register" else REGISTER, RENUMBERED)
    if way != "register":
        assert judged()[0] == "needs_review"
        run_json("study", "new", "test", "--required-years", 3)
    if way == "second register":
        load_frames(warehouse, "main", register)
    elif way == "sheet":
        rows = [f"{old};перенумерован;{new}" for old, new in NEW_NUMBERS.items()]
        (tmp_path / "sheet.csv").write_text("\n".join(["Вагон;Ответ;Новый номер", *rows]), encoding="cp1251")
        run_json("answer", "--sheet", tmp_path / "sheet.csv")
    assert (questions(), judged()) == ([], whole_verdict())
    for number in (LOST[0], NEW_NUMBERS[LOST[0]]):
        assert len(run_json("wagon", number)["events"]) == JOURNAL.filter(wagon=LOST[0]).height
    if way != "register":
        assert run_json("study", "show", "test")["wagons"] == REGISTER.height


def test_sold_wagons_lower_no_rate_before_or_after_the_answer(warehouse, tmp_path):
    sold = OWNED["wagon"].head(180)
    kept = HISTORY.filter(~WAGON.is_in(sold.implode()) | DAY.le(dt.date(2024, 3, 31)))
    load_frames(warehouse, "main", OWNED, kept)
    assert (rate()["value"], run_json("forecast")["uncouplings"]) == (None, None)
    run_json("coverage", "--out", tmp_path / "sheet.xlsx", "--lang", "ru")
    book = openpyxl.load_workbook(tmp_path / "sheet.xlsx")
    for wagon, *_, answer, date, _ in book.worksheets[0].iter_rows(min_row=2):
        if wagon.value in sold:
            answer.value, date.value = "продан", dt.date(2024, 3, 31)
    book.save(tmp_path / "sheet.xlsx")
    assert run_json("answer", "--sheet", tmp_path / "sheet.xlsx")["questions"] == []
    assert rate()["value"] == approx(true_rate(kept, 420))
    assert run_json("forecast")["uncouplings"]["expected"] == approx(420, rel=0.1)


def test_bought_wagons_make_no_rise(warehouse):
    bought = OWNED["wagon"].head(200)
    kept = HISTORY.filter(~WAGON.is_in(bought.implode()) | DAY.ge(dt.date(2025, 1, 1)))
    load_frames(warehouse, "main", OWNED, kept)
    before = true_rate(kept, 400, dt.date(2024, 1, 1), dt.date(2024, 12, 31))
    assert questions()
    assert rate()["previous"] in (None, approx(before, rel=0.1))
    run_json("answer", "--is", "bought", "--on", "2025-01-01", *(f"--wagon={wagon}" for wagon in bought))
    assert (questions(), rate()["value"], rate()["previous"]) == ([], approx(true_rate(kept, 600)), approx(before))


def test_late_records_end_the_covered_time_and_the_next_export_extends_it(warehouse):
    delay = pl.duration(days=pl.Series(np.random.default_rng(0).integers(0, 60, HISTORY.height)))
    load_frames(warehouse, "main", OWNED, HISTORY.filter(DAY + delay <= LAST_DAY))
    (late,) = questions()
    assert "2025-11-01" <= late["from"] <= "2025-12-10"
    assert rate(3)["value"] == approx(1, abs=0.15)
    load_frames(warehouse, "main", HISTORY.filter(DAY.ge(dt.date(2025, 10, 1))))
    assert (questions(), rate()["value"]) == ([], approx(true_rate(HISTORY, 600)))


def test_a_gap_is_named_whatever_is_asked_and_takes_either_answer(warehouse):
    kept = JOURNAL.filter(~DAY.is_between(dt.date(2021, 11, 1), dt.date(2023, 4, 30)))
    load_frames(warehouse, "main", REGISTER, kept)
    answer = run_json("gamma", "--required-years", 3, "--observed-from", "2021-01-01")
    last_before = kept.filter(DAY.dt.year() == 2021)["event_date"].max()
    assert answer["verdict"] == "needs_review"
    assert f"No uncoupling is recorded from {last_before + dt.timedelta(1)}" in " ".join(answer["notices"])
    assert (run_json("answer", 1, "--is", "missing")["questions"], judged()[0]) == ([], "needs_review")
    assert (run_json("answer", 1, "--is", "complete")["questions"], judged()[0]) == ([], "conforms")


def test_a_lost_month_is_noticed_in_a_fleet_of_300(warehouse, write):
    """The tutorial's journal has 30 uncouplings in July 2024."""
    header, *rows = (EXAMPLES / "tutorial/simulated-journal.csv").read_text(encoding="utf-8-sig").splitlines()
    kept = [row for row in rows if not row.split(";")[2].endswith("07.2024")]
    load(warehouse, EXAMPLES / "tutorial/simulated-wagons.csv", write(header, *kept))
    assert [one for one in questions() if one["from"] <= "2024-07-01" and "2024-07-31" <= one["to"] < "2024-09"]


def test_a_parked_wagon_is_left_out_until_it_has_a_record(warehouse):
    parked = OWNED["wagon"][0]
    kept = HISTORY.filter((parked != WAGON) | (DAY.dt.year() < 2020))
    load_frames(warehouse, "main", OWNED, kept)
    assert run_json("answer", 1, "--is", "parked")["questions"] == []
    assert rate()["value"] == approx(true_rate(kept, 599))
    back = HISTORY.filter(wagon=parked, repair="ТР-2").tail(1).with_columns(event_date=LAST_DAY)
    load_frames(warehouse, "main", back)
    assert (questions(), rate()["value"]) == ([], approx(true_rate(pl.concat([kept, back]), 600)))


def test_an_answer_cannot_hide_a_record(warehouse, write, monkeypatch):
    load_frames(warehouse, "main", REGISTER, JOURNAL.filter(~IS_LOST | (DAY.dt.year() < 2023)))
    failed = JOURNAL.filter(code_1="214")["wagon"][0]
    for arguments, says in [
        (["--wagon", failed, "--is", "not_ours"], "so it was in this fleet"),
        (
            ["--wagon", failed, "--is", "sold", "--on", REGISTER.filter(wagon=failed)["build_date"][0]],
            "it has a record of",
        ),
        (["--wagon", failed, "--is", "bought", "--on", "2024-01-01"], "cannot have been bought"),
        (["--wagon", failed, "--is", "sold"], "Give the day"),
        (["--wagon", "12345674", "--is", "parked"], "has no wagon 12345674"),
        (
            ["--wagon", REGISTER["wagon"][-1], "--is", "renumbered", "--new-number", REGISTER["wagon"][-2]],
            "side by side",
        ),
        ([1, "--is", "missing"], "does not fit"),
        ([1, "--is", "renumbered", "--new-number", "70000005"], "given to several wagons"),
        ([9, "--is", "complete"], "no question 9"),
        (
            ["--sheet", write("wagon;answer", f"{failed};", f"{failed};sold", name="a.csv")],
            "a.csv, line 3: Give the day",
        ),
        (["--sheet", write("wagon;answer", f"{failed};maybe", name="b.csv")], "b.csv, line 2: “maybe” cannot be read"),
    ]:
        assert says in refusal_of(monkeypatch, "answer", *arguments)
    assert len(run_json("history")["loads"]) == 2


def test_a_statement_is_given_at_load_or_later_and_options_only_cut_it(warehouse, tmp_path, monkeypatch):
    load_frames(warehouse, "main", OWNED)
    run_json("load", write_records(tmp_path / "j.csv", HISTORY), "--from", "01.01.2025", "--to", "2025-06-30")
    half = true_rate(HISTORY, 600, last=dt.date(2025, 6, 30))
    assert run_json("overview", "--observed-from", "2019-01-01")["figures"]["per_wagon_year"]["value"] == approx(half)
    assert "ends before it begins" in refusal_of(monkeypatch, "coverage", 2, "--from", "2025-07-01")
    assert "in the future" in refusal_of(monkeypatch, "coverage", 2, "--to", "2099-01-01")
    assert "is no journal" in refusal_of(monkeypatch, "coverage", 1, "--covers", "all")
    run_json("coverage", 2, "--to", "2025-12-31")
    assert rate()["value"] == approx(true_rate(HISTORY, 600))
    run_json("coverage", 2, "--covers", "planned")
    assert rate()["value"] is None


def test_a_journal_that_is_called_a_snapshot_later_is_as_if_loaded_as_one(warehouse, tmp_path):
    latest = write_records(tmp_path / "latest.csv", HISTORY.unique("wagon", keep="last", maintain_order=True))
    run_json("load", latest, "--fleet", "a", "--covers", "latest")
    run_json("load", latest, "--fleet", "b", "--covers", "all")
    run_json("coverage", 2, "--covers", "latest")
    first, second = (run_json("overview", "--fleet", fleet)["figures"] for fleet in "ab")
    assert first == second
    assert first["per_wagon_year"]["value"] == approx(1, abs=0.2)


def test_makers_that_only_run_further_are_not_worse(warehouse):
    fleet = steady_fleet(
        np.random.default_rng(3), 900, dt.date(2012, 1, 1), dt.date(2022, 1, 1), makers_run=(0.7, 1, 1.4)
    )
    load_frames(warehouse, "main", *fleet)
    groups = {one["maker"]: one for one in run_json("overview")["groups"]["maker"]}
    assert [one["standing"] for one in groups.values()] == ["alike"] * 3
    assert (groups["Maker 3"]["runs"], groups["Maker 3"]["km_a_day"]) == ("further", approx(1.4 * 190, rel=0.001))
    assert "“Maker 3” has more uncouplings only because it runs further" in " ".join(run("overview").stdout.split())
    # The same counts, on wagons that all run alike, are a true difference.
    load_frames(
        warehouse,
        "same run",
        fleet[0],
        fleet[1].with_columns(mileage_km=(DAY - pl.col("build_date")).dt.total_days() * 190),
    )
    assert run_json("overview", "--fleet", "same run")["groups"]["maker"][0]["standing"] == "worse"
