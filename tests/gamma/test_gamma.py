import datetime as dt

import duckdb
import pytest

from pipelines.analyses.gamma.gamma import gamma_step
from pipelines.analyses.gamma.question import GammaQuestion
from pipelines.analyses.selection import Selection
from pipelines.errors import RefusalError
from pipelines.intake.entries import Stated
from pipelines.operations.records.decisions import Decision, decide_event
from pipelines.operations.records.statements import correct_statement
from tests.helpers import HEADER, SAMPLES, ask, confirm, english, gamma, load, query


def step(warehouse, number):
    return ask(warehouse, gamma_step, GammaQuestion(Selection()), number).rows


def test_tables_of_annex_i(annex):
    systematised = step(annex, 1)
    assert systematised["operating_months"].to_list() == [
        19,
        29,
        36,
        20,
        26,
        35,
        36,
        22,
        36,
        37,
        37,
        35,
        36,
        36,
        37,
        37,
    ]
    assert systematised["failure_class"].to_list()[:9] == [
        "degradation", "design", None, "degradation", "production", "operational", None, "degradation", None,
    ]  # fmt: skip
    assert systematised.filter(status="not_accounted")["row_number"].to_list() == [1, 4, 6, 8]
    assert step(annex, 2)["operating_months"].to_list() == [29, 36, 26, 36, 36, 37, 37, 35, 36, 36, 37, 37]
    assert step(annex, 3)["operating_months"].to_list() == [29, 26, 36, 37, 37, 35, 36, 36, 37, 37]
    ranked = step(annex, 4)
    assert [wagon[-3:] for wagon in ranked["wagon"]] == [
        "839",
        "027",
        "712",
        "027",
        "647",
        "225",
        "221",
        "241",
        "469",
        "581",
    ]
    assert ranked.select("file", "line").row(8) == ("annex-i-journal.csv", 3)


def test_result_of_annex_i(annex):
    confirm(annex)
    result = gamma(annex, required_years=3)
    assert (result.wagons, result.rank, result.reading.value, result.reading.rounded) == (10, 9, 29, 2)
    assert (result.judgement.verdict, result.reading.kaplan_meier, result.is_provisional) == (
        "does_not_conform",
        29,
        False,
    )
    by_km = gamma(annex, basis="km", required_km=220_000)
    assert (by_km.reading.value, by_km.reading.rounded, by_km.reading.shorter_above) == (227_383, 220_000, 2)
    assert by_km.judgement.verdict == "conforms"
    assert gamma(annex, required_years=2, required_km=225_000).judgement.verdict == "does_not_conform"
    assert gamma(annex).judgement.verdict is None


def test_the_views_answer_in_duckdbs_own_client(annex):
    with duckdb.connect() as client:
        client.execute(f"attach '{annex.current()}' as stored (read_only); use stored").fetchall()
        assert client.execute("select operating_time, rounded from gamma_6_rounded").fetchall() == [(29, 2)]
        client.execute("set variable basis = 'km'").fetchall()
        assert client.execute("select operating_time, rounded from gamma_6_rounded").fetchall() == [(227_383, 220_000)]


def test_one_more_failure_can_raise_row_k(warehouse):
    load(warehouse, SAMPLES / "unknown-fault.csv")
    months, km = gamma(warehouse).reading, gamma(warehouse, basis="km", required_km=220_000)
    assert (months.value, months.value_all_accounted) == (35, 29)
    assert (km.reading.value, km.reading.value_all_accounted, km.judgement.verdict) == (
        194_053,
        227_383,
        "needs_review",
    )


def test_an_unfinished_test_and_its_closing(annex):
    early = Selection(as_of=dt.date(2016, 1, 5))
    result = gamma(annex, early, required_years=3)
    assert (result.judgement.verdict, result.running, result.reading.value, result.judgement.failures_bearable) == (
        "in_progress",
        10,
        24,
        1,
    )
    closed = gamma(annex, early, required_years=3, is_closed=True)
    assert (closed.judgement.verdict, closed.is_provisional) == ("undecided", False)  # 8.1: none has run three years.
    assert gamma(annex, Selection(as_of=dt.date(2016, 7, 1)), required_years=3).judgement.verdict == "does_not_conform"


