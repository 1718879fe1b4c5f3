"""What the records cover, and that no figure goes beyond it."""

import datetime as dt

import numpy as np
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.crack_fleets import Case, CrackFleet
from pipelines.analyses.records.coverage import coverage
from pipelines.analyses.selection import Selection
from pipelines.simulation.files import write_records
from pipelines.simulation.fleet import LAST_DAY, simulate_fleet
from pipelines.simulation.snapshots import snapshot, write_snapshots
from pipelines.warehouse.store import Warehouse
from tests.helpers import HEADER, RAILWAY, ask, gamma, load, query, refusal_of, run_json

FLEET = simulate_fleet(1500, 12, seed=7)
REPLY = "NOM_VAG;DATE_POST;KOD_VRAB;NEIS1;DATE_NEISP;DATE_NACH_REM;DATE_VIVOD;DATE_ZAP"


def true_rate(first, last=LAST_DAY, fleet=FLEET):
    """Counted straight from the simulated rows."""
    stops = fleet.journal.filter(pl.col("event_date").is_between(first, last), repair="ТР-2").n_unique(
        ["wagon", "event_date"]
    )
    days = fleet.wagons.select(
        ((last - pl.max_horizontal("build_date", first)).dt.total_days() + 1).clip(0).sum()
    ).item()
    return stops / days * 365.25


def rate(*options):
    return run_json("overview", *options)["figures"]["per_wagon_year"]


def load_cut(warehouse, folder, rows, fleet=FLEET):
    load(warehouse, write_records(folder / "wagons.csv", fleet.wagons.select("wagon", "build_date")))
    load(warehouse, write_records(folder / "journal.csv", rows))


@pytest.mark.parametrize("weeks", [1, 26])
def test_snapshots_give_the_full_journals_rate_within_their_bounds(tmp_path, weeks):
    write_snapshots(tmp_path / "weeks", FLEET, weeks)
    run_json("load", tmp_path / "weeks")
    found = rate()
    assert found["lower"] < true_rate(dt.date(2025, 1, 1)) < found["upper"]
    assert found["upper"] < 1.7 * found["lower"]
    assert found["previous"] is None
    if weeks > 1:
        figures = run_json("overview", "--months", 3)["figures"]
        assert figures["per_wagon_year"]["value"] == pytest.approx(true_rate(dt.date(2025, 10, 1)), rel=0.02)
        assert figures["repeat_share"]["value"] > 0


@pytest.mark.parametrize("years", [12, 4])
def test_a_six_month_window_gives_the_full_journals_rate(warehouse, tmp_path, years):
    """A fleet of four years has no old wagon to show that the journal is a window."""
    fleet, first = simulate_fleet(1500, years, seed=7), dt.date(2025, 7, 1)
    load_cut(warehouse, tmp_path, fleet.journal.filter(pl.col("event_date") >= first), fleet)
    found = rate()
    assert found["value"] == pytest.approx(true_rate(first, fleet=fleet), rel=0.01)
    assert found["lower"] < true_rate(dt.date(2025, 1, 1), fleet=fleet) < found["upper"]
    assert run_json("overview", "--built-from", 2023)["observed_from"] == "2025-07-01"


def test_a_missing_year_and_a_stray_row_are_not_time_without_stops(warehouse, tmp_path):
    year = pl.col("event_date").dt.year()
    rows = FLEET.journal.filter(year.is_in([2023, 2025]))
    load_cut(warehouse, tmp_path, pl.concat([FLEET.journal.filter(year == 2019).head(1), rows]))
    answer = run_json("overview", "--months", 120)
    assert true_rate(dt.date(2023, 1, 1)) == pytest.approx(answer["figures"]["per_wagon_year"]["value"], rel=0.05)
    assert "No uncoupling is recorded from 2024-01-01 to 2024-12-31" in " ".join(answer["notices"])
    cells = ask(warehouse, coverage, Selection(built_to=2015)).cells.filter(built_from=2014)
    shares = dict(cells.select(pl.col("first_day").dt.year(), "covered_share").iter_rows())
    assert shares == {2021: 0, 2022: 0, 2023: 1, 2024: 0, 2025: 1}
    assert (
        gamma(warehouse, Selection(built_from=2023), required_years=1, is_closed=True).judgement.verdict_once_confirmed
        != "conforms"
    )


