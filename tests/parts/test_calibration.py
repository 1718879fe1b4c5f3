"""One simulated fleet of each kind. The bounds allow for one fleet's chance; docs/evidence.md has the means."""

from dataclasses import replace

import pytest

from benchmarks.calibration import CASES, trial


@pytest.mark.parametrize("name", [name for name in CASES if "old fleet" not in name])
def test_a_date_at_one_per_cent_carries_about_that(warehouse, tmp_path, name):
    case = replace(CASES[name], snapshots=min(CASES[name].snapshots, 4))
    found = trial(case, 1, tmp_path, warehouse)
    assert 0.007 < found["risk"] < 0.013
    assert 0.006 < found["bad_risk"] < 0.014
    assert 0.75 < found["forecast"] / found["coming"] < 1.3
    assert found["named"] == found["foundry_named"] == (case.bad_factor > 1)


def test_a_sound_old_fleet_is_not_sent_to_the_depots(warehouse, tmp_path):
    found = trial(CASES["a sound old fleet, about 4 cracks"], 1, tmp_path, warehouse)
    assert (found["overdue"], found["named"]) == (0, False)
    assert found["coming"] < found["forecast"] < 2.5
