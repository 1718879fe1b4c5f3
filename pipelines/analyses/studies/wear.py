"""Wear against operating time, and the forecast of the next inspection (GOST 34632-2020, 4.6 and annex Г)."""

import datetime as dt
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import polars as pl

from pipelines.analyses.gamma.question import KM_STEP, Basis, GammaQuestion
from pipelines.analyses.selection import Scope, Selection
from pipelines.analyses.studies.exposure import observing
from pipelines.analyses.studies.plausible import require_plausible
from pipelines.errors import RefusalError, require_positive
from pipelines.messages import Message
from pipelines.methods.studies import wear as method
from pipelines.warehouse.session import Session

if TYPE_CHECKING:
    from pipelines.intake.definitions.study import WearLimit

# 8.2.4: the usual time to the next inspection; a forecast's rounding; the operating time that a shown rate is for.
_USUAL_STEP, _ROUNDING = {"km": 100_000, "months": 12}, {"km": KM_STEP, "months": 1}
SAME_INSPECTION_DAYS = 30
_CHECKPOINTS = {0.25: "quarter_mm", 0.5: "half_mm", 0.75: "three_quarters_mm"}
_PART = ("wagon", "location")


@dataclass(frozen=True)
class Wear:
    """`groups` has each group's mean rate and its `limit_time`. Rates are in mm a 10,000 km, or a month.

    `is_complete` if every group has a forecast and no measurement was rejected.
    """

    scope: Scope
    basis: Basis
    period: float | None
    measurements: pl.DataFrame
    groups: pl.DataFrame
    checkpoints: pl.DataFrame
    planned_next: float
    next_inspection: float
    is_complete: bool
    notices: list[Message]


@dataclass(frozen=True)
class NextInspection:
    """The operating time of the next inspection, by the measurements made up to `measured_on`.

    It is counted on the wagon of the measurement `counted_from`, which had run least in the group that decides.
    It `is_carried` over from an earlier inspection if it is for parts that the later ones passed by.
    """

    planned: float
    time: float
    measured_on: dt.date
    counted_from: dict[str, Any]
    is_carried: bool


def wear_forecast(
    session: Session, subject: Selection | GammaQuestion, period: float | None = None, planned_next: float | None = None
) -> Wear:
    """In km if every measurement has a mileage, else in months. A test's requirement is the default `period`."""
    with observing(session, subject) as scope:
        rows = session.frame("studies/wear")
    if rows.is_empty():
        raise RefusalError("wear.no_measurements")
    basis: Basis = "months" if rows["km"].has_nulls() else "km"
    for row in rows.filter(pl.col(basis).is_null()).head(1).iter_rows(named=True):
        raise RefusalError("wear.no_operating_time", **row)
    require_plausible("wear_period", period, basis)
    require_plausible("planned_next", planned_next, basis)
    _require_possible_sizes(rows)
    rows = rows.with_columns(time=pl.col(basis).cast(pl.Float64)).drop("km", "months")
    limits = {}
    if isinstance(subject, GammaQuestion):
        limits = {limit.part_group.lower(): limit for limit in subject.wear_limits}
        period = period or _required_period(subject, basis)
    notices: list[Message] = []
    groups, checkpoints = [], []
    for (name,), group in rows.group_by("part_group", maintain_order=True):
        groups.append(_group(name, group, basis, period, limits.get(name.lower()), notices))
        checkpoints += _checkpoints(name, group, period, limits.get(name.lower())) if period else []
    coming = next_inspection(rows, basis, period, planned_next)
    rejected = session.rows("studies/rejected_lines", fleet_name=scope.fleet.name, kind="wear")
    if rejected:
        notices.append(Message("wear.rejected", count=len(rejected), **rejected[0]))
    is_complete = not rejected and all(group["limit_time"] is not None for group in groups)
    if worn := rows["is_at_limit"].sum():
        notices.append(Message("wear.at_limit", count=worn))
    notices += [Message("wear.no_period")] if not period else []
    notices += [Message("wear.even_checkpoints")] if any(not point["is_given"] for point in checkpoints) else []
    tables = (pl.DataFrame(records, infer_schema_length=None) for records in (groups, checkpoints))
    notices += scope.notices
    return Wear(
        scope, basis, period, rows, next(tables), next(tables), coming.planned, coming.time, is_complete, notices
    )