def test_one_snapshot_gives_a_rate_and_withholds_the_rest(monkeypatch):
    """Of its 34 wagons 3 have stood for years. In the last 12 months it covers 23 uncouplings and 5,459 wagon-days."""
    run_json("load", RAILWAY / "latest-only.csv")
    answer = run_json("overview")
    figures = {name: one["value"] for name, one in answer["figures"].items()}
    assert figures["per_wagon_year"] == pytest.approx(23 / 5459 * 365.25, rel=0.003)
    assert (figures["repeat_share"], answer["figures"]["per_wagon_year"]["previous"]) == (None, None)
    assert 1 - 3 / 34 - 0.03 < figures["availability_share"] < 1 - 3 / 34
    assert {month["per_wagon_year"] for month in answer["trend"]} == {None}
    for command in ("recurrence", "flow", "fit", "interval", "gamma"):
        assert "journal" in refusal_of(monkeypatch, command)
    due = run_json("due")
    assert (due["wagons"], due["unknown"]) == (7, 27)


def test_the_user_overrules_the_recognition(warehouse, write):
    run_json("load", RAILWAY / "latest-only.csv", "--no-snapshot", "--fleet", "a")
    run_json("load", write(HEADER, "60000015;01.01.2020;05.03.2023;;102"), "--snapshot", "--fleet", "b")
    assert query(warehouse, "select covers from loads order by load_id") == [("journal",), ("latest",)]


def test_a_snapshot_under_other_headings_is_recognised_and_a_journal_is_not(warehouse, tmp_path):
    latest = FLEET.journal.unique("wagon", keep="last")
    cracks = FLEET.journal.filter(pl.col("code_1").cast(pl.String).is_in(["205", "217", "304"]))
    first_stops = FLEET.journal.unique("wagon", keep="first")
    for name, rows in {"a": latest, "b": cracks, "c": first_stops, "d": FLEET.journal.tail(60)}.items():
        load(warehouse, write_records(tmp_path / f"{name}.csv", rows), fleet=name)
    assert query(warehouse, "select covers from loads order by load_id") == [("latest",), *[("journal",)] * 3]


def test_young_wagons_in_a_snapshot_can_fail_a_test_but_not_pass_it(write):
    def reply(failed):
        return write(
            REPLY,
            *(f"6000010{n};01.02.2020;1;570;05.02.2023;06.02.2023;09.02.2023;09.02.2023" for n in range(10 - failed)),
            *(f"6000020{n};01.02.2020;4;214;05.02.2022;06.02.2022;09.02.2022;09.02.2022" for n in range(failed)),
        )

    for failed, verdict in ((0, "needs_review"), (2, "does_not_conform")):
        run_json("load", reply(failed), "--fleet", verdict)
        answer = run_json("gamma", "--fleet", verdict, "--required-years", 3)
        assert (answer["verdict"], answer["value"]) == (verdict, None)


def test_a_few_rows_of_journal_do_not_cover_a_fleet_of_snapshots(warehouse, tmp_path):
    young = simulate_fleet(300, 4, seed=3)
    snapshot(young, LAST_DAY).write_csv(tmp_path / "reply.csv")
    load(warehouse, tmp_path / "reply.csv")
    before = rate()["value"]
    load_cut(warehouse, tmp_path, young.journal.tail(1), young)
    assert rate()["value"] == before


def test_a_quarter_of_the_wagons_never_released(write):
    rows = [f"6000000{n};01.01.2021;05.06.2021;102;" for n in range(2)]
    rows += [f"6000001{n};01.01.2021;31.12.2023;102;31.12.2023" for n in range(6)]
    run_json("load", write("wagon;build_date;event_date;fault;release_date", *rows))
    assert run_json("overview")["figures"]["availability_share"]["value"] == pytest.approx(0.75, abs=0.001)


def test_a_build_date_after_the_records_moves_nothing(warehouse, write):
    load(warehouse, write(HEADER, "60000015;01.01.2022;31.12.2022;;102"))
    load(warehouse, write("wagon;build_date", "60000015;01.01.2022", "60000023;01.01.2025"))
    answer = run_json("overview")
    assert (answer["as_of"], answer["figures"]["per_wagon_year"]["value"]) == ("2022-12-31", 365.25 / 365)


