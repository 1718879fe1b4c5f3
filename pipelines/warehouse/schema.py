"""Migrations of the stored data, and the rebuilding of all that derives from it.

`sql/schema/NNN_*.sql` are the migrations; the last one applied is the schema version. The other folders of `sql/` and
the fault catalogue make derived objects, which are rebuilt whenever their fingerprint changes.
"""

import hashlib
from collections.abc import Iterator
from contextlib import ExitStack
from functools import cache
from itertools import groupby
from pathlib import Path

import polars as pl

from pipelines import __version__
from pipelines.errors import RefusalError
from pipelines.paths import DATA, SQL
from pipelines.warehouse.session import Session

_DERIVED_FOLDERS = ("staging", "marts", "gamma")
# A file named NN_name.table.sql holds a query whose rows each belong to one wagon. It is stored as the table `name`.
# NN_name.fleet.sql is the same for rows about a whole fleet, which need all its wagons.
_TABLE, _FLEET_TABLE = ".table.sql", ".fleet.sql"
_SOURCES = ("stg_journal", "stg_wagons", "stg_wear", "stg_restorations", "stg_mileages", "stg_reports")
# A register's undated mileage is as of the fleet's latest date. It leaves or enters an ended period as that moves.
_UNDATED_MILEAGE = """
    select wagon from wagons join stored_gamma_0_periods using (fleet_id, wagon)
    where fleet_id = $fleet and mileage_km is not null and mileage_date is null and observed_to is null
        and $before::date != $now::date and end_date in ($before::date, $now::date)
"""


def migrations() -> list[Path]:
    return sorted((SQL / "schema").glob("*.sql"))


def _derived_files() -> Iterator[Path]:
    for folder in _DERIVED_FOLDERS:
        yield from sorted((SQL / folder).glob("*.sql"))


def derived_tables() -> dict[str, Path]:
    """In the order in which they are computed."""
    return {
        path.name.partition(".")[0].partition("_")[2]: path
        for path in _derived_files()
        if path.name.endswith((_TABLE, _FLEET_TABLE))
    }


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
    applied = _state(session)[0]
    _drop_derived(session)
    for path in migrations()[applied:]:
        session.run(path.read_text(encoding="utf-8"))
    wordings.rebuild(session, corrections)
    names = {path: name for name, path in derived_tables().items()}
    for path in _derived_files():
        sql = path.read_text(encoding="utf-8")
        if name := names.get(path):
            sql = f"create table {name} as from ({sql}) limit 0; comment on table {name} is 'derived'"
        session.run(sql)
    for (fleet_id,) in session.run("select fleet_id from fleets"):
        refresh_wagons(session, fleet_id, None)
    session.run(
        "update warehouse_state set schema_version = $version, fingerprint = $fingerprint",
        version=len(migrations()),
        fingerprint=fingerprint,
    )


def _drop_derived(session: Session) -> None:
    """Another release may have had other objects, or a view where this one has a table."""
    derived = session.run(
        """
        select 'view', view_name from duckdb_views() where not internal and database_name = current_database()
        union all select 'table', table_name from duckdb_tables() where comment = 'derived'
        """
    )
    for kind, name in derived:
        session.run(f'drop {kind} "{name}"')


def refresh_wagons(session: Session, fleet_id: int, wagons: pl.Series | None) -> None:
    """Compute again the derived rows of these wagons, or of the whole fleet."""
    with session.asking(fleet_id=fleet_id):
        if wagons is not None:
            window = f"select (window_start, journal_from) from fleet_facts where fleet_id = {fleet_id:d}"
            latest = f"select latest_date from fleet_facts where fleet_id = {fleet_id:d}"
            window_before, latest_before = session.value(window), session.value(latest)
            _refresh_touched(session, fleet_id, wagons)
            if session.value(window) == window_before:  # A new start of observation changes every wagon's result.
                moved = session.frame(_UNDATED_MILEAGE, fleet=fleet_id, before=latest_before, now=session.value(latest))
                if moved.height:
                    _refresh_touched(session, fleet_id, moved["wagon"])
                session.run((SQL / "age_running_wagons.sql").read_text(encoding="utf-8"))
                return
        _refresh_tables(session, fleet_id, is_whole=True)


def _refresh_touched(session: Session, fleet_id: int, wagons: pl.Series) -> None:
    with session.holding("_touched", wagons.unique().alias("wagon").to_frame()):
        _refresh_tables(session, fleet_id, is_whole=False)


def _refresh_tables(session: Session, fleet_id: int, *, is_whole: bool) -> None:
    """In order. The name of what is done is then given to its chosen rows, so that what follows reads only those."""
    of_fleet = f"fleet_id = {fleet_id:d}"
    chosen = of_fleet if is_whole else f"{of_fleet} and wagon in (select wagon from _touched)"
    done = list(_SOURCES)
    for is_of_fleet, tables in groupby(derived_tables().items(), lambda item: item[1].name.endswith(_FLEET_TABLE)):
        with ExitStack() as narrowed:
            for name in () if is_whole or is_of_fleet else done:
                narrowed.enter_context(session.keeping(name, chosen))
            for name, path in tables:
                rows = of_fleet if is_of_fleet else chosen
                session.run(f"delete from {name} where {rows}; insert into {name} {path.read_text(encoding='utf-8')}")
                if name.startswith("stored_"):
                    narrowed.enter_context(session.viewing(name.removeprefix("stored_"), f"from {name} where {rows}"))
                elif not is_of_fleet:
                    done.append(name)
                    if not is_whole:
                        narrowed.enter_context(session.keeping(name, chosen))