def next_inspection(
    rows: pl.DataFrame, basis: Basis, period: float | None = None, planned: float | None = None
) -> NextInspection:
    """Г.5: as planned, unless a group would reach its limit sooner. `wear` and the calendar both take it from here."""
    groups = [one for group in rows.partition_by("part_group") for one in _standing_inspections(group)]
    deciding = max(groups, key=lambda group: (not group.is_carried, group.least_time))
    latest = deciding.least_time
    if planned is None:
        # The last inspection is at the planned repair, if that comes before the usual time.
        planned = min(latest + _USUAL_STEP[basis], period if period and period > latest else np.inf)
    elif planned <= latest:
        times = {"planned": planned, "latest": latest}
        raise RefusalError(
            "wear.planned_is_past", **{name: Message(f"common.{basis}", value=time) for name, time in times.items()}
        )
    time, step = planned, _ROUNDING[basis]
    if sooner := [group for group in groups if group.limit_time < planned]:
        deciding = min(sooner, key=lambda group: group.limit_time)
        time = (deciding.limit_time + 1e-9) // step * step
    measured_on = rows.select(pl.max("event_date")).item()
    return NextInspection(planned, time, measured_on, deciding.youngest, deciding.is_carried)


def _require_possible_sizes(rows: pl.DataFrame) -> None:
    """Refuse a size further on the good side of the nominal one than the limit is on the bad side.

    Such a slip, as 306 for 30.6, would lower its group's mean rate and put the inspection off.
    """
    gain = pl.col("direction") * (pl.col("nominal_mm") - pl.col("size_mm"))
    for row in rows.filter(gain > (pl.col("limit_mm") - pl.col("nominal_mm")).abs()).iter_rows(named=True):
        raise RefusalError("common.at_line", file=row["file"], line=row["line"], cause=Message("plausible.size", **row))


def _required_period(question: GammaQuestion, basis: Basis) -> float | None:
    years = question.required_years
    if basis == "months":
        return years and 12 * years
    return question.required_km or (years * question.km_per_year if years and question.km_per_year else None)


@dataclass(frozen=True)
class _Inspection:
    """A group at an inspection. `number` counts them from 1, and `youngest` is the row with the least time."""

    number: int
    is_carried: bool
    youngest: dict[str, Any]
    margin: float | None
    rate: float | None

    @property
    def least_time(self) -> float:
        return float(self.youngest["time"])

    @property
    def limit_time(self) -> float:
        """Infinite where there is no forecast."""
        if self.margin is None or self.rate is None:
            return np.inf
        return method.time_of_limit(self.least_time, self.margin, self.rate)


def _standing_inspections(rows: pl.DataFrame) -> list[_Inspection]:
    """A group's last inspection, after each earlier one with parts still in the test and not measured since."""
    size, time, number = pl.col("size_mm"), pl.col("time"), pl.col("inspection")
    is_new_inspection = pl.col("event_date").diff().dt.total_days().fill_null(0) > SAME_INSPECTION_DAYS
    # Г.2: against the part's measurement before, for which the nominal size at no operating time may stand.
    loss, run = (
        size - size.shift().over(_PART).fill_null(pl.col("nominal_mm")),
        time - time.shift().over(_PART).fill_null(0),
    )
    rows = rows.with_columns(
        inspection=is_new_inspection.cum_sum(), rate=pl.when(run > 0).then(pl.col("direction") * loss / run)
    )
    is_carried, has_left = number < number.max(), (pl.col("left_on") < pl.max("event_date")).fill_null(value=False)
    standing = rows.with_columns(pl.mean("rate").over(number), is_carried=is_carried).filter(
        number == number.max().over(_PART), ~(is_carried & has_left)
    )
    inspections = []
    for parts in standing.partition_by("inspection"):
        youngest = parts.sort("time", "event_date").row(0, named=True)
        margin = parts.select((pl.col("direction") * (pl.col("limit_mm") - size)).min()).item()
        inspections.append(
            _Inspection(youngest["inspection"] + 1, youngest["is_carried"], youngest, margin, youngest["rate"])
        )
    return inspections


