import numpy as np
from pytest import approx
from scipy import stats

from benchmarks.working_fleets import trial
from pipelines.methods.fleet.overview_groups import compare_fairly


def compared(group, age, events):
    group, events = np.asarray(group), np.asarray(events, dtype=float)
    return compare_fairly(group, np.arange(group.size), [np.asarray(age)], events, np.ones(group.size), 0.05, 0.9)


def test_with_one_age_it_is_the_exact_test_of_two_counts():
    found = compared([0] * 100 + [1] * 300, [0] * 400, [1] * 30 + [0] * 70 + [1] * 45 + [0] * 255)
    odds = [end / (1 - end) * 3 for end in stats.binomtest(30, 75).proportion_ci(0.9)]
    assert (found.ratio[0], found.lower[0], found.upper[0]) == approx((2, *odds))
    assert list(found.stands_out) == [True, False]


def test_one_better_group_does_not_make_the_equal_ones_worse():
    found = compared(np.repeat([0, 1, 2, 3], 600), [0] * 2400, [0, 1] * 300 + [1] * 1800)
    assert (list(found.stands_out), found.ratio) == ([True, False, False, False], approx([0.5, 1, 1, 1]))


def test_groups_that_share_no_age_are_not_ranked():
    found = compared([0] * 100 + [1] * 100, [0] * 100 + [1] * 100, [1] * 10 + [0] * 90 + [1] * 100)
    assert np.isnan(found.ratio).all()
    assert not found.stands_out.any()


def test_older_wagons_do_not_make_their_group_worse():
    group, age = np.repeat([0, 0, 1, 1], [900, 100, 100, 900]), np.repeat([0, 1, 0, 1], [900, 100, 100, 900])
    found = compared(group, age, np.arange(2000) % np.where(age, 2, 10) == 0)
    assert found.ratio == approx([1, 1])


def test_one_wagon_that_fails_again_and_again_does_not_name_its_group():
    assert not compared([0] * 20 + [1] * 400, [0] * 420, [30] + [1] * 419).stands_out.any()


def test_a_worse_maker_is_named_and_the_wave_of_new_wagons_is_foreseen(warehouse, tmp_path):
    found = trial(1, 1.3, tmp_path, warehouse)
    assert found["c_named"]
    assert max(abs(found["miss"]), abs(found["repairs_miss"])) < 0.05 < -found["last_years_miss"]


def test_like_makers_of_unlike_ages_are_not_named(warehouse, tmp_path):
    assert not trial(1, 1, tmp_path, warehouse)["any_named"]
