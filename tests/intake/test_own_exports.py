"""An operator's own export: its own codes, a file to a kind of repair, and dates by month."""

import datetime as dt

import pytest

from pipelines.analyses.records.own_codes import own_codes
from pipelines.intake.cells.dates import parse_period
from tests.helpers import RAILWAY, ask, query, refusal_of, run_json

REGISTER, CURRENT, PLANNED = (RAILWAY / f"operator-{name}.parquet" for name in ("wag_params", "tr_rems", "pr_rems"))


def test_the_three_files(monkeypatch, warehouse):
    run_json("load", REGISTER)
    assert "do not look like the railway's codes" in refusal_of(monkeypatch, "load", CURRENT)
    assert "is the column “distance” the wagon's mileage" in refusal_of(
        monkeypatch, "load", PLANNED, "--repair", "planned"
    )
    assert "railway's codes" in refusal_of(monkeypatch, "load", PLANNED, "--column", "distance=ignore")
    assert run_json("load", PLANNED, "--repair", "planned", "--column", "distance=ignore")["rows_added"] == 8
    assert run_json("overview")["figures"]["per_wagon_year"]["value"] is None  # Planned repairs tell of no uncoupling.
    loaded = run_json("load", CURRENT, "--repair", "unplanned")
    assert loaded["rows_quarantined"] == 0  # One is dated 1 May, on a wagon built on 19 May.
    assert "exactly" not in " ".join(loaded["notices"])
    assert "only in columns that are not used" in " ".join(loaded["notices"])
    assert query(warehouse, "select count(*) from wagons") == [(24,)]
    assert query(warehouse, "select repair_weight, count(*) from stops group by 1 order by 1") == [(0, 16), (1, 8)]
    overview = run_json("overview")
    assert (overview["as_of"], overview["figures"]["repeat_share"]["value"]) == ("2023-08-31", None)
    days = 22 * 184 + 105  # March to August; one wagon was built later, and one on 19 May.
    assert overview["figures"]["per_wagon_year"]["value"] == pytest.approx(16 / days * 365.25)


def test_own_codes_for_repairs_are_mapped_and_remembered(monkeypatch, warehouse, write):
    header = "wagon;event_date;KOD_VRAB"
    first = write(header, *(f"6000000{n};0{n}.03.2023;{code}" for n, code in enumerate("2225", 1)))
    assert "5 (1 row)" in refusal_of(monkeypatch, "load", first, "--repair-code", "2=unplanned")
    run_json("load", first, "--repair-code", "2=unplanned", "--repair-code", "5=depot", "--remember")
    run_json("load", write(header, "60000009;09.03.2023;2"))
    assert query(warehouse, "select repair, count(*) from events group by 1 order by 1") == [
        ("depot", 1),
        ("unplanned", 4),
    ]


def test_a_file_with_no_column_for_what_happened(monkeypatch, warehouse, write):
    path = write("wagon;event_date", "60000015;05.03.2023")
    assert "--repair" in refusal_of(monkeypatch, "load", path)
    run_json("load", path, "--repair", "overhaul")
    assert query(warehouse, "select repair from planned_repairs") == [("overhaul",)]


def test_an_own_fault_code_is_not_taken_for_the_classifiers(warehouse, write):
    rows = (f"6000001{n};0{n}.03.2023;{code}" for n, code in enumerate((6, 88, 2, 112), 1))
    run_json("load", write("wagon;event_date;NEIS1", *rows))
    assert query(warehouse, "select distinct status from events") == [("unclassified",)]


@pytest.mark.parametrize("text", ["08.2022", "8/2022", "2022-08", "202208", "август 2022", "Авг.22", "Aug 2022 г."])
def test_a_month_in_any_spelling(text):
    assert parse_period(text) == (dt.date(2022, 8, 1), "month")


def test_a_lone_month_among_days_is_no_date(write):
    rows = ["60000015;05.03.2023;102", "60000023;06.03.2023;102", "60000031;03.2023;102"]
    assert run_json("load", write("wagon;event_date;fault", *rows))["rows_quarantined"] == 1


def test_a_verdict_takes_the_worst_day_of_a_month(write):
    """On 31 January 2023 the wagon would be 36 months old, to the nearest; on the 1st it is 35."""
    run_json("load", write("wagon;build_date;event_date;fault", "60000015;05.02.2020;01.2023;Broken spring"))
    answer = run_json("gamma", "--required-years", 3)
    assert (answer["value"], answer["verdict"]) == (35, "does_not_conform")
    assert run_json("fit", "--shape", 1)["censored"] == 1


