"""Migrations of the stored data, and the rebuilding of all that derives from it.

`sql/schema/NNN_*.sql` are the migrations; the last one applied is the schema version. The other folders of `sql/` and
the fault catalogue make derived objects, which are rebuilt whenever their fingerprint changes.
"""

import hashlib
from collections.abc import Iterator
from contextlib import ExitStack
from functools import cache
from pathlib import Path

import polars as pl

from pipelines import __version__
from pipelines.errors import RefusalError
from pipelines.paths import DATA, SQL
from pipelines.warehouse.session import Session

_DERIVED_FOLDERS = ("staging", "marts", "gamma")
# A file named NN_name.table.sql holds a query whose rows each belong to one wagon. It is stored as the table `name`.
_TABLE = ".table.sql"


def migrations() -> list[Path]:
    return sorted((SQL / "schema").glob("*.sql"))


def _derived_files() -> Iterator[Path]:
    for folder in _DERIVED_FOLDERS:
        yield from sorted((SQL / folder).glob("*.sql"))


def _table_name(path: Path) -> str:
    return path.name.removesuffix(_TABLE).partition("_")[2]


@cache
def _shipped_fingerprint() -> bytes:
    sources = [*_derived_files(), DATA / "fault_catalogue.csv", DATA / "vocabulary.toml"]
    return hashlib.sha256(b"".join([__version__.encode(), *(path.read_bytes() for path in sources)])).digest()


def _fingerprint(corrections: Path) -> str:
    return hashlib.sha256(
        _shipped_fingerprint() + (corrections.read_bytes() if corrections.exists() else b"")
    ).hexdigest()


def _state(session: Session) -> tuple[int, str]:
    if not session.value("select count(*) from duckdb_tables() where table_name = 'warehouse_state'"):
        return 0, ""
    state = session.row("select * from warehouse_state")
    if state["schema_version"] > len(migrations()):
        raise RefusalError("store.newer", found=state["schema_version"], known=len(migrations()))
    return state["schema_version"], state["fingerprint"]


def is_up_to_date(session: Session, corrections: Path) -> bool:
    """Refuses a warehouse from a newer release."""
    return _state(session) == (len(migrations()), _fingerprint(corrections))


def bring_up_to_date(session: Session, corrections: Path) -> None:
    from pipelines.warehouse import wordings

    if is_up_to_date(session, corrections):
        return
    fingerprint = _fingerprint(corrections)
    for path in migrations()[_state(session)[0] :]:
        session.run(path.read_text(encoding="utf-8"))
    wordings.rebuild(session, corrections)
    for path in _derived_files():
        sql = path.read_text(encoding="utf-8")
        session.run(f"create or replace table {_table_name(path)} as\n{sql}" if path.name.endswith(_TABLE) else sql)
    session.run(
        "update warehouse_state set schema_version = $version, fingerprint = $fingerprint",
        version=len(migrations()),
        fingerprint=fingerprint,
    )


def refresh_wagons(session: Session, fleet_id: int, wagons: pl.Series | None) -> None:
    """Compute again the derived rows of these wagons, or of the whole fleet."""
    chosen = f"fleet_id = {fleet_id:d}" + ("" if wagons is None else " and wagon in (select wagon from _touched)")
    with ExitStack() as narrowed:
        narrowed.enter_context(session.asking(fleet_id=fleet_id))
        if wagons is not None:
            narrowed.enter_context(session.holding("_touched", wagons.unique().alias("wagon").to_frame()))
            for view in ("stg_journal", "stg_wagons", "stg_wear", "stg_restorations"):
                narrowed.enter_context(session.keeping(view, chosen))
        for path in _derived_files():
            if path.name.endswith(_TABLE):
                session.run(f"delete from {_table_name(path)} where {chosen}")
                session.run(f"insert into {_table_name(path)}\n{path.read_text(encoding='utf-8')}")
