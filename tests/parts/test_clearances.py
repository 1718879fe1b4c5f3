"""Nothing that the records leave open may clear a part, or take a wagon off a list unnoticed."""

import datetime as dt
import random

import polars as pl
import pytest

from benchmarks.crack_fleets import Case, CrackFleet
from pipelines.analyses.fleet.forecast import repair_wagons
from pipelines.analyses.fleet.work_tasks import WorkQuestion, find_tasks
from pipelines.analyses.parts.due import DueQuestion, due_dates
from pipelines.analyses.parts.laws import fleet_laws, selected_laws
from pipelines.analyses.parts.release import one_part, release
from pipelines.analyses.selection import Selection
from pipelines.messages import Message
from pipelines.reports.parts.release import release_report
from tests.helpers import ask, english, many_fleets

RISK = 0.01
FIELDS = {
    Message(f"column.{name}").text("ru"): name for name in ("maker", "event_date", "code_1", "fault", "removal_reason")
}


@pytest.fixture(scope="module")
def fleets(tmp_path_factory):
    """One fleet whose foundry 33 is bad, told in several ways. In `makers` its wagons are those of one maker."""
    folder = tmp_path_factory.mktemp("clearances")
    fleet = CrackFleet(Case(wagons=500, scale=600, passports=1, bad_factor=60), 2)
    register, journal, passports = fleet.files(folder)

    def changed(path, name, change):
        rows = pl.read_csv(path, separator=";", infer_schema=False).rename(FIELDS, strict=False)
        rows = rows.drop("fault", strict=False)
        change(rows).write_csv(folder / f"{name}.csv", separator=";")
        return folder / f"{name}.csv"

    is_crack, number = pl.col("code_1") == "205", pl.int_range(pl.len())
    spelling = pl.when(number % 3 == 0).then(pl.lit("«БEЖИЦА»")).otherwise(pl.lit("Бежица"))
    foundry = pl.when(pl.col("maker") == "33").then(spelling).otherwise("maker")
    makers = {"maker": pl.Series([f"Завод {name}" for name in fleet.foundry]), "model": pl.format("12-{}", number % 3)}
    no_date = pl.when(is_crack).then(pl.lit("?")).otherwise("event_date")
    of_bad = pl.Series(fleet.foundry).cast(pl.String) == "33"
    numbers = pl.read_csv(register, separator=";", infer_schema=False).to_series()
    is_of_bad = pl.nth(0).is_in(numbers.filter(of_bad).implode())
    misnamed = makers | {"maker": makers["maker"].clone().scatter(of_bad.arg_true()[0], "Бежицкий")}
    files = {
        "coded": [register, journal],
        "foundries": [register, journal, changed(passports, "parts", lambda rows: rows.with_columns(maker=foundry))],
        "makers": [changed(register, "makers", lambda rows: rows.with_columns(**makers)), journal],
        "misnamed": [changed(register, "misnamed", lambda rows: rows.with_columns(**misnamed)), journal],
        "lacking": [folder / "makers.csv", changed(journal, "lacking", lambda rows: rows.filter(~is_of_bad))],
        "removed": [
            folder / "makers.csv",
            changed(journal, "no_cracks", lambda rows: rows.with_columns(pl.col("code_1").replace("205", "102"))),
            changed(passports, "removed", lambda rows: rows.filter(pl.col("removal_reason").is_not_null())),
        ],
        "own_code": [
            register,
            changed(journal, "own", lambda rows: rows.with_columns(pl.col("code_1").replace("205", "7"))),
        ],
        "quarantined": [register, changed(journal, "spoiled", lambda rows: rows.with_columns(event_date=no_date))],
        "register": [register],
        "few_days": [register, changed(journal, "few_days", lambda rows: rows.filter(code_1="102").tail(4))],
    }
    return many_fleets(folder / "home", [(name, path) for name, paths in files.items() for path in paths])


def released(fleets, fleet, *parts, **filters):
    return release(ask(fleets, selected_laws, Selection(fleet, **filters)), pl.concat(parts), RISK)


def test_a_foundry_is_one_in_any_spelling_and_an_unknown_one_could_be_the_bad_one(fleets):
    names = ["Бежица", "бежица", "Бежицкий", None, "12"]
    bad, respelled, unknown, unnamed, good = released(
        fleets, "foundries", *(one_part("side_frame", 36, 12, name) for name in names)
    ).parts.to_dicts()
    assert (bad["may_return"], bad["held_by"], good["may_return"]) == (False, None, True)
    assert respelled | {"foundry": "Бежица"} == bad
    assert unknown | {"foundry": None} == unnamed
    assert (unnamed["may_return"], unnamed["held_by"], unnamed["unless_batch"]) == (False, "batch", "Бежица")


