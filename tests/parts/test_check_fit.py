import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

from benchmarks.coverage import coverage
from pipelines.methods.lifedata import LifeData
from pipelines.methods.parts import check_fit as goodness
from pipelines.methods.parts.compare import compare_groups
from pipelines.methods.parts.weibull import Weibull
from tests.helpers import EXAMPLES, run_json
from tests.parts.test_weibull import SIDE_FRAMES


def test_kolmogorov_on_the_thesis_data_passes_anything():
    test = goodness.kolmogorov(SIDE_FRAMES, Weibull.of(186, 2.61).survival)
    assert (test.distance, test.z, test.z_of_no_failures) == approx((0.00090, 0.056, 0.19), rel=0.012)
    answer = run_json("check-fit", "--table", EXAMPLES / "side-frames.csv")
    assert "a law in which nothing ever fails passes it too" in answer["notices"][0]
    assert sum(row["expected"] for row in answer["counts"]) == approx(12)
    assert {row["law"]: row["aic"] for row in answer["laws"]}["weibull"] == approx(4 + 2 * 115.6343, abs=1e-3)


def test_fishbein_by_hand():
    assert goodness.fishbein(LifeData.of([1, 2, 3, 4], [1, 0, 1, 0]))[1] == approx([1 / 5, 2 / 4])


def test_the_censored_chi_square_rejects_a_true_law_about_once_in_twenty():
    random, rejected = np.random.default_rng(1), 0
    for _ in range(300):
        life, end = random.exponential(10, 500), random.uniform(0, 30, 500)
        data = LifeData.of(np.minimum(life, end), life <= end)
        counts = goodness.observed_and_expected(
            data, lambda time, data=data: np.exp(-time * data.failures / data.exposure), 10
        )
        rejected += goodness.censored_chi_square(counts, 1).p_value < 0.05
    assert 5 <= rejected <= 27


def test_bounds_cover_about_nine_times_in_ten():
    assert all(0.84 < share < 0.95 for share in coverage(12, 300)[0].values())


def grouped(random, scales, size=200):
    group = np.repeat(np.arange(len(scales)), size)
    life, end = np.array(scales)[group] * random.weibull(2.3, group.size), random.uniform(30, 150, group.size)
    return group, np.minimum(life, end), (life <= end).astype(float), np.ones(group.size), np.zeros(group.size)


def test_the_statistic_is_the_likelihood_ratio():
    group, time, failed, count, entry = grouped(np.random.default_rng(0), [200, 170])

    def least_loss(scales):
        def loss(point):
            law = stats.weibull_min(point[0], scale=100 * point[1:][scales])
            return -np.where(failed == 1, law.logpdf(time), law.logsf(time)).sum()

        return optimize.minimize(
            loss, np.array([2.0, 2, 2]), method="Nelder-Mead", options={"xatol": 1e-7, "fatol": 1e-9}
        ).fun

    found = compare_groups(group, time, failed, count, entry, 2.0, 1e-9)
    assert found.statistic[0] == approx(2 * (least_loss(0 * group) - least_loss(group)), abs=5e-3)


@pytest.mark.parametrize("bad", [[], [120, 150]])
def test_bad_groups_stand_out_and_sound_ones_rarely_do(bad):
    random = np.random.default_rng(2)
    found = np.array([compare_groups(*grouped(random, bad + [350] * 20), 2.3, 0.05).stands_out for _ in range(100)])
    assert found[:, : len(bad)].all()
    assert found[:, len(bad) :].any(axis=1).sum() <= 11


def test_the_demos_bad_batch_alone_stands_out(demo):
    groups = run_json("compare", "--fleet", "simulated")["groups"]
    assert [(row["maker"], row["build_year"], row["standing"]) for row in groups if row["standing"] != "alike"] == [
        ("Завод В", 2016, "worse")
    ]
