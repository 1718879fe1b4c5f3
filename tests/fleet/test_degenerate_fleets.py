"""Fleets with almost nothing in them: one group, one wagon, no event. A figure is sane, or it is withheld."""

import datetime as dt
import json
import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pipelines.methods.fleet.overview_groups import compare_fairly
from pipelines.reports.notices import MOST_NOTICES
from tests.helpers import many_fleets, run

QUESTIONS = [
    *("overview", "forecast", "due", "gamma --required-years 3", "gamma --by maker", "flow --period-km 160000"),
    *("recurrence", "fit --part side_frame", "check-fit --part side_frame", "compare --part side_frame --by maker"),
    *("work", "wheels", "schedule", "interval", "restorations", "wagon 60000000"),
]
# Wagons, makers and depots, and uncouplings.
SHAPES = [(1, 1, 0), (1, 1, 6), (12, 1, 15), (12, 3, 0), (12, 3, 1), (30, 2, 25)]
# No ratio of rates on a real fleet comes near this.
ABSURD_RATIO = 1000


def records(wagons, groups, uncouplings):
    """Only the first group ever fails, so that it has nothing to be set against."""
    chance = random.Random(wagons + groups + uncouplings)
    register = [f"{60000000 + n};01.0{n % 9 + 1}.2020;Maker {n % groups}" for n in range(wagons)]
    journal = [f"{60000000 + n};15.01.2023;;ДР;Depot {n % groups};20.01.2023" for n in range(wagons)]
    for _ in range(uncouplings):
        day = dt.date(2023, 2, 1) + dt.timedelta(chance.randrange(300))
        wagon, fault = 60000000 + chance.randrange(0, wagons, groups), chance.choice([102, 205])
        journal.append(f"{wagon};{day};{fault};ТР;Depot 0;{day + dt.timedelta(2)}")
    return ["wagon;build_date;maker", *register], ["wagon;event_date;fault;repair;depot;release_date", *journal]


@pytest.fixture(scope="module")
def degenerate(tmp_path_factory):
    folder, files = tmp_path_factory.mktemp("degenerate"), []
    for shape in SHAPES:
        for kind, lines in zip(("register", "journal"), records(*shape), strict=True):
            files.append((str(shape), folder / f"{kind}{shape}.csv"))
            files[-1][1].write_text("\n".join(lines), encoding="utf-8")
    return many_fleets(folder / "home", files).home


def numbers(value, name=""):
    if isinstance(value, dict | list):
        for key, item in value.items() if isinstance(value, dict) else ((name, item) for item in value):
            yield from numbers(item, key)
    elif isinstance(value, int | float) and not isinstance(value, bool):
        yield name, value


def is_sane(name, value):
    if name.startswith("ratio"):
        return 0 <= value < ABSURD_RATIO
    if name.endswith(("share", "risk")) and name != "at_risk":
        return 0 <= value <= 1 + 1e-9
    return abs(value) < 1e7


@pytest.mark.parametrize("shape", SHAPES, ids=str)
def test_every_result_is_sane_or_withheld(degenerate, monkeypatch, shape):
    monkeypatch.setenv("WAGONLIFE_HOME", str(degenerate))
    monkeypatch.delenv("WAGONLIFE_DEBUG")
    answered = 0
    for question in QUESTIONS:
        result = run(*question.split(), "--fleet", shape, "--json")
        assert (result.exit_code, "fault in wagonlife" in result.stderr) in ((0, False), (1, False)), result.output
        if result.exit_code == 0:
            answer, answered = json.loads(result.stdout), answered + 1
            assert [pair for pair in numbers(answer) if not is_sane(*pair)] == [], question
            assert len(answer["notices"]) <= MOST_NOTICES
    assert answered > 5


@given(st.lists(st.tuples(*[st.integers(0, 2)] * 2, st.sampled_from([0, 0, 1, 40]), st.floats(1e-9, 50)), min_size=2))
def test_a_ratio_is_never_absurd(rows):
    group, factor, events, exposure = map(np.array, zip(*rows, strict=True))
    group, factor = (np.unique(column, return_inverse=True)[1] for column in (group, factor))
    found = compare_fairly(group, np.arange(len(rows)), [factor], events.astype(float), exposure, 0.02, 0.9)
    assert np.all(np.isnan(found.ratio) | (found.ratio < 1e5))
    if np.count_nonzero(np.bincount(group, events)) == 1:
        assert not found.ratio[np.bincount(group, events).argmax()] > 1
