"""What is coming: uncouplings and planned repairs by month, their cost, and how such a forecast did in the past."""

import datetime as dt
from dataclasses import dataclass, fields

import numpy as np
import polars as pl

from pipelines.analyses.paging import ALL, Page, Window, read_page
from pipelines.analyses.questions import share_maybe_gone
from pipelines.analyses.selection import Scope, Selection, count_left_out, find_fleet, left_out_notices, selecting
from pipelines.errors import RefusalError, require_range
from pipelines.messages import Message
from pipelines.methods.fleet import forecast as method
from pipelines.methods.fleet.forecast_backtest import Trials, back_test, chance_variance, repairs_variance
from pipelines.methods.lifedata import Floats
from pipelines.methods.parts.due import Forecast, count_bounds
from pipelines.warehouse.session import Session

CONFIDENCE, MOST_MONTHS, LEAST_HISTORY, LEAST_UNCOUPLINGS = 0.9, 24, 3, 5
REPAIRS = ("unplanned", "depot", "overhaul")
_HISTORY_MONTHS, _HORIZONS = 120, (1, 2, 3, 6, 12, 24)
# Relative errors that no back-test measures: of a horizon never tried, and of the railway's dates as a forecast.
_UNTRIED_ERROR, _STATED_ERROR = 0.1, 0.1
# A forecast is for the wagons in the fleet. If more may be gone, that alone is a larger error than its usual miss.
_MOST_MAYBE_GONE = 0.05
# The history must have LEAST_HISTORY well-followed months among the last two years, which set the level. A month is
# well followed if it has this share of the fleet, or of the best month: a few early wagons do not speak for all.
_RECENT_MONTHS, _WELL_FOLLOWED = 24, 0.3
# A half year's mix of parts leans on the whole mix by so many uncouplings, so that one rare fault does not rule it.
_MIX_PRIOR = 10
_NORMAL_BOUND = 1.645  # Standard deviations to each side that hold CONFIDENCE of a normal law.
_NO_DUE_MONTH, _TINY = -1, 1e-12
_STAGE = pl.col("stage").replace_strict(method.STAGES, range(len(method.STAGES)), return_dtype=pl.Int64)


@dataclass(frozen=True)
class FleetForecast:
    """`uncouplings` or `planned_repairs` is None where the records cannot give it, and `withheld` then says why.

    `retirements` are the wagons whose service life ends by the last day, or has ended already.
    `tried_months` is the farthest horizon that the history could test. `parts_by_month` has a column a part.
    `is_plain` if the recent rate, carried forward unchanged, did better in the back-test than the repair cycle's model.
    """

    scope: Scope
    horizon: int
    wagons: int
    uncouplings: Forecast | None
    planned_repairs: Forecast | None
    retirements: int
    is_plain: bool
    tried_months: int
    months: pl.DataFrame
    parts: pl.DataFrame
    parts_by_month: pl.DataFrame
    backtest: pl.DataFrame
    withheld: list[Message]
    notices: list[Message]

    @property
    def last_day(self) -> dt.date:
        last: dt.date = self.months["last_day"][-1]
        return last


