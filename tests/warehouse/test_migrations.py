import json
import shutil
import zipfile
from collections import Counter
from pathlib import Path

import duckdb
import pytest

from pipelines.warehouse import schema
from pipelines.warehouse.store import Warehouse
from tests.helpers import query, run_json

# Written by each release's own program; make_store.sh there says how.
RELEASES = Path(__file__).parents[1] / "releases"
WORDINGS = "select wording_id, fault_text, fault_codes, repair_text from wordings"
NAMES = sorted(path.name.removesuffix("-home.zip") for path in RELEASES.glob("*-home.zip"))


LAST_RELEASED = 11
# What a store keeps only to work with, and what it now keeps in another form.
NO_DATA = ("warehouse_state", "catalogue", "wording_meanings", "wording_faults", "remembered_layouts")
BOOKKEEPING = ("superseded_by", "is_restatement", "mended_by", "stores_blank_as_no")


def unpacked(name, folder):
    with zipfile.ZipFile(RELEASES / name) as archive:
        archive.extractall(folder)
    return Warehouse(folder)


@pytest.mark.parametrize("version", range(1, LAST_RELEASED))
def test_a_warehouse_of_each_earlier_schema_opens_whole(warehouse, tmp_path, version):
    """The old warehouse is made by that version's migrations alone, and filled from the last release's store."""
    source = unpacked(f"schema-{LAST_RELEASED}-home.zip", tmp_path / "source")
    warehouse.folder.mkdir(parents=True)
    (warehouse.folder / "CURRENT").write_text("000001-00000000.duckdb")
    with duckdb.connect(warehouse.current()) as old:
        for path in schema.migrations()[:version]:
            old.execute(path.read_text(encoding="utf-8")).fetchall()
        tables = [name for (name,) in old.execute("show tables").fetchall() if name != "warehouse_state"]
        columns = {table: ", ".join(row[0] for row in old.execute(f"describe {table}").fetchall()) for table in tables}
        old.execute(f"update warehouse_state set schema_version = {version}").fetchall()
        old.execute(f"attach '{source.current()}' as source (read_only)").fetchall()
        for table in tables:
            old.execute(f"insert into {table} select {columns[table]} from source.{table}").fetchall()
    columns, before = stored_rows(warehouse.current())
    assert run_json("gamma", "--fleet", "annex")["value"] == 29
    assert stored_rows(warehouse.current(), columns)[1] == before
    assert run_json("study", "new", "t", "--fleet", "annex")["wagons"] == 10


def stored_rows(path, columns=None):
    """Every row that is not derived, in the columns that the old release had."""
    with duckdb.connect(path, read_only=True) as store:
        columns = columns or dict(
            store.execute(
                "select table_name, string_agg(column_name, ', ') from duckdb_columns() "
                "semi join (from duckdb_tables() where comment is null) using (table_name) "
                f"where table_name not in {NO_DATA} and column_name not in {BOOKKEEPING} group by 1"
            ).fetchall()
        )
        said = {number: texts for number, *texts in store.execute(WORDINGS).fetchall()}
        rows = {}
        for table, names in columns.items():
            is_told = "not is_derived" if "is_derived" in store.table(table).columns else "true"
            found = store.execute(f"select {names} from {table} where {is_told}").fetchall()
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
    assert query(warehouse, said.replace("order by", "where not is_derived order by")) == before
    assert query(warehouse, "from journal_rows anti join wordings using (fleet_id, wording_id)") == []
    assert query(
        warehouse, "select max(wording_id) = count(distinct wording_id), count(*) = max(wording_id) from wordings"
    ) == [(True, True)]


def test_what_an_export_replaced_or_erased_comes_to_review_and_its_other_corrections_stand(warehouse):
    """make_replaced.sh has the two exports."""
    unpacked("replaced-11.zip", warehouse.home)
    events = "select wagon, day(event_date), code, status, is_dangerous from events where has_fault order by all"
    assert query(warehouse, events) == [
        ("60000015", 1, "102", "not_accounted", False),
        ("60000015", 1, "205", "accounted", False),
        ("60000023", 1, "217", "accounted", True),
        ("60000031", 2, "102", "not_accounted", False),
        ("60000049", 2, "214", "not_accounted", False),
    ]
    disputed = [(row["dispute"], row["wagon"]) for row in run_json("review")["disputed"]]
    assert disputed == [("lacking", "60000015"), ("restored", "60000023")]
    run_json("undo", 2)
    assert [day for _, day, *_ in query(warehouse, events)] == [1, 1, 1, 1]


def test_a_wagon_that_was_stored_with_its_kind_stays_one_wagon_and_keeps_its_place_in_a_study(warehouse, write):
    with duckdb.connect(unpacked("schema-7-home.zip", warehouse.home).current()) as old:
        for table in ("journal_rows", "wagons_rows"):
            old.execute(f"update {table} set wagon = 'ПВ' || wagon where wagon = '60000015'").fetchall()
        old.execute(
            "update study_revisions set roster = ['ПВ60000015', '60000023'], "
            """definition = replace(definition, '"exclusions":{}', '"exclusions":{"ПВ60000015":"lost"}') """
            "where name = 'open'"
        ).fetchall()
    run_json("load", write("wagon;event_date;fault", "ПВ 60000015;01.02.2023;102"), "--fleet", "own")
    assert {fleet["name"]: fleet["wagons"] for fleet in run_json("fleets")["fleets"]}["own"] == 2
    assert run_json("study", "show", "open")["wagons"] == 1
