"""Migrations of the stored data, and the rebuilding of all that derives from it.

`sql/schema/NNN_*.sql` are the migrations; the last one applied is the schema version. `sql/shared`, the folders
named `views` and the fault catalogue make derived objects, which are rebuilt when their fingerprint changes.
"""

import hashlib
import re
from collections.abc import Iterable, Iterator
from functools import cache, partial
from pathlib import Path

import duckdb
import polars as pl

from pipelines import __version__, limits
from pipelines.errors import RefusalError
from pipelines.paths import DATA, SQL
from pipelines.warehouse.session import Session

_DERIVED_FOLDERS = ("shared", "records/views", "gamma/views", "fleet/views", "parts/views", "studies/views")
# A file named NN_name.table.sql holds a query whose rows each belong to one wagon. It is stored as the table `name`,
# and computed for one fleet at a time.
# NN_name.fleet.sql is the same for rows about a whole fleet, which need all its wagons.
# NN_name.wordings.sql is the same for rows about wordings.
_TABLE, _FLEET_TABLE, _WORDINGS = ".table.sql", ".fleet.sql", ".wordings.sql"
# Working out the coverage leaves a core idle, and does not read this table.
_BESIDE_COVERAGE = ("spellings",)
# Views are bound when first read. Binding them all as they are made would add seconds to a first load.
_VIEW = re.compile(r"^create or replace view \w+", re.MULTILINE)


def migrations() -> list[Path]:
    return sorted((SQL / "schema").glob("*.sql"))


def _derived_files() -> Iterator[Path]:
    for folder in _DERIVED_FOLDERS:
        yield from sorted((SQL / folder).glob("*.sql"))


def derived_tables(endings: tuple[str, ...] = (_TABLE, _FLEET_TABLE, _WORDINGS)) -> dict[str, Path]:
    """In the order in which they are computed."""
    return {
        path.name.partition(".")[0].partition("_")[2]: path for path in _derived_files() if path.name.endswith(endings)
    }


def _limit_macros() -> str:
    numbers = {name.lower(): value for name, value in vars(limits).items() if name.isupper()}
    # Without the cast, DuckDB would take a number with a fraction for a decimal.
    typed = {name: f"{value}::double" if isinstance(value, float) else value for name, value in numbers.items()}
    return "".join(f"create or replace macro {name}() as {value};" for name, value in typed.items())


@cache
def _shipped_fingerprint() -> bytes:
    sources = [*_derived_files(), DATA / "fault_catalogue.csv", DATA / "vocabulary.toml"]
    return hashlib.sha256(
        b"".join([__version__.encode(), _limit_macros().encode(), *(path.read_bytes() for path in sources)])
    ).digest()


def _fingerprint(corrections: Path) -> str:
    return hashlib.sha256(
        _shipped_fingerprint() + (corrections.read_bytes() if corrections.exists() else b"")
    ).hexdigest()


def _state(session: Session) -> tuple[int, str]:
    try:
        state = session.table("warehouse_state").row(0, named=True)
    except duckdb.CatalogException:
        return 0, ""
    if state["schema_version"] > len(migrations()):
        raise RefusalError("store.newer", found=state["schema_version"], known=len(migrations()))
    return state["schema_version"], state["fingerprint"]


def is_up_to_date(session: Session, corrections: Path) -> bool:
    """Refuses a warehouse from a newer release."""
    return _state(session) == (len(migrations()), _fingerprint(corrections))


