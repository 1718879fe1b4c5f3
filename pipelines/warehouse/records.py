"""What counts, derived from the ledger: the one place that decides it, for a load, an undo and an upgrade alike.

Most records have one stored row, which is then simply `current`. Any other record is merged from its rows, and stored
beside them as a row that `is_derived`. sql/records/views/02_sources.sql lists the states.
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import polars as pl

from pipelines.intake.kinds import JOURNAL, KINDS, WAGONS, Kind
from pipelines.warehouse import ledger, merging
from pipelines.warehouse.session import Session, sql_of

_MOST_LINES_TO_PICK = 100_000  # For more lines than this, deriving the whole fleet is quicker than picking wagons.
_IS_HELD, _IS_TOLD = pl.col("held_for").is_not_null(), pl.col("position").is_not_null()


def derive(session: Session, fleet_id: int, kinds: Iterable[Kind], subjects: pl.DataFrame | None = None) -> None:
    """For these wagons or tested objects, or for the whole fleet. The register, a check on others, goes first."""
    loaded = set(session.table("loads").filter(fleet_id=fleet_id)["kind"])
    for kind in sorted((kind for kind in kinds if kind.name in loaded), key=lambda kind: kind is not WAGONS):
        with session.asking(fleet_id=fleet_id), _about(session, kind, fleet_id, subjects) as is_own:
            _derive(session, kind, is_own)


def derive_all(session: Session, fleet_id: int) -> None:
    derive(session, fleet_id, KINDS.values())


def take_in(
    session: Session, fleet_id: int, kind: Kind, load_id: int, subjects: pl.DataFrame
) -> tuple[int, pl.DataFrame]:
    """Derive the subjects about which a load has said something new. Returns how many records it added, and those that
    it changed, as sql/records/derive_changes.sql gives them.
    """
    with session.asking(fleet_id=fleet_id), _about(session, kind, fleet_id, subjects) as is_own:
        session.execute(f"create temp view digests as {sql_of('records/derive_digests')}")
        session.execute(f"create temp table earlier as from digests where load_id != {load_id:d}")
        _derive(session, kind, is_own)
        added, changed = session.value("records/derive_added"), session.frame("records/derive_changes")
        session.execute("drop table temp.earlier; drop view temp.digests")
    if kind is WAGONS:
        derive(session, fleet_id, [JOURNAL], subjects)
    return added, changed


def crowded_keys(session: Session, fleet_id: int, kind: Kind, subjects: pl.DataFrame) -> pl.DataFrame:
    """The `key` of each of these subjects' records that could share it with another, as text."""
    with _about(session, kind, fleet_id, subjects):
        rows = session.frame("records/derive_crowded")
    rows = _with_wordings(session, rows) if kind is JOURNAL else rows
    return rows.select(key=pl.concat_str(pl.col(kind.key).cast(pl.String).fill_null(""), separator="\n"))


def rows_of_records(session: Session, fleet_id: int, kind: Kind, lines: pl.DataFrame) -> pl.DataFrame:
    """Every stored row of the records that these `lines` tell of, but for records that are withdrawn.

    `lines` has `load_id` and `line`. In the result they are `asked_load_id` and `asked_line`.
    """
    with session.holding("asked", lines), _about(session, kind, fleet_id, None):
        rows = session.frame("records/withdraw_rows")
    if kind is JOURNAL:
        rows = _with_wordings(session, rows)
    key = list(kind.key)
    asked = rows.drop_nulls("asked_line").select(*key, "asked_load_id", "asked_line")
    asked = asked.join(rows.filter(state="withdrawn"), on=key, how="anti", nulls_equal=True)
    return asked.join(rows.filter(~pl.col("is_derived")).select(*key, "load_id", "line"), on=key, nulls_equal=True)


def _with_wordings(session: Session, rows: pl.DataFrame) -> pl.DataFrame:
    return rows.join(session.frame("records/derive_wordings"), on="wording_id")


