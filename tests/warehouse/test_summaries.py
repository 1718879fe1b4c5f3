"""A large fleet's stored lives give what its rows give. The fleet is simulated, and counts as large here."""

import datetime as dt

import polars as pl
import pytest
from polars.testing import assert_frame_equal

from pipelines.analyses.parts.lives import fleet_lives
from pipelines.analyses.selection import Selection
from pipelines.operations.loading import undo_load
from pipelines.simulation.files import write_records
from pipelines.simulation.fleet import simulate_fleet
from pipelines.warehouse import schema
from pipelines.warehouse.session import Session
from pipelines.warehouse.store import Warehouse
from tests.helpers import HEADER, ask, load, query

WINDOW = dt.date(2022, 1, 1)


@pytest.fixture(scope="module")
def twins(tmp_path_factory):
    """The same window of a journal, in a warehouse with summaries and in one without. Some wagons have no maker."""
    folder, fleet = tmp_path_factory.mktemp("twins"), simulate_fleet(1500, 11, seed=3)
    wagons = fleet.wagons.with_columns(maker=pl.when(pl.int_range(pl.len()) % 10 > 0).then("maker"))
    files = [
        write_records(folder / "wagons.csv", wagons),
        write_records(folder / "journal.csv", fleet.journal.filter(pl.col("event_date") >= WINDOW)),
    ]
    large, small = Warehouse(folder / "large"), Warehouse(folder / "small")
    load(small, *files)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(schema, "_SUMMARISED_WAGONS", 1500)
        load(large, *files)
    return large, small


@pytest.mark.parametrize(
    ("selection", "is_stored"),
    [
        (Selection(), True),
        (Selection(makers=("Завод А", "Завод В")), True),
        (Selection(built_from=2016, built_to=2023), True),
        (Selection(as_of=dt.date(2024, 6, 30)), False),
        (Selection(observed_from=dt.date(2023, 1, 1)), False),
        (Selection(excluded=("60000007",)), False),
    ],
)
def test_lives_are_the_same_with_a_summary_and_without(twins, monkeypatch, selection, is_stored):
    asked, frame = [], Session.frame
    monkeypatch.setattr(Session, "frame", lambda self, name, **given: asked.append(name) or frame(self, name, **given))
    large, small = (ask(warehouse, fleet_lives, selection).of_wagons for warehouse in twins)
    assert ("parts/lives_stored" in asked) == is_stored
    assert small["failed"].any()
    exact = small.drop("pace_sum").columns
    assert_frame_equal(large.sort(exact), small.sort(exact))


def test_a_summary_follows_each_load_and_goes_when_the_fleet_shrinks(warehouse, write, monkeypatch):
    monkeypatch.setattr(schema, "_SUMMARISED_WAGONS", 2)
    cracks = "select sum(count) from stored_lives where is_failed"
    load(warehouse, write(HEADER, "60000015;01.01.2020;10.01.2021;50000;Side frame crack"))
    assert query(warehouse, cracks) == [(None,)]
    second = load(warehouse, write(HEADER, "60000023;01.01.2020;10.02.2021;50000;Side frame crack"))
    assert query(warehouse, cracks) == [(2,)]
    undo_load(warehouse, second.load_id, "tester")
    assert query(warehouse, "select count(*) from stored_lives") == [(0,)]
