import pytest
from pytest import approx
from scipy import stats

from pipelines.methods.studies import plan as method
from tests.helpers import run_json


def test_the_standards_sample_size_and_its_two_reverses():
    assert run_json("plan", "--required-years", 3, "--years", 3)["wagons"] == 217
    assert run_json("plan", "--required-years", 3, "--wagons", 93)["days"] == approx(7 * 365)
    assert run_json("plan", "--required-years", 3, "--wagons", 1000)["days"] == approx(3 * 365)
    short = run_json("plan", "--wagons", 100, "--years", 3, "--comparable", 2)
    assert (short["required"], "may not be set" in short["notices"][0]) == (approx(300 / 217), True)
    assert method.CHI == {0.05: {0.9: 684, 0.95: 1052, 0.99: 2625}, 0.1: {0.9: 217, 0.95: 346, 0.99: 714}}


@pytest.mark.parametrize("scheme", ["NMT", "NMt", "NMd", "NMtd"])
def test_example_v1(scheme):
    answer = run_json(
        "plan",
        "--required-km",
        250_000,
        "--confidence",
        0.9,
        "--error",
        0.15,
        "--days",
        365,
        "--km-per-day",
        192.4,
        "--scheme",
        scheme,
    )
    assert (answer["failures"], answer["total_time"], answer["wagons"]) == (114, 28_500_000, 406)


@pytest.mark.parametrize("confidence", [0.9, 0.95, 0.99])
def test_the_values_that_the_draft_prints_as_over_500(confidence):
    least = next(d for d in range(500, 3000) if 2 * d / stats.chi2.ppf(confidence, 2 * d) >= 0.95)
    assert method.FAILURES[0.05][confidence][1] == least
