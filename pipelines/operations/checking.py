"""A table, read and checked against the warehouse, and ready to store. A preview stops here; a load goes on."""

from dataclasses import dataclass

import polars as pl

from pipelines.analyses.loads import Load, first_rejected
from pipelines.errors import RefusalError
from pipelines.intake.catalogue import Catalogue
from pipelines.intake.kinds import JOURNAL, PARTS, WAGONS
from pipelines.intake.table import Table, about_lines, read_rows
from pipelines.messages import Message
from pipelines.operations.mending import mended_at_source, mended_by_reference
from pipelines.progress import Progress
from pipelines.quality import screening
from pipelines.quality.doubts import Doubts, find_doubts
from pipelines.quality.gate import run_gate
from pipelines.warehouse import records
from pipelines.warehouse.reconcile import Changes, reconcile
from pipelines.warehouse.session import Session
from pipelines.warehouse.wordings import NumberedWordings

_CAUSES_IN_A_REFUSAL = 3


@dataclass(frozen=True)
class Checked:
    """`mended` holds the references of the quarantined rows that this table brings back."""

    summary: Load
    columns: list[str]
    changes: Changes
    wordings: NumberedWordings | None
    quarantined: pl.DataFrame
    doubts: Doubts
    mended: list[str]


def check_table(
    session: Session, table: Table, fleet: tuple[int, str], catalogue: Catalogue, progress: Progress, *, gated: bool
) -> Checked:
    """Changes nothing. `fleet` is a number and a name; it need not be stored yet."""
    kind, (fleet_id, fleet_name) = table.layout.kind, fleet
    progress(Message("load.step.reading", file=table.name))
    rows = read_rows(table)
    notes = rows.notes
    progress(Message("load.step.checking", file=table.name, count=rows.frame.height))
    register = _register(session, fleet_id, rows.frame) if kind is not WAGONS and "wagon" in rows.frame else None
    screened = screening.screen(rows.frame, kind, register)
    del rows
    _refuse_if_mostly_bad(table, screened)
    gate = run_gate(screened.accepted, screened.rules) if gated else []
    for result in gate:
        if not result.is_passed:
            raise RefusalError("load.gate_failed", file=table.name, expectation=result.expectation, field=result.field)
    accepted, quarantined = screened.accepted, screening.quarantined(table, screened.rejected)
    mended = mended_by_reference(table, accepted, quarantined)
    accepted, wordings = accepted.drop("quarantine_ref", "subject", strict=False), None
    if kind is JOURNAL:
        wordings = NumberedWordings(session, accepted, catalogue)
        accepted = wordings.attach(_with_railway_mileage(accepted, notes))
    elif kind is PARTS:
        accepted = _with_part_keys(accepted)
    accepted = accepted.with_columns(
        pl.lit(None, pl.Categorical).alias(name) for name in kind.key if name not in accepted
    )
    stored = records.current_rows(session, kind, fleet_id, accepted[kind.key[0]])
    changes = reconcile(accepted, stored, kind)
    doubts = find_doubts(accepted, kind, changes.untouched, register) | changes.doubts
    doubts |= wordings.doubts(accepted) if wordings else {}
    if 2 * len(doubts.get("code_and_name_differ", ())) > max(accepted.height, 4):
        raise RefusalError(
            "load.codes_are_not_faults",
            file=table.name,
            heading=table.layout.headings[table.layout.columns.get("code_1", 0)],
        )
    notes += _missing_from_restatement(session, accepted, changes) if kind is JOURNAL else []
    mended += mended_at_source(session, table, fleet_id, changes, quarantined)
    doubts |= _unregistered(session, fleet_id, accepted, notes) if kind is WAGONS else {}
    summary = Load(
        None,
        fleet_name,
        table.name,
        kind.name,
        rows_added=changes.added.height,
        rows_updated=changes.updated.height + changes.overwritten.height,
        rows_known=changes.known.height + len(changes.duplicates),
        rows_quarantined=quarantined.height,
        notes=notes,
        warnings=[_warning(cause, lines) for cause, lines in doubts.items()],
        quarantined=first_rejected(quarantined),
        gate=pl.DataFrame(gate),
    )
    return Checked(summary, accepted.columns, changes, wordings, quarantined, doubts, mended)


