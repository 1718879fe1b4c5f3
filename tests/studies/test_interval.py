"""Expected values: GOST 34632-2020, its first draft's annex В, and the rail joint method."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

from pipelines.analyses.studies.interval import IntervalQuestion, Totals, interval_estimate
from pipelines.methods.studies import interval
from tests.helpers import load, refusal_of, run_json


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
    load(warehouse, write("wagon;build_date;event_date;repair_start_date;release_date;code_1", *rows))
    assert run_json("interval")["total_time"] == approx((2 * 365 - 30 - 5) / 365.25)


@pytest.mark.parametrize(
    ("arguments", "says"),
    [
        (["joints", "--tested", 3, "--failed", 4], "The number failed"),
        (["plan", "--required-years", 3, "--years", 2], "at least the required period"),
        (["plan", "--required-years", 3, "--years", 3, "--error", 0.12], "has only the confidences"),
        (
            ["interval", "--total-time", 5, "--failures", 1, "--stopped-by", "failures"],
            "The number of failures must be from 2",
        ),
        (["interval", "--total-time", 5, "--failures", 1, "--levels", "5,3"], "the lower one first"),
    ],
)
def test_refusals(monkeypatch, arguments, says):
    assert says in refusal_of(monkeypatch, *arguments)
