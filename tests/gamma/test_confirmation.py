"""No test is passed until a person has confirmed what the journals cover. All records are made up.

The wagons are built on 10.01.2020 and go to their planned repair three years later. 90 % must last that long.
"""

import random

import pytest

from pipelines.analyses.gamma.cohorts import cohorts
from pipelines.analyses.gamma.question import GammaQuestion
from pipelines.analyses.records.statements import fleet_statements
from pipelines.analyses.selection import Selection
from pipelines.errors import RefusalError
from pipelines.operations.records.loading import undo_load
from pipelines.operations.records.statements import confirm_fleet
from tests.gamma.test_one_spoiled_cell import number
from tests.helpers import ask, confirm, gamma, load, many_fleets, refusal_of, run, run_json

JOURNAL, REGISTER = "wagon;build_date;event_date;fault", "wagon;build_date;last_repair_date"


def rows(wagons, date, fault):
    return [f"{number(at)};10.01.2020;{date};{fault}" for at in wagons]


def register(wagons, repaired=""):
    return [f"{number(at)};10.01.2020;{repaired}" for at in wagons]


SOUND = rows(range(20), "12.01.2023", "ДР")


def verdict(warehouse):
    return gamma(warehouse, required_years=3).judgement.verdict


def test_a_sound_batch_conforms_only_while_it_is_confirmed(write):
    run_json("load", write(JOURNAL, *rows([0], "05.05.2021", 102), *SOUND, name="journal.csv"))
    asked = ("gamma", "--required-years", 3)
    before = run_json(*asked)
    assert (before["verdict"], before["verdict_by_other_list"]) == ("needs_review", "needs_review")
    assert (before["would_conform"], before["assignable"]) == (True, None)
    said = " ".join(run(*asked).stdout.split())
    assert "it would conform" in said
    assert "Its first record is of 2021-05-05, and its last of 2023-01-12" in said

    entry = run_json("coverage", "--confirm")["load_id"]
    assert run_json(*asked)["verdict"] == "conforms"
    assert "load_id" not in run_json("coverage", "--confirm")
    run_json("undo", entry)
    assert run_json(*asked)["verdict"] == "needs_review"


def test_a_load_can_confirm_its_own_files_even_the_second_time(write):
    journal = write(JOURNAL, *SOUND)
    run_json("load", journal)
    run_json("load", journal, "--confirm")
    assert run_json("gamma", "--required-years", 3)["verdict"] == "conforms"


def test_a_correction_of_one_part_confirms_nothing(write):
    run_json("load", write(JOURNAL, *SOUND), "--from", "build")
    assert run_json("gamma", "--required-years", 3)["verdict"] == "needs_review"


def test_a_failure_needs_no_confirmation(warehouse, write):
    load(warehouse, write(JOURNAL, *rows(range(3), "05.05.2021", 205), *SOUND))
    assert verdict(warehouse) == "does_not_conform"


def test_only_the_files_that_the_verdict_rests_on_need_it(warehouse, write):
    load(warehouse, write(JOURNAL, *rows([0], "05.12.2022", 102), *SOUND[:10]))
    load(warehouse, write(JOURNAL, *rows(range(10, 20), "14.01.2023", "ДР")), confirm=True)
    assert verdict(warehouse) == "needs_review"
    confirm(warehouse)
    load(warehouse, write(JOURNAL, *rows([3], "20.01.2023", 102)))  # After every wagon's period has ended.
    assert verdict(warehouse) == "conforms"


def test_nobody_has_vouched_for_wagons_that_came_afterwards(warehouse, write):
    load(warehouse, write(JOURNAL, *SOUND), confirm=True)
    added = load(warehouse, write(REGISTER, *register(range(22))))
    found = gamma(warehouse, required_years=3).judgement
    assert found.verdict == "needs_review"
    assert "2 of the fleet's 22 wagons have no row" in found.to_confirm.to_sign[-1].text("en").replace("\u00a0", " ")
    undo_load(warehouse, added.load_id, "tester")
    assert verdict(warehouse) == "conforms"


def test_nobody_signs_for_a_file_that_came_in_meanwhile(warehouse, write):
    load(warehouse, write(JOURNAL, *SOUND))
    shown = ask(warehouse, fleet_statements, None)
    load(warehouse, write(JOURNAL, *rows([3], "20.01.2023", 102)))
    with pytest.raises(RefusalError, match="changed since this was shown"):
        confirm_fleet(warehouse, None, "tester", shown)


def test_cohorts_wait_for_it_too(warehouse, write):
    load(warehouse, write(JOURNAL, *SOUND))

    def by_year():
        found = ask(warehouse, cohorts, GammaQuestion(Selection(), required_years=3), "build_year")
        return found.groups.select("verdict", "would_conform").rows()

    assert by_year() == [("needs_review", True)]
    confirm(warehouse)
    assert by_year() == [("conforms", False)]


def test_the_interval_method_waits_for_it_too_and_heeds_a_contradiction(write):
    """With no failure in 60 wagon-years the lower bound is 60 / ln 10, or 26 years."""
    run_json("load", write(JOURNAL, *SOUND))
    asked = ("interval", "--required", 20)
    assert run_json(*asked)["verdict"] == "needs_review"
    assert "it would conform" in run(*asked).stdout
    run_json("coverage", "--confirm")
    assert run_json(*asked)["verdict"] == "conforms"
    run_json("load", write(REGISTER, *register([0], "01.06.2021")))
    assert run_json(*asked)["verdict"] == "needs_review"


