"""What a journal's rows cover, and what they say of how far each repair has got."""

import datetime as dt

import polars as pl

from pipelines.intake.cells.dates import Precision
from pipelines.intake.columns import dating_field
from pipelines.intake.railway import snapshots
from pipelines.intake.table import Table
from pipelines.messages import Message, topic
from pipelines.warehouse.session import Session

_LEAST_ROWS, _LEAST_MONTHS, _LEAST_PLANNED = 12, 3, 20
_IS_PLANNED = pl.col("identity").cast(pl.String).str.starts_with("planned")
_IS_STOP = pl.col("identity") != "no_repair"


def precision_of(session: Session, table: Table, fleet_id: int, rows: pl.DataFrame) -> Precision | None:
    """Dates that are all on the 1st stand for months, where there are too many for chance, the heading says "month",
    or an earlier file with this header was dated so.
    """
    field = dating_field(table.layout)
    dates = rows[field].drop_nulls()
    if table.origins is not None or dates.is_empty() or (dates.dt.day() != 1).any():
        return None
    heading = table.layout.headings[table.layout.columns[field]].lower()
    is_by_month = (
        (len(dates) >= _LEAST_ROWS and dates.n_unique() >= _LEAST_MONTHS)
        or "month" in heading
        or ("месяц" in heading and "день" not in heading)
        or session.value("records/load_dated_by_month", fleet=fleet_id, headings=list(table.layout.headings))
    )
    return "month" if is_by_month else None


def with_precision(rows: pl.DataFrame, table: Table, precision: Precision) -> pl.DataFrame:
    """`last_day` is for the checks, and is not stored."""
    last = pl.col(dating_field(table.layout)).dt.offset_by("1mo" if precision == "month" else "1y").dt.offset_by("-1d")
    return rows.with_columns(date_precision=pl.lit(precision, pl.Categorical), last_day=last)


def is_plain_snapshot(table: Table, rows: pl.DataFrame) -> bool:
    """By the user's word, or by its form: SPV4666's DATE_ZAP, or the column that our own export of snapshots has."""
    if table.origins is not None:
        return True
    if table.choices.is_snapshot is not None or "reported_on" not in rows:
        return bool(table.choices.is_snapshot)
    if table.layout.headings[table.layout.columns["reported_on"]] in topic("column")["reported_on"]:
        return 2 * rows["reported_on"].null_count() < rows.height
    return snapshots.is_no_history(rows)


def covers_of(
    table: Table, rows: pl.DataFrame, register: pl.DataFrame | None, *, is_plain: bool
) -> tuple[str, list[Message]]:
    """A value of `loads.covers`, and what to tell the user of it."""
    if table.origins is not None:
        return "latest", [Message("load.covers.cards")]
    if is_plain:
        return "latest", []
    if table.choices.is_snapshot is None and _looks_like_snapshot(rows, register):
        return "latest", [Message("load.covers.guessed")]
    if table.choices.repair not in (None, "unplanned") or _is_list_of_planned_repairs(table, rows):
        return "planned", [Message("load.covers.planned")]
    is_unsaid = table.choices.is_snapshot is None and "reported_on" in rows
    return "journal", [Message("load.covers.not_a_snapshot")] if is_unsaid else []


def _is_list_of_planned_repairs(table: Table, rows: pl.DataFrame) -> bool:
    """The journal of a test in which nothing failed has planned repairs alone too, but one to a wagon of one age."""
    if table.choices.is_snapshot is False or not rows.select(_IS_PLANNED.filter(_IS_STOP).mean() == 1).item():
        return False
    if table.choices.repair_codes:
        return True
    is_long = pl.col("event_date").max() - pl.col("event_date").min() > dt.timedelta(days=3 * 365)
    return rows.height >= _LEAST_PLANNED and "repair" in table.layout.columns and bool(rows.select(is_long).item())


def _looks_like_snapshot(rows: pl.DataFrame, register: pl.DataFrame | None) -> bool:
    if not snapshots.names_wagons_once(rows.head(100_000)):
        return False
    built = pl.col("build_date") if "build_date" in rows else pl.lit(None, pl.Date)
    if register is not None:
        rows, built = rows.join(register, on="wagon", how="left"), pl.coalesce("registered_build_date", built)
    return snapshots.looks_like_snapshot(rows.select("wagon", "event_date", build_date=built, is_planned=_IS_PLANNED))


def with_progress(rows: pl.DataFrame, cancelled: list[int], *, is_snapshot: bool) -> pl.DataFrame:
    """An empty date of release means that the stop goes on, and an empty date of start that its repair has not begun.

    In a journal that holds only where most rows fill the column, and most of the empty ones are their wagon's last.
    """
    if "progress" in rows or ("release_date" not in rows and not cancelled):
        return rows

    def is_awaited(name: str) -> pl.Expr:
        if name not in rows or not rows[name].has_nulls():
            return pl.lit(False)
        is_empty = pl.col(name).is_null()
        if is_snapshot:
            return is_empty & (pl.lit("reported_on" in rows) | ~is_empty.all())
        blanks = rows.select("wagon", "event_date", name).join(rows.filter(is_empty), on="wagon", how="semi")
        are_last = (pl.col("event_date") == pl.col("event_date").max().over("wagon")).filter(is_empty).mean() >= 0.5
        return is_empty & (2 * rows[name].null_count() <= rows.height) & bool(blanks.select(are_last).item())

    is_open = is_awaited("release_date")
    progress = (
        pl.when(pl.col("wording_id").is_in(cancelled))
        .then(pl.lit("cancelled"))
        .when(is_open & is_awaited("repair_start_date"))
        .then(pl.lit("waiting"))
        .when(is_open)
        .then(pl.lit("open"))
    )
    return rows.with_columns(progress=progress.cast(pl.Categorical))
