"""Makers, models, build years and depots, compared like with like; and the faults and wagons behind a figure."""

import datetime as dt
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np
import polars as pl

from pipelines.analyses.paging import ALL, Page, Window, read_page
from pipelines.analyses.selection import Scope, Selection, selecting
from pipelines.messages import Message
from pipelines.methods.fleet.overview_groups import compare_fairly
from pipelines.methods.parts.compare import Indexes, poisson_bounds
from pipelines.warehouse.session import Session

CONFIDENCE = 0.9
# `depot` is by repeats after any repair that it made; `repair_depot` by uncouplings after its planned repairs.
GROUPINGS = ("maker", "model", "build_year", "repair_depot", "depot")
# The chance of naming any group where none differs, over all groupings.
LEVEL = 0.08
# Daily runs that differ by less than this are not given as the reason for a difference in uncouplings.
_SAME_RUN = 0.03
_OWN_SETS_UP_TO, _SETS, _MOST_GROUPS = 30_000, 64, 500
_STAGES = pl.Enum(["first", "later", "planned", "unknown"])
# By the events at hand: the widths in months of a step of the repair cycle, of age, and of the calendar.
_STEPS = ((200, 6, 24, 12), (1500, 3, 12, 6), (10_000, 2, 6, 2), (np.inf, 1, 3, 1))


@dataclass(frozen=True)
class Period:
    """The selected wagons over so many months that end on a day."""

    selection: Selection
    last_day: dt.date
    months: int


@contextmanager
def _over(session: Session, period: Period) -> Iterator[Scope]:
    with selecting(session, period.selection) as scope, session.asking(last_day=period.last_day, months=period.months):
        yield scope


def compared_groups(session: Session, period: Period, by: str) -> pl.DataFrame:
    """The crude `rate` with exact Poisson bounds; and the `ratio` to like wagons, by which a group has its `standing`.

    The ratio is null where the group cannot be told from its wagons' age. Where mileage is known, a group is worse or
    better only if it is so by the km too. If it only runs further than the rest, or less far, `runs` says which.
    """
    with _over(session, period) as scope:
        sets = 2**40 if scope.fleet.wagons <= _OWN_SETS_UP_TO else _SETS
        if by == "depot":
            rows = session.frame("fleet/overview_repeats", sets=sets)
            rows = rows.with_columns(km_a_day=pl.lit(None, pl.Float64))
        else:
            with session.keeping("runs"):
                rows = session.frame("fleet/overview_groups", by=by, sets=sets)
    precision = scope.fleet.date_precision
    if (precision and by == "depot") or (precision == "year" and period.months % 12):
        rows = rows.clear()
    groups = rows.group_by("name").agg(pl.col("events", "exposure").sum(), pl.first("km_a_day"))
    groups = groups.filter(pl.col("exposure") > 0).sort("name")
    events, exposure = groups["events"].to_numpy(), groups["exposure"].to_numpy()
    lower, upper = poisson_bounds(events, CONFIDENCE)
    table = groups.select(
        pl.col("name").cast(pl.Int64 if by == "build_year" else pl.String).alias(by),
        pl.col("events").cast(pl.Int64),
        "exposure",
        rate=events / exposure,
        lower=lower / exposure,
        upper=upper / exposure,
        overall=pl.sum("events") / pl.sum("exposure"),
        km_a_day="km_a_day",
    ).hstack(_standings_by_time_and_km(rows.join(groups.select("name").with_row_index("group"), on="name"), groups))
    order = [by] if by == "build_year" else [pl.col("standing") == "worse", "ratio", "rate"]
    return table.sort(order, descending=True, nulls_last=True, maintain_order=True)


