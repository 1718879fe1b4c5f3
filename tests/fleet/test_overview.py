"""The overview, on the fleet of four_wagons.py."""

import datetime as dt

import pytest

from pipelines.analyses.fleet.gaps import data_gaps
from pipelines.analyses.fleet.overview import overview_figures
from pipelines.analyses.fleet.overview_attention import attention
from pipelines.analyses.fleet.overview_groups import (
    GROUPINGS,
    Period,
    compared_groups,
    first_with_data,
    part_faults,
    wagons_behind,
    why_no_groups,
)
from pipelines.analyses.records.last_refresh import LastRefresh, Problem
from pipelines.analyses.selection import Selection
from pipelines.messages import Message
from pipelines.reports.notices import ranked
from pipelines.warehouse.store import Warehouse
from tests.fleet.four_wagons import JOURNAL, LAST_DAY, REGISTER, WAGON_YEARS, A, B, C, D
from tests.helpers import RAILWAY, ask, load, run, run_json


def missing(indicators):
    assert all((one.value is None) == (one.missing is not None) for one in indicators.figures.values())
    return {name: one.missing.key.rpartition(".")[2] for name, one in indicators.figures.items() if one.missing}


def test_the_figures_and_those_of_the_year_before(fleet):
    result = ask(fleet, overview_figures, Selection())
    expected = {
        "per_wagon_year": (5 / WAGON_YEARS, 1 / WAGON_YEARS),
        "per_million_km": (5 / 0.292, 1 / 0.292),
        "days_in_repair": ((3 + 5 + 2 + 6) / 4, 7),
        "availability_share": (1 - (3 + 5 + 2 + 6 + 10 + 10) / 1460, 1 - 7 / 1460),
        "repeat_share": (1 / 5, 0),
    }
    assert result.first_day == dt.date(2023, 1, 1)
    for name, pair in expected.items():
        assert (result.figures[name].value, result.figures[name].previous) == pytest.approx(pair), name
    march = result.trend.filter(month_to=dt.date(2023, 3, 31)).row(0, named=True)
    assert (march["per_wagon_year"], march["availability_share"]) == pytest.approx((365.25 / 124, 1 - 3 / 124))
    assert result.pareto.select("part", "uncouplings").rows() == [("wheel", 3), ("axle_box", 1), ("suspension", 1)]
    assert result.pareto["share"].to_list() == pytest.approx([0.6, 0.2, 0.2])
    assert result.pareto["cumulative_share"].to_list() == pytest.approx([0.6, 0.8, 1])


def test_groups_are_rates_with_the_tabled_poisson_limits(fleet):
    """Garwood's 90 % limits, halves of tabled χ² points: 2.733 and 18.307 for 4 events; 0.103 and 9.488 for 1."""
    groups = {by: ask(fleet, compared_groups, Period(Selection(), LAST_DAY, 12), by) for by in GROUPINGS}
    assert groups["maker"].sort("maker").select("maker", "events", "standing").rows() == [
        ("North", 4, "alike"),
        ("South", 1, "alike"),
    ]
    counts = groups["maker"].sort("maker").select("rate", "lower", "upper").to_numpy().ravel() * WAGON_YEARS / 2
    assert counts == pytest.approx([4, 2.733 / 2, 18.307 / 2, 1, 0.103 / 2, 9.488 / 2], abs=5e-4)
    assert groups["depot"].sort("depot").select("depot", "events", "exposure").rows() == [
        ("East", 1, 2),
        ("West", 0, 3),
    ]
    assert groups["model"].is_empty()


def test_a_part_leads_to_its_faults_and_a_fault_or_a_group_to_its_wagons(fleet):
    period = Period(Selection(), LAST_DAY, 12)
    assert ask(fleet, part_faults, period, "wheel").select("code_1", "uncouplings", "wagons").rows() == [
        ("102", 2, 2),
        ("106", 1, 1),
    ]
    found = [
        ask(fleet, wagons_behind, period, *one).rows["wagon", "uncouplings"].rows()
        for one in (("fault", "106"), ("maker", "North"), ("repair_depot", "West"))
    ]
    assert found == [[(A, 1)], [(B, 2), (A, 2)], [(C, 1)]]


