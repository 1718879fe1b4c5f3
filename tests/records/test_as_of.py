"""The as-of date is that of the records as a whole. The tutorial's simulated records end on 31 December 2025."""

import datetime as dt
import re
import shutil

import numpy as np
import pytest

from pipelines.analyses.selection import Selection, find_fleet
from pipelines.methods.records.ending import records_end
from pipelines.simulation.fleet import LAST_DAY, simulate_fleet
from pipelines.simulation.snapshots import snapshot
from pipelines.warehouse.store import Warehouse
from tests.helpers import EXAMPLES, ask, english, gamma, load, query, run, run_json

TUTORIAL, END, WAGON = EXAMPLES / "tutorial", "2025-12-31", "60000015"
JOURNAL = "wagon;event_date;code_1;repair"
BUSY = list(range(1000, 1400, 2))


def end_of(days, fleet_size=300):
    return records_end(*np.unique(days, return_counts=True), fleet_size)


@pytest.mark.parametrize(
    ("later", "end"),
    [
        ([1700], 1398),
        ([1430, 1700, 1701], 1398),
        ([1405], 1405),  # A short weekly file.
        ([1405, 1700], 1405),
        ([1700, 1702, 1705], 1705),  # The records go on after a gap, which raises a question of its own.
    ],
)
def test_a_few_rows_after_a_long_silence_are_strays(later, end):
    assert end_of(BUSY + later) == end


def test_records_by_month_have_strays_and_a_large_fleet_has_more_of_them():
    months = [day for day in range(1000, 1180, 30) for _ in range(1000)]
    assert end_of([*months, 1180]) == 1180
    assert end_of([*months, 1500, 1501, 1502, 1503], fleet_size=8000) == 1150


@pytest.mark.parametrize("days_between", [10, 30, 90, 300])
def test_a_sparse_journal_keeps_its_last_day(days_between):
    rng = np.random.default_rng(days_between)
    journals = rng.exponential(days_between, (300, 40)).cumsum(axis=1).astype(int)
    assert sum(end_of(days, fleet_size=10) != days[-1] for days in journals) <= 1


@pytest.fixture(scope="module")
def tutorial_home(tmp_path_factory):
    home = tmp_path_factory.mktemp("tutorial")
    load(Warehouse(home), *sorted(TUTORIAL.iterdir()), confirm=True)
    return home


@pytest.fixture
def tutorial(tutorial_home, tmp_path, monkeypatch):
    home = shutil.copytree(tutorial_home, tmp_path / "tutorial")
    monkeypatch.setenv("WAGONLIFE_HOME", str(home))
    return Warehouse(home)


def as_of(warehouse):
    return ask(warehouse, find_fleet, None).latest_date.isoformat()


def wheel_tasks():
    return [task for task in run_json("work", "--limit", 1000)["tasks"] if task["reason"].startswith("wheel")]


def test_a_mistyped_year_is_named_and_kept_and_moves_nothing_until_a_person_says_so(tutorial, write):
    path = write(JOURNAL, f"{WAGON};15.11.2026;107;ТР-2")
    loaded = load(tutorial, path)
    stray = loaded.load_id
    assert f"{path.name}, line 2 " in english(loaded.notes)
    assert (as_of(tutorial), len(wheel_tasks()), run_json("coverage")["questions"]) == (END, 15, [])
    card = run_json("wagon", WAGON)
    assert card["events"][-1]["event_date"] == "2026-11-15"
    assert f"{path.name}, line 2 (load {stray})" in " ".join(run_json("overview")["notices"])
    run_json("export", "events", "--out", exported := path.with_name("events.csv"))
    assert re.search(r"2026-11-15|15\.11\.2026", exported.read_text(encoding="utf-8"))
    said = run_json("coverage", stray, "--to", "2026-11-15")["load_id"]
    assert as_of(tutorial) == "2026-11-15"
    run_json("undo", said)
    run_json("coverage", "--confirm")
    assert as_of(tutorial) == END


@pytest.mark.parametrize(
    "lines",
    [
        (JOURNAL, "60000023;30.12.2025;107;ТР-2", f"{WAGON};15.03.2026;107;ТР-2"),
        (f"{JOURNAL};release_date", f"{WAGON};15.11.2025;107;ТР-2;20.11.2026"),
        ("wagon;build_date;last_repair_date", f"{WAGON};03.01.2021;15.11.2026"),
        ("wagon;build_date;mileage_km;mileage_date", f"{WAGON};03.01.2021;419639;15.11.2026"),
        ("wagon;event_date;flange_1_left", f"{WAGON};15.11.2026;30"),
        ("wagon;mileage_date;left_km", f"{WAGON};15.11.2026;30000"),
        ("wagon;event_date;hours", f"{WAGON};15.11.2026;5"),
    ],
)
def test_a_stray_of_any_kind_is_named_and_moves_nothing(tutorial, write, lines):
    path = write(*lines)
    load(tutorial, path)
    answer = run_json("overview")
    assert (answer["as_of"], run_json("coverage")["questions"]) == (END, [])
    assert f"{path.name}, line {len(lines)} " in " ".join(answer["notices"])


def test_a_short_weekly_file_moves_the_date_and_diagnostics_do_not(tutorial, write):
    load(tutorial, write("wagon;inspected_on", f"{WAGON};15.11.2026"))
    load(tutorial, write(JOURNAL, f"{WAGON};05.01.2026;107;ТР-2"))
    assert as_of(tutorial) == "2026-01-05"


@pytest.mark.parametrize("options", [(), ("--covers", "nothing")], ids=["stray", "separate_fact"])
def test_a_dangerous_failure_after_the_records_end_holds_up_a_pass(tutorial, write, options):
    def verdict(day=None):
        return gamma(tutorial, Selection(as_of=day), gamma_pct=50, required_years=1, is_closed=True).judgement.verdict

    assert verdict() == "conforms"
    ((running,),) = query(tutorial, "select max(wagon) from wagons where last_planned_date is null")
    run_json("load", write(f"{JOURNAL};is_dangerous", f"{running};15.11.2026;214;ТР-2;yes"), *options, "--confirm")
    assert (as_of(tutorial), verdict(), verdict(LAST_DAY)) == (END, "needs_review", "needs_review")
    assert verdict(dt.date(2025, 6, 30)) == "conforms"


def test_a_stray_in_a_snapshot_does_not_date_the_whole_reply(warehouse, tmp_path):
    rows = snapshot(simulate_fleet(400, 6, seed=3), LAST_DAY)
    rows[int(rows["DATE_VIVOD"].is_not_null().arg_max()), "DATE_VIVOD"] = dt.date(2026, 11, 20)
    rows.write_csv(tmp_path / "reply.csv")
    load(warehouse, tmp_path / "reply.csv")
    assert as_of(warehouse) == END


def test_a_card_tells_apart_files_of_one_name(warehouse, tmp_path):
    for day in ("05.01.2025", "12.01.2025"):
        (tmp_path / "week.csv").write_text(f"{JOURNAL}\n{WAGON};{day};107;ТР-2\n", encoding="utf-8")
        load(warehouse, tmp_path / "week.csv")
    lines = [line.split() for line in run("wagon", WAGON, "--lang", "en").stdout.splitlines() if "week.csv" in line]
    assert [words[words.index("week.csv") + 1 :][:2] for words in lines] == [["2", "2"], ["2", "1"]]
