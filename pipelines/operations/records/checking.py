"""A table, read and checked, and ready to store."""

import datetime as dt
from dataclasses import dataclass, field, replace

import polars as pl

from pipelines.errors import RefusalError
from pipelines.intake import own_codes
from pipelines.intake.catalogue import Catalogue
from pipelines.intake.kinds import DIAGNOSTICS, JOURNAL, MILEAGES, PARTS, REPORT_FIELDS, WAGONS, WEAR, Kind
from pipelines.intake.railway import snapshots
from pipelines.intake.rows import about_lines, read_rows
from pipelines.intake.table import Table
from pipelines.intake.unused_columns import ask_about_unused_columns
from pipelines.messages import Message
from pipelines.methods.records.ending import records_end
from pipelines.operations.records import covering, load_notes
from pipelines.operations.records.fixes import FixSheet
from pipelines.progress import Progress
from pipelines.quality import screening
from pipelines.quality.doubts import Doubts, find_doubts
from pipelines.quality.twins import without_repeats
from pipelines.warehouse.session import Session
from pipelines.warehouse.wordings import NumberedWordings, own_meanings

_CAUSES_IN_A_REFUSAL, _NEW_DAYS = 3, 31
_TELLING_DATES = ("event_date", "repair_start_date", "release_date", "reported_on")


@dataclass(frozen=True)
class Draft:
    """A table on its way through the steps. `rows` are those not rejected so far."""

    session: Session
    table: Table
    fleet_id: int
    catalogue: Catalogue
    rows: pl.DataFrame
    notes: list[Message]
    rows_read: int
    register: pl.DataFrame | None = None
    quarantined: pl.DataFrame = field(default_factory=pl.DataFrame)
    sheet: FixSheet | None = None
    doubts: Doubts = field(default_factory=dict)
    repeated: int = 0  # Its lines that only repeat an earlier one.
    wordings: NumberedWordings | None = None
    covers: str = "nothing"
    last_date: dt.date | None = None
    reports: pl.DataFrame | None = None  # What a snapshot or a report says of each wagon.
    spoiled: dict[str, list[int]] = field(default_factory=dict)  # By field, the lines whose cell was lost.
    stopless: int = 0  # Its wagons that have never stopped.
    has_own_faults: bool = False

    @property
    def kind(self) -> Kind:
        return self.table.layout.kind

    @property
    def is_from_reports(self) -> bool:
        return self.table.origins is not None


def check_table(
    session: Session, table: Table, sheet: FixSheet | None, fleet_id: int, catalogue: Catalogue, progress: Progress
) -> Draft:
    """Changes nothing. The fleet need not be stored yet."""
    progress(Message("load.step.reading", file=table.name))
    draft = _read(session, table, sheet, fleet_id, catalogue)
    progress(Message("load.step.checking", file=table.name, count=draft.rows.height))
    for step in (_screen, _without_zero_mileage, _interpret, _cover, _warn):
        draft = step(draft)
    return draft


def _read(session: Session, table: Table, sheet: FixSheet | None, fleet_id: int, catalogue: Catalogue) -> Draft:
    """Typed rows, with a journal's own codes and the precision of its dates settled."""
    ask_about_unused_columns(table, catalogue)
    read = read_rows(table)
    rows, notes, has_own_faults = read.frame, read.notes, False
    if table.layout.kind is JOURNAL:
        rows = own_codes.with_repair_kinds(rows, table)
        if table.choices.repair:
            notes.append(Message("load.whole_repair", repair=Message(f"value.whole_repair.{table.choices.repair}")))
        if has_own_faults := _has_own_faults(session, table, fleet_id, rows, catalogue):
            rows = own_codes.with_own_faults_marked(rows)
            notes.append(Message("intake.own_fault_codes"))
        precision = read.precision or (
            sheet.precision if sheet else covering.precision_of(session, table, fleet_id, rows)
        )
        if precision:
            rows = covering.with_precision(rows, table, precision)
            notes.append(Message(f"load.dated_by.{precision}"))
        if covering.is_plain_snapshot(table, rows):
            rows = snapshots.with_stopless_wagons(rows)
    for name, lines in read.spoiled.items():
        about = about_lines("intake.cells_lost", lines)
        notes.append(Message(about.key, heading=table.layout.headings[table.layout.columns[name]], **about.values))
    return Draft(
        session,
        table,
        fleet_id,
        catalogue,
        rows,
        notes,
        rows.height,
        sheet=sheet,
        spoiled=read.spoiled,
        has_own_faults=has_own_faults,
    )


def _has_own_faults(session: Session, table: Table, fleet_id: int, rows: pl.DataFrame, catalogue: Catalogue) -> bool:
    """A short weekly file may not show it by itself, so it follows the fleet's earlier files with its header."""
    had_them = session.value("records/load_had_own_codes", fleet=fleet_id, headings=list(table.layout.headings))
    if had_them and table.choices.has_own_faults is None:
        return True
    return own_codes.has_own_faults(rows, table.choices, catalogue.entries, own_meanings(session)[fleet_id])