def test_years_give_no_monthly_figure(write):
    rows = [f"60000015;01.01.2020;{year};102" for year in (2020, 2021, 2022)]
    run_json("load", write("wagon;build_date;event_date;fault", *rows))
    overview = run_json("overview")
    assert overview["figures"]["per_wagon_year"]["value"] == pytest.approx(1, abs=0.001)
    assert {month["per_wagon_year"] for month in overview["trend"]} == {None}
    assert run_json("overview", "--months", 3)["figures"]["per_wagon_year"]["value"] is None


def parts_uncoupled(*options):
    return {row["part"]: row["uncouplings"] for row in run_json("overview", *options)["pareto"]}


OWN_HEADER = "wagon;build_date;event_date;NEIS1;repair"


def own_rows(*codes, month=3):
    return [f"6000001{n};01.01.2023;1{n}.0{month}.2023;{code};ТР" for n, code in enumerate(codes)]


def test_own_fault_codes_get_their_meaning_in_one_fleet_only(warehouse, write):
    path = write(OWN_HEADER, *own_rows(2, 2, 6, 112))
    run_json("load", path, "--fleet", "other")
    run_json("load", path, "--fleet", "ours", "--fault-code", "2=102", "--fault-code", "112=205")
    assert parts_uncoupled("--fleet", "ours") == {"wheel": 2, "side_frame": 1, "unknown": 1}
    assert parts_uncoupled("--fleet", "other") == {"unknown": 4}
    # Next month's file is too short to show by itself that its codes are not the classifier's.
    run_json("load", write(OWN_HEADER, *own_rows(112, 118, month=4)), "--fleet", "ours")
    assert parts_uncoupled("--fleet", "ours") == {"wheel": 2, "side_frame": 2, "unknown": 2}
    # Under another header 112 is the classifier's cracked wheel rim.
    run_json("load", write("wagon;event_date;fault", "60000010;20.04.2023;112"), "--fleet", "ours")
    assert parts_uncoupled("--fleet", "ours")["wheel"] == 3


def test_a_meaning_reaches_the_stored_rows_and_is_undone_by_its_entry(monkeypatch, warehouse, write):
    path = write(OWN_HEADER, *own_rows(2, 2, 6, 88))
    run_json("load", path)
    assert "999" in refusal_of(monkeypatch, "load", path, "--fault-code", "2=999")
    assert run_json("load", path, "--fault-code", "02=102")["rows_added"] == 0
    assert parts_uncoupled() == {"wheel": 2, "unknown": 2}
    assert [(one.code, one.events, one.meaning) for one in ask(warehouse, own_codes, None).codes] == [
        ("2", 2, "102"),
        ("6", 1, None),
        ("88", 1, None),
    ]
    assert run_json("load", write(OWN_HEADER, *own_rows(2, 2, 6, 88, 2)))["rows_known"] == 4
    run_json("undo", 2)
    assert parts_uncoupled() == {"unknown": 5}


@pytest.mark.parametrize("codes", [(0, 102), (102, 0), (912, 102), (777, 102), (98, 102)])
def test_a_row_with_no_fault_does_not_hide_its_twins(write, codes):
    rows = [f"60000015;01.01.2023;05.03.2023;{code};ТР" for code in codes]
    alone = "60000023;01.01.2023;05.03.2023;0;ТР"
    run_json("load", write(OWN_HEADER, *rows, alone), "--fault-code", "98=none")
    assert parts_uncoupled() == {"wheel": 1, "unknown": 1}
    assert sum(row["events"] for row in run_json("review")["unclassified"]) == 1 + (777 in codes)


def test_an_own_code_keeps_its_meaning_when_the_export_gains_a_column(warehouse, write):
    first = write("wagon;event_date;NEIS1", "60000015;01.03.2023;112", "60000023;02.03.2023;2")
    run_json("load", first, "--fault-code", "112=214", "--fault-code", "2=102")
    rows = (f"6000003{n};0{n}.04.2023;{code};North" for n, code in enumerate((112, 112, 2), 1))
    run_json("load", write("wagon;event_date;NEIS1;depot", *rows))
    assert query(warehouse, "select count(distinct wording_id) from events") == [(2,)]
