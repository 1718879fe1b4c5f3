import datetime as dt

import numpy as np
import polars as pl
import pytest
from pytest import approx
from scipy import optimize, stats

from pipelines.methods.parts.compare import Cells, compare_groups, find_batches
from pipelines.simulation.files import write_records
from pipelines.simulation.fleet import wagon_numbers
from tests.helpers import load, run_json


def grouped(random, scales, size=200):
    group = np.repeat(np.arange(len(scales)), size)
    life, end = np.array(scales)[group] * random.weibull(2.3, group.size), random.uniform(30, 150, group.size)
    return group, np.minimum(life, end), (life <= end).astype(float), np.ones(group.size), np.zeros(group.size)


def cells_of(group, time, failed, count, entry, pace=np.nan):
    lives = {"time": time, "failed": failed, "count": count, "entry": entry, "time_from": np.full(time.size, np.nan)}
    return Cells.of(group, lives, np.broadcast_to(pace, group.max() + 1))


def test_the_statistic_is_the_likelihood_ratio():
    group, time, failed, count, entry = grouped(np.random.default_rng(0), [200, 170])

    def least_loss(scales):
        def loss(point):
            law = stats.weibull_min(point[0], scale=100 * point[1:][scales])
            return -np.where(failed == 1, law.logpdf(time), law.logsf(time)).sum()

        return optimize.minimize(
            loss, np.array([2.0, 2, 2]), method="Nelder-Mead", options={"xatol": 1e-7, "fatol": 1e-9}
        ).fun

    found = compare_groups(cells_of(group, time, failed, count, entry), 1e-9)
    assert found.statistic[0] == approx(2 * (least_loss(0 * group) - least_loss(group)), abs=5e-3)


@pytest.mark.parametrize("bad", [[], [120, 150]])
def test_bad_groups_stand_out_and_sound_ones_rarely_do(bad):
    random = np.random.default_rng(2)
    found = np.array(
        [compare_groups(cells_of(*grouped(random, bad + [350] * 20)), 0.05).stands_out for _ in range(100)]
    )
    assert found[:, : len(bad)].all()
    assert found[:, len(bad) :].any(axis=1).sum() <= 11


MAKER, YEAR = np.divmod(np.arange(24), 6)
GROUPINGS = {"maker": MAKER, "year": YEAR, "batch": np.arange(24)}


@pytest.mark.parametrize(
    ("is_bad", "named"), [(MAKER == 1, ("maker", 1)), (YEAR == 4, ("year", 4)), (np.arange(24) == 9, ("batch", 9))]
)
def test_the_search_names_the_group_that_is_truly_bad(is_bad, named):
    cells = cells_of(*grouped(np.random.default_rng(3), np.where(is_bad, 170, 350)))
    assert [(split.grouping, split.group) for split in find_batches(cells, GROUPINGS, 0.01)] == [named]


@pytest.mark.parametrize("scale", [350, 1200])
def test_the_search_seldom_names_a_sound_group(scale):
    random = np.random.default_rng(4)
    assert sum(bool(find_batches(cells_of(*grouped(random, [scale] * 24)), GROUPINGS, 0.08)) for _ in range(150)) <= 15


def test_a_maker_whose_wagons_run_further_is_scheduled_sooner_but_not_called_bad(warehouse, tmp_path):
    random, maker = np.random.default_rng(5), np.repeat(["Far", "Near", "Poor"], 600)
    pace, days = np.where(maker == "Far", 400, 150), random.integers(400, 1800, maker.size)
    life = np.ceil(np.where(maker == "Poor", 4e5, 1e6) * random.weibull(2.3, maker.size) / pace)
    end, day = pl.lit(dt.date(2025, 1, 1)), pl.duration(days=1)
    register = pl.DataFrame({"wagon": wagon_numbers(6_000_000, maker.size), "maker": maker, "mileage_km": pace * days})
    register = register.with_columns(build_date=end - day * pl.Series(days), mileage_date=end)
    journal = register.select("wagon", event_date=pl.col("build_date") + day * pl.Series(life).cast(int), code_1=205)
    files = {"wagons": register, "journal": journal.filter(life <= days)}
    load(warehouse, *(write_records(tmp_path / f"{name}.csv", rows) for name, rows in files.items()), is_snapshot=False)
    groups = {
        row["maker"]: (row["standing"], row["has_run_further"])
        for row in run_json("compare", "--by", "maker")["groups"]
    }
    assert groups == {"Far": ("alike", True), "Near": ("alike", False), "Poor": ("worse", False)}
    (named,) = [one["text"] for one in run_json("overview")["attention"] if one["page"] == "batches"]
    assert "Poor" in named
    causes = {
        (row["maker"], row["due_cause"])
        for row in run_json("due", "--limit", 2000)["due"]
        if row["part"] == "side_frame"
    }
    assert causes == {("Far", "runs_further"), ("Near", "age"), ("Poor", "bad_batch")}


def test_the_demos_bad_batch_alone_stands_out(demo):
    groups = run_json("compare", "--fleet", "simulated")["groups"]
    assert [(row["maker"], row["build_year"], row["standing"]) for row in groups if row["standing"] != "alike"] == [
        ("Завод В", 2016, "worse")
    ]
