import duckdb
import pytest

from pipelines.warehouse import schema
from pipelines.warehouse.store import Warehouse
from tests.helpers import gamma, query, run_json


@pytest.mark.parametrize("version", range(1, len(schema.migrations())))
def test_a_warehouse_of_each_earlier_schema_opens_whole(annex_home, warehouse, version):
    """The old warehouse is made by that version's migrations alone, and filled with the worked journal's rows."""
    warehouse.folder.mkdir(parents=True)
    (warehouse.folder / "CURRENT").write_text("000001-00000000.duckdb")
    with duckdb.connect(warehouse.current()) as old:
        for path in schema.migrations()[:version]:
            old.execute(path.read_text(encoding="utf-8")).fetchall()
        tables = [name for (name,) in old.execute("show tables").fetchall() if name != "warehouse_state"]
        old.execute(f"update warehouse_state set schema_version = {version}").fetchall()
        old.execute(f"attach '{Warehouse(annex_home).current()}' as source (read_only)").fetchall()
        for table in tables:
            old.execute(f"insert into {table} from source.{table}").fetchall()
        before = {table: old.execute(f"from {table}").fetchall() for table in tables}
    assert gamma(warehouse).reading.value == 29
    assert {table: query(warehouse, f"from {table}") for table in tables} == before
    assert run_json("study", "new", "t")["wagons"] == 10