def fleet_forecast(session: Session, selection: Selection, months: int = 12) -> FleetForecast:
    """For the wagons that are in the fleet on the as-of date. methods/fleet/forecast.py explains stage and phase."""
    require_range("months", months, 1, MOST_MONTHS)
    with selecting(session, selection) as scope, session.asking(last_day=scope.as_of, months=_HISTORY_MONTHS):
        with session.keeping("runs"):
            past, faults = session.frame("fleet/forecast_history"), session.frame("fleet/forecast_parts")
        state = session.frame("fleet/forecast_state")
        usual_intervals = session.run("fleet/forecast_usual")[0]
        knows_kinds = session.value("fleet/forecast_kinds") or state["due_kind"].count() > 0
        notices = left_out_notices(count_left_out(session, "in_fleet"))
    if state.is_empty():
        raise RefusalError("due.none_in_fleet", reasons=notices)
    history = method.History(
        *(past.with_columns(_STAGE.cast(pl.Int64))[one.name].to_numpy() for one in fields(method.History))
    )
    due_month = pl.when("has_no_repair").then(method.NEVER).otherwise("due_month").fill_null(_NO_DUE_MONTH)
    last_month = pl.col("retirement_month").fill_null(method.NEVER)
    sets = state.select("age_years", _STAGE, "phase", due_month, "wagons", last_month)
    wagons = method.Wagons(*(column.to_numpy() for column in sets))
    model = method.fit_model(history, cut=0, usual_months=usual_intervals)
    gone = share_maybe_gone(scope.questions, scope.fleet.wagons)
    doubt = Message("forecast.withheld.questions", share=round(gone, 2)) if gone > _MOST_MAYBE_GONE else None
    outlook, lack = method.carry(model, wagons, months), doubt or _why_no_uncouplings(history, wagons)
    no_trials = Trials(*np.empty((len(fields(Trials)), 0, months)))
    trials = back_test(history, months, usual_intervals) if lack is None else no_trials
    is_plain, by_state = trials.is_plain_better(months), outlook.uncouplings
    if is_plain:
        present = np.array([wagons.present(month).sum() for month in range(months)])
        scale = model.plain_rate * present / np.maximum(by_state.sum(axis=(1, 2)), _TINY)
        by_state = by_state * scale[:, None, None]
    spread = _Spread(model, trials, is_plain)
    stops, by_part = by_state.sum(axis=(1, 2)), _by_part(by_state, faults)
    has_repairs = bool(history.repairs.any() or any(usual_intervals) or (wagons.due_month >= 0).mean() > 1 / 2)
    has_repairs = has_repairs and not doubt
    repairs, overhauls = outlook.repairs.sum(axis=1), outlook.repairs @ _overhaul_shares(history, state)
    table = _calendar(scope.as_of, months).with_columns(
        **_with_bounds("uncouplings", stops, [spread.of(one, 1) for one in stops], is_given=lack is None),
        planned_repairs=repairs if has_repairs else pl.lit(None, pl.Float64),
        overhauls=overhauls if has_repairs and knows_kinds else pl.lit(None, pl.Float64),
        retirements=pl.Series([round(wagons.count[wagons.last_month == month].sum()) for month in range(months)]),
    )
    parts = [{"part": part, **vars(spread.of(float(counts.sum()), months))} for part, counts in by_part.items()]
    withheld = [*([lack] if lack else []), *([] if has_repairs or doubt else [Message("forecast.withheld.repairs")])]
    recent_repairs = None if lack else _at_the_recent_rate(history, state, months)
    return FleetForecast(
        scope,
        months,
        round(wagons.count.sum()),
        None if lack else spread.of(float(stops.sum()), months),
        _planned(outlook, wagons, trials, recent_repairs) if has_repairs else None,
        int(table["retirements"].sum()),
        is_plain,
        trials.months,
        table,
        pl.DataFrame([] if lack else parts, ["part", "expected", "lower", "upper"]).sort("expected", descending=True),
        table.select("month").with_columns(**({} if lack else by_part)),
        _backtest_table(trials, months),
        withheld,
        [*_notices(state, has_repairs, knows_kinds), *notices, *scope.notices],
    )


def _why_no_uncouplings(history: method.History, wagons: method.Wagons) -> Message | None:
    recent = history.where(history.months_ago < _RECENT_MONTHS)
    followed = recent.by_month(recent.months)
    months = int((followed > _WELL_FOLLOWED * min(wagons.count.sum(), followed.max())).sum())
    if months < LEAST_HISTORY:
        return Message("forecast.withheld.short", months=months, least=LEAST_HISTORY)
    if (count := round(recent.uncouplings.sum())) < LEAST_UNCOUPLINGS:
        return Message("forecast.withheld.few", count=count)
    return None


@dataclass(frozen=True)
class _Spread:
    """Chance, the uncertainty of the recent level, and what the back-test's misses hold beyond those."""

    model: method.Model
    trials: Trials
    is_plain: bool

    def of(self, expected: float, months: int) -> Forecast:
        trials = self.trials
        relative = trials.model_variance(
            trials.plain if self.is_plain else trials.cycle, trials.actual, trials.chance, months
        )
        relative = max(relative, _UNTRIED_ERROR**2 * max(0, 1 - trials.months / months))
        variance = float(chance_variance(self.model, np.array(expected))) + relative * expected**2
        return Forecast(expected, *count_bounds(expected, max(variance - expected, 0), CONFIDENCE))


def _with_bounds(name: str, values: Floats, found: list[Forecast], *, is_given: bool) -> dict[str, pl.Expr]:
    lower, upper = pl.Series([one.lower for one in found]), pl.Series([one.upper for one in found])
    columns = {name: pl.Series(values), "lower": lower, "upper": upper}
    return {key: pl.when(is_given).then(column) for key, column in columns.items()}


def _at_the_recent_rate(history: method.History, state: pl.DataFrame, months: int) -> float | None:
    """The planned repairs if they went on as in the last year. None unless the records hold only part of a cycle."""
    recent, wagons = history.where(history.months_ago < 12), float(state["wagons"].sum())
    if (
        float(state.filter(stage="unknown")["wagons"].sum()) <= method.MOSTLY_UNKNOWN * wagons
        or not recent.months.any()
    ):
        return None
    return float(recent.repairs.sum() / recent.months.sum()) * wagons * months


