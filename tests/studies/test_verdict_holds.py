"""A study cannot pass by dropping wagons, and gives no life while it has no verdict. The journals are made up."""

import pytest

from tests.gamma.test_one_spoiled_cell import number
from tests.helpers import HEADER, load, refusal_of, run, run_json


def journal(write, failed=0, sold=0, failure="10.01.2021;100000;214"):
    """Twenty wagons, of which the test can bear two early failures. The sold ones reach no planned repair."""
    rows = [f"{number(at)};10.01.2020;{failure}" for at in range(failed)]
    rows += [f"{number(at)};10.01.2020;10.02.2021;110000;102" for at in range(20)]
    rows += [f"{number(at)};10.01.2020;12.01.2023;300000;ДР" for at in range(sold, 20)]
    return write(HEADER, *rows)


def study_without(count):
    exclusions = (word for at in range(count) for word in ("--exclude", f"{number(at)}=sold"))
    run_json("study", "new", "one", "--required-years", 3, *exclusions)


def test_excluding_the_failed_wagons_does_not_pass_a_study(warehouse, write, monkeypatch):
    load(warehouse, journal(write, failed=3), confirm=True)
    assert run_json("gamma", "--required-years", 3)["verdict"] == "does_not_conform"
    study_without(3)
    shown = run_json("study", "show", "one")
    assert (shown["verdict"], shown["assignable"]) == ("needs_review", None)
    assert [(doubt["doubt"], doubt["line"]) for doubt in shown["doubts"]] == [("excluded", line) for line in (2, 3, 4)]
    assert "that the study excludes" in refusal_of(monkeypatch, "study", "close", "one")
    for line in (2, 3):
        run_json("decide", "--event", 1, line, "--class", "operational", "--reason", "Act 1")
    assert run_json("study", "close", "one")["verdict"] == "conforms"


@pytest.mark.parametrize(
    ("failure", "doubt"), [("31.06.2021;150000;214", "quarantined"), ("10.01.2021;100000;Скрип", "unclassified")]
)
def test_excluding_wagons_does_not_settle_a_doubt_about_their_faults(warehouse, write, failure, doubt):
    load(warehouse, journal(write, failed=3, failure=failure), confirm=True)
    study_without(3)
    shown = run_json("study", "show", "one")
    assert shown["verdict"] == "needs_review"
    assert [(one["doubt"], one["line"]) for one in shown["doubts"]] == [(doubt, line) for line in (2, 3, 4)]


def test_excluding_wagons_does_not_settle_a_doubt_about_their_mileage(warehouse, write):
    """They failed at 260,000 km, unless the 110,000 km of a month later is the true reading."""
    load(warehouse, journal(write, failed=3, failure="10.01.2021;260000;214"), confirm=True)
    exclusions = (word for at in range(3) for word in ("--exclude", f"{number(at)}=sold"))
    run_json("study", "new", "one", "--required-km", 250_000, *exclusions)
    assert run_json("study", "show", "one")["verdict"] == "needs_review"


def test_an_exclusion_that_could_not_overturn_the_verdict_holds_nothing_up(warehouse, write):
    load(warehouse, journal(write, failed=2), confirm=True)
    study_without(2)
    assert run_json("study", "show", "one")["verdict"] == "conforms"


@pytest.mark.parametrize("by", [(), ("--by", "build_year")])
def test_wagons_that_were_sold_give_no_life(warehouse, write, by):
    load(warehouse, journal(write, sold=5), confirm=True)
    run_json(
        "answer", "--is", "sold", "--on", "2021-10-10", *(word for at in range(5) for word in ("--wagon", number(at)))
    )
    found = run_json("gamma", "--required-years", 3, *by)
    found = found["groups"][0] if by else found
    assert (found["verdict"], found["value"], found.get("rounded"), found.get("assignable")) == (
        "undecided",
        *[None] * 3,
    )
    printed = run("gamma", "--required-years", 3, *by).stdout.replace("\u00a0", " ")
    assert ("21 months" in printed, "By Kaplan" in printed) == (False, False)


def test_a_cohort_that_needs_review_shows_no_life(warehouse, write):
    load(warehouse, journal(write, failed=3, failure="10.01.2021;100000;Скрип"), confirm=True)
    printed = run("gamma", "--required-years", 3, "--by", "build_year").stdout.replace("\u00a0", " ")
    assert ("needs review" in printed, "36 months" in printed) == (True, False)


def test_a_group_can_be_drawn_on_the_calendars_own_deadline(warehouse, write):
    """The wagons are built a week apart, so only the first is six months old on that day. The fourth is five."""
    built = [f"{day:02}.01.2020" for day in (3, 10, 17, 24, 31)] + ["20.05.2020"]
    load(warehouse, write(HEADER, *(f"{number(at)};{day};12.01.2023;150000;ДР" for at, day in enumerate(built))))
    run_json("study", "new", "one", "--required-years", 3)
    deadline = run_json("study", "inspections", "one")["calendar"][0]["due_by"]
    assert deadline == "2020-07-03"
    drawn = run_json("study", "draw", "one", "--date", deadline, "--seed", 1)
    assert len(drawn["wagons"]) == 4
    assert set(drawn["wagons"]) < {number(at) for at in range(5)}