def _warning(cause: str, lines: pl.Series) -> Message:
    about = about_lines("load.warning", lines)
    return Message(about.key, cause=Message(f"value.warning.{cause}"), **about.values)


def _register(session: Session, fleet_id: int, rows: pl.DataFrame) -> pl.DataFrame | None:
    """The registered build dates of the file's wagons; None if the fleet has no register."""
    with session.asking(fleet_id=fleet_id):
        if not session.value("select 1 from stg_wagons limit 1"):
            return None
        with session.holding("_named", rows.select("wagon")):
            return session.frame(
                "select wagon, build_date as registered_build_date from stg_wagons semi join _named using (wagon)"
            )


def _unregistered(session: Session, fleet_id: int, register: pl.DataFrame, notes: list[Message]) -> Doubts:
    """A register that comes after its journal is checked against it, as a journal is against a register."""
    journal = session.frame(f"select wagon, build_date from wagons where fleet_id = {fleet_id:d} and load_id is null")
    if missing := journal.join(register, on="wagon", how="anti").height:
        notes.append(Message("scope.partly_registered", count=missing))
    both = register.join(journal, on="wagon", suffix="_journal")
    differing = both.filter(pl.col("build_date") != pl.col("build_date_journal"))["line"]
    return {"build_date_not_registered": differing} if len(differing) else {}


def _missing_from_restatement(session: Session, rows: pl.DataFrame, changes: Changes) -> list[Message]:
    """A stored event that a file lacks, though it restates that wagon's days, may be what one of its new rows
    corrects.
    """
    if not changes.is_restatement:
        return []
    is_within = pl.col("event_date").is_between(
        *rows.select(first=pl.col("event_date").min(), last=pl.col("event_date").max()).row(0)
    )
    missing = changes.untouched.filter(is_within).sort("position")
    if missing.is_empty():
        return []
    first = missing.row(0, named=True)
    file = session.value("select file from load_files where load_id = $load", load=first["load_id"])
    return [
        Message(
            "load.missing_from_export",
            count=missing.height,
            file=file,
            **{name: first[name] for name in ("wagon", "event_date", "line")},
        )
    ]


def _with_railway_mileage(rows: pl.DataFrame, notes: list[Message]) -> pl.DataFrame:
    """Loaded plus empty mileage is the mileage since the last planned repair."""
    halves = [name for name in ("loaded_km", "empty_km") if name in rows]
    if len(halves) == 1:
        notes.append(Message("load.half_a_mileage"))
    elif halves:
        given = ["mileage_since_repair_km"] if "mileage_since_repair_km" in rows else []
        rows = rows.with_columns(mileage_since_repair_km=pl.coalesce(*given, pl.col("loaded_km") + pl.col("empty_km")))
    return rows.drop(halves)


def _with_part_keys(rows: pl.DataFrame) -> pl.DataFrame:
    """Four frames of one year with no serials are four parts, not one row repeated."""
    serial = pl.col("serial").cast(pl.String) if "serial" in rows else pl.lit(None, pl.String)
    place = pl.int_range(pl.len()).over("wagon", "part", "made_date", serial.is_null())
    return rows.with_columns(part_key=pl.coalesce(serial, pl.format("{}#{}", "made_date", place)))


def _refuse_if_mostly_bad(table: Table, screened: screening.Screened) -> None:
    rejected = screened.rejected
    if rejected.height <= screened.accepted.height:
        return
    examples = rejected.unique(["cause", "field"], keep="first", maintain_order=True).head(_CAUSES_IN_A_REFUSAL)
    causes = [
        Message("load.line_cause", line=line, cause=screening.cause_message(cause, heading, cell))
        for line, cause, heading, cell, _ in screening.quarantined(table, examples).iter_rows()
    ]
    total = rejected.height + screened.accepted.height
    raise RefusalError("load.mostly_bad", file=table.name, bad=rejected.height, total=total, causes=causes)
