import math

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from pytest import approx

from pipelines.methods.fleet.recurrence import Recurrences, mean_cumulative, trend_across_ages
from tests.helpers import run_json


def test_recurrence_and_laplace_by_hand(write):
    answer = run_json(
        "recurrence", "--table", write("unit,time,event,entry", "a,4,1,0", "a,10,0,0", "b,8,1,6", "b,10,0,6")
    )
    assert [point["mean"] for point in answer["curve"]] == [1, 1.5]
    assert answer["trend"]["statistic"] == approx(-1 / math.sqrt((100 + 16) / 12))


def test_mean_cumulative_number_with_late_entry():
    curve = mean_cumulative(Recurrences.of([0, 6], [10, 10], [0, 1], [4, 8]))
    assert (curve.time.tolist(), curve.mean.tolist()) == ([4, 8], [1, 1.5])


def test_its_variance_is_that_of_the_units_counts_when_all_are_watched_alike():
    curve = mean_cumulative(Recurrences.of([0] * 4, [10] * 4, [0, 0, 0, 1, 2, 2], [1, 2, 3, 3, 5, 9]))
    assert curve.mean[-1] == 1.5
    assert curve.standard_error[-1] == approx(np.std([3, 1, 2, 0]) / 2)


def test_the_trend_across_ages_by_hand():
    """Units watched on (0, 2] and (8, 10], with events at 9 and 9: U = 8, and its variance 2 × (16 + 1/3)."""
    assert trend_across_ages(Recurrences.of([0, 8], [2, 10], [1, 1], [9, 9])).statistic == pytest.approx(
        8 / (98 / 3) ** 0.5
    )


@given(st.lists(st.tuples(st.integers(0, 5), st.integers(1, 6), st.lists(st.integers(1, 6), max_size=4)), min_size=1))
def test_its_variance_is_lawless_and_nadeaus_sum_unit_by_unit(units):
    units = [(enter, enter + span, [enter + min(day, span) for day in days]) for enter, span, days in units]
    events = [(index, time) for index, (*_, times) in enumerate(units) for time in times]
    assume(events)
    curve = mean_cumulative(Recurrences.of(*list(zip(*units, strict=True))[:2], *zip(*events, strict=True)))
    sums, variances = np.zeros(len(units)), []
    for time in curve.time:
        is_watched = np.array([enter < time <= leave for enter, leave, _ in units])
        counts = np.array([times.count(time) for *_, times in units])
        sums += is_watched * (counts - counts.sum() / is_watched.sum()) / is_watched.sum()
        variances.append(sums @ sums)
    assert curve.standard_error**2 == approx(variances, abs=1e-12)