@contextmanager
def _about(session: Session, kind: Kind, fleet_id: int, subjects: pl.DataFrame | None) -> Iterator[str]:
    """Makes the view `own_rows`, and gives the condition that selects them. `key_hash` is equal within a record.

    An event is the same under each of its wagon's numbers.
    """
    subjects = None if subjects is None or subjects.height > _MOST_LINES_TO_PICK else subjects
    is_own = ledger.about(kind, fleet_id, subjects)
    key = ", ".join(name for name in kind.key if name != "identity")
    named = pl.Series([], dtype=pl.String) if subjects is None else subjects[kind.key[0]].cast(pl.String).unique()
    rows = kind.table
    if kind is JOURNAL and (numbers := session.table("renumberings").filter(fleet_id=fleet_id)).height:
        rows = f"renumbered('{kind.table}')"
        named = pl.concat([named, numbers["former_number"], numbers["current_number"]])
    with session.holding("subjects", named.to_frame()):
        session.execute(f"create temp view own_rows as select *, hash({key}) as key_hash from {rows} where {is_own}")
        try:
            yield is_own
        finally:
            session.execute("drop view temp.own_rows")


def _derive(session: Session, kind: Kind, is_own: str) -> None:
    session.execute(f"delete from {kind.table} where {is_own} and is_derived")
    session.execute(f"update {kind.table} set state = 'current' where {is_own} and state in ('merged', 'void')")
    session.execute(
        f"update {kind.table} set state = 'undone' where {is_own} and state = 'current' "
        "and load_id not in (select load_id from stg_loads) "
        "and (load_id, line) not in (select (old_load_id, old_line) from repeats semi join stg_loads using (load_id))"
    )
    if kind is JOURNAL:
        session.execute(f"delete from softenings where {is_own}")
    rows = _contested(session, kind)
    if rows.is_empty():
        return
    stored = session.columns(kind.table)
    said = [name for name in stored if name not in ledger.BOOKKEEPING]
    # A withdrawal holds while a file that told the record before it still stands, and no later one marks it dangerous.
    told_in = pl.min("first_load_id")
    if kind is JOURNAL:
        told_in = pl.coalesce(pl.col("first_load_id").filter("is_dangerous").min(), told_in)
    is_withdrawn = (pl.max("withdrawn_in") > told_in).over(kind.key).fill_null(value=False)
    rows = merging.in_order(rows.with_columns(is_withdrawn=is_withdrawn), kind)
    is_counted = _IS_TOLD & ~_IS_HELD & ~pl.col("is_withdrawn")
    counted = rows.filter(is_counted)
    records = merging.merged(counted, kind, said).with_columns(state=pl.lit("current"))
    derived = [
        records,
        merging.merged(rows.filter(_IS_TOLD, "is_withdrawn"), kind, said).with_columns(state=pl.lit("withdrawn")),
        rows.filter(_IS_TOLD, _IS_HELD, ~pl.col("is_withdrawn")).with_columns(state="held_for"),
    ]
    if kind is JOURNAL:
        derived.append(merging.twins(counted).with_columns(state=pl.lit("twin")))
        session.insert("softenings", merging.softenings(counted, records))
    states = rows.select("said_load_id", "said_line", new_state=pl.when(is_counted).then(pl.lit("merged")))
    with session.holding("new_states", states.fill_null("void")):
        session.execute(
            f"update {kind.table} set state = new_state from new_states "
            "where load_id = said_load_id and line = said_line"
        )
    whole = pl.concat((one.with_columns(is_derived=True).select(stored) for one in derived), how="vertical_relaxed")
    session.insert(kind.table, whole.sort("position", "line"))


def _contested(session: Session, kind: Kind) -> pl.DataFrame:
    """The stored rows of every record that is not simply its one row. Each is cited by its first standing line."""
    held = session.frame("records/derive_held") if kind is JOURNAL else None
    no_lines = pl.DataFrame(schema={"load_id": pl.Int32, "line": pl.Int64, "held_for": pl.String})
    with session.holding("held_rows", no_lines if held is None else held):
        rows = session.frame("records/derive_contested")
    own_date = pl.col("reported_on") if "reported_on" in rows else pl.lit(None, pl.Date)
    rows = rows.with_columns(
        reported_on=pl.when("is_own_line").then(own_date).otherwise("first_repeated_on"),
        last_reported_on=pl.max_horizontal("last_repeated_on", pl.when("is_own_line").then(own_date)),
    )
    return _with_wordings(session, rows) if kind is JOURNAL else rows