def _screen(draft: Draft) -> Draft:
    """Rows that break a rule go to quarantine."""
    register = _register(draft) if draft.kind is not WAGONS and "wagon" in draft.rows else None
    screened = screening.screen(draft.rows, draft.kind)
    if not draft.sheet or screened.accepted.is_empty():  # A sheet that is only partly fixed brings back what it can.
        _refuse_if_mostly_bad(draft.table, screened)
    quarantined = screening.quarantined(draft.table, screened.rejected)
    return replace(draft, rows=screened.accepted, register=register, quarantined=quarantined)


def _without_zero_mileage(draft: Draft) -> Draft:
    """0 km on a wagon that the file does not show to be under a month old stands for a mileage that nobody knew."""
    rows = draft.rows
    if "mileage_km" not in rows or (zeros := rows.filter(mileage_km=0)).is_empty():
        return draft
    built = pl.coalesce(pl.col("^build_date$"), pl.lit(dt.date.min))
    read_on = pl.coalesce(pl.col("^(event|mileage)_date$"), pl.lit(dt.date.today()))
    lines = zeros.filter((read_on - built).dt.total_days() > _NEW_DAYS)["line"].to_list()
    rows = rows.with_columns(mileage_km=pl.when(~pl.col("line").is_in(lines)).then("mileage_km"))
    return replace(draft, rows=rows, spoiled=draft.spoiled | ({"mileage_km": lines} if lines else {}))


def _interpret(draft: Draft) -> Draft:
    """The rows as they are stored: with numbered wordings, one railway mileage, and every part of their key."""
    rows, wordings = draft.rows.drop("quarantine_ref", "subject", "last_day", "flaw", strict=False), None
    rows = _with_railway_mileage(rows, draft.notes)
    if draft.kind is JOURNAL:
        wordings = NumberedWordings(draft.session, draft.fleet_id, rows, draft.catalogue)
        rows = wordings.attach(rows)
        if "depot" in rows and "reported_on" in rows:  # The railway writes 0 for none.
            rows = rows.with_columns(depot=pl.when(pl.col("depot") != "0").then("depot"))
    elif draft.kind is PARTS:
        rows = _with_part_keys(rows)
    rows = rows.with_columns(pl.lit(None, pl.Categorical).alias(name) for name in draft.kind.key if name not in rows)
    return replace(draft, rows=rows, wordings=wordings)


def _cover(draft: Draft) -> Draft:
    """What the load covers. What a report says of its wagons is parted from their records."""
    rows, dated = draft.rows, draft.rows
    if draft.kind is JOURNAL:
        return _cover_journal(draft)
    if draft.kind is MILEAGES:
        dated = rows.select(reported_on=pl.max_horizontal(pl.col("^(reported_on|mileage_date)$")))
    elif draft.kind is PARTS and draft.is_from_reports:
        reports = rows.select("line", "wagon", "reported_on", "build_year").unique(
            ["wagon", "reported_on"], keep="first"
        )
        draft = replace(draft, rows=rows.drop("build_year"), reports=reports)
    covers = "journal" if draft.kind is WEAR and not draft.is_from_reports else "nothing"
    return replace(draft, covers=covers, last_date=_last_date(dated))


def _cover_journal(draft: Draft) -> Draft:
    rows, table, is_card = draft.rows, draft.table, draft.is_from_reports
    is_plain = "is_stopless" in rows
    covers, notes = (
        ("nothing", []) if draft.sheet else covering.covers_of(table, rows, draft.register, is_plain=is_plain)
    )
    draft.notes.extend(notes)
    assert draft.wordings is not None
    rows = covering.with_progress(rows, draft.wordings.cancelled(), is_snapshot=covers == "latest")
    if "progress" in rows and (
        lost := [*draft.spoiled.get("release_date", []), *draft.spoiled.get("repair_start_date", [])]
    ):
        is_awaited = pl.col("line").is_in(lost) & (pl.col("progress") != "cancelled")  # A bad date is no empty one.
        rows = rows.with_columns(progress=pl.when(~is_awaited).then("progress"))
    if covers != "latest":
        rows = snapshots.stops_of(rows, is_card=False).drop(REPORT_FIELDS, strict=False)
        last_date = _last_date(rows.select("event_date") if draft.sheet else rows)
        return replace(draft, rows=rows, covers=covers, last_date=last_date, stopless=draft.rows.height - len(rows))
    rows = rows if is_card else _with_reply_date(rows)
    doubtful = draft.quarantined["cells"].list.get(table.layout.columns["wagon"]).str.strip_chars()
    reports, stops = snapshots.wagon_reports(rows, doubtful, is_card=is_card), snapshots.stops_of(rows, is_card=is_card)
    if not is_card:
        draft.notes.append(Message("load.covers.snapshot", date=_last_date(rows), count=reports.height))
    return replace(
        draft, rows=stops, covers=covers, last_date=_last_date(rows), reports=reports, stopless=len(rows) - len(stops)
    )


def _with_reply_date(rows: pl.DataFrame) -> pl.DataFrame:
    """A reply has no date of its own, so every row takes the latest one in it that is no stray."""
    named = snapshots.days_named(rows)
    days = named["day"].cast(pl.Int32).to_numpy()  # Polars numbers a date by its days since 1970.
    last = records_end(days, named["wagons"].to_numpy(), rows["wagon"].n_unique()) if len(days) else None
    return rows.with_columns(reported_on=pl.lit(last, pl.Int32).cast(pl.Date))


