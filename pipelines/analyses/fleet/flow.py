"""The flow of uncouplings inside a repair period."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import polars as pl

from pipelines.analyses.gamma.question import Basis
from pipelines.analyses.parts.check_fit import counts_table
from pipelines.analyses.records.coverage import require_followed
from pipelines.analyses.selection import Scope, Selection, selecting
from pipelines.errors import RefusalError, require_positive, require_range, require_share
from pipelines.limits import MONTH_DAYS
from pipelines.messages import Message
from pipelines.methods.fleet import flow as method
from pipelines.methods.lifedata import LifeData
from pipelines.methods.parts import check_fit
from pipelines.methods.parts.laws import fit_law
from pipelines.warehouse.session import Session

_KM_STEP = 100  # Stretches are grouped to this, which moves no mean by more than a few km.
_LAWS = {"first": "normal", "between": "exponential"}
_LEAST_SHARE_WITH_KM = 0.9
_MOST_REACH = 1.5  # How far beyond the longest stretch seen a mean may lie.
_MOST_LATER_FAILURES = 10_000


@dataclass(frozen=True)
class SpellFit:
    """`chi_square_as_binned` is the paper's test, for a file of bins only."""

    law: str
    mean: float
    deviation: float | None
    failures: int
    censored: int
    counts: pl.DataFrame
    chi_square: check_fit.ChiSquare | None
    chi_square_as_binned: check_fit.ChiSquare | None = None


@dataclass(frozen=True)
class Flow:
    """`fits` has `first` and `between`, or those of them that could be fitted."""

    scope: Scope | None
    basis: Basis
    fits: dict[str, SpellFit]
    notices: list[Message]

    def mean(self, spell: str) -> float:
        if spell not in self.fits:
            raise RefusalError("flow.no_mean", spell=Message(f"flow.spell.{spell}"))
        return self.fits[spell].mean


@dataclass(frozen=True)
class Period:
    """`curve` is the enlarged repair's mileage against the mileage between failures."""

    basis: Basis
    first: float
    between: float
    length: float
    later_failures: int
    remainder: float
    enlarged_repair_km: float | None
    curve: pl.DataFrame | None


def fleet_flow(session: Session, selection: Selection) -> Flow:
    """In km where nine in ten finished stretches have a mileage, else in months."""
    with selecting(session, selection) as scope:
        require_followed(session, scope)
        if scope.fleet.date_precision:
            raise RefusalError("coverage.withheld.no_days")
        spells = session.frame("fleet/flow", km_step=_KM_STEP)
    count, has_km = pl.col("count"), pl.col("km") >= 0
    finished = spells.filter(~pl.col("is_open_ended"))
    known = finished.filter(has_km, pl.col("days") > 0)
    notices, basis = (
        [],
        "km" if known["count"].sum() > _LEAST_SHARE_WITH_KM * float(finished["count"].sum()) else "months",
    )
    if basis == "km":
        km_a_day = known.select((count * pl.col("km")).sum() / (count * pl.col("days")).sum()).item()
        estimated = spells.filter("is_open_ended")["count"].sum()
        lacking = finished.filter(~has_km.fill_null(value=False))["count"].sum()
        notices += [Message("flow.last_stretch_estimated", count=estimated, km=km_a_day)] if estimated else []
        notices += [Message("flow.stretches_without_km", count=lacking)] if lacking else []
        km = pl.when("is_open_ended").then((pl.col("days") * km_a_day / _KM_STEP).round() * _KM_STEP).otherwise("km")
        spells = spells.filter(km >= 0).with_columns(time=km.clip(_KM_STEP / 2))
    else:
        notices.append(Message("flow.in_months"))
        spells = spells.with_columns(time=pl.col("days").cast(pl.Float64).clip(0.5) / MONTH_DAYS)
    fits = {}
    for spell, law in _LAWS.items():
        rows = spells.filter(spell=spell)
        try:
            fits[spell] = _fit(law, LifeData.of(rows["time"], rows["is_failed"], rows["count"]))
        except RefusalError as refusal:
            notices.append(Message("flow.cannot_fit", spell=Message(f"flow.spell.{spell}"), cause=refusal.message))
    return Flow(scope, "km" if basis == "km" else "months", fits, [*notices, *scope.notices])


def _fit(law: str, data: LifeData) -> SpellFit:
    fit = fit_law(law, data)
    if fit.centre > _MOST_REACH * data.oldest and law == "normal":
        raise RefusalError("flow.mean_beyond_data")
    counts = check_fit.observed_and_expected(data, fit.survival, 16)
    chi_square = check_fit.censored_chi_square(counts, 1 if fit.spread is None else 2)
    return SpellFit(
        law, fit.centre, fit.spread, data.failures, data.units - data.failures, counts_table(counts), chi_square
    )


def binned_flow(path: Path, file: str) -> Flow:
    """Mileages between uncouplings, counted in bins."""
    from pipelines.intake.whole_files import read_bins

    rows = read_bins(path, file)
    fit = method.fit_binned_exponential(np.append(0.0, rows.frame["to_km"].to_numpy()), rows.frame["count"].to_numpy())
    total = int(fit.counts.observed.sum())
    between = SpellFit("exponential", fit.mean, None, total, 0, counts_table(fit.counts), fit.with_tail, fit.as_binned)
    return Flow(None, "km", {"between": between}, rows.notes)


def repair_period(first: float, between: float, length: float, basis: Basis = "km") -> Period:
    for field, value in (("first", first), ("between", between), ("period", length)):
        require_positive(field, value)
    if first >= length:
        raise RefusalError("flow.first_beyond_period", first=first, period=length)
    require_range("between", between, length / _MOST_LATER_FAILURES)
    enlarged = curve = None
    if basis == "km" and between < first and length - first > np.e:
        enlarged, grid = float(method.enlarged_repair_km(first, between, length)), np.linspace(0, first, 21)[1:-1]
        curve = pl.DataFrame({"between_km": grid, "enlarged_repair_km": method.enlarged_repair_km(first, grid, length)})
    return Period(basis, first, between, length, *method.period_picture(first, between, length), enlarged, curve)


def diffusion_lives(centre: float, variation: float, age: float, gamma_pct: float) -> pl.DataFrame:
    """DN with this mean, and DM with this median."""
    require_range("variation", variation, 0.02, 5)
    require_range("age", age, 0, 100 * centre)
    require_share("gamma", gamma_pct, 100)
    return pl.DataFrame([method.diffusion_life(law, centre, variation, age, gamma_pct / 100) for law in ("dn", "dm")])
