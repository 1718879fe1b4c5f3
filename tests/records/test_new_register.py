"""A register that lacks many wagons of the one before. The fleet is simulated, and sold half its wagons in mid-2025."""

import datetime as dt

import numpy as np
import polars as pl
import pytest

from benchmarks.coverage_checks import DAY, WAGON, load_frames, steady_fleet
from tests.helpers import run_json

REGISTER, HISTORY = steady_fleet(np.random.default_rng(1), 300, dt.date(2008, 1, 1), dt.date(2018, 1, 1))
HISTORY = HISTORY.filter(DAY.dt.year() >= 2019)
KEPT, SOLD, SOLD_ON = REGISTER.head(150), REGISTER.tail(150), dt.date(2025, 6, 30)
JOURNAL = HISTORY.filter(WAGON.is_in(KEPT["wagon"].implode()) | DAY.le(SOLD_ON))


def questions():
    return run_json("coverage")["questions"]


def load_each(warehouse, *files):
    for rows in files:
        load_frames(warehouse, "main", rows)


def test_the_missing_wagons_are_named_and_lower_no_rate_until_an_answer(warehouse):
    load_each(warehouse, REGISTER, JOURNAL, KEPT)
    (asked,) = questions()
    assert f"lacks 150 wagons of the one before ({SOLD['wagon'].min()}" in asked["text"].replace("\u00a0", " ")
    stops = JOURNAL.filter(DAY.dt.year() == 2025, pl.len().over("wagon", "event_date") == 1, repair="ТР-2")
    kept_rate = stops.join(KEPT, on="wagon", how="semi").height / KEPT.height
    assert run_json("overview")["figures"]["per_wagon_year"]["value"] == pytest.approx(kept_rate, rel=0.02)
    for answer in (("sold", "--on", SOLD_ON), ("parked",), ("complete",)):
        entry = run_json("answer", 1, "--is", *answer)["load_id"]
        assert not [one for one in questions() if one["kind"] == "unlisted"]
        run_json("undo", entry)
    assert questions() == [asked]
    run_json("undo", 3)
    assert not [one for one in questions() if one["kind"] == "unlisted"]


@pytest.mark.parametrize(
    "registers",
    [
        (REGISTER, REGISTER.head(12).with_columns(model=pl.lit("12-132"))),
        (REGISTER.head(290), REGISTER.tail(10)),
        (KEPT, SOLD),
        (REGISTER, KEPT.with_columns(model=pl.lit("12-132")), SOLD.with_columns(model=pl.lit("12-132"))),
        (REGISTER, SOLD.with_columns(observed_to=dt.date(2025, 12, 31))),
    ],
    ids=["corrects", "adds", "branches", "whole_then_branches", "sold"],
)
def test_a_register_that_replaces_none_raises_no_question(warehouse, registers):
    load_each(warehouse, HISTORY, *registers)
    assert questions() == []
