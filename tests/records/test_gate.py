"""The quality gate: what stops a load, and what only warns. All records are made up."""

import datetime as dt
import subprocess
import sys

import polars as pl
import pytest

from pipelines.errors import RefusalError
from pipelines.quality.gate import Check, try_checks
from pipelines.warehouse import ledger, records
from pipelines.warehouse.wordings import NumberedWordings
from tests.gamma.test_one_spoiled_cell import number
from tests.helpers import ANNEX, ANNEX_LINES, arrive, load, run_json

HEADER = "wagon;event_date;fault;depot"


def week(first, rows_a_day=10, fault="102", depot="North"):
    days = [first + dt.timedelta(days=day) for day in range(7)]
    return [
        HEADER,
        *(f"{number(day.day * 100 + at)};{day};{fault};{depot}" for day in days for at in range(rows_a_day)),
    ]


def unlike(answer):
    return [text for file in answer["files"] for text in file["warnings"] if "unlike the fleet's earlier" in text]


@pytest.mark.parametrize(
    ("change", "says"),
    [
        ({}, None),
        ({"depot": ""}, "is empty in 100 % of its rows, and was in at most 0 % of theirs"),
        ({"fault": "Gremlins"}, "100 % of its rows have an unknown fault"),
        ({"rows_a_day": 2}, "it has 2 rows a day, where they had 10"),
    ],
    ids=["alike", "blanks", "unknown faults", "few rows"],
)
def test_a_file_unlike_the_earlier_ones_is_loaded_with_a_warning(write, home, change, says):
    assert unlike(run_json("load", write(*week(dt.date(2025, 3, 3))))) == []
    second = write(*week(dt.date(2025, 3, 10), **change))
    foretold = unlike(run_json("load", second, "--dry-run"))
    arrive(home, "main/second.csv", second.read_bytes())
    assert unlike(run_json("refresh")) == unlike(run_json("history", 2)) == foretold
    assert [says in text for text in foretold] == ([True] if says else [])


def test_a_lost_row_stops_the_load(warehouse, monkeypatch):
    record = ledger.record
    monkeypatch.setattr(ledger, "record", lambda *given: record(*given[:-1], given[-1].head(-1)))
    with pytest.raises(RefusalError, match="every row read is stored"):
        load(warehouse, ANNEX)
    assert warehouse.current() is None


def test_a_record_that_counts_twice_stops_the_load(annex, write, monkeypatch):
    monkeypatch.setattr(records, "_derive", lambda *_: None)
    with pytest.raises(RefusalError, match="no record counts twice"):
        load(annex, write(*(line.replace("227383", "227000") for line in ANNEX_LINES)))


def test_a_row_that_points_at_nothing_stops_the_load(warehouse, monkeypatch):
    monkeypatch.setattr(NumberedWordings, "store", lambda *_: None)
    with pytest.raises(RefusalError, match="every reference"):
        load(warehouse, ANNEX)


def test_a_check_that_crashes_has_no_count():
    bounds = {"column": "value", "min_value": 0, "max_value": 1}
    assert try_checks([Check("", "", pl.DataFrame({"value": ["x"]}), "ExpectColumnValuesToBeBetween", bounds)]) == [
        None
    ]


def test_the_gate_still_judges_when_its_worker_has_died():
    """In a process of its own, which has not imported Great Expectations."""
    program = """if True:
        import sys
        from pipelines.quality import gate, gate_process
        ask = lambda: gate.try_checks([gate.within("", "km", -1, 0, 9)])[0]
        print(ask(), "great_expectations" in sys.modules)
        gate_process._workers[0].stdin.close()
        print(ask(), "great_expectations" in sys.modules)
    """
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True)
    assert done.stdout.split() == ["1", "False", "1", "True"]
