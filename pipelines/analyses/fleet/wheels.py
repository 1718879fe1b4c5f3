"""Which wagons' wheels are nearest their limits, the chance of an uncoupling, and how that ranking did in the past."""

import datetime as dt
from dataclasses import dataclass, field
from typing import Any

import polars as pl

from pipelines.analyses.selection import Scope, Selection, selecting
from pipelines.errors import require_range
from pipelines.intake.definitions.settings import WheelLimits
from pipelines.intake.kinds import WHEEL_PLACES
from pipelines.limits import MONTH_DAYS
from pipelines.methods.fleet.wheels import LEAST_UNCOUPLINGS, FlangeLaw, fit_flange_law
from pipelines.warehouse.session import Session

MOST_MONTHS, FIRST_SHARES = 12, (0.05, 0.1)
UNCOUPLINGS_FOR_A_LAW = LEAST_UNCOUPLINGS
# A year of trials holds every season. Older ones would say less about today's wheels and inspectors.
_MOST_TRIALS = 12
# A sample of so many wagons gives thousands of uncouplings a year, which is plenty for two numbers.
_MOST_TRIED_WAGONS = 10_000
# Where no record gives a mileage: what a wagon in regular work runs in a day.
_USUAL_KM_A_DAY = 250


@dataclass(frozen=True)
class WheelQuestion:
    selection: Selection
    months: int = 1
    limits: WheelLimits = field(default_factory=WheelLimits)


@dataclass(frozen=True)
class Watch:
    """`rows` has every wagon with a fresh reading, the most pressing first.

    Beside the measured `flange_mm` stand `today_mm` and `ahead_mm`, which are less by the fleet's wear up to the as-of
    date and to the middle of the months asked. `limit_date` is when that wear brings a wheel to its limit.
    """

    question: WheelQuestion
    scope: Scope
    rows: pl.DataFrame
    wear_mm_a_day: float
    last_read_on: dt.date | None

    @property
    def at_limit(self) -> int:
        return int(self.rows["is_at_limit"].sum())

    def __repr__(self) -> str:
        return f"Watch({self.question!r}, {self.scope.version!r})"


@dataclass(frozen=True)
class WheelOutlook:
    """The watch's rows with their `risk`, which is null unless the fleet's history gives a `law`.

    `trials` has a row for each past day on which the ranking was tried: its wagons, the uncouplings for a thin flange
    in the months after, and how many of those the first 5 % and 10 % held. It was tried on one wagon in `one_in`.
    """

    watch: Watch
    rows: pl.DataFrame
    law: FlangeLaw | None
    trials: pl.DataFrame
    one_in: int

    @property
    def expected(self) -> float | None:
        return float(self.rows["risk"].sum()) if self.law else None

    @property
    def backtest(self) -> dict[str, float] | None:
        """All the trials together."""
        sums = self.trials.drop("day").sum().row(0, named=True)
        if not sums["uncouplings"]:
            return None
        shares = {f"{name}_share": sums[name] / sums["uncouplings"] for name in ("first_5", "first_10")}
        return {"trials": self.trials.height} | sums | shares


def _facts(session: Session) -> dict[str, Any]:
    """The watch and its trials both need this row, which reads every reading."""
    return session.once("wheels_facts", lambda: session.row("fleet/wheels_facts"))


def wheel_watch(session: Session, question: WheelQuestion) -> Watch:
    require_range("months", question.months, 1, MOST_MONTHS)
    with selecting(session, question.selection) as scope:
        facts = _facts(session)
        rows = session.frame("fleet/wheels", days=[scope.as_of], one_in=1).filter(~pl.col("is_gone"))
    wear = question.limits.wear_mm_per_10000_km * (facts["usual_km_a_day"] or _USUAL_KM_A_DAY) / 10_000
    places = dict(enumerate(WHEEL_PLACES, 1))
    rows = _ranked(rows, question, wear).with_columns(
        pl.col("wheel", "rim_wheel").replace_strict(places, default=None, return_dtype=pl.String)
    )
    return Watch(question, scope, rows, wear, facts["last_read_on"])


def _ranked(rows: pl.DataFrame, question: WheelQuestion, wear_mm_a_day: float) -> pl.DataFrame:
    """For each `day`: wheels at a limit first, and then the thinnest flanges."""
    limits, today = question.limits, pl.col("today_mm")
    days_to_limit = ((pl.col("flange_mm") - limits.flange_mm) / wear_mm_a_day).ceil().clip(0, 36_500)
    rows = rows.with_columns(pl.col("flange_mm", "rim_mm").round(2)).with_columns(
        today_mm=pl.col("flange_mm") - wear_mm_a_day * (pl.col("day") - pl.col("read_on")).dt.total_days(),
        is_rim_at_limit=(pl.col("rim_mm") <= limits.rim_mm).fill_null(value=False),
    )
    rows = rows.with_columns(
        ahead_mm=today - wear_mm_a_day * question.months * MONTH_DAYS / 2,
        limit_date=pl.when("is_rim_at_limit")
        .then("read_on")
        .otherwise(pl.col("read_on") + pl.duration(days=days_to_limit)),
    )
    rows = rows.with_columns(is_at_limit=(pl.col("limit_date") <= pl.col("day")).fill_null(value=False))
    return rows.sort("day", ~pl.col("is_at_limit"), "ahead_mm", "wagon", nulls_last=True)


def wheel_outlook(session: Session, question: WheelQuestion) -> WheelOutlook:
    """The ranking is made again for the ends of past months, and set against what came. That also gives the law.

    It is made for the whole fleet, so that a filter changes no wagon's chance.
    """
    watch = wheel_watch(session, question)
    with selecting(session, question.selection.whole_fleet) as scope:
        facts = _facts(session)
        one_in = max(1, -(-facts["gauged"] // _MOST_TRIED_WAGONS))
        asked = {
            "days": _trial_days(min(scope.as_of, facts["followed_to"] or scope.as_of), question.months),
            "one_in": one_in,
        }
        outcomes = session.frame("fleet/wheels_outcomes", months=question.months, **asked)
        past = session.frame("fleet/wheels", **asked).join(outcomes, on=["day", "wagon"]).drop_nulls("flange_mm")
    if scope.fleet.date_precision == "year":  # No month's uncouplings are known.
        past = past.clear()
    past = _ranked(past, question, watch.wear_mm_a_day)
    law = fit_flange_law(past["ahead_mm"].to_numpy(), past["is_uncoupled"].to_numpy())
    risk = (
        pl.Series(law.chance(watch.rows["ahead_mm"].to_numpy()), nan_to_null=True) if law else pl.lit(None, pl.Float64)
    )
    return WheelOutlook(watch, watch.rows.with_columns(risk=risk), law, _trials(past), one_in)


def _trial_days(known_to: dt.date, months: int) -> list[dt.date]:
    """The last days of past months, so that a journal dated by month can judge them too."""
    last_start = pl.lit(known_to + dt.timedelta(1)).dt.month_start()
    starts = last_start.dt.offset_by(pl.format("-{}mo", pl.int_range(months, months + _MOST_TRIALS)))
    return list(pl.select(starts.dt.offset_by("-1d")).to_series())


def _trials(past: pl.DataFrame) -> pl.DataFrame:
    is_uncoupled, place = pl.col("is_uncoupled"), pl.int_range(pl.len())
    held = {
        f"first_{round(100 * share)}": (is_uncoupled & (place < (share * pl.len()).round())).sum()
        for share in FIRST_SHARES
    }
    return past.group_by("day", maintain_order=True).agg(wagons=pl.len(), uncouplings=is_uncoupled.sum(), **held)
