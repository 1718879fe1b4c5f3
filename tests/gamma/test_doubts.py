"""Journals that must not pass by a fault in them. All are made up; three years are required."""

import datetime as dt

import pytest

from pipelines.analyses.selection import Selection
from pipelines.errors import RefusalError
from pipelines.reports.gamma.gamma import gamma_report
from tests.helpers import SAMPLES, english, gamma, load, many_fleets, refusal_of, run_json

FOLDER = SAMPLES / "verdicts"
OVERHAUL = {"indicator": "overhaul", "required_years": 11}
BY_KM = {"basis": "km", "required_km": 250_000, "required_years": None}


@pytest.fixture(scope="module")
def journals(tmp_path_factory):
    files = [(path.stem.removesuffix("-register"), path) for path in sorted(FOLDER.glob("*.csv"))]
    return many_fleets(tmp_path_factory.mktemp("verdicts"), files)


def asked(journals, name, selection=None, **question):
    return gamma(journals, Selection(name, **(selection or {})), **({"required_years": 3} | question))


@pytest.mark.parametrize(
    ("name", "selection", "question", "verdict", "lines"),
    [
        ("dangerous-second-code", {}, {}, "does_not_conform", []),
        ("dangerous-unclassed", {}, {}, "does_not_conform", []),
        ("dangerous-operational", {}, {}, "conforms", []),
        ("excluded", {"excluded": ("60100021",)}, {}, "does_not_conform", []),
        ("fractures", {}, {}, "does_not_conform", []),
        ("ruptured-sills", {}, {}, "does_not_conform", []),
        ("one-old-wagon", {}, {}, "does_not_conform", []),
        ("one-old-wagon", {"built_from": 2020}, {}, "does_not_conform", []),
        ("no-build-date", {}, {}, "does_not_conform", []),
        ("no-build-date", {"built_from": 2020}, {}, "does_not_conform", []),
        ("bad-date", {}, {}, "needs_review", [3]),
        ("dangerous-quarantined", {}, {}, "needs_review", [2]),
        ("two-classes", {}, {}, "needs_review", [3]),
        ("overhaul-blank", {}, OVERHAUL, "needs_review", [2, 3, 4, 5, 6]),
        ("overhaul-marked", {}, OVERHAUL, "does_not_conform", []),
        ("six-months", {"as_of": dt.date(2024, 1, 1)}, {}, "needs_review", [None] * 10),
        ("six-months", {"as_of": dt.date(2024, 1, 1)}, {"is_journal_complete": True}, "conforms", []),
        ("closed-young", {}, {"is_closed": True}, "undecided", []),
        ("mileage-typo", {}, BY_KM, "does_not_conform", []),
        ("found-in-repair", {}, {}, "does_not_conform", []),
        ("written-off", {}, {}, "conforms", []),
    ],
)
def test_the_verdict_and_the_lines_that_decide_it(journals, name, selection, question, verdict, lines):
    judgement = asked(journals, name, selection, **question).judgement
    assert (judgement.verdict, judgement.doubts["line"].to_list()) == (verdict, lines)


def test_the_values(journals):
    assert [asked(journals, name).reading.value for name in ("fractures", "ruptured-sills")] == [12, 12]
    assert asked(journals, "mileage-typo", **BY_KM).reading.value == 170_000
    assert asked(journals, "one-old-wagon", {"built_from": 2020}).wagons == 10
    assert asked(journals, "no-build-date").reading.assignable == 0  # Nobody knows how soon they broke.
    assert asked(journals, "found-in-repair", indicator="between").judgement.dangerous.is_empty()


@pytest.mark.parametrize(("name", "wagon"), [("dangerous-operational", "60100021"), ("written-off", "60100203")])
def test_what_does_not_fail_the_test_is_named(journals, name, wagon):
    assert wagon in english(asked(journals, name).notices)


def test_a_future_date_is_refused(journals):
    with pytest.raises(RefusalError, match="in the future"):
        asked(journals, "six-months", {"as_of": dt.date.today() + dt.timedelta(30)})