def bring_up_to_date(session: Session, corrections: Path) -> None:
    from pipelines.warehouse import records, wordings

    if is_up_to_date(session, corrections):
        return
    fingerprint = _fingerprint(corrections)
    applied = _state(session)[0]
    _drop_derived(session)
    for path in migrations()[applied:]:
        sql = path.read_text(encoding="utf-8")
        if "-- Needs: catalogue" in sql:
            wordings.rebuild(session, corrections)
        session.execute(sql)
    wordings.rebuild(session, corrections)
    session.execute(_limit_macros())
    names = {path: name for name, path in derived_tables().items()}
    for path in _derived_files():
        sql = path.read_text(encoding="utf-8")
        if name := names.get(path):
            sql = f"create table {name} as from ({sql}) limit 0; comment on table {name} is 'derived'"
        session.execute(_VIEW.sub(r"\g<0> with (defer_binding)", sql))
    refresh_wordings(session)
    for fleet_id in session.table("fleets")["fleet_id"]:
        records.derive_all(session, fleet_id)
        refresh_wagons(session, fleet_id, None)
    session.execute(
        "update warehouse_state set schema_version = $version, fingerprint = $fingerprint",
        version=len(migrations()),
        fingerprint=fingerprint,
    )


def _drop_derived(session: Session) -> None:
    """Another release may have had other objects, or a view where this one has a table."""
    for kind, name, is_derived in session.run("warehouse_objects"):
        if is_derived:
            session.execute(f'drop {kind} "{name}"')


def refresh_wordings(session: Session) -> None:
    """Class every wording again, after new ones were stored or one was decided on."""
    for name, path in derived_tables((_WORDINGS,)).items():
        session.execute(f"delete from {name}; insert into {name} {path.read_text(encoding='utf-8')}")


def refresh_wagons(session: Session, fleet_id: int, wagons: pl.Series | None) -> None:
    """Compute again the derived rows of these wagons, or of the whole fleet."""
    from pipelines.warehouse import coverage

    are_few = _renumber(session, fleet_id, wagons)
    names = [name for name in derived_tables((_TABLE, _FLEET_TABLE)) if name not in _BESIDE_COVERAGE]
    first_by_wagon, first_by_coverage = names.index("event_decisions"), names.index("fleet_facts")
    compute = partial(_compute, fleet_id=fleet_id, are_few=are_few)
    compute(session, names[:first_by_wagon])
    # These tables read the journal many times, so the stale wagons' rows are picked out of it once.
    with session.keeping(*(["journal_rows"] if are_few else []), condition="wagon in (from stale_wagons)"):
        compute(session, names[first_by_wagon:first_by_coverage])
    with session.asking(fleet_id=fleet_id), session.meanwhile(lambda other: compute(other, _BESIDE_COVERAGE)) as beside:
        coverage.work_out(session, fleet_id)
        beside.result()
    compute(session, names[first_by_coverage:])
    session.execute("delete from stale_wagons")


def _compute(session: Session, names: Iterable[str], *, fleet_id: int, are_few: bool) -> None:
    paths = derived_tables()
    for name in names:
        only_stale = are_few and paths[name].name.endswith(_TABLE)
        stale = "and wagon in (from stale_wagons)" if only_stale else ""
        with session.asking(fleet_id=fleet_id, only_stale=only_stale or None):
            session.execute(f"delete from {name} where fleet_id = $fleet {stale}", fleet=fleet_id)
            session.execute(f"insert into {name} {paths[name].read_text(encoding='utf-8')}")


def _renumber(session: Session, fleet_id: int, wagons: pl.Series | None) -> bool:
    """Store the changes of number, and list these wagons as stale under all their numbers.

    Returns whether it is enough to compute only those again.
    """
    from pipelines.intake.kinds import JOURNAL
    from pipelines.warehouse import coverage, records

    with session.asking(fleet_id=fleet_id):
        numbers = coverage.find_renumberings(session, fleet_id)
    if not numbers.equals(session.table("renumberings").filter(fleet_id=fleet_id).sort("former_number")):
        session.execute("delete from renumberings where fleet_id = $fleet", fleet=fleet_id)
        session.insert("renumberings", numbers)
        # The journal's rows are merged, and held to the register, under all of a wagon's numbers.
        records.derive(session, fleet_id, [JOURNAL])
        return False
    if wagons is not None:
        stale = pl.concat([wagons.cast(pl.String), numbers["former_number"], numbers["current_number"]])
        session.insert("stale_wagons", stale.unique().alias("wagon").to_frame())
    return wagons is not None