def test_an_earlier_date_knows_nothing_of_what_followed(fleet):
    """On 2 April the second uncoupling is a day away, and the repair of March has been followed for 29 days."""
    result = ask(fleet, overview_figures, Selection(as_of=dt.date(2023, 4, 2)))
    assert result.figures["per_wagon_year"].value == pytest.approx(2 / WAGON_YEARS)
    assert result.figures["repeat_share"].value == 0


def test_no_period_before_the_wagons_were_built(fleet):
    assert {one.previous for one in ask(fleet, overview_figures, Selection(), 24).figures.values()} == {None}


def test_a_period_after_the_records_end_gives_no_figure(warehouse, write):
    load(warehouse, write(*(line.rsplit(";", 1)[0] for line in REGISTER)), write(*JOURNAL))
    result = ask(warehouse, overview_figures, Selection(as_of=dt.date(2024, 12, 31)))
    assert missing(result) == dict.fromkeys(result.figures, "exposure")
    assert result.figures["per_wagon_year"].previous == pytest.approx(5 / (4 * 355 / 365.25))  # to 21 December
    assert result.trend["per_wagon_year"].tail(12).is_null().all()
    assert ask(warehouse, compared_groups, result.period, "maker").is_empty()


def test_a_register_alone_gives_no_figure(warehouse, write):
    load(warehouse, write(*REGISTER))
    result = ask(warehouse, overview_figures, Selection())
    assert missing(result) == dict.fromkeys(result.figures, "journal")
    assert ask(warehouse, compared_groups, result.period, "maker").is_empty()


def test_without_mileages_and_releases_their_figures_are_missing(warehouse, write):
    load(warehouse, write(*REGISTER), write(*(line.rsplit(";", 2)[0] for line in JOURNAL)))
    result = ask(warehouse, overview_figures, Selection())
    lacking = {"per_million_km": "mileage", "days_in_repair": "releases", "availability_share": "releases"}
    assert missing(result) == lacking
    assert all(result.trend[name].is_null().all() for name in lacking)
    assert "overview.repeats_from_uncoupling" in [notice.key for notice in result.notices]


def test_one_unfinished_repair_has_no_length_and_no_repeats(fleet):
    assert missing(ask(fleet, overview_figures, Selection(), 1)) == {
        "days_in_repair": "stays",
        "repeat_share": "repairs",
    }


def concerns(warehouse, days_later=0, last_refresh=None):
    found = ask(warehouse, attention, Selection(), LAST_DAY + dt.timedelta(days_later), last_refresh)
    return {one.message.key: one for one in found.concerns}


def test_records_are_stale_after_two_weeks(fleet):
    assert "overview.stale" not in concerns(fleet, 14)
    assert concerns(fleet, 15)["overview.stale"].page == "upload"


def test_a_failed_refresh_comes_first_and_a_stopped_one_is_named(fleet):
    ran = dt.datetime(2023, 12, 31, 6)
    first = next(iter(concerns(fleet, 20, LastRefresh(ran, (Problem(Message("page.no_rows")),))).values()))
    assert (first.message.key, first.is_urgent) == ("overview.refresh_failed", True)
    assert "overview.refresh_stopped" in concerns(fleet, 20, LastRefresh(ran))
    assert "overview.refresh_stopped" not in concerns(fleet, 7, LastRefresh(ran))


def test_unknown_faults_and_rejected_rows_need_attention(fleet, write):
    assert not {"overview.to_review", "scope.quarantined"} & set(concerns(fleet))
    rows = [f"{D};01.05.2023;Gremlins", f"{D};01.08.2023;Gremlins", f"{D};32.08.2023;Hot box"]
    load(fleet, write("wagon;event_date;fault", *rows))
    found = concerns(fleet)
    assert found["overview.to_review"].message == Message("overview.to_review", count=2)
    assert found["scope.quarantined"].message == Message("scope.quarantined", count=1)


