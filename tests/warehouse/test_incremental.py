"""After any load, each stored derived table is what a whole rebuild would make it."""

from collections import Counter

import pytest

from pipelines.operations.records import loading
from pipelines.warehouse import schema
from tests.helpers import HEADER, RAILWAY, gamma, load, query

TABLES = list(schema.derived_tables())
JOURNAL = f"{HEADER};repair"
REGISTER = [
    "wagon;build_date;mileage_km;mileage_date;last_repair_date;observed_to",
    "60000015;01.01.2010;;;;",
    "60000023;01.02.2020;90000;01.01.2021;;",
    "60000031;01.03.2020;70000;;;",
    "60000049;01.04.2020;;;;01.02.2021",
    "60000056;01.05.2020;50000;;01.06.2021;",
    "60000064;01.06.2020;40000;;;",
]
FIRST = [
    "60000015;01.01.2010;10.01.2020;500000;Hot box;",
    "60000023;01.02.2020;01.12.2020;60000;Thin flange;",
    "60000031;01.03.2020;01.06.2021;65000;;ДР",
    "60000072;01.07.2019;01.03.2021;80000;Gremlins;",
]
LATER = {
    "a later date": "60000080;01.08.2020;20.09.2022;99000;Side frame crack;",
    "a running wagon fails": "60000023;01.02.2020;15.03.2023;190000;Broken spring;",
    "the window opens earlier": "60000015;01.01.2010;10.01.2019;450000;Wheel flat;",
    "a planned repair": "60000072;01.07.2019;01.08.2023;200000;;ДР",
}


@pytest.fixture(autouse=True)
def _no_whole_refresh_for_small_fleets(monkeypatch):
    monkeypatch.setattr(loading, "_TOUCHED_SHARE", 100)


def assert_as_rebuilt(warehouse, step):
    with warehouse.write() as session:

        def stored():
            return {name: Counter(session.execute(f"from {name}")) for name in TABLES}

        before = stored()
        session.execute(";".join(f"delete from {name}" for name in TABLES))
        schema.refresh_wordings(session)
        for fleet_id in session.table("fleets")["fleet_id"]:
            schema.refresh_wagons(session, fleet_id, None)
        after = stored()
    for name, rows in after.items():
        assert (before[name] - rows, rows - before[name]) == ({}, {}), f"{name} after {step}"


@pytest.mark.parametrize("has_register", [True, False])
def test_loads_one_after_another_and_an_undo(warehouse, write, has_register):
    load(warehouse, write(JOURNAL, *FIRST), fleet="other")
    if has_register:
        load(warehouse, write(*REGISTER))
    load(warehouse, write(JOURNAL, *FIRST))
    assert_as_rebuilt(warehouse, "the first journal")
    loads = {}
    for step, row in LATER.items():
        loads[step] = load(warehouse, write(JOURNAL, row))
        assert_as_rebuilt(warehouse, step)
    loading.undo_load(warehouse, loads["the window opens earlier"].load_id, "tester")
    assert_as_rebuilt(warehouse, "an undo")


def test_a_register_after_the_journal_and_a_correction_that_moves_the_latest_date_back(warehouse, write):
    load(warehouse, write(JOURNAL, *FIRST))
    load(warehouse, write(*REGISTER))
    assert_as_rebuilt(warehouse, "the register")
    for date in ("01.01.2024", "01.01.2022", "01.01.2021"):
        load(warehouse, write("wagon;build_date;mileage_km;mileage_date", f"60000064;01.06.2020;40000;{date}"))
        assert_as_rebuilt(warehouse, f"a reading of {date}")


def test_snapshots_reports_and_a_journal_that_repeats_them(warehouse, write):
    for name in ("spv4666.xml", "2612-waiting.txt", "spv4664.xml", "spv4666-later.xml", "2730.zip"):
        load(warehouse, RAILWAY / name)
        assert_as_rebuilt(warehouse, name)
    load(warehouse, write("wagon;event_date;NEIS1;KOD_VRAB", "69733707;30.01.2024;102;4"))
    assert_as_rebuilt(warehouse, "a journal")
    assert query(warehouse, "select wagon from stops where is_journaled") == [("69733707",)]


def test_a_wagon_built_after_the_records_end_is_counted_once_they_reach_it(warehouse, write):
    load(warehouse, write("wagon;build_date", "60000023;01.02.2020", "60000098;01.01.2022"))
    load(warehouse, write(HEADER, "60000023;01.02.2020;01.12.2020;60000;Broken spring"))
    assert gamma(warehouse).wagons == 1
    load(warehouse, write(HEADER, "60000023;01.02.2020;01.12.2022;160000;Broken spring"))
    assert gamma(warehouse).wagons == 2
    assert_as_rebuilt(warehouse, "a later date")