def _planned(outlook: method.Outlook, wagons: method.Wagons, trials: Trials, recent: float | None) -> Forecast:
    """With only part of a cycle on record, the `recent` rate may well go on, so the interval holds it too."""
    months, expected = len(outlook.repairs), float(outlook.repairs.sum())
    # The repairs of wagons whose due date the railway gives. The back-test says nothing of these.
    stated = float(outlook.repairs[:, wagons.due_month >= 0].sum())
    relative = trials.model_variance(trials.repairs_forecast, trials.repairs, trials.repairs_chance, months)
    relative = max(relative, _UNTRIED_ERROR**2 * max(0, 1 - trials.months / months))
    variance = repairs_variance(wagons.count, outlook.unrepaired)[-1] + relative * (expected - stated) ** 2
    width = _NORMAL_BOUND * np.sqrt(variance + (_STATED_ERROR * stated) ** 2)
    ends = [expected - width, expected + width, expected if recent is None else recent]
    return Forecast(expected, max(int(np.floor(min(ends) + 1e-9)), 0), int(np.ceil(max(ends) - 1e-9)))


def _overhaul_shares(history: method.History, state: pl.DataFrame) -> Floats:
    """For each set of wagons: as the railway states it, else as among the past repairs at the nearest age."""
    age = np.round(history.age_years + 0.5 - history.months_ago / 12).clip(0).astype(int)
    repairs, overhauls = (np.bincount(age, column, 1) for column in (history.repairs, history.overhauls))
    seen = np.flatnonzero(repairs)
    usual = np.zeros(state.height)
    if seen.size:
        usual = np.interp(state["age_years"].to_numpy() + 1, seen, overhauls[seen] / repairs[seen])
    stated = state["due_kind"].replace_strict({"overhaul": 1.0, "depot": 0.0}, default=None, return_dtype=pl.Float64)
    return stated.fill_null(pl.Series(usual)).to_numpy()


def _by_part(by_state: Floats, faults: pl.DataFrame) -> dict[str, Floats]:
    """Each half year of the cycle has its own mix of parts."""
    names = faults.group_by("part").agg(pl.sum("uncouplings")).sort("uncouplings", "part", descending=[True, False])
    counts = np.zeros((names.height, len(method.STAGES), method.PHASES // 6))
    part = pl.col("part").replace_strict(names["part"], range(names.height), return_dtype=pl.Int64)
    *place, events = faults.select(part, _STAGE, "half_year", "uncouplings")
    np.add.at(counts, tuple(column.cast(pl.Int64).to_numpy() for column in place), events.to_numpy())
    counts += _MIX_PRIOR * counts.sum(axis=(1, 2), keepdims=True) / max(counts.sum(), 1)
    shares = np.repeat(counts / np.maximum(counts.sum(axis=0), 1), 6, axis=2)
    return dict(zip(names["part"], np.einsum("mkp,nkp->nm", by_state, shares), strict=True))


def _calendar(as_of: dt.date, months: int) -> pl.DataFrame:
    """The months run from the day after the as-of date. Each is named for the calendar month that holds its middle."""
    first, number = pl.lit(as_of + dt.timedelta(1)), pl.int_range(months)
    days = pl.select(
        first_day=first.dt.offset_by(pl.format("{}mo", number)),
        last_day=first.dt.offset_by(pl.format("{}mo", number + 1)).dt.offset_by("-1d"),
        month=first.dt.offset_by("14d").dt.month_start().dt.offset_by(pl.format("{}mo", number)),
    )
    return days.select("month", "first_day", "last_day")


def _backtest_table(trials: Trials, months: int) -> pl.DataFrame:
    farthest = min(months, trials.months)
    rows = [
        (
            ahead,
            trials.tried(trials.actual, ahead).size,
            trials.error(trials.cycle, trials.actual, ahead),
            trials.error(trials.plain, trials.actual, ahead),
            trials.error(trials.repairs_forecast, trials.repairs, ahead),
        )
        for ahead in sorted({ahead for ahead in (*_HORIZONS, farthest) if 0 < ahead <= farthest})
    ]
    schema = dict.fromkeys(("months", "trials"), pl.Int64) | dict.fromkeys(
        ("error", "plain_error", "repairs_error"), pl.Float64
    )
    return pl.DataFrame(rows, schema, orient="row")


def _notices(state: pl.DataFrame, has_repairs: bool, knows_kinds: bool) -> list[Message]:
    counts = {
        "unknown_phase": state.filter(stage="unknown")["wagons"].sum(),
        "stated": state.drop_nulls("due_month")["wagons"].sum() * has_repairs,
    }
    notices = [Message(f"forecast.{key}", count=round(count)) for key, count in counts.items() if count]
    return [*notices, *([Message("forecast.no_kinds")] if has_repairs and not knows_kinds else [])]


def repair_wagons(session: Session, selection: Selection, last_day: dt.date, window: Window = ALL) -> Page:
    with selecting(session, selection):
        return read_page(session, "fleet/forecast_wagons", window, last_day=last_day)


def retiring_wagons(session: Session, selection: Selection, last_day: dt.date, window: Window = ALL) -> Page:
    with selecting(session, selection):
        return read_page(session, "fleet/forecast_retirements", window, last_day=last_day)


def fleet_prices(session: Session, fleet: str | None) -> pl.DataFrame:
    return session.frame("fleet/prices", fleet=find_fleet(session, fleet).fleet_id)
