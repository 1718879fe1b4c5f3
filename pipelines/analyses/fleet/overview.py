"""The figures that a fleet is run by, each as a rate over exposure."""

import datetime as dt
from dataclasses import dataclass, replace
from typing import Any

import polars as pl

from pipelines.analyses.fleet.overview_groups import CONFIDENCE, GROUPINGS, Period, compared_groups
from pipelines.analyses.records.coverage import lived_days
from pipelines.analyses.selection import Scope, Selection, count_left_out, left_out_notices, selecting
from pipelines.errors import require_range
from pipelines.limits import YEAR_DAYS
from pipelines.messages import Message
from pipelines.methods.parts.compare import poisson_bounds
from pipelines.warehouse.session import Session

_LEAST_TREND_MONTHS = 24
# The least share of the stops with a release date, and of the days between mileage readings, that a figure needs.
_LEAST_RELEASED, _LEAST_MEASURED = 0.9, 0.5
# Snapshots keep less of a month the older it is. A month or a period with less than this left is not compared.
_LEAST_KEPT = 0.8
# With less of the period covered than this, its figures are provisional.
_SOUND_SHARE = 0.9
_COUNTS = ("uncouplings", "stays", "stay_days", "repairs", "repeats", "km", "km_days", "spell_days")
_IDLE = ("stops", "accounted_stops", "idle_days", "standing_days")
_DAYS = ("days", "listed_days", "followed_days")
_IS_KEPT = (pl.col("days") > 0) & (pl.col("days") >= _LEAST_KEPT * pl.col("listed_days"))


@dataclass(frozen=True)
class OverviewFigure:
    """`value` is None where the data cannot give it, and `missing` then says what is lacking.

    The rate a wagon-year has two-sided bounds.
    """

    value: float | None
    previous: float | None
    missing: Message | None
    lower: float | None = None
    upper: float | None = None


@dataclass(frozen=True)
class Overview:
    """`trend` has each figure by month.

    `covered_share` is the share of the wagons' days in the period for which every stop is known.
    """

    scope: Scope
    months: int
    first_day: dt.date
    last_day: dt.date
    covered_share: float
    uncouplings: int
    is_from_snapshots: bool
    figures: dict[str, OverviewFigure]
    trend: pl.DataFrame
    pareto: pl.DataFrame
    notices: list[Message]

    @property
    def period(self) -> Period:
        return Period(self.scope.selection, self.last_day, self.months)

    @property
    def missing(self) -> list[Message]:
        """Why each figure that has no value lacks it."""
        return [
            Message("overview.figure_missing", name=Message(f"term.{name}.name"), cause=figure.missing)
            for name, figure in self.figures.items()
            if figure.missing
        ]

    @property
    def is_sound(self) -> bool:
        return self.covered_share >= _SOUND_SHARE


def _ratio(above: pl.Expr, below: pl.Expr) -> pl.Expr:
    return pl.when(below > 0).then(above / below)


def _definitions() -> dict[str, tuple[pl.Expr, str]]:
    """Each figure from sums of the counts, and what its absence means."""
    c = pl.col
    has_releases = (c("accounted_stops") >= _LEAST_RELEASED * c("stops")) & c("has_releases")
    km = pl.when(c("km_days") >= _LEAST_MEASURED * c("spell_days")).then(_ratio(c("km"), c("km_days")) * c("days"))
    # In the days that snapshots have erased, a wagon was not yet in the stop where it now stands.
    working = c("days") - c("standing_days")
    erased = (c("listed_days") - c("days")) * _ratio(c("idle_days") - c("standing_days"), working).fill_null(0)
    return {
        "per_wagon_year": (_ratio(c("uncouplings"), c("days") / YEAR_DAYS), "exposure"),
        "per_million_km": (_ratio(c("uncouplings"), km / 1e6), "mileage"),
        "days_in_repair": (pl.when(has_releases).then(_ratio(c("stay_days"), c("stays"))), "releases"),
        "availability_share": (
            pl.when(has_releases).then(1 - _ratio(c("idle_days") + erased, c("listed_days"))),
            "releases",
        ),
        "repeat_share": (_ratio(c("repeats"), c("repairs")), "repairs"),
    }