def edited(write, name, old, new):
    return write((FOLDER / f"{name}.csv").read_text(encoding="utf-8").replace(old, new))


def test_a_dangerous_failure_waits_for_the_commission_and_so_does_closing(warehouse, write, monkeypatch):
    load(warehouse, edited(write, "dangerous-second-code", "102, 115", "443"), confirm=True)
    (doubt,) = run_json("gamma", "--required-years", 3)["doubts"]
    assert doubt.pop("text") == "a dangerous failure has no class from the commission"
    assert doubt == {"doubt": "dangerous_unclassed", "wagon": "60100021", "file": "file0.csv", "line": 2}
    run_json("study", "new", "one", "--required-years", 3)
    assert "file0.csv, line 2" in refusal_of(monkeypatch, "study", "close", "one")
    run_json("decide", "--event", 1, 2, "--class", "operational", "--reason", "Act 1")
    assert run_json("study", "close", "one")["verdict"] == "conforms"
    run_json("decide", "--event", 1, 2, "--class", "design", "--reason", "Act 2")
    closed = run_json("study", "show", "one")
    assert closed["verdict"] == "conforms"
    assert "the verdict would be “does not conform”" in closed["notices"][0]


def test_the_list_of_accounted_faults_is_a_choice(warehouse, write):
    """348, a faulty draft gear, is a production failure that annex Ж does not list."""
    load(
        warehouse,
        write(*(FOLDER / "ruptured-sills.csv").read_text(encoding="utf-8").replace(";822", ";348").splitlines()),
        confirm=True,
    )
    by_annex, by_clause = (gamma(warehouse, required_years=3, accounted=name) for name in ("annex", "clause"))
    assert (by_annex.judgement.verdict, by_annex.other_verdict) == ("conforms", "does_not_conform")
    assert (by_clause.judgement.verdict, by_clause.reading.value, by_clause.other_verdict) == (
        "does_not_conform",
        12,
        "conforms",
    )
    assert "clause 9.3 accounted, the verdict is “does not conform”" in english(gamma_report(by_annex).details)


@pytest.mark.parametrize(
    ("name", "selection", "question", "doubt"),
    [
        ("maker-blank", {"makers": ("УВЗ",)}, {}, "no_maker"),
        ("typo-numbers", {}, {}, "wagon_number"),
        ("only-912", {}, {}, "claim"),
        ("fall-after-repair", {}, BY_KM, "mileage"),
        ("between-open-km", {}, BY_KM | {"indicator": "between"}, "mileage"),
        ("twin-repair-km", {}, BY_KM, "mileage"),
        ("danger-in-repair", {}, {}, None),
        ("between-release", {}, {"indicator": "between"}, None),
    ],
)
def test_a_careless_journal_is_held_up_or_fails(journals, name, selection, question, doubt):
    judgement = asked(journals, name, selection, **question).judgement
    expected = ("needs_review", {doubt}) if doubt else ("does_not_conform", set())
    assert (judgement.verdict, set(judgement.doubts["doubt"])) == expected


@pytest.mark.parametrize(
    ("name", "question"), [("sound-nameless-late", {}), ("sound-overhaul", {"indicator": "overhaul"})]
)
def test_rejected_rows_that_cannot_matter_hold_nothing_up(journals, name, question):
    assert asked(journals, name, **question).judgement.verdict == "conforms"


def test_an_unknown_fault_late_in_a_left_out_wagons_life_is_no_doubt(warehouse, write):
    lines = (FOLDER / "dangerous-operational.csv").read_text(encoding="utf-8").splitlines()
    load(
        warehouse,
        write(*lines, "60100112;10.01.2010;10.03.2021;900000;загадка;;", "60100013;10.01.2020;10.01.2021;100000;214;;"),
        confirm=True,
    )
    result = gamma(warehouse, required_years=3)
    assert (result.judgement.verdict, result.left_out) == ("conforms", {"began_unobserved": 1})
