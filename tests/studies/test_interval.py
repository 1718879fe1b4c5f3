"""Expected values: GOST 34632-2020, its first draft's annex В, and the rail joint method."""

import datetime as dt
import math
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

from pipelines.analyses.studies.interval import IntervalQuestion, interval_estimate
from pipelines.analyses.studies.totals import Totals
from pipelines.methods.studies import interval
from tests.dashboard.browsing import drawn
from tests.gamma.test_one_spoiled_cell import number
from tests.helpers import HEADER, confirm, load, refusal_of, run_json


def test_examples_v2_and_v3():
    life = run_json(
        "interval", "--total-time", 87.58, "--failures", 19, "--confidence", 0.9, "--levels", "3.25,4.5", "--at", 1
    )
    assert (life["estimate"], life["lower"], life["upper"], life["verdict"]) == (
        *(approx(x, abs=0.005) for x in (4.61, 3.38, 6.41)),
        "conforms",
    )
    assert life["intervals"]["gamma_life"]["lower"] == approx(-life["lower"] * math.log(0.9))
    assert life["intervals"]["survival"]["upper"] == approx(math.exp(-1 / life["upper"]))
    hours = run_json(
        "interval",
        "--quantity",
        "restoration_time",
        "--total-time",
        20,
        "--restorations",
        7,
        "--failures",
        8,
        "--stopped-by",
        "failures",
        "--required",
        4,
        "--at",
        4,
    )
    assert (hours["estimate"], hours["upper"], hours["verdict"]) == (
        approx(2.86, abs=0.005),
        approx(4.30, abs=0.005),
        "does_not_conform",
    )
    assert hours["intervals"]["restoration_probability"]["lower"] == approx(1 - math.exp(-4 / hours["upper"]))


@pytest.mark.parametrize(
    ("options", "verdict"),
    [
        (["--levels", "40,80"], "conforms"),
        (["--levels", "50,80"], "undecided"),
        (["--required", 50], "does_not_conform"),
        ([], None),
    ],
)
def test_no_failures(options, verdict):
    answer = run_json("interval", "--total-time", 100, "--failures", 0, *options)
    assert (answer["estimate"], answer["lower"], answer["upper"], answer["verdict"]) == (
        None,
        approx(43.429, abs=1e-3),
        None,
        verdict,
    )


@pytest.mark.parametrize(
    ("lower", "upper", "more", "less"),
    [
        (2, 5, "conforms", "does_not_conform"),
        (1, 4, "does_not_conform", "conforms"),
        (1, 5, "undecided", "undecided"),
        (2, 4, "undecided", "undecided"),
    ],
)
def test_the_three_way_verdict_on_its_edges(lower, upper, more, less):
    verdicts = [
        interval.judge(interval.Interval(3, lower, upper), interval.Levels(2, 4), is_more_better=flag)
        for flag in (True, False)
    ]
    assert verdicts == [more, less]


def test_levels_from_a_requirement():
    def levels(*options):
        return list(
            run_json("interval", "--total-time", 9, "--failures", 2, "--required", 4, *options)["levels"].values()
        )

    assert levels("--ratio", 1.5) == [4, 6]
    assert levels("--risks", "0.2,0.2") == approx([4, 4 * stats.chi2.ppf(0.8, 176) / stats.chi2.ppf(0.2, 176)])
    assert levels("--error", 0.1) == approx([4 * 434 / stats.chi2.ppf(0.9, 436), 4 * 434 / stats.chi2.ppf(0.1, 434)])


@given(st.floats(10, 200), st.integers(0, 12))
def test_observing_as_much_longer_as_advised_gives_a_verdict(time, failures):
    question = IntervalQuestion(levels=(10, 12))
    result = interval_estimate(Totals(time, failures), question)
    if result.growth:
        assert (
            interval_estimate(Totals(time * result.growth, failures * result.growth), question).verdict != "undecided"
        )
    assert result.interval.lower < (result.interval.estimate or math.inf)