def test_what_could_not_be_checked_is_said(fleet):
    unchecked = ask(fleet, attention, Selection(), LAST_DAY, None).unchecked
    assert "overview.unchecked.batches" in [note.key for note in unchecked]


def test_a_failing_study_is_urgent(annex):
    """Annex И gives 2 years: enough for one study, and not for the other."""
    run_json("coverage", "--confirm")
    run_json("study", "new", "three", "--required-years", 3)
    run_json("study", "new", "two", "--required-years", 2)
    needs = ask(annex, attention, Selection(), dt.date(2017, 2, 6), None)
    studies = [(one.choices["study"], one.is_urgent) for one in needs.concerns if one.page == "study"]
    assert studies == [("three", True)]


def test_days_in_repair_by_depot(fleet):
    depots = {row.pop("depot"): list(row.values()) for row in run_json("overview")["depots"]}
    assert depots == {"East": [2, 2.5, 2.5, 3, 0, None], "West": [2, 5.5, 5.5, 6, 1, 10]}


def test_a_comparison_says_what_it_really_lacks(warehouse):
    load(warehouse, RAILWAY / "spv4666.xml")
    period = ask(warehouse, overview_figures, Selection()).period
    assert ask(warehouse, compared_groups, period, "depot").is_empty()
    reasons = {by: ask(warehouse, why_no_groups, period, by).key for by in ("depot", "maker")}
    assert reasons == {"depot": "overview.no_groups.depot", "maker": "overview.no_groups.column"}
    assert ask(warehouse, first_with_data, period)[0] != "maker"


def test_the_gaps_name_what_to_load_and_the_pages_that_lack_it(warehouse, annex_home):
    load(warehouse, RAILWAY / "operator-wag_params.parquet")
    load(warehouse, RAILWAY / "operator-tr_rems.parquet", repair="unplanned")
    gaps = ask(warehouse, data_gaps, None)
    assert {"gaps.days", "gaps.history"} <= {gap.key for gap in gaps.to_load}
    assert {"gamma", "flow", "fit", "due"} <= gaps.thin_pages
    assert not {"gamma", "flow", "due"} & ask(Warehouse(annex_home), data_gaps, None).thin_pages


def test_four_notices_stand_beside_an_answer_and_none_is_lost():
    keys = ["scope.window", "due.by_wagon_age", "due.beyond_data", "scope.no_register", "scope.quarantined"]
    shown, rest = ranked(map(Message, keys))
    assert [notice.key for notice in shown] == [keys[4], keys[2], keys[3], keys[0]]
    assert rest == [Message("due.by_wagon_age")]


def test_a_snapshot_gives_no_rate_after_a_depots_repairs_until_the_wagons_are_followed(warehouse, write):
    """One reply names the depot only on the wagon that has not stopped since, so its rate would always be 0."""
    header = "NOM_VAG;DATE_POST;KOD_VRAB;NEIS1;DATE_NEISP;DATE_VIVOD;DEPO_REM;DATE_ZAP"
    repaired, uncoupled = "2010-01-01;1;570;2023-01-10;2023-01-20;West", "2010-01-01;4;102;2023-06-01;2023-06-02;East"
    load(warehouse, write(header, f"{A};{repaired};2023-10-01", f"{B};{uncoupled};2023-10-01", name="first.csv"))
    period = ask(warehouse, overview_figures, Selection()).period
    assert ask(warehouse, compared_groups, period, "repair_depot").is_empty()
    assert "Month by month" not in run("overview", "--lang", "en").stdout, "No month has a figure."

    stopped = "2010-01-01;4;102;2023-10-05;2023-10-06;East"
    load(warehouse, write(header, f"{A};{stopped};2023-10-08", f"{B};{uncoupled};2023-10-08", name="second.csv"))
    period = ask(warehouse, overview_figures, Selection()).period
    groups = ask(warehouse, compared_groups, period, "repair_depot")
    assert groups.select("repair_depot", "events", "exposure").rows() == [("West", 1, pytest.approx(7 / 365.25))]
    assert ask(warehouse, wagons_behind, period, "repair_depot", "West").rows["wagon"].to_list() == [A]