def _group(
    name: str, rows: pl.DataFrame, basis: Basis, period: float | None, given: "WearLimit | None", notices: list[Message]
) -> dict[str, Any]:
    nominal, limit, direction = rows.select("nominal_mm", "limit_mm", "direction").row(-1)
    inspections, unit = _standing_inspections(rows), _ROUNDING[basis]
    last = inspections[-1]
    # A last inspection that gives no forecast is shown as such, whatever the earlier ones gave.
    worst = min(inspections, key=lambda one: one.limit_time) if last.limit_time < np.inf else last
    if worst.is_carried:
        notices.append(Message("wear.carried", group=name, date=worst.youngest["event_date"]))
    rate, forecast = worst.rate, worst.limit_time if worst.limit_time < np.inf else None
    if forecast is None:
        cause = "no_limit" if not direction else "no_rate" if rate is None else "no_wear"
        notices.append(Message(f"wear.{cause}", group=name))
    own_rate = given.limit_rate if given else None
    trends, allowed = None, own_rate
    if direction and nominal is not None:
        allowed = allowed or (unit * abs(limit - nominal) / period if period else None)
        if last.number >= 3:
            trends = method.trends(
                rows["time"].to_numpy(), direction * (rows["size_mm"].to_numpy() - nominal), abs(limit - nominal)
            )
    return {
        "part_group": name,
        "nominal_mm": nominal,
        "limit_mm": limit,
        "worst_mm": None if not direction else limit - direction * worst.margin,
        "least_time": worst.least_time,
        "rate": None if rate is None else rate * unit,
        "limit_rate": allowed,
        "is_rate_within": None if rate is None or allowed is None else _finding(rate * unit <= allowed, own_rate),
        "limit_time": forecast,
        "linear_time": trends and trends.linear,
        "power_time": trends and trends.power,
        "exponent": trends and trends.exponent,
    }


def _finding(is_within: bool, own_limit: float | None) -> bool | None:
    """Even wear, which stands in for a limit that the study does not set, can raise an alarm but clears nothing."""
    return None if is_within and own_limit is None else is_within


def _checkpoints(name: str, rows: pl.DataFrame, period: float, given: "WearLimit | None") -> list[dict[str, Any]]:
    """The worst size at each checkpoint, interpolated for every part that was measured at or beyond it."""
    nominal, limit, direction = rows.select("nominal_mm", "limit_mm", "direction").row(-1)
    if nominal is None or not direction:
        return []
    parts, points = rows.sort("time").group_by(_PART).agg("time", "size_mm").select("time", "size_mm").rows(), []
    for share, field in _CHECKPOINTS.items():
        own, at = getattr(given, field, None), share * period
        allowed = nominal + share * (limit - nominal) if own is None else own
        sizes = [
            float(np.interp(at, [0, *times], [nominal, *measured])) for times, measured in parts if times[-1] >= at
        ]
        worst = max(sizes, key=lambda size: direction * size, default=None)
        is_within = None if worst is None else _finding(direction * (worst - allowed) <= 1e-9, own)
        points.append(
            {
                "part_group": name,
                "period_share": share,
                "time": at,
                "allowed_mm": allowed,
                "is_given": own is not None,
                "worst_mm": worst,
                "is_within": is_within,
            }
        )
    return points


def bench_residual_life(service_time: float, cycles_new: float, cycles_used: float) -> float:
    for field, value in (("service_time", service_time), ("cycles_new", cycles_new), ("cycles_used", cycles_used)):
        require_positive(field, value)
    if cycles_used >= cycles_new:
        raise RefusalError("wear.used_outlasts_new")
    return method.bench_residual_life(service_time, cycles_new, cycles_used)