def test_a_fleets_totals_by_hand(annex, write):
    """The worked journal's ten wagons are watched for 11,273 days; two of its failures are design or production."""
    days = 2 * 1129 + 7 * 1127 + 1126
    answer = run_json("interval")
    assert (answer["failures"], answer["total_time"]) == (2, approx(days / 365.25))
    more = ["60102027;01.03.2015;11.03.2015;102;ТР", "60102241;16.12.2016;;205;ДР"]
    load(annex, write("wagon;event_date;release_date;code_1;repair", *more))
    answer = run_json("interval")
    assert (answer["failures"], answer["total_time"]) == (2, approx((days - 10) / 365.25))


def test_only_a_last_stop_with_no_release_counts_as_repair_up_to_the_end(warehouse, write):
    """Two wagons are watched for the 365 days after 1 January 2020. One stands for the last 30, the other for 5."""
    rows = [
        "60000098;01.01.2020;01.06.2020;01.06.2020;;102",
        "60000098;01.01.2020;01.12.2020;02.12.2020;;102",
        "60000148;01.01.2020;01.09.2020;01.09.2020;06.09.2020;102",
        "60000148;01.01.2020;31.12.2020;31.12.2020;31.12.2020;102",
    ]
    load(warehouse, write("wagon;build_date;event_date;repair_start_date;release_date;code_1", *rows), confirm=True)
    assert run_json("interval")["total_time"] == approx((2 * 365 - 30 - 5) / 365.25)


def test_the_customers_risk_sets_the_confidence():
    """The draft's 5.5.1. At q = 0.9 these totals would conform."""
    totals = ("interval", "--total-time", 87.58, "--failures", 19)
    bounds = [2 * 87.58 / stats.chi2.ppf(0.95, 40), 2 * 87.58 / stats.chi2.ppf(0.05, 38)]
    assert bounds == approx([3.141, 7.039], abs=5e-4)
    for options in (["--required", 3.2], ["--required", 3.2, "--confidence", 0.95], ["--levels", "3.2,4.5"]):
        answer = run_json(*totals, "--risks", "0.05,0.05", *options)
        assert ([answer["lower"], answer["upper"]], answer["verdict"]) == (approx(bounds), "undecided")


def test_the_page_takes_the_confidence_from_the_risks_too(annex):
    page = drawn("interval", source="typed", levels="risks", required="3.2", alpha="0.05", beta="0.05", lang="en")
    said = " ".join(str(element.value) for element in page.main if element.type in ("markdown", "warning", "info"))
    assert re.search(r"Undecided.*3\W+141.*7\W+039", said)


def test_a_study_keeps_its_own_confidence(annex):
    run_json("study", "new", "t", "--required-years", 3, "--confidence", 0.95)
    answer = run_json("interval", "--study", "t")
    assert answer["lower"] == approx(2 * answer["total_time"] / stats.chi2.ppf(0.95, 6))


# The worked journal has 2 counted failures in 30.86 years. The lower bound is 5.80 years, and with a third 4.62.
@pytest.mark.parametrize(
    ("row", "verdict"),
    [
        ("60102027;05.01.2014;01.03.2015;70000;что-то странное", "needs_review"),
        ("60102027;05.01.2014;31.02.2015;70000;214", "needs_review"),
        ("60102027;05.01.2014;31.02.2015;70000;что-то странное", "needs_review"),
        ("60102027;05.01.2014;31.02.2015;70000;102", "conforms"),
        ("60000007;;01.03.2015;70000;214", "needs_review"),
    ],
    ids=["unclassified", "rejected", "rejected and unknown", "rejected wear", "no build date"],
)
def test_a_record_that_could_be_one_more_failure_holds_the_verdict(annex, write, row, verdict):
    load(annex, write(HEADER, "60101839;05.01.2014;01.04.2015;70000;102", row))
    confirm(annex)
    found = [run_json("interval", "--required", years) for years in (2, 5, 6)]
    assert [answer["verdict"] for answer in found] == ["conforms", verdict, "does_not_conform"]
    assert found[0]["failures"] == 2


def test_an_exclusion_hides_no_failure(annex):
    """With one failed wagon excluded the bound is 7.14 years, and with its failure 5.22."""
    confirm(annex)
    run_json("study", "new", "t", "--required-years", 3, "--exclude", "60101581=lost")
    verdicts = [run_json("interval", "--study", "t", "--required", years)["verdict"] for years in (4, 6)]
    assert verdicts == ["conforms", "needs_review"]