def test_one_old_wagon_does_not_make_a_window_and_a_person_can_move_its_start(warehouse, write):
    young = [f"6000010{n};10.01.2020;10.01.2021;;214" for n in range(5)]
    load(warehouse, write(HEADER, *young, "60000205;10.01.2010;10.03.2021;;102"))
    assert (gamma(warehouse).wagons, gamma(warehouse).left_out) == (5, {"began_unobserved": 1})
    load(warehouse, write(HEADER, "60000213;10.01.2010;11.03.2021;;102", "60000221;10.01.2010;12.03.2021;;102"))
    assert run_json("overview")["observed_from"] == "2021-01-10"
    run_json("coverage", 1, "--from", "2020-01-01")
    assert gamma(warehouse).wagons == gamma(warehouse, Selection(built_from=2020)).wagons == 5


def test_dates_by_month_keep_a_rate_that_rises_with_age(warehouse, tmp_path):
    random = np.random.default_rng(1)
    built = [dt.date(1995, 1, 5) + dt.timedelta(5 * index) for index in range(1500)]
    wagons = FLEET.wagons.select("wagon", build_date=pl.Series(built))
    rows = [
        (wagon, day, dt.date(2023, month, 1), "102")
        for wagon, day in wagons.iter_rows()
        for month in range(1, 7)
        if random.random() < (2024 - day.year) / 200
    ]
    journal = pl.DataFrame(rows, ["wagon", "build_date", "event_date", "code_1"], orient="row")
    load(warehouse, write_records(tmp_path / "w.csv", wagons), write_records(tmp_path / "j.csv", journal))
    assert run_json("recurrence")["trend"]["direction"] == "rising"


@settings(max_examples=25)
@given(st.lists(st.tuples(st.integers(0, 40), st.integers(0, 9)), min_size=1, max_size=8))
def test_the_union_of_spans_is_the_union_of_their_days(annex_home, spans):
    rows = ", ".join(f"(1, 'w', 'covered', {first}, {first + length})" for first, length in spans)
    united = query(
        Warehouse(annex_home),
        f"with given (fleet_id, wagon, kind, span_from, span_to) as (values {rows}) "
        "select span_from, span_to from united('given') order by 1",
    )
    days = {day for first, length in spans for day in range(first, first + length + 1)}
    assert united == list(
        zip(sorted(d for d in days if d - 1 not in days), sorted(d for d in days if d + 1 not in days), strict=True)
    )


IS_PLANNED = pl.col("repair") != "ТР-2"
LATE = pl.col("event_date") >= dt.date(2025, 7, 1)


@pytest.mark.parametrize(
    "files",
    [
        [IS_PLANNED, ~IS_PLANNED & LATE],
        [IS_PLANNED | LATE],
        [IS_PLANNED | LATE | (pl.col("event_date").dt.year() < 2025)],
    ],
    ids=["a file each", "one file", "a hole"],
)
def test_planned_repairs_do_not_show_that_uncouplings_were_recorded(warehouse, tmp_path, files):
    for kept in files:
        load_cut(warehouse, tmp_path, FLEET.journal.filter(kept))
    assert rate()["value"] == pytest.approx(true_rate(dt.date(2025, 7, 1)), rel=0.01)


@pytest.mark.parametrize(("month", "planned_apart"), [(3, False), (12, False), (12, True)])
def test_a_month_missing_from_a_busy_journal_is_no_improvement(warehouse, tmp_path, month, planned_apart):
    fleet = simulate_fleet(1500, 5, 3)
    is_in_year = pl.col("event_date").dt.year() == 2025
    kept = fleet.journal.filter(IS_PLANNED | ~is_in_year | (pl.col("event_date").dt.month() != month))
    for rows in [kept.filter(~IS_PLANNED), kept.filter(IS_PLANNED)] if planned_apart else [kept]:
        load_cut(warehouse, tmp_path, rows, fleet)
    days = pl.date_range(dt.date(2025, 1, 1), dt.date(2025, 12, 31), eager=True)
    run_days = sum((fleet.wagons["build_date"] <= day).sum() for day in days if day.month != month)
    uncouplings = kept.filter(~IS_PLANNED, is_in_year).n_unique(["wagon", "event_date"])
    assert rate()["value"] == pytest.approx(uncouplings / run_days * 365.25, rel=0.02)


