import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import optimize, stats

from pipelines.errors import RefusalError
from pipelines.methods.kaplan_meier import kaplan_meier, kaplan_meier_of_counts
from pipelines.methods.lifedata import LifeData
from pipelines.methods.parts.fit import fit_weibull, weibayes
from pipelines.methods.parts.weibull import Weibull

SIDE_FRAME_CRACKS = [5, 7.16, 9.64, 10.62, 15.1, 15.84, 18.67, 18.84, 19.7, 21.13, 21.67, 21.87]  # Mazhidov, table 4.2


def sample(failed, censored, entry=0):
    """`censored` maps a time to its count."""
    return LifeData.of(
        [*failed, *censored],
        [1] * len(failed) + [0] * len(censored),
        [1] * len(failed) + list(censored.values()),
        entry,
    )


SIDE_FRAMES = sample(SIDE_FRAME_CRACKS, {22: 3951})


def test_side_frames():
    fit = fit_weibull(SIDE_FRAMES)
    assert (fit.scale, fit.shape, fit.log_likelihood) == approx((291.843, 2.24296, -115.6343), rel=3e-6)
    assert fit.region(0.9, sides=2).shape_bounds == approx((1.340, 3.482), abs=5e-4)
    assert fit.law.residual_life(22, 0.01) == approx(20.22, abs=0.005)
    assert fit.region(0.9, sides=1).interval(lambda law: law.residual_life(22, 0.01))[0] == approx(12.04, abs=0.005)


def test_the_printed_parameters_are_not_the_maximum():
    assert Weibull.of(186, 2.61).log_likelihood(SIDE_FRAMES) == approx(-116.1127, abs=1e-4)


@pytest.mark.parametrize(
    ("scale", "shape", "residual", "mean"),
    [
        (4434, 1.11, 65.53, 4265.8),
        (186, 2.61, 14.10, 165.23),
        (636, 2, 45.45, 563.64),
        (847, 1.73, 43.25, 754.87),
        (899, 2, 70.77, 796.72),
    ],
)
def test_residual_and_mean_life_of_the_thesis_parts(scale, shape, residual, mean):
    law = Weibull.of(scale, shape)
    assert law.residual_life(22, 0.01) == approx(residual, abs=0.005)
    assert law.mean_residual_life(0) == approx(mean, rel=4e-5)


def test_far_tail_stays_exact():
    assert Weibull.of(10, 3).mean_residual_life(100) == approx(0.0333111, rel=2e-6)
    hazard_rate = 3 * 1e6**2 / 10**3
    assert Weibull.of(10, 3).residual_life(1e6, 0.01) == approx(-np.log(0.99) / hazard_rate, rel=1e-9)


def test_heavy_censoring_far_beyond_the_failures():
    fit = fit_weibull(sample([2, 5, 9, 20, 31, 44, 60, 85, 110, 150, 190, 240], {90000: 3951}))
    assert (fit.shape, fit.log_likelihood) == approx((0.128895, -161.863), rel=5e-6)


@pytest.mark.parametrize("factor", [1, 1e6, 1e-6])
def test_the_unit_of_time_does_not_matter(factor):
    failed = np.array([61, 88, 104, 119, 131, 142, 150, 163, 171, 180, 188, 197]) * factor
    fit = fit_weibull(sample(failed, {200 * factor: 3951}))
    assert (fit.shape, fit.scale / factor) == approx((2.51327, 2008.97), rel=3e-6)


def test_late_entry():
    failed = [30.5, 31, 31.5, 32, 33]
    fit = fit_weibull(sample(failed, {33: 40}, entry=30))
    assert (fit.shape, fit.scale) == approx((6.433, 40.76), rel=2e-4)
    assert fit_weibull(sample(failed, {33: 40})).shape == approx(23.60, abs=0.005)
    assert fit.region(0.9, sides=2).shape_bounds[0] == 0


