import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

from pipelines.methods.parts.compare import compare_groups
from tests.helpers import run_json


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
