"""Renaming a fleet, and deleting it."""

import zipfile
from collections import Counter
from pathlib import Path

import pytest

from tests.helpers import SAMPLES, arrive, query, refusal_of, run, run_json


def every_row(warehouse):
    with warehouse.read() as session:
        tables = [name for kind, name, _ in session.run("warehouse_objects") if kind == "table"]
        return {name: Counter(map(repr, session.execute(f"from {name}"))) for name in tables if name != "spent_numbers"}


@pytest.fixture
def released(warehouse):
    """It has the fleets `annex`, with a closed study, and `own`, with an open one, originals and a mapping."""
    with zipfile.ZipFile(Path(__file__).parents[1] / "releases" / "schema-7-home.zip") as archive:
        archive.extractall(warehouse.home)
    return warehouse


def test_a_renamed_fleet_keeps_its_studies_folders_and_answers(released, monkeypatch):
    before = {name: run_json("study", "show", name)["verdict"] for name in ("open", "closed")}
    arrive(released.home, "OWN/week.csv", "Борт;event_date;fault\n60000015;01.02.2023;102".encode())
    assert "already" in refusal_of(monkeypatch, "fleet", "rename", "own", "ANNEX")
    assert "Windows" in refusal_of(monkeypatch, "fleet", "rename", "own", "a/b")
    assert run_json("fleet", "rename", "own", "Север")["fleet"] == "Север"
    run_json("fleet", "rename", "annex", "Annex")
    assert {name: run_json("study", "show", name)["verdict"] for name in before} == before
    assert [(one["fleet"], one["rows_added"]) for one in run_json("refresh")["files"]] == [("Север", 1)]
    assert sorted(path.name for path in (released.home / "originals" / "Север").iterdir()) == [
        "corrected.csv",
        "week.csv",
    ]


def test_deleting_a_fleet_leaves_every_table_as_it_was_before_that_fleet(annex, write, monkeypatch):
    before = every_row(annex)
    run_json("load", SAMPLES / "four-bad-rows.csv", "--fleet", "x", "--confirm", "--date-order", "dmy", "--remember")
    run_json("load", write("wagon;event_date;fault", "60000015;01.02.2023;Gremlins"), "--fleet", "x")
    run_json("decide", "--wording", "Gremlins", "--class", "operational", "--reason", "Act 1")
    run_json("study", "new", "test", "--fleet", "x", "--required-years", 3)
    run_json("study", "close", "test")
    arrive(annex.home, "x/week.csv", b"wagon")
    version = annex.current()
    warning = refusal_of(monkeypatch, "fleet", "delete", "x")
    assert ("“test”" in warning, "1 file stays" in warning, annex.current()) == (True, True, version)
    assert run_json("fleet", "delete", "x", "--yes")["fleet"] == "x"
    assert every_row(annex) == before


def test_no_number_of_a_deleted_fleet_is_taken_for_anothers(annex, write, tmp_path, monkeypatch):
    bad = SAMPLES / "four-bad-rows.csv"
    run_json("load", bad, "--fleet", "kept")
    run_json("load", bad, "--fleet", "again")
    run("quarantine", 3, "--out", sheet := tmp_path / "fix.csv")
    events = "select wagon, event_date, code from events where fleet_id = {} order by all"
    kept = query(annex, events.format(2))
    for name in ("main", "again"):
        run_json("fleet", "delete", name, "--yes")
    assert run_json("load", bad, "--fleet", "again")["files"][0]["load_id"] == 4
    assert query(annex, events.format(2)) == query(annex, events.format(3)) == kept
    assert "is no line in quarantine" in refusal_of(monkeypatch, "load", sheet, "--fleet", "again")