def test_a_hole_in_the_journal_holds_the_verdict(warehouse, write):
    """Sixty wagons each have a thin flange every two months for three years, but for half a year with no row at all."""
    days = (dt.date(2020, 1, 2) + dt.timedelta(days) for days in range(1090))
    rows = [
        f"{number(place % 60)};01.01.2020;{day};{day};102"
        for place, day in enumerate(days)
        if not dt.date(2021, 3, 1) <= day < dt.date(2021, 9, 1)
    ]
    load(warehouse, write("wagon;build_date;event_date;release_date;code_1", *rows), confirm=True)
    answer = run_json("interval", "--required", 10)
    assert (answer["lower"] > 10, answer["verdict"]) == (True, "needs_review")
    assert "under an open question" in " ".join(answer["notices"])


def test_time_that_may_have_been_spent_in_repair_clears_nothing(warehouse, write):
    """One wagon runs for 365 days, and may have stood for 60 of them. With no failure the bound is T / ln 10."""
    rows = ["60000098;01.01.2020;01.06.2020;;102", "60000098;01.01.2020;31.12.2020;31.12.2020;102"]
    load(warehouse, write("wagon;build_date;event_date;release_date;code_1", *rows), confirm=True)
    required = [days / 365.25 / math.log(10) for days in (304, 306)]
    assert [run_json("interval", "--required", years)["verdict"] for years in required] == ["conforms", "needs_review"]


TOTALS = ["interval", "--total-time", 20, "--failures", 8]


@pytest.mark.parametrize(
    ("arguments", "says"),
    [
        (["joints", "--tested", 3, "--failed", 4], "The number failed"),
        (["plan", "--required-years", 3, "--years", 2], "at least the required period"),
        (["plan", "--required-years", 3, "--years", 3, "--error", 0.12], "has only the confidences"),
        (["plan", "--required-years", 210_000, "--wagons", 100], "is read in years"),
        (["plan", "--required-km", 210, "--years", 1, "--km-per-day", 190], "is read in km"),
        (["plan", "--required-km", 210_000, "--years", 1, "--km-per-day", 70_000], "km a day"),
        (["plan", "--required-years", 3, "--years", 1095], "The duration"),
        (["plan", "--wagons", 9, "--years", 3, "--km-per-day", 190, "--comparable", 2], "comparable wagons is read"),
        (["plan", "--required-years", 3, "--years", 3, "--scheme", "standard", "--less-is-better"], "more is better"),
        (["interval", "--total-time", 5, "--failures", 1, "--stopped-by", "failures"], "failures must be from 2"),
        ([*TOTALS, "--levels", "5,3"], "the lower one first"),
        ([*TOTALS, "--levels", "3,5", "--ratio", 2], "one way only"),
        ([*TOTALS, "--required", 3, "--risks", "0.05,0.05", "--confidence", 0.9], "sets the confidence"),
        ([*TOTALS, "--levels", "3,5", "--risks", "5,5"], "The risk"),
        ([*TOTALS, "--confidence", 90], "The confidence"),
        ([*TOTALS, "--gamma", 0.9], "in per cent"),
        ([*TOTALS, "--quantity", "survival", "--at", 1, "--required", 90], "is a probability"),
        ([*TOTALS, "--quantity", "restoration_probability", "--at", 1, "--levels", "0.8,95"], "is a probability"),
        ([*TOTALS, "--quantity", "restoration_time", "--restorations", 9], "from 1 to 8"),
        ([*TOTALS, "--restorations", 7], "only for a restoration time"),
        (["bench-life", "--service-time", 20, "--cycles-new", 1e6, "--cycles-used", 3e6], "fewer cycles"),
    ],
)
def test_refusals(monkeypatch, arguments, says):
    assert says in refusal_of(monkeypatch, *arguments)


def test_a_requirement_in_another_unit_than_the_fleets_time(annex, monkeypatch):
    assert "is read in km" in refusal_of(monkeypatch, "interval", "--basis", "km", "--required", 3)
    assert "is read in years" in refusal_of(monkeypatch, "interval", "--required", 250_000)