def test_a_study_is_not_closed_without_it_and_stays_closed_as_it_was(write, monkeypatch):
    run_json("load", write(JOURNAL, *SOUND))
    run_json("study", "new", "batch", "--required-years", 3)
    assert "only a person can say" in " ".join(refusal_of(monkeypatch, "study", "close", "batch").split())
    entry = run_json("coverage", "--confirm")["load_id"]
    run_json("study", "close", "batch")
    run_json("undo", entry)
    shown = run_json("study", "show", "batch")
    assert shown["verdict"] == "conforms"
    assert "today" not in " ".join(shown["notices"])


@pytest.mark.parametrize(("absent", "expected"), [(2, "conforms"), (3, "needs_review")])
def test_it_does_not_silence_a_repair_that_the_journal_lacks(warehouse, write, absent, expected):
    """N − K is 2, so the test can bear two wagons of which the journal is not complete."""
    wagons = write(REGISTER, *register(range(20), "12.01.2023"), name="register.csv")
    load(warehouse, wagons, write(JOURNAL, *SOUND[absent:]), confirm=True)
    found = gamma(warehouse, required_years=3).judgement
    assert found.verdict == expected
    if expected == "needs_review":
        named = [("repair_not_in_journal", number(at), "register.csv", at + 2) for at in range(absent)]
        assert found.doubts.select("doubt", "wagon", "file", "line").rows() == named


@pytest.mark.parametrize(
    ("code", "given", "expected"),
    [("308", "", "needs_review"), ("308", "производственный", "does_not_conform"), ("205", "", "does_not_conform")],
)
def test_our_own_class_fails_no_test_where_the_railway_blames_damage(warehouse, write, code, given, expected):
    """The classifier lays code 308 to damage, and 205 to workmanship."""
    dangerous = f"{number(0)};10.01.2020;05.05.2020;{code};да;{given}"
    load(warehouse, write(f"{JOURNAL};is_dangerous;failure_class", dangerous, *SOUND), confirm=True)
    assert verdict(warehouse) == expected


def test_a_class_in_the_owners_own_catalogue_does(warehouse, write):
    write("code;class", "308;design", name="home/catalogue.csv")
    load(warehouse, write(f"{JOURNAL};is_dangerous", f"{number(0)};10.01.2020;05.05.2020;308;да", *SOUND))
    assert verdict(warehouse) == "does_not_conform"


def test_no_loss_of_rows_passes_a_failing_batch_unconfirmed(tmp_path):
    """Three of twenty crack early, so losing any one of those rows would pass it."""
    cracks, chance = rows(range(3), "05.05.2021", 205), random.Random(30)
    whole = [*cracks, *rows(range(5, 15), "01.02.2022", 102), *SOUND]
    losses = [{cracks[0]}, set(cracks)]
    losses += [set(chance.sample(whole, chance.choice([1, 2, 5, 12, 25]))) for _ in range(14)]
    files = []
    for index, lost in enumerate(losses):
        files.append((str(index), tmp_path / f"{index}.csv"))
        files[-1][1].write_text("\n".join([JOURNAL, *(row for row in whole if row not in lost)]), encoding="utf-8")
    fleets = many_fleets(tmp_path / "fleets", files, origin="user")
    found = [gamma(fleets, Selection(name), required_years=3).judgement for name, _ in files]
    assert "conforms" not in {one.verdict for one in found}
    assert [one.verdict_once_confirmed for one in found[:2]] == ["conforms", "conforms"]


def test_a_later_journal_that_adds_stops_to_confirmed_days_needs_confirming_too(warehouse, write):
    load(warehouse, write(JOURNAL, *SOUND), confirm=True)
    load(warehouse, write(JOURNAL, *rows([3], "05.05.2021", 102)))
    assert verdict(warehouse) == "needs_review"
    confirm(warehouse)
    assert verdict(warehouse) == "conforms"


@pytest.mark.parametrize(
    ("header", "row", "doubt"),
    [
        ("wagon;part;made_date;removed_date;removal_reason", "боковая рама;2019;10.06.2021;Трещина", "crack"),
        ("wagon;event_date;hours;scope", "10.06.2021;4;Замена боковой рамы из-за трещины", "crack"),
        ("wagon;inspected_on;is_sound", "10.06.2021;нет", "crack"),
        ("NOM_VAG;DATE_NEISP;KOD_VRAB;NEIS1;DATE_VIVOD;DATE_ZAP", "10.06.2021;1;570;20.06.2021;01.12.2021", "stop"),
    ],
    ids=["passports", "restorations", "diagnostics", "a snapshot"],
)
def test_nor_does_it_silence_what_another_file_has(warehouse, write, header, row, doubt):
    load(warehouse, write(JOURNAL, *SOUND), write(header, *(f"{number(at)};{row}" for at in range(3))), confirm=True)
    found = gamma(warehouse, required_years=3 if doubt == "crack" else 1).judgement
    assert (found.verdict, set(found.doubts["doubt"])) == ("needs_review", {f"{doubt}_not_in_journal"})


def test_a_register_with_earlier_build_dates_passes_no_wagon_that_the_journal_fails(warehouse, write):
    cracks = rows(range(3), "10.07.2022", 205)
    older = [f"{number(at)};10.01.2019;" for at in range(3)]
    load(warehouse, write(REGISTER, *older), write(JOURNAL, *cracks, *SOUND), confirm=True)
    found = gamma(warehouse, required_years=3).judgement
    assert (found.verdict, set(found.doubts["doubt"])) == ("needs_review", {"later_build_date"})