@pytest.mark.parametrize(
    ("fault", "given_class", "verdict", "years", "km"),
    [
        ("205", "", "does_not_conform", 1, 160_000),
        ("205", "эксплуатационный", "conforms", 3, 230_000),
        ("загадка", "", "needs_review", 3, 230_000),
    ],
)
def test_dangerous_failures(warehouse, write, fault, given_class, verdict, years, km):
    repairs = [f"6000000{number};01.01.2014;01.01.2017;230000;ПР;;" for number in range(10)]
    load(
        warehouse,
        write(f"{HEADER};class;dangerous", f"60000000;01.01.2014;01.07.2016;185000;{fault};{given_class};да", *repairs),
        confirm=True,
    )
    result = gamma(warehouse, required_years=3, required_km=200_000)
    assert (result.judgement.verdict, result.readings["months"].assignable, result.readings["km"].assignable) == (
        verdict,
        years,
        km,
    )


@pytest.mark.parametrize(
    ("fault", "given_class", "given_status", "status"),
    [
        ("214", "", "", "accounted"),
        ("214", "эксплуатационный", "", "not_accounted"),
        ("214", "эксплуатационный", "У", "accounted"),
        ("214", "зависимый", "", "not_accounted"),
        ("102", "деградационный", "", "not_accounted"),
        ("102", "производственный", "", "accounted"),
        ("208", "деградационный", "", "accounted"),
        ("208", "", "", "not_accounted"),
        ("102, 452", "", "", "accounted"),
        ("102, 999", "", "", "unclassified"),
        ("загадка", "конструктивный", "", "accounted"),
        ("912", "", "", "not_accounted"),
    ],
)
def test_precedence_of_status(warehouse, write, fault, given_class, given_status, status):
    load(
        warehouse,
        write(f"{HEADER};class;status", f"60000007;01.01.2014;01.07.2016;1;{fault};{given_class};{given_status}"),
    )
    assert query(warehouse, "select status from events") == [(status,)]


def test_overhaul_needs_its_marks(annex, write):
    with pytest.raises(RefusalError, match="tells depot repairs"):
        gamma(annex, indicator="overhaul")
    load(
        annex,
        write(HEADER, "60000007;01.01.2010;01.01.2012;1;205", "60000007;01.01.2010;01.01.2021;2;КР"),
        fleet="other",
    )
    with pytest.raises(RefusalError, match="marks which failures need an overhaul"):
        gamma(annex, Selection("other"), indicator="overhaul")


def test_unrecorded_years_are_not_failure_free(warehouse, write):
    lines = [
        "60000007;01.01.2000;01.03.2015;;ДР",
        "60000007;01.01.2000;01.03.2017;;ДР",
        "60000015;01.06.2015;01.06.2018;;ДР",
    ]
    load(warehouse, write(HEADER, *lines))
    result = gamma(warehouse)
    assert (result.wagons, result.reading.value, result.left_out) == (1, 36, {"began_unobserved": 1})
    assert result.scope.observed_from == dt.date(2015, 3, 1)
    assert gamma(warehouse, indicator="between").ranking["operating_time"].to_list() == [24, 0]
    earlier = gamma(warehouse, Selection(observed_from=dt.date(2000, 1, 1)))
    assert (earlier.wagons, "covers only the time from 2015-03-01" in english(earlier.notices)) == (1, True)
    correct_statement(warehouse, 1, Stated(first_day="build"), "tester")
    assert gamma(warehouse).wagons == 2


def test_missing_mileage_is_named_and_left_out_only_on_request(warehouse, write):
    load(
        warehouse,
        write(HEADER, "60000007;01.01.2014;01.01.2017;200000;ПР", "60000015;01.01.2014;01.01.2017;;ПР", name="j.csv"),
    )
    with pytest.raises(RefusalError, match=r"60000015 \(j.csv, line 3\)"):
        gamma(warehouse, basis="km")
    assert gamma(warehouse, basis="km", skips_no_mileage=True).left_out == {"no_mileage": 1}