def _standings_by_time_and_km(rows: pl.DataFrame, groups: pl.DataFrame) -> pl.DataFrame:
    """A group whose mileage is unknown is taken to run as far as the others do."""
    by_time, pace, standing = _standings(rows, groups.height), pl.col("km_a_day"), pl.col("standing")
    if groups["km_a_day"].count() < 2 or (by_time["standing"] == "alike").all():
        return by_time.with_columns(runs=pl.lit(None, pl.String))
    in_km = rows.with_columns(exposure=pl.col("exposure") * pace.fill_null(groups["km_a_day"].mean()))
    is_unconfirmed = (standing != "alike") & (standing != _standings(in_km, groups.height)["standing"])
    to_the_rest = pace / pace.filter(standing == "alike").mean()
    runs = (
        pl.when(is_unconfirmed & (standing == "worse") & (to_the_rest > 1 + _SAME_RUN))
        .then(pl.lit("further"))
        .when(is_unconfirmed & (standing == "better") & (to_the_rest < 1 - _SAME_RUN))
        .then(pl.lit("less"))
    )
    standing = pl.when(is_unconfirmed).then(pl.lit("alike")).otherwise(standing)
    return by_time.with_columns(groups["km_a_day"]).with_columns(runs=runs, standing=standing).drop("km_a_day")


def _standings(rows: pl.DataFrame, groups: int) -> pl.DataFrame:
    ratios, stands_out = np.full((3, groups), np.nan), np.zeros(groups, dtype=bool)
    if 1 < groups <= _MOST_GROUPS:
        phase, age, season = next(steps for most, *steps in _STEPS if float(rows["events"].sum()) < most)
        stage = rows["stage"].cast(_STAGES).to_physical()
        factors = [
            _numbered(stage, rows["phase"] // phase),
            _numbered(rows["stage"] == "unknown", rows["age"] // age),
            _numbered(rows["months_ago"] // season),
        ]
        counts = rows["events"].to_numpy(), rows["exposure"].to_numpy() + 1e-9
        units = _numbered(rows["group"], rows["wagon_set"])
        found = compare_fairly(_numbered(rows["group"]), units, factors, *counts, LEVEL / len(GROUPINGS), CONFIDENCE)
        ratios, stands_out = np.array([found.ratio, found.lower, found.upper]), found.stands_out
    standing = np.where(stands_out, np.where(ratios[0] > 1, "worse", "better"), "alike")
    table = pl.DataFrame(dict(zip(("ratio", "ratio_lower", "ratio_upper"), ratios, strict=True)), nan_to_null=True)
    return table.with_columns(standing=pl.Series(standing, dtype=pl.String))


def _numbered(*keys: pl.Series) -> Indexes:
    """The same number for rows that agree in all these whole numbers. The numbers run from 0, with none left out."""
    code = np.zeros(len(keys[0]), np.int64)
    for key in keys:
        values = key.cast(pl.Int64).fill_null(-1).to_numpy()
        code = code * (np.ptp(values) + 1) + values - values.min()
    return np.searchsorted(pl.Series(code).unique().sort().to_numpy(), code)


def why_no_groups(session: Session, period: Period, by: str) -> Message:
    """For a comparison that has no group at all."""
    with _over(session, period) as scope:
        has = session.row("fleet/gaps")
    column = "depot" if by.endswith("depot") else by
    if not has.get(f"has_{column}s", True):
        return Message("overview.no_groups.column", name=Message(f"column.{column}"))
    is_by_month = by == "depot" and scope.fleet.date_precision
    return Message(f"overview.no_groups.{'days' if is_by_month else by if column == 'depot' else 'time'}")


def first_with_data(session: Session, period: Period) -> tuple[str, pl.DataFrame]:
    """The first comparison that ranks two groups or more; else the one with the most groups."""
    found = {}
    for by in GROUPINGS:
        found[by] = compared_groups(session, period, by)
        if found[by]["ratio"].count() > 1:
            return by, found[by]
    return max(found.items(), key=lambda pair: pair[1].height)


def depot_stays(session: Session, period: Period) -> pl.DataFrame:
    with _over(session, period):
        return session.frame("fleet/overview_depots")


def part_faults(session: Session, period: Period, part: str) -> pl.DataFrame:
    with _over(session, period):
        return session.frame("fleet/overview_faults", part=part)


def wagons_behind(session: Session, period: Period, by: str, name: str, window: Window = ALL) -> Page:
    """`by` is a grouping, or `fault`."""
    with _over(session, period):
        return read_page(session, "fleet/overview_wagons", window, by=by, name=name)
