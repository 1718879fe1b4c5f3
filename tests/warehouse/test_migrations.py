import json
import shutil
import zipfile
from collections import Counter
from pathlib import Path

import duckdb
import pytest

from pipelines.warehouse import schema
from pipelines.warehouse.store import Warehouse
from tests.helpers import gamma, query, run_json

# Written by each release's own program; make_store.sh there says how.
RELEASES = Path(__file__).parents[1] / "releases"
WORDINGS = "select wording_id, fault_text, fault_codes, repair_text from wordings"
NAMES = sorted(path.name.removesuffix("-home.zip") for path in RELEASES.glob("*-home.zip"))


@pytest.mark.parametrize("version", range(1, len(schema.migrations())))
def test_a_warehouse_of_each_earlier_schema_opens_whole(annex_home, warehouse, version):
    """The old warehouse is made by that version's migrations alone, and filled with the worked journal's rows."""
    warehouse.folder.mkdir(parents=True)
    (warehouse.folder / "CURRENT").write_text("000001-00000000.duckdb")
    with duckdb.connect(warehouse.current()) as old:
        for path in schema.migrations()[:version]:
            old.execute(path.read_text(encoding="utf-8")).fetchall()
        tables = [name for (name,) in old.execute("show tables").fetchall() if name != "warehouse_state"]
        columns = {table: ", ".join(row[0] for row in old.execute(f"describe {table}").fetchall()) for table in tables}
        old.execute(f"update warehouse_state set schema_version = {version}").fetchall()
        old.execute(f"attach '{Warehouse(annex_home).current()}' as source (read_only)").fetchall()
        for table in tables:
            old.execute(f"insert into {table} select {columns[table]} from source.{table}").fetchall()
        before = {table: old.execute(f"from {table}").fetchall() for table in tables}
    assert gamma(warehouse).reading.value == 29
    assert {table: query(warehouse, f"select {columns[table]} from {table}") for table in tables} == before
    assert run_json("study", "new", "t")["wagons"] == 10


def stored_rows(path, columns=None):
    """Every row of every table that is not derived, in the columns that the old release had."""
    with duckdb.connect(path, read_only=True) as store:
        columns = columns or dict(
            store.execute(
                "select table_name, string_agg(column_name, ', ') from duckdb_columns() "
                "semi join (from duckdb_tables() where comment is null) using (table_name) "
                "where table_name not in ('warehouse_state', 'catalogue', 'wording_meanings', 'wording_faults') "
                "group by 1"
            ).fetchall()
        )
        said = {number: texts for number, *texts in store.execute(WORDINGS).fetchall()}
        rows = {}
        for table, names in columns.items():
            found = store.execute(f"select {names} from {table}").fetchall()
            if "wording_id" in (fields := names.split(", ")):  # A wording's number may change; what it says may not.
                place = fields.index("wording_id")
                found = [(*row[:place], said.get(row[place]), *row[place + 1 :]) for row in found]
            rows[table] = set(map(repr, found)) if table == "wordings" else Counter(map(repr, found))
    return columns, rows


def is_within(old, new):
    """Later releases may add keys."""
    if isinstance(old, dict):
        return all(key in new and is_within(value, new[key]) for key, value in old.items())
    if isinstance(old, list):
        return len(old) == len(new) and all(map(is_within, old, new))
    return new == (pytest.approx(old) if isinstance(old, float) else old)


@pytest.mark.parametrize("way", ["home", "backup"])
@pytest.mark.parametrize("name", NAMES)
def test_what_a_release_stored_opens_whole_and_answers_as_it_did(warehouse, tmp_path, monkeypatch, name, way):
    with zipfile.ZipFile(RELEASES / f"{name}-home.zip") as archive:
        archive.extractall(tmp_path / "old")
        if way == "home":
            archive.extractall(warehouse.home)
    if way == "backup":
        run_json("restore", RELEASES / f"{name}-backup.zip")
    for question, answer in json.loads((RELEASES / f"{name}-answers.json").read_text(encoding="utf-8")).items():
        now = run_json(*question.split())
        if now.get("would_conform"):  # Nobody had to confirm a journal then. The entry is made on a copy.
            with monkeypatch.context() as patch:
                patch.setenv("WAGONLIFE_HOME", str(shutil.copytree(warehouse.home, tmp_path / "confirmed")))
                run_json("coverage", "--confirm", "--fleet", now["fleet"])
                now = run_json(*question.split())
        assert is_within(answer, now), (question, answer, now)
    columns, before = stored_rows(Warehouse(tmp_path / "old").current())
    assert stored_rows(warehouse.current(), columns)[1] == before
    assert before["frozen_files"]
    assert (warehouse.home / "originals" / "own" / "corrected.csv").exists()


def test_a_snapshot_that_was_stored_as_a_journal_becomes_one_and_old_loads_can_be_undone(warehouse, write):
    with zipfile.ZipFile(RELEASES / "schema-3-home.zip") as archive:
        archive.extractall(warehouse.home)
    figures = run_json("overview", "--fleet", "snapshot")["figures"]
    assert figures["per_wagon_year"]["value"] == pytest.approx(1.55, abs=0.02)
    assert figures["availability_share"]["value"] < 0.92
    run_json("undo", 4)
    assert run_json("gamma", "--fleet", "own", "--basis", "km")["value"] == 140_000
    remembered = write("Борт;event_date;fault;mileage_km;release_date", "60000015;01.02.2023;Hot box;191000;03.02.2023")
    assert run_json("load", remembered, "--fleet", "own")["rows_added"] == 1


def test_fleets_that_shared_a_wording_each_get_their_own(warehouse):
    with zipfile.ZipFile(RELEASES / "schema-7-home.zip") as archive:
        archive.extractall(warehouse.home)
    said = "select fleet_id, position, fault_text, fault_codes from journal_rows natural join wordings order by all"
    with duckdb.connect(warehouse.current()) as old:
        old.execute("update journal_rows set wording_id = 1 + line % 2 where line < 5").fetchall()
        assert old.execute("select count(distinct fleet_id) > 1 from journal_rows").fetchall() == [(True,)]
        before = old.execute(said).fetchall()
    assert query(warehouse, said) == before
    assert query(warehouse, "from journal_rows anti join wordings using (fleet_id, wording_id)") == []
    assert query(
        warehouse, "select max(wording_id) = count(distinct wording_id), count(*) = max(wording_id) from wordings"
    ) == [(True, True)]
