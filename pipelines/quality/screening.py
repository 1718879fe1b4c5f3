"""Sort a file's rows into the accepted and the quarantined."""

from dataclasses import dataclass

import polars as pl

from pipelines.intake.kinds import CODES, JOURNAL, WAGONS, Kind
from pipelines.intake.table import Table
from pipelines.messages import Message
from pipelines.quality.rules import Rule, rules_for

_BUILD_DATE = pl.col("build_date")


@dataclass(frozen=True)
class Screened:
    """`rejected` has `line`, `cause` and `field`."""

    accepted: pl.DataFrame
    rejected: pl.DataFrame
    rules: list[Rule]


def screen(rows: pl.DataFrame, kind: Kind, register: pl.DataFrame | None) -> Screened:
    """`register` has `wagon` and `registered_build_date`, from the fleet's register if it has one."""
    if kind is JOURNAL:
        rows = _with_journal_columns(rows)
    rules = rules_for(kind, rows.columns)
    for rule in rules:
        rows = _reject(rows, rule.is_broken(), rule.cause, rule.field)
    if kind is WAGONS:
        rows = _reject_rival_build_dates(rows, rows, by_majority=False)
    elif kind is JOURNAL:
        unsettled = rows
        if register is not None:
            built = registered(rows, register).to_series()
            rows = _reject(
                rows,
                pl.col("last_day" if "last_day" in rows else "event_date") < built,
                "before_registered_build",
                "event_date",
            )
            unsettled = rows.filter(built.is_null())
        if "build_date" in rows:
            rows = _reject_rival_build_dates(rows, unsettled, by_majority=True)
    is_sound = pl.col("cause").is_null()
    rejected = rows.select("line", "cause", "field").filter(~is_sound)
    return Screened((rows.filter(is_sound) if rejected.height else rows).drop("cause", "field"), rejected, rules)


def registered(rows: pl.DataFrame, register: pl.DataFrame) -> pl.DataFrame:
    """Each row's `registered_build_date`; null for a wagon that the register lacks."""
    return rows.select("wagon").join(register, on="wagon", how="left", maintain_order="left").drop("wagon")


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


def _reject_rival_build_dates(rows: pl.DataFrame, among: pl.DataFrame, *, by_majority: bool) -> pl.DataFrame:
    """Where a wagon has two build dates, only one that over half of its rows give may stand."""
    dated = (
        among.lazy()
        .filter(pl.col("cause").is_null(), _BUILD_DATE.is_not_null(), pl.col("build_precision").is_null())
        .select("line", "wagon", "build_date")
    )
    spans = dated.group_by("wagon").agg(first=_BUILD_DATE.min(), last=_BUILD_DATE.max())
    conflicting = spans.filter(pl.col("first") != pl.col("last")).collect()
    if conflicting.is_empty():
        return rows
    doubtful = dated.join(conflicting.lazy(), on="wagon", how="semi")
    if by_majority:
        doubtful = doubtful.filter(2 * pl.len().over("wagon", "build_date") <= pl.len().over("wagon"))
    return _reject(rows, pl.col("line").is_in(doubtful.collect()["line"].implode()), "two_build_dates", "build_date")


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
