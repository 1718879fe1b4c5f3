from urllib.parse import parse_qsl, urlsplit

import pytest
from pytest import approx
from scipy import stats

from pipelines.simulation.fleet import wagon_numbers
from tests.dashboard.browsing import drawn
from tests.helpers import HEADER, load, run_json

REQUIRED = ("--required-years", 3)


@pytest.fixture
def mixed(warehouse, write):
    """Ten wagons a year, to the end of 2020. Two of 2015 fail early, and one each of 2016 and 2019."""
    wagons = iter(wagon_numbers(6_000_000, 40))
    register, journal = [], []
    for year, failures in ((2014, 0), (2015, 2), (2016, 1), (2019, 1)):
        for number, wagon in zip(range(10), wagons, strict=False):
            register.append(f"{wagon};01.01.{year};{'North' if year < 2016 else 'South'};01.01.{year};31.12.2020")
            journal += [f"{wagon};;01.0{number + 2}.{year + 1};;205"] if number < failures else []
            journal += [f"{wagon};;02.01.{year + 3};;ДР"] if year < 2018 else []
    header = "wagon;build_date;maker;observed_from;mileage_date"
    load(warehouse, write(header, *register), write(HEADER, *journal), is_snapshot=False, confirm=True)
    return warehouse


def test_each_year_has_its_verdict_and_its_share(mixed):
    groups = run_json("gamma", "--by", "build_year", *REQUIRED)["groups"]
    assert [(one["build_year"], one["wagons"], one["value"], one["verdict"], one["is_young"]) for one in groups] == [
        (2014, 10, 36, "conforms", False),
        (2015, 10, 14, "does_not_conform", False),
        (2016, 10, 36, "conforms", False),
        (2019, 10, 24, "in_progress", True),
    ]
    assert [one["share"] for one in groups] == approx([1, 0.8, 0.9, 0.9])
    assert [one["share_so_far"] for one in groups] == [None, None, None, 24]
    assert groups[0]["share_lower"] == approx(0.05 ** (1 / 10))
    peer = stats.ecdf(stats.CensoredData([13, 14], right=[36] * 8)).sf.confidence_interval(0.9, method="log-log")
    assert (groups[1]["share_lower"], groups[1]["share_upper"]) == approx(
        (float(peer.low.evaluate(20)), float(peer.high.evaluate(20)))
    )


@pytest.mark.parametrize("more", ["", "60000007;;01.06.2015;;Gremlins", "60000007;;32.06.2015;;205"])
def test_a_cohort_gets_the_verdict_that_it_gets_alone(mixed, write, more):
    lines = [more, more.replace("60000007", "60000015"), *(f"60000023;;0{day}.07.2015;;102" for day in (1, 2, 3))]
    load(mixed, write(HEADER, *filter(None, lines)), confirm=True)
    groups = run_json("gamma", "--by", "build_year", *REQUIRED)["groups"]
    for group in groups:
        alone = run_json("gamma", "--built-from", group["build_year"], "--built-to", group["build_year"], *REQUIRED)
        names = ("wagons", "value", "verdict", "share")
        assert [group[name] for name in names] == [alone[name] for name in names]
    assert groups[0]["verdict"] == ("needs_review" if more else "conforms")


def test_a_young_row_k_is_not_shown_as_a_life(mixed):
    page = drawn("gamma", lang="en", built_from="2019", required_years="3")
    shown = {
        metric.label.replace("\\", ""): metric.value.replace("\\", "").replace("\u00a0", " ") for metric in page.metric
    }
    assert (shown["90 % life"], shown["Without a failure so far"]) == ("not yet known", "90 %")
    assert run_json("gamma", "--built-from", 2019, *REQUIRED)["value"] == 24


def test_a_cohort_links_to_its_own_ranking_with_the_same_question(mixed):
    link = drawn("gamma", lang="en", cohorts="maker", required_years="1").dataframe[0].value["ranking"][0]
    page = drawn("gamma", **dict(parse_qsl(urlsplit(link).query)))
    assert "the requirement is 1" in page.success[0].value
    assert page.metric[0].value == "20"