def _warn(draft: Draft) -> Draft:
    """Warnings by line. What is about the file as a whole goes into its notes."""
    table, (rows, twins) = draft.table, without_repeats(draft.rows, draft.kind)
    stored = draft.session.frame("records/load_unregistered", fleet=draft.fleet_id)
    doubts = find_doubts(draft.rows, draft.kind, stored, draft.register)
    lost = sorted({line for name, lines in draft.spoiled.items() if name != "mileage_km" for line in lines})
    for cause, lines in (("cell_unreadable", lost), ("mileage_zero", draft.spoiled.get("mileage_km"))):
        doubts |= {cause: pl.Series("line", lines)} if lines else {}
    if not draft.is_from_reports:  # Reports of several days repeat and correct each other as a matter of course.
        doubts |= load_notes.with_true_repeats(twins, table)
    doubts |= draft.wordings.doubts(rows) if draft.wordings else {}
    if 2 * len(doubts.get("code_and_name_differ", ())) > max(rows.height, 4):
        heading = table.layout.headings[table.layout.columns.get("code_1", 0)]
        raise RefusalError("load.codes_are_not_faults", file=table.name, heading=heading)
    if draft.kind is WAGONS:
        doubts |= load_notes.unregistered(stored, rows, draft.notes)
    elif draft.kind is DIAGNOSTICS:
        doubts |= load_notes.about_diagnostics(draft.session, draft.fleet_id, rows)
    return replace(draft, rows=rows, doubts=doubts, repeated=draft.rows.height - rows.height)


def _placed(table: Table, rows: pl.DataFrame) -> pl.DataFrame:
    """With the `file` and `line` that the user can look up."""
    if table.origins is None:
        return rows.with_columns(file=pl.lit(table.name))
    return rows.join(table.origins, on="line", maintain_order="left").with_columns(line="file_line")


def _last_date(rows: pl.DataFrame) -> dt.date | None:
    return max(
        (date for name in _TELLING_DATES if name in rows and isinstance(date := rows[name].max(), dt.date)),
        default=None,
    )


def _register(draft: Draft) -> pl.DataFrame | None:
    """The registered build dates of the file's wagons; None if the fleet has no register."""
    session, fleet_id = draft.session, draft.fleet_id
    if not any(load["kind"] == WAGONS.name for load in session.rows("records/load_standing", fleet=fleet_id)):
        return None
    with session.holding("file_wagons", draft.rows.select("wagon")):
        return session.frame("records/load_register", fleet=fleet_id)


def _with_railway_mileage(rows: pl.DataFrame, notes: list[Message]) -> pl.DataFrame:
    """Loaded plus empty mileage is the mileage since the last planned repair. A limit of 0 is none."""
    halves = [name for name in ("loaded_km", "empty_km") if name in rows]
    if len(halves) == 1:
        notes.append(Message("load.half_a_mileage"))
    elif halves:
        given = ["mileage_since_repair_km"] if "mileage_since_repair_km" in rows else []
        rows = rows.with_columns(mileage_since_repair_km=pl.coalesce(*given, pl.col("loaded_km") + pl.col("empty_km")))
    if "limit_km" in rows:
        is_limited = pl.col("limit_km").ne_missing(0)
        rows = rows.with_columns(pl.when(is_limited).then(pl.col("^(limit|left)_km$")).name.keep())
    return rows.drop(halves)


def _with_part_keys(rows: pl.DataFrame) -> pl.DataFrame:
    """Four frames of one year with no serials are four parts, not one row repeated.

    A report gives each part its place, so the next report's part in that place replaces it.
    """
    if "location" in rows:
        return rows.with_columns(part_key=pl.col("location").cast(pl.String))
    # Excel drops the zeros before a serial, so they tell no part from another.
    serial = (
        pl.col("serial").cast(pl.String).str.replace(r"^0+(.)", "$1") if "serial" in rows else pl.lit(None, pl.String)
    )
    place = pl.int_range(pl.len()).over("wagon", "part", "made_date", serial.is_null())
    return rows.with_columns(part_key=pl.coalesce(serial, pl.format("{}#{}", "made_date", place)))


def _refuse_if_mostly_bad(table: Table, screened: screening.Screened) -> None:
    rejected = screened.rejected
    if rejected.height <= screened.accepted.height:
        return
    examples = rejected.unique(["cause", "field"], keep="first", maintain_order=True).head(_CAUSES_IN_A_REFUSAL)
    causes = [
        Message(
            "load.line_cause" if table.origins is None else "common.at_line",
            file=row["file"],
            line=row["line"],
            cause=screening.cause_message(row["cause"], row["heading"], row["cell"]),
        )
        for row in _placed(table, screening.quarantined(table, examples)).iter_rows(named=True)
    ]
    total = rejected.height + screened.accepted.height
    raise RefusalError("load.mostly_bad", file=table.name, bad=rejected.height, total=total, causes=causes)
