"""The work list, on wagons that each need one thing. The records end on 30 June 2024."""

import openpyxl
import pytest

from tests.fleet.test_wheels import HEADER, reading
from tests.helpers import arrive, run_json

MILEAGE, WHEEL, OLD, STANDING, CLAIM, BOTH, SOUND = (f"6000000{number}" for number in range(7))
JOURNAL = "wagon;event_date;code_1;code_2;repair;depot;release_date;mileage_since_repair_km"
RISK_FREE = "01.06.2022"  # Built so lately that none is due for diagnostics in this year.


@pytest.fixture
def fleet(write):
    register = [
        f"{wagon};{RISK_FREE};160000;{'15.07.2024' if wagon == OLD else '01.06.2054'}"
        for wagon in (MILEAGE, WHEEL, OLD, STANDING, CLAIM, BOTH, SOUND)
    ]
    journal = [
        f"{CLAIM};01.05.2023;570;;ДР;North;05.05.2023;",
        f"{CLAIM};20.07.2023;107;912;ТР;South;22.07.2023;",
        f"{CLAIM};01.09.2023;150;;ТР;South;03.09.2023;",
        f"{STANDING};01.05.2024;214;;ТР;South;;100000",
        f"{SOUND};30.06.2024;570;;ДР;North;30.06.2024;159000",
    ]
    # Each runs 200 km a day.
    passes = {MILEAGE: (30, 155_500), WHEEL: (24.8, 50_000), BOTH: (24.9, 149_100)}
    readings = [reading(wagon, "30.06.2024", size, km=km) for wagon, (size, km) in passes.items()]
    readings += [reading(wagon, "01.04.2024", 31, km=km - 18_000) for wagon, (_, km) in passes.items()]
    files = (
        write("wagon;build_date;limit_km;service_life_end", *register),
        write(JOURNAL, *journal),
        write(HEADER, *readings),
    )
    run_json("load", *files)


def tasks(*options):
    found = run_json("work", "--limit", 100, *options)["tasks"]
    return [task for task in found if task["reason"] != "diagnostics"]


def test_each_need_has_its_date_and_the_most_urgent_comes_first(fleet):
    assert [(task["wagon"], task["reason"], task["date"]) for task in tasks()] == [
        (WHEEL, "wheel", "2024-06-30"),
        (BOTH, "wheel", "2024-06-30"),
        (STANDING, "standing", "2024-05-31"),
        (MILEAGE, "planned_repair", "2024-07-10"),  # 4,500 km are left, of which 2,500 are kept for a last trip.
        (OLD, "end_of_life", "2024-07-15"),
        (CLAIM, "claim", "2024-07-20"),
    ]
    assert run_json("work", "--reason", "claim")["counts"] == dict.fromkeys(
        ("wheel", "diagnostics", "planned_repair", "end_of_life", "standing"), 0
    ) | {"claim": 1}


def test_every_page_gives_the_same_date_for_a_planned_repair(fleet, tmp_path):
    due = {row["wagon"]: row["next_repair_date"] for row in run_json("due", "--preset", "mazhidov-2016")["due"]}
    assert due[MILEAGE] == run_json("wagon", MILEAGE)["next_repair"]["date"] == "2024-07-10"
    assert run_json("forecast")["months"][0]["planned_repairs"] >= 1
    assert run_json("wagon", SOUND)["next_repair"]["date"] > "2025"  # Its 159,000 km were before its repair.


def test_one_stop_can_serve_a_thin_flange_and_a_repair_six_weeks_later(fleet):
    advice = {task["wagon"]: task["one_stop"] for task in tasks("--reason", "wheel")}
    assert "make it the planned repair, which is due on 2024-08-11" in advice[BOTH]
    assert "planned repair" not in (advice[WHEEL] or "")


