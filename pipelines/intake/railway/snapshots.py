"""Snapshots, which give each wagon's latest stop alone: telling one from a journal, and what it covers."""

import datetime as dt

import polars as pl

from pipelines.intake.kinds import CODES, REPORT_FIELDS

_UNIQUE_SHARE = 0.95
_LEAST_WAGONS = 20
_OLD = dt.timedelta(days=5 * 365 + 1)
_EVENT, _BUILT = pl.col("event_date"), pl.col("build_date")
# A card repeats its wagon's mileage on each of its rows. It is that of the card's day, not of the stop's.
_OF_A_CARD = ("last_repair_date", "mileage_date", "mileage_since_repair_km", "limit_km", "left_km")


def names_wagons_once(rows: pl.DataFrame) -> bool:
    wagons = rows["wagon"].drop_nulls()
    return wagons.n_unique() >= _UNIQUE_SHARE * len(wagons)


def is_no_history(rows: pl.DataFrame) -> bool:
    """For rows with the reply's columns. Replies pasted together repeat most stops; a history names wagons often.

    No fleet has all its latest stops within two months: such rows were picked by date, as a journal's are.
    """
    if "event_date" not in rows:
        return names_wagons_once(rows)
    is_recent = (_EVENT.max() - _EVENT.min() <= dt.timedelta(days=62)).fill_null(value=False)
    is_pasted = pl.struct("wagon", "event_date").n_unique() < 0.9 * pl.len()
    is_sparse = pl.len() < 1.5 * pl.col("wagon").n_unique()
    return bool(rows.select((is_sparse | is_pasted) & ~(is_recent & (pl.len() >= _LEAST_WAGONS))).item())


def looks_like_snapshot(rows: pl.DataFrame) -> bool:
    """For a snapshot under other headings. `rows` have `is_planned`, and `build_date` where it is known.

    Wagons of some age stop about yearly. So a journal of them that spans years names most of them many times, and its
    dates do not crowd towards its end.
    """
    if rows.height < _LEAST_WAGONS or not names_wagons_once(rows):
        return False
    span, planned = _EVENT.max() - _EVENT.min(), pl.col("is_planned")
    signs = pl.all_horizontal(
        span > dt.timedelta(days=365),
        _EVENT.max() - _EVENT.filter(~planned).median().cast(pl.Date) < span / 3,
        planned.mean().is_between(0.05, 0.9),
        (_EVENT - _BUILT > _OLD).mean().fill_null(1) >= 0.25,
    )
    return bool(rows.select(signs).item())


def with_stopless_wagons(rows: pl.DataFrame) -> pl.DataFrame:
    """A wagon that has never stopped has a row that tells of nothing. It is dated by its build, and marked."""
    stop_fields = [name for name in ("event_date", "repair_start_date", "fault", *CODES, "repair") if name in rows]
    rows = rows.with_columns(is_stopless=pl.all_horizontal(pl.col(stop_fields).is_null()))
    if "build_date" not in rows or "event_date" not in rows:
        return rows
    return rows.with_columns(event_date=pl.when("is_stopless").then(_BUILT).otherwise(_EVENT))


def days_named(rows: pl.DataFrame) -> pl.DataFrame:
    """Each `day` that a reply names, in order, and for how many `wagons`."""
    dates = [name for name in ("reported_on", "event_date", "repair_start_date", "release_date") if name in rows]
    named = rows.unpivot(dates, index="wagon", value_name="day").drop_nulls("day")
    return named.group_by("day").agg(wagons=pl.col("wagon").n_unique()).sort("day")


def wagon_reports(rows: pl.DataFrame, doubtful: pl.Series, *, is_card: bool) -> pl.DataFrame:
    """One row a wagon and report. A `doubtful` wagon has a rejected row, which may be its latest stop."""
    rows = rows if "is_stopless" in rows else rows.with_columns(is_stopless=False)
    is_credible = ~pl.col("is_stopless") | (pl.col("reported_on") - _EVENT <= _OLD)
    is_covered = is_credible & (pl.col("reported_on") >= _EVENT) & ~pl.col("wagon").is_in(doubtful.implode())
    kept = [name for name in ("build_date", *REPORT_FIELDS, *(_OF_A_CARD if is_card else ())) if name in rows]
    latest = rows.sort("event_date", "line").unique(["wagon", "reported_on"], keep="last", maintain_order=True)
    return latest.select("line", "wagon", *kept, covered_from=pl.when(is_covered).then(_EVENT))


def stops_of(rows: pl.DataFrame, *, is_card: bool) -> pl.DataFrame:
    """The rows as the journal stores them."""
    rows = rows.filter(~pl.col("is_stopless")) if "is_stopless" in rows else rows
    return rows.drop(
        "is_stopless", "next_repair_date", "next_repair_kind", *(_OF_A_CARD if is_card else ()), strict=False
    )