def test_a_late_journal_of_one_batch_is_a_window(warehouse, tmp_path):
    batch = FLEET.wagons.filter(pl.col("build_date").is_between(dt.date(2022, 1, 1), dt.date(2022, 6, 30)))
    rows = FLEET.journal.join(batch, on="wagon", how="semi").filter(pl.col("event_date") >= dt.date(2024, 7, 1))
    load(warehouse, write_records(tmp_path / "w.csv", batch), write_records(tmp_path / "j.csv", rows))
    assert run_json("overview")["observed_from"] == rows["event_date"].min().isoformat()


def test_a_journal_of_other_wagons_does_not_vouch_for_the_register(warehouse, tmp_path):
    own = FLEET.wagons.tail(400)
    snapshot(FLEET, LAST_DAY).join(own, left_on="NOM_VAG", right_on="wagon", how="semi").write_csv(tmp_path / "s.csv")
    others = FLEET.journal.join(FLEET.wagons.head(100), on="wagon", how="semi")
    load(
        warehouse, write_records(tmp_path / "w.csv", own), write_records(tmp_path / "j.csv", others), tmp_path / "s.csv"
    )
    assert "lacks most of the uncouplings" in " ".join(run_json("overview")["notices"])


def test_a_stop_by_month_and_the_same_by_day_are_one(warehouse, tmp_path):
    load_cut(warehouse, tmp_path, FLEET.journal.filter(LATE).with_columns(pl.col("event_date").dt.month_start()))
    before = rate("--months", 6)["value"]
    snapshot(FLEET, LAST_DAY).drop_nulls("DATE_VIVOD").write_csv(tmp_path / "reply.csv")
    load(warehouse, tmp_path / "reply.csv")
    assert rate("--months", 6)["value"] == pytest.approx(before)


def test_snapshots_exported_or_pasted_together_stay_snapshots(warehouse, tmp_path):
    pl.concat(snapshot(FLEET, LAST_DAY - dt.timedelta(days)) for days in (120, 60, 0)).write_csv(tmp_path / "all.csv")
    load(warehouse, tmp_path / "all.csv")
    run_json("export", "events", "--out", tmp_path / "events.csv")
    load(warehouse, tmp_path / "events.csv", fleet="again")
    assert query(warehouse, "select covers from loads") == [("latest",), ("latest",)]


def test_a_planned_repair_voids_the_date_that_a_snapshot_gave_for_it(write):
    run_json("load", RAILWAY / "spv4666.xml")
    assert run_json("wagon", "69610335")["next_repair"]["date"] == "2024-06-24"
    run_json("load", write("wagon;event_date;fault", "69610335;20.06.2024;ДР"))
    assert run_json("wagon", "69610335")["next_repair"]["date"] > "2026"  # A whole cycle's mileage is left again.


def test_cracks_in_a_list_of_planned_repairs_give_a_fit_and_no_rate(warehouse, tmp_path):
    """Every crack is hidden until a planned repair, so the list holds them all, though it tells of no uncoupling."""
    fleet = CrackFleet(Case(wagons=3000, hidden_share=1), 1)
    register, journal = fleet.files(tmp_path)[:2]
    rows = journal.read_text(encoding="utf-8-sig").splitlines()
    journal.write_text("\n".join(row for row in rows if "ТР" not in row), encoding="utf-8")
    load(warehouse, register, journal)
    assert (run_json("coverage")["files"][0]["covers"], rate()["value"]) == ("planned", None)
    found = run_json("fit")
    assert found["bounds"]["scale"]["lower"] < fleet.case.scale < found["bounds"]["scale"]["upper"]
    assert run_json("schedule")["parts"][0]["law_source"] == "fit"
    due = run_json("due")["due"]
    run_json("coverage", 2, "--covers", "all")
    assert (run_json("fit")["scale"], run_json("due")["due"][0]["due_date"]) == (
        pytest.approx(found["scale"]),
        due[0]["due_date"],
    )
