"""Wear against operating time, and the forecast of the next inspection (GOST 34632-2020, 4.6 and annex Г)."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import polars as pl

from pipelines.analyses.gamma.question import KM_STEP, Basis, GammaQuestion
from pipelines.analyses.selection import Scope, Selection
from pipelines.analyses.studies.exposure import observing
from pipelines.errors import RefusalError, require_positive
from pipelines.messages import Message
from pipelines.methods.studies import wear as method
from pipelines.warehouse.session import Session

if TYPE_CHECKING:
    from pipelines.intake.definitions.study import WearLimit

# 8.2.4: the usual time to the next inspection; a forecast's rounding; the operating time that a shown rate is for.
_USUAL_STEP, _ROUNDING = {"km": 100_000, "months": 12}, {"km": KM_STEP, "months": 1}
_SAME_INSPECTION_DAYS = 30
_CHECKPOINTS = {0.25: "quarter_mm", 0.5: "half_mm", 0.75: "three_quarters_mm"}
_PART = ("wagon", "location")


@dataclass(frozen=True)
class Wear:
    """`groups` has each group's mean rate and its `limit_time`. Rates are in mm a 10,000 km, or a month."""

    scope: Scope
    basis: Basis
    period: float | None
    measurements: pl.DataFrame
    groups: pl.DataFrame
    checkpoints: pl.DataFrame
    planned_next: float
    next_inspection: float
    notices: list[Message]


def wear_forecast(
    session: Session, subject: Selection | GammaQuestion, period: float | None = None, planned_next: float | None = None
) -> Wear:
    """In km if every measurement has a mileage, else in months. A test's requirement is the default `period`."""
    require_positive("period", period)
    require_positive("planned_next", planned_next)
    with observing(session, subject) as scope:
        rows = session.frame("studies/wear")
    if rows.is_empty():
        raise RefusalError("wear.no_measurements")
    basis: Basis = "months" if rows["km"].has_nulls() else "km"
    for row in rows.filter(pl.col(basis).is_null()).head(1).iter_rows(named=True):
        raise RefusalError("wear.no_operating_time", **row)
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
    latest = max(group["least_time"] for group in groups)
    # The last inspection is at the planned repair, if that comes before the usual time.
    planned = planned_next or min(latest + _USUAL_STEP[basis], period if period and period > latest else np.inf)
    soonest = min((group["limit_time"] for group in groups if group["limit_time"] is not None), default=planned)
    moved = planned if soonest >= planned else (soonest + 1e-9) // _ROUNDING[basis] * _ROUNDING[basis]
    if worn := rows["is_at_limit"].sum():
        notices.append(Message("wear.at_limit", count=worn))
    notices += [Message("wear.no_period")] if not period else []
    notices += [Message("wear.even_checkpoints")] if any(not point["is_given"] for point in checkpoints) else []
    tables = (pl.DataFrame(records, infer_schema_length=None) for records in (groups, checkpoints))
    return Wear(scope, basis, period, rows, next(tables), next(tables), planned, moved, [*notices, *scope.notices])


def _required_period(question: GammaQuestion, basis: Basis) -> float | None:
    years = question.required_years
    if basis == "months":
        return years and 12 * years
    return question.required_km or (years * question.km_per_year if years and question.km_per_year else None)


def _group(
    name: str, rows: pl.DataFrame, basis: Basis, period: float | None, given: "WearLimit | None", notices: list[Message]
) -> dict[str, Any]:
    nominal, limit, direction = rows.select("nominal_mm", "limit_mm", "direction").row(-1)
    size, time, unit = pl.col("size_mm"), pl.col("time"), _ROUNDING[basis]
    is_new_inspection = pl.col("event_date").diff().dt.total_days().fill_null(0) > _SAME_INSPECTION_DAYS
    # Г.2: against the part's measurement before, for which the nominal size at no operating time may stand.
    loss, run = (
        size - size.shift().over(_PART).fill_null(pl.col("nominal_mm")),
        time - time.shift().over(_PART).fill_null(0),
    )
    rows = rows.with_columns(
        inspection=is_new_inspection.cum_sum(), rate=pl.when(run > 0).then(pl.col("direction") * loss / run)
    )
    last = rows.filter(pl.col("inspection") == pl.col("inspection").max())
    margins = pl.col("direction") * (pl.col("limit_mm") - size)
    least_time, margin, rate = last.select(time.min(), margins.min(), pl.col("rate").mean()).row(0)
    forecast = None if rate is None else method.time_of_limit(least_time, margin, rate)
    if forecast is None:
        cause = "no_limit" if not direction else "no_rate" if rate is None else "no_wear"
        notices.append(Message(f"wear.{cause}", group=name))
    trends, allowed = None, given.limit_rate if given else None
    if direction and nominal is not None:
        allowed = allowed or (unit * abs(limit - nominal) / period if period else None)
        if rows["inspection"].n_unique() >= 3:
            trends = method.trends(
                rows["time"].to_numpy(), direction * (rows["size_mm"].to_numpy() - nominal), abs(limit - nominal)
            )
    return {
        "part_group": name,
        "nominal_mm": nominal,
        "limit_mm": limit,
        "worst_mm": None if not direction else limit - direction * margin,
        "least_time": least_time,
        "rate": None if rate is None else rate * unit,
        "limit_rate": allowed,
        "is_rate_within": None if rate is None or allowed is None else rate * unit <= allowed,
        "limit_time": forecast,
        "linear_time": trends and trends.linear,
        "power_time": trends and trends.power,
        "exponent": trends and trends.exponent,
    }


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
        is_within = None if worst is None else direction * (worst - allowed) <= 1e-9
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