def test_claims_name_who_answers_and_their_term_is_a_setting(fleet, home):
    marked, possible = (task["text"] for task in tasks("--months", 3, "--reason", "claim"))
    assert "Make a claim by 2024-07-20 against the depot “North”" in marked
    assert "A claim may be possible by 2024-09-01" in possible
    (home / "settings.toml").write_text("[claims]\nmonths = 6")
    assert tasks("--months", 12, "--reason", "claim") == []


def test_the_refresh_writes_the_list_and_marks_what_is_new(fleet, home, write, tmp_path):
    assert {task["is_new"] for task in tasks()} == {None}
    later = write(HEADER, reading(SOUND, "07.07.2024", 24.5), reading(WHEEL, "07.07.2024", 24.8))
    arrive(home, "main/wheels.csv", later.read_bytes())
    (path,) = run_json("refresh", "--work-to", tmp_path / "lists")["work_lists"]
    assert run_json("work")["new_since"] == "2024-06-30"
    assert [task["wagon"] for task in tasks() if task["is_new"]] == [SOUND]
    header, *rows = openpyxl.load_workbook(path).worksheets[0].values
    assert (path.endswith("main 2024-07-07.xlsx"), header[0], rows[0][0]) == (True, "Wagon", SOUND)
    assert len({row[0] for row in rows}) == len(rows)


def test_the_demo_shows_every_need_and_the_overview_agrees(demo):
    work = run_json("work", "--fleet", "simulated")
    assert all(work["counts"].values())
    alerts = " ".join(
        one["text"] for one in run_json("overview", "--fleet", "simulated")["attention"] if one["page"] == "work"
    )
    assert f"{work['counts']['planned_repair']} wagons need a planned repair" in alerts
    assert f"{work['counts']['standing']} wagons had been in repair" in alerts


def test_a_filtered_list_says_so(fleet, tmp_path):
    run_json("work", "--reason", "wheel", "--out", tmp_path / "list.xlsx")
    sheets = openpyxl.load_workbook(tmp_path / "list.xlsx").worksheets
    assert any("This is part of the list: wheel repair." in str(row) for sheet in sheets for row in sheet.values)


@pytest.mark.parametrize("km", [0, 1_557_000])
def test_an_impossible_mileage_does_not_move_a_repair(fleet, write, km):
    run_json("load", write(HEADER, reading(MILEAGE, "01.07.2024", 30, km=km)))
    assert run_json("wagon", MILEAGE)["next_repair"]["date"] == "2024-07-10"


def test_a_reading_that_arrives_late_is_new(fleet, write):
    run_json("load", write(HEADER, reading(OLD, "20.06.2024", 23), reading(WHEEL, "07.07.2024", 24.8)))
    assert [task["wagon"] for task in tasks("--reason", "wheel") if task["is_new"]] == [OLD]


def test_a_flange_that_was_above_its_limit_when_read_is_not_said_to_have_worn_to_it(fleet, write):
    run_json("load", write(HEADER, reading(OLD, "20.05.2024", 25.1)))
    texts = {task["wagon"]: task["text"] for task in tasks("--reason", "wheel")}
    assert texts[OLD].startswith("At the usual wear")
    assert texts[WHEEL].startswith("The flange has worn to its limit")


def test_an_overdue_repair_does_not_hide_a_wheel(write):
    register = write("wagon;build_date;limit_km", f"{BOTH};{RISK_FREE};160000")
    run_json(
        "load",
        register,
        write(HEADER, reading(BOTH, "01.04.2024", 25.5, km=152_000), reading(BOTH, "30.06.2024", 24.7, km=170_000)),
    )
    assert {task["reason"] for task in tasks()} == {"wheel", "planned_repair"}


def test_a_list_says_when_the_planned_repairs_end_before_the_other_records(write):
    repairs = [f"{60000100 + number};{1 + number % 28:02}.04.2024;570;;ДР;;;" for number in range(40)]
    readings = [reading(str(int(WHEEL) + number), "30.06.2024", 24) for number in range(3)]
    run_json("load", write(JOURNAL, *repairs), write(HEADER, *readings))
    assert "The last planned repair on record is of 2024-04-28" in " ".join(run_json("work")["notices"])