def test_a_filter_tells_whose_wagon_a_part_is_under(fleets):
    part = one_part("side_frame", 36, 12)
    found = [released(fleets, "makers", part, makers=makers).parts for makers in [(), ("завод 33",), ("завод 12",)]]
    assert pl.concat(found).select("may_return", "held_by").rows() == [(False, "batch"), (False, None), (True, None)]


def test_a_maker_with_one_wagon_could_be_the_bad_one(fleets):
    part = released(fleets, "misnamed", one_part("side_frame", 36, 12), makers=("Бежицкий",)).parts
    assert part.select("may_return", "held_by", "unless_batch").row(0) == (False, "batch", "Завод 33")


@pytest.mark.parametrize(("fleet", "gap"), [("lacking", "unwatched"), ("removed", "possible_cracks")])
def test_a_bad_maker_is_not_cleared_by_a_journal_that_lacks_its_wagons_or_its_cracks(fleets, fleet, gap):
    part = one_part("side_frame", 36, 12)
    found = [released(fleets, fleet, part, makers=makers).parts for makers in [(), ("Завод 33",), ("Завод 12",)]]
    assert pl.concat(found).select("may_return", "held_by").rows() == [(False, gap), (False, gap), (True, None)]


@pytest.mark.parametrize(("fleet", "remedy"), [("own_code", "“7” (own.csv, line"), ("quarantined", "in quarantine")])
def test_what_could_be_cracks_clears_no_part_that_cracks_would_not(fleets, fleet, remedy):
    parts = [one_part("side_frame", age, months) for age in (0, 60, 100) for months in (1, 12, 24)]
    doubted, truth = released(fleets, fleet, *parts), released(fleets, "coded", *parts).parts
    assert not (doubted.parts["may_return"] & ~truth["may_return"]).any()
    assert doubted.parts["may_return"].any()
    assert "possible_cracks" in doubted.parts["held_by"]
    assert remedy in english(release_report(released(fleets, fleet, parts[-1])).details)


def test_the_work_list_counts_the_wagons_that_unknown_faults_keep_off_it(fleets):
    def tasks(fleet):
        selection = Selection(fleet)
        return ask(fleets, find_tasks, WorkQuestion(selection), ask(fleets, fleet_laws, selection))

    doubted, truth = tasks("own_code"), tasks("coded")
    listed, needed = (one.rows.filter(reason="diagnostics").height for one in (doubted, truth))
    assert listed < needed <= listed + doubted.if_cracks[0].values["count"]
    assert truth.if_cracks == []


@pytest.mark.parametrize("fleet", ["register", "few_days"])
def test_a_law_that_nothing_has_tested_clears_no_part(fleets, fleet):
    """The thesis's law gives a new side frame 31.9 months."""
    part = released(fleets, fleet, one_part("side_frame", 0, 24)).parts.row(0, named=True)
    assert (part["may_return"], part["held_by"]) == (False, "untested")


def test_a_part_far_older_than_any_on_record_is_not_cleared(fleets):
    """The oldest wagon is of 144 months."""
    parts = released(fleets, "foundries", *(one_part("side_frame", age, 1, "12") for age in (150, 200))).parts
    assert parts.select("may_return", "held_by").rows() == [(True, None), (False, "too_old")]


def test_a_filter_moves_no_wagons_date(fleets):
    def answers(selection):
        due = ask(fleets, due_dates, DueQuestion(selection)).rows
        tasks = ask(fleets, find_tasks, WorkQuestion(selection, 12), ask(fleets, fleet_laws, selection)).rows
        repairs = ask(fleets, repair_wagons, selection, dt.date(2040, 1, 1)).rows
        dated = [
            due.select("wagon", "due_date", "is_overdue", "part", "next_repair_date"),
            tasks.select("wagon", "reason", "date", "is_borrowed"),
            repairs.select("wagon", "next_repair_date"),
        ]
        return due["wagon"], dated

    _, whole = answers(Selection("makers"))
    assert whole[0]["is_overdue"].any()
    for seed in range(4):
        choose = random.Random(seed)
        filters = {
            "makers": tuple(f"Завод {name}" for name in choose.sample(["5", "12", "33"], 2)),
            "models": (f"12-{choose.randrange(3)}",),
            "built_from": choose.randrange(2016, 2021),
            "built_to": choose.randrange(2021, 2024),
        }
        shown, filtered = answers(Selection("makers", **dict(choose.sample(list(filters.items()), 1 + seed % 2))))
        assert 0 < len(shown) < 500
        for some, every in zip(filtered, whole, strict=True):
            assert set(some.rows()) == set(every.filter(pl.col("wagon").is_in(shown.implode())).rows())