@pytest.mark.parametrize(
    ("data", "says"),
    [
        (sample([700], {410: 1, 520: 1, 640: 1}), "every failure is at the largest time"),
        (sample([], {100: 30, 200: 20}), "no failures among 50 units"),
        (sample([12, 17, 21, 24, 26], {28: 10}, entry=[10, 10, 20, 20, 20, 20]), "rises as the shape goes to 0"),
    ],
)
def test_no_maximum_is_refused(data, says):
    with pytest.raises(RefusalError, match=says):
        fit_weibull(data)


def test_a_unit_never_at_risk_is_refused():
    with pytest.raises(RefusalError, match="enters at 5 and leaves at 5 was never at risk"):
        LifeData.of([5], [1], 1, [5])


def test_bounds_stay_positive_with_three_failures():
    fit = fit_weibull(sample([40, 75, 120], {200: 200}))
    region = fit.region(0.95, sides=2)
    low, high = region.interval(lambda law: law.scale)
    assert 0 < low < fit.scale < high
    assert 0 < region.shape_bounds[0] < fit.shape


def test_weibayes_by_hand():
    # χ² at 0.9 on 2 degrees of freedom is 4.60517.
    expected = (2 * (30 * 100**2 + 20 * 200**2) / 4.60517) ** 0.5
    assert weibayes(sample([], {100: 30, 200: 20}), 2, 0.9).scale == approx(expected, rel=1e-6)


def test_a_unit_is_at_risk_after_its_entry_only():
    curve = kaplan_meier(LifeData.of([5, 8, 9, 9], [1, 0, 0, 0], 1, [0, 0, 5, 5]))
    assert (curve.time.tolist(), curve.survival.tolist()) == ([5], [0.5])


def test_kaplan_meier_life_needs_survival_below_the_share():
    assert kaplan_meier_of_counts([26, 29, 36], [1, 1, 0], [1, 1, 8]).life(0.9) == 29


def random_units(seed, size=60):
    random = np.random.default_rng(seed)
    life, end = 100 * random.weibull(random.uniform(0.6, 4), size), random.uniform(40, 160, size)
    return np.minimum(life, end), life <= end


@given(st.integers(0, 10**6))
def test_no_lower_likelihood_than_scipy(seed):
    time, is_failed = random_units(seed)
    shape, _, scale = stats.weibull_min.fit(stats.CensoredData.right_censored(time, ~is_failed), floc=0)
    law = stats.weibull_min(shape, scale=scale)
    fit = fit_weibull(LifeData.of(time, is_failed))
    assert fit.log_likelihood == approx(law.logpdf(time[is_failed]).sum() + law.logsf(time[~is_failed]).sum(), abs=1e-4)
    assert fit.shape == approx(shape, rel=1e-3)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.filterwarnings("ignore:The confidence interval is undefined")
def test_kaplan_meier_and_its_bound_agree_with_scipy(seed):
    time, is_failed = random_units(seed)
    time, is_failed = np.append(time, 500), np.append(is_failed, False)
    peer, curve = (
        stats.ecdf(stats.CensoredData.right_censored(time, ~is_failed)).sf,
        kaplan_meier(LifeData.of(time, is_failed)),
    )
    assert curve.survival == approx(peer.evaluate(curve.time))
    assert curve.lower(0.9) == approx(peer.confidence_interval(0.8, method="log-log").low.evaluate(curve.time))


@pytest.mark.parametrize("size", [30, 2000])
def test_a_quantile_bound_is_where_the_profile_likelihood_falls_by_half_chi_square(size):
    time, is_failed = random_units(1, size)
    entry = time * np.random.default_rng(2).choice([0, 0.4], size)
    fit = fit_weibull(LifeData.of(time, is_failed, 1, entry))
    for bound in fit.region(0.95, sides=2).interval(lambda law: law.residual_life(0, 0.1)):

        def loss(shape, bound=bound):
            law = stats.weibull_min(shape, scale=bound / (-np.log(0.9)) ** (1 / shape))
            return -(law.logpdf(time[is_failed]).sum() + law.logsf(time[~is_failed]).sum() - law.logsf(entry).sum())

        best = -optimize.minimize_scalar(loss, bounds=(0.2, 12), options={"xatol": 1e-9}).fun
        assert 2 * (fit.log_likelihood - best) == approx(3.841459, abs=1e-3)
