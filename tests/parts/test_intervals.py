"""Failures found at inspections. The published answers are for Nelson's (1982) data, as R's `survival` has them."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import optimize, stats

from pipelines.errors import RefusalError
from pipelines.methods.kaplan_meier import turnbull
from pipelines.methods.lifedata import LifeData
from pipelines.methods.parts.fit import fit_common_shape, fit_weibull
from tests.helpers import refusal_of, run_json

DAYS, NEW_CRACKS = [0, 186, 606, 902, 1077, 1209, 1377, 1592, 1932], [5, 16, 12, 18, 18, 2, 6, 17]
TURBINES = [*(f"{DAYS[i + 1]},1,{n},0,{DAYS[i]}" for i, n in enumerate(NEW_CRACKS)), "1932,0,73,0,"]
SEEN, CRACKED = [39, 53, 33, 73, 30, 39, 42, 13, 34, 40, 36], [0, 4, 2, 7, 5, 9, 9, 6, 22, 21, 21]
WHEELS = [
    line
    for hours, seen, cracked in zip([4, *range(10, 47, 4)], SEEN, CRACKED, strict=True)
    for line in (f"{hours},1,{cracked},0,0", f"{hours},0,{seen - cracked},0,")
]
MADE_UP = [
    "36,1,3,0,0",
    "60,1,9,0,36",
    "84,1,14,0,60",
    "84,0,900,0,",
    "120,1,6,96,96",
    "144,1,8,96,120",
    "144,0,180,96,",
]
COLUMNS = "time,failed,count,entry,time_from"


def data_of(lines):
    return LifeData.of(*np.array([[float(cell or "nan") for cell in line.split(",")] for line in lines]).T)


@pytest.mark.parametrize(
    ("lines", "answer"),
    [
        (TURBINES, (1.484768, 2182.004, -309.6312)),
        (WHEELS, (2.175780, 46.77723, -189.2872)),
        (MADE_UP, (2.539038, 339.2673, -203.1446)),
    ],
)
def test_published_fits(write, lines, answer):
    found = run_json("fit", "--table", write(COLUMNS, *lines))
    assert (found["shape"], found["scale"], found["log_likelihood"]) == approx(answer, rel=2e-6)


def mixed(seed, scale=100):
    """Columns of life data: half of the failures are seen, and half are found at inspections 20 apart."""
    random = np.random.default_rng(seed)
    life, entry = scale * random.weibull(2, 300), random.choice([0, 20], 300)
    life, entry = life[life > entry], entry[life > entry]
    is_found = (life < 80) & (random.random(life.size) < 0.5)
    time = np.where(is_found, np.ceil(life / 20) * 20, np.minimum(life, 80))
    return time, life < 80, 1, entry, np.where(is_found, time - 20, np.nan)


def plain_likelihood(columns, shape, scale):
    (time, failed, _, entry, sound), law = columns, stats.weibull_min(shape, scale=scale)
    cracked = np.where(np.isnan(sound), law.pdf(time), law.sf(np.nan_to_num(sound)) - law.sf(time))
    return np.log(np.where(failed, cracked, law.sf(time)) / law.sf(entry)).sum()


@given(st.integers(0, 10**6))
def test_the_fit_is_the_maximum_and_its_region_is_level(seed):
    columns = mixed(seed)
    fit = fit_weibull(LifeData.of(*columns))
    assert fit.log_likelihood == approx(plain_likelihood(columns, fit.shape, fit.scale))
    for shape, scale in ((1.001, 1), (0.999, 1), (1, 1.001), (1, 0.999)):
        assert plain_likelihood(columns, shape * fit.shape, scale * fit.scale) < fit.log_likelihood
    edge, place = fit.region(0.9, sides=2).edge, seed % 66
    level = plain_likelihood(columns, edge.shape[place, 0], edge.scale[place, 0])
    assert fit.log_likelihood - level == approx(stats.chi2.ppf(0.9, 1) / 2, abs=1e-5)


def test_two_scales_under_one_shape_against_a_general_optimiser():
    samples = [mixed(1), mixed(2, 60)]

    def loss(point):
        return -sum(plain_likelihood(one, point[0], scale) for one, scale in zip(samples, point[1:], strict=True))

    best = optimize.minimize(loss, [2, 100, 60], method="Nelder-Mead", options={"xatol": 1e-6, "fatol": 1e-10})
    one, other = fit_common_shape([LifeData.of(*columns) for columns in samples])
    assert [other.shape, one.scale, other.scale] == approx(best.x, rel=1e-5)


def test_turnbulls_estimate_pools_adjacent_violators():
    """Units inspected once each: the shares cracked, with neighbours pooled until they rise."""
    shares = [0, 6 / 86, 6 / 86, 7 / 73, 5 / 30, 18 / 81, 18 / 81, 6 / 13, 43 / 74, 43 / 74, 21 / 36]
    assert 1 - turnbull(data_of(WHEELS))[1] == approx(shares[1:], abs=2e-3)


def test_the_check_allows_for_intervals(write):
    answer = run_json("check-fit", "--table", write(COLUMNS, *TURBINES))
    spans = np.repeat(np.column_stack([DAYS[:-1], DAYS[1:]]), NEW_CRACKS, axis=0)
    sigma, _, median = stats.lognorm.fit(stats.CensoredData(interval=spans, right=[1932] * 73), floc=0)
    lognormal = next(law for law in answer["laws"] if law["law"] == "lognormal")
    assert (lognormal["centre"], lognormal["spread"]) == approx((median, sigma), rel=1e-3)
    assert [sum(row[name] for row in answer["counts"]) for name in ("observed", "expected")] == approx(
        [94, 94], abs=0.1
    )
    assert answer["kolmogorov"] == {"distance": None, "z": None, "z_of_no_failures": None}


@pytest.mark.parametrize(
    "lines", [["36,1,9,0,0", "36,0,900,0,"], ["36,1,9,0,0"], ["60,1,9,0,36", "50,0,90,0,"], ["9,1,5,0,0", "20,0,9,0,"]]
)
def test_inspections_that_cannot_show_a_shape(lines):
    with pytest.raises(RefusalError, match="No maximum"):
        fit_weibull(data_of(lines))


@pytest.mark.parametrize("line", ["36,1,1,0,40", "36,1,1,20,10"])
def test_an_impossible_interval_is_refused_by_its_line(monkeypatch, write, line):
    assert "t.csv, line 3" in refusal_of(monkeypatch, "fit", "--table", write(COLUMNS, "9,0,1,0,", line, name="t.csv"))
