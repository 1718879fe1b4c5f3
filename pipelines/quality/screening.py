"""Sort a file's rows into the accepted and the quarantined."""

from dataclasses import dataclass

import polars as pl

from pipelines.intake.kinds import CODES, JOURNAL, WAGONS, Kind
from pipelines.intake.table import Table
from pipelines.messages import Message
from pipelines.quality.rules import rules_for

_BUILD_DATE = pl.col("build_date")


@dataclass(frozen=True)
class Screened:
    """`rejected` has `line`, `cause` and `field`."""

    accepted: pl.DataFrame
    rejected: pl.DataFrame


def screen(rows: pl.DataFrame, kind: Kind) -> Screened:
    """By what the file itself shows. What another file says against a row is for sql/records/derive_held.sql."""
    if kind is JOURNAL:
        rows = _with_journal_columns(rows)
    for rule in rules_for(kind, rows.columns):
        rows = _reject(rows, rule.is_broken(), rule.cause, rule.field)
    if kind is WAGONS:
        rivals = rival_build_dates(rows.filter(pl.col("cause").is_null()), by_majority=False)
        rows = _reject(rows, pl.col("line").is_in(rivals.implode()), "two_build_dates", "build_date")
    is_sound = pl.col("cause").is_null()
    rejected = rows.select("line", "cause", "field").filter(~is_sound)
    return Screened((rows.filter(is_sound) if rejected.height else rows).drop("cause", "field"), rejected)


def _with_journal_columns(rows: pl.DataFrame) -> pl.DataFrame:
    """An event is dated by its detection, else by its repair; `subject` is set if it says what happened."""
    dates = [name for name in ("event_date", "repair_start_date") if name in rows]
    said = [name for name in ("fault", *CODES, "repair") if name in rows]
    is_given = pl.any_horizontal(pl.col(said).is_not_null(), "is_stopless" if "is_stopless" in rows else False)
    return rows.with_columns(event_date=pl.coalesce(dates), subject=pl.when(is_given).then(1.0))


def _reject(rows: pl.DataFrame, is_bad: pl.Expr, cause: str, field: str) -> pl.DataFrame:
    """A row keeps the first cause that it is given."""
    hit = rows.select(is_bad.fill_null(value=False) & pl.col("cause").is_null()).to_series()
    if not hit.any():
        return rows
    return rows.with_columns(
        pl.when(hit).then(pl.lit(text, pl.Categorical)).otherwise(name).alias(name)
        for name, text in (("cause", cause), ("field", field))
    )


def rival_build_dates(rows: pl.DataFrame, *, by_majority: bool) -> pl.Series:
    """The lines of the wagons that have two build dates; `by_majority`, but for a date that over half of them give."""
    dated = rows.lazy().filter(_BUILD_DATE.is_not_null(), pl.col("build_precision").is_null())
    dated = dated.select("line", "wagon", "build_date")
    spans = dated.group_by("wagon").agg(first=_BUILD_DATE.min(), last=_BUILD_DATE.max())
    doubtful = dated.join(spans.filter(pl.col("first") != pl.col("last")).collect().lazy(), on="wagon", how="semi")
    if by_majority:
        doubtful = doubtful.filter(2 * pl.len().over("wagon", "build_date") <= pl.len().over("wagon"))
    return doubtful.collect()["line"]


def quarantined(table: Table, rejected: pl.DataFrame) -> pl.DataFrame:
    """Rejected rows with their cells as written: `line`, `cause`, `heading`, `cell` and `cells`."""
    columns = dict(table.layout.columns)
    columns.setdefault("event_date", columns.get("repair_start_date", 0))
    columns["last_day"] = columns["event_date"]
    index = pl.col("field").cast(pl.String).replace_strict(columns, default=None, return_dtype=pl.Int64)
    return rejected.join(table.cells_at(rejected["line"]), on="line", maintain_order="left").select(
        "line",
        pl.col("cause").cast(pl.String),
        heading=index.replace_strict(dict(enumerate(table.layout.headings)), default="", return_dtype=pl.String),
        cell=pl.col("cells").list.get(index, null_on_oob=True).fill_null(""),
        cells="cells",
    )


def cause_message(cause: str, heading: str, cell: str) -> Message:
    return Message(f"check.{cause}", heading=heading, cell=cell.strip()[:120])