def test_the_railways_mileage_restarts_at_a_repair(warehouse, write):
    lines = ["60000007;01.01.2014;01.01.2017;570;100000;90000", "60000007;01.01.2014;01.01.2018;214;40000;30000"]
    load(warehouse, write("NOM_VAG;DATE_POST;DATE_NEISP;NEIS1;PROB_GRJ;PROB_POR", *lines))
    assert [gamma(warehouse, basis="km", indicator=name).reading.value for name in ("first", "between")] == [
        190_000,
        70_000,
    ]


def test_a_register_adds_sound_wagons_and_selects_them(annex, write):
    register = write(
        "wagon;build_date;maker;model;last_repair_date",
        "60000007;01.01.2013;O'Neil;M1;01.01.2016",
        "60000015;01.01.2015;B;M2;",
    )
    load(annex, register)
    assert gamma(annex).wagons == 12
    assert "10 wagons that the register lacks" in english(gamma(annex).notices)
    assert gamma(annex, Selection(makers=("O'Neil",))).ranking.select("outcome", "operating_time").rows() == [
        ("repaired", 36)
    ]
    assert gamma(annex, Selection(models=("M2",))).ranking.select("outcome", "operating_time").rows() == [
        ("running", 25)
    ]
    assert gamma(annex, Selection(built_from=2014, built_to=2014)).wagons == 10
    with pytest.raises(RefusalError, match=r"10\swagons are left out, as the maker or model is not on record"):
        gamma(annex, Selection(makers=("nobody",)))


def test_a_wagon_that_mileage_does_not_rank_still_counts_in_months(annex, write):
    load(
        annex,
        write("wagon;build_date;criterion", *(f"{wagon};03.01.2014;единичный" for wagon in ("60109469", "60101581"))),
    )
    result = gamma(annex, required_years=3, required_km=150_000)
    assert (result.readings["months"].wagons, result.readings["km"].wagons, result.judgement.verdict) == (
        10,
        8,
        "does_not_conform",
    )
    decide_event(annex, 1, 3, Decision("Commission", "act", "design", is_dangerous=True))
    assert gamma(annex, basis="km", required_km=150_000).judgement.verdict == "does_not_conform"


def test_a_registers_last_repair_is_not_taken_for_the_first(warehouse, write):
    header = "wagon;build_date;last_repair_date"
    load(warehouse, write(header, "60000007;01.01.2014;10.01.2016", "60000015;01.01.2005;01.01.2018"))
    load(warehouse, write(header, "60000007;01.01.2014;10.01.2018"))
    result = gamma(warehouse)
    assert (result.reading.value, result.left_out) == (24, {"repairs_unrecorded": 1})
    assert "which the journal lacks" in english(result.notices)


def test_a_register_much_newer_than_the_journal_does_not_move_its_end(annex, write):
    load(annex, write("wagon;build_date;mileage_date", "60109469;03.01.2014;01.12.2025"))
    assert gamma(annex, indicator="between").scope.as_of == dt.date(2017, 2, 5)
    load(annex, write("wagon;build_date;observed_to", "60109469;03.01.2014;01.12.2025"))
    assert "last recorded event is on 2017-02-05" in english(gamma(annex, indicator="between").notices)


def test_a_repair_recorded_twice_is_one_repair(warehouse, write):
    load(
        warehouse,
        write(HEADER, *(f"60000007;01.01.2014;{day};;ДР" for day in ("05.01.2017", "10.01.2017", "10.01.2020"))),
    )
    assert gamma(warehouse, indicator="between").reading.value == 36


def test_a_mileage_that_restarts_under_a_plain_heading_gives_no_negative_life(warehouse, write):
    load(
        warehouse, write(HEADER, "60000007;01.01.2014;01.01.2017;200000;ДР", "60000007;01.01.2014;01.01.2018;90000;214")
    )
    with pytest.raises(RefusalError, match="falls within the period"):
        gamma(warehouse, indicator="between", basis="km")