def overview_figures(session: Session, selection: Selection, months: int = 12) -> Overview:
    """Over the months that end on the as-of date, or else with the covered time, beside as many before them."""
    require_range("months", months, 1, 120)
    with selecting(session, selection) as scope, session.keeping("cohorts"):
        covered_to, has_releases = session.run("fleet/overview")[0]
        last_day = selection.as_of or covered_to or scope.as_of
        with session.asking(last_day=last_day, months=max(2 * months, _LEAST_TREND_MONTHS)):
            monthly, exposure, stops = (session.frame(f"fleet/overview_{name}") for name in ("months", "days", "stops"))
        first_day = monthly["first_day"][months - 1]
        lived = lived_days(session, first_day, last_day)
        notices = left_out_notices(count_left_out(session))
    if scope.fleet.date_precision:  # A day-dated repair's repeat would be looked for among stops that have no day.
        stops = stops.with_columns(repairs=0, repeats=0)
    monthly = monthly.with_columns(has_releases=has_releases)
    for sums, names in ((exposure, _DAYS), (stops, _COUNTS)):
        monthly = monthly.join(sums.group_by("months_ago").agg(pl.col(names).sum()), on="months_ago", how="left")
    monthly = monthly.fill_null(0).sort("last_day")
    is_current, is_before = pl.col("months_ago") < months, pl.col("months_ago").is_between(months, 2 * months - 1)
    totals = [pl.col("has_releases").first(), pl.col(*_DAYS, *_COUNTS, *_IDLE).sum()]
    current, before = (monthly.filter(period).select(totals) for period in (is_current, is_before))
    is_too_fine = scope.fleet.date_precision == "year" and months % 12 > 0
    now = _figures(current, pl.lit(not is_too_fine)).row(0, named=True)
    previous = _figures(before, _IS_KEPT & (not is_too_fine)).row(0, named=True)
    figures = {
        name: OverviewFigure(
            now[name], previous[name], None if now[name] is not None else _why_missing(name, scope, current)
        )
        for name in _definitions()
    }
    if now["per_wagon_year"] is not None:
        figures["per_wagon_year"] = replace(figures["per_wagon_year"], **_rate_bounds(monthly.filter(is_current)))
    if figures["repeat_share"].value is not None and not has_releases:
        notices.append(Message("overview.repeats_from_uncoupling"))
    return Overview(
        scope,
        months,
        first_day,
        last_day,
        current["days"].item() / (lived or 1),
        int(current["uncouplings"].item()),
        not current.select(_IS_KEPT).item() and bool(current["days"].item()),
        figures,
        _trend(monthly, scope),
        _pareto(stops.filter(is_current & (not is_too_fine))),
        [*notices, *scope.notices],
    )


def figures_and_groups(session: Session, selection: Selection, months: int) -> tuple[Overview, dict[str, pl.DataFrame]]:
    """The figures, and the comparison by every grouping."""
    figures = overview_figures(session, selection, months)
    return figures, {by: compared_groups(session, figures.period, by) for by in GROUPINGS}


def _figures(sums: pl.DataFrame, is_given: pl.Expr) -> pl.DataFrame:
    return sums.select(**{name: pl.when(is_given).then(figure) for name, (figure, _) in _definitions().items()})


def _trend(monthly: pl.DataFrame, scope: Scope) -> pl.DataFrame:
    """One snapshot gives none: it keeps little but the last weeks."""
    is_given = _IS_KEPT & (pl.col("followed_days").sum() > 0) & (scope.fleet.date_precision != "year")
    return _figures(monthly, is_given).insert_column(0, monthly["last_day"].alias("month_to"))


def _rate_bounds(months: pl.DataFrame) -> dict[str, Any]:
    """Poisson's. What snapshots keep of older months is mostly of the wagons that stop least, so there the bounds take
    in those of the latest month too, which is nearly whole.
    """
    months = months.filter(pl.col("days") > 0)
    some = (
        [months]
        if months.select(_IS_KEPT.all()).item()
        else [months, months.filter(months_ago=pl.col("months_ago").min())]
    )
    sums = pl.concat(part.select(pl.sum("uncouplings", "days")) for part in some)
    lower, upper = poisson_bounds(sums["uncouplings"].cast(pl.Float64).to_numpy(), CONFIDENCE)
    years = sums["days"].to_numpy() / YEAR_DAYS
    return {"lower": float(min(lower / years)), "upper": float(max(upper / years))}


def _why_missing(name: str, scope: Scope, sums: pl.DataFrame) -> Message:
    lack, fleet, total = _definitions()[name][1], scope.fleet, sums.row(0, named=True)
    if not total["days"]:
        lack = "answers" if scope.questions else "exposure" if fleet.journal_to or fleet.snapshots else "journal"
    elif fleet.date_precision:
        lack = "days"
    elif name in ("repeat_share", "per_million_km") and not total["followed_days"]:
        lack = "history"
    elif name == "days_in_repair" and total["has_releases"] and not total["stays"]:
        lack = "stays"
    return Message(f"overview.missing.{lack}")


def _pareto(stops: pl.DataFrame) -> pl.DataFrame:
    count = pl.col("uncouplings")
    parts = (
        stops.group_by("part").agg(count.sum()).filter(count > 0).sort("uncouplings", "part", descending=[True, False])
    )
    return parts.with_columns(share=count / count.sum(), cumulative_share=count.cum_sum() / count.sum())
