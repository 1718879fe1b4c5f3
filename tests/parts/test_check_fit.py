import numpy as np
from pytest import approx

from benchmarks.coverage import coverage
from pipelines.methods.lifedata import LifeData
from pipelines.methods.parts import check_fit as method
from pipelines.methods.parts.weibull import Weibull
from tests.helpers import EXAMPLES, run_json
from tests.parts.test_weibull import SIDE_FRAMES


def test_kolmogorov_on_the_thesis_data_passes_anything():
    test = method.kolmogorov(SIDE_FRAMES, Weibull.of(186, 2.61).survival)
    assert (test.distance, test.z, test.z_of_no_failures) == approx((0.00090, 0.056, 0.19), rel=0.012)
    answer = run_json("check-fit", "--table", EXAMPLES / "side-frames.csv")
    assert "a law in which nothing ever fails passes it too" in " ".join(answer["notices"])
    assert sum(row["expected"] for row in answer["counts"]) == approx(12)
    assert {row["law"]: row["aic"] for row in answer["laws"]}["weibull"] == approx(4 + 2 * 115.6343, abs=1e-3)


def test_fishbein_by_hand():
    assert method.fishbein(LifeData.of([1, 2, 3, 4], [1, 0, 1, 0]))[1] == approx([1 / 5, 2 / 4])


def test_the_censored_chi_square_rejects_a_true_law_about_once_in_twenty():
    random, rejected = np.random.default_rng(1), 0
    for _ in range(300):
        life, end = random.exponential(10, 500), random.uniform(0, 30, 500)
        data = LifeData.of(np.minimum(life, end), life <= end)
        counts = method.observed_and_expected(
            data, lambda time, data=data: np.exp(-time * data.failures / data.exposure), 10
        )
        rejected += method.censored_chi_square(counts, 1).p_value < 0.05
    assert 5 <= rejected <= 27


def test_bounds_cover_about_nine_times_in_ten():
    assert all(0.84 < share < 0.95 for share in coverage(12, 300)[0].values())
