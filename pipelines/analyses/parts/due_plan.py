"""The due dates as a plan of work: whom to inspect first, who can wait for a planned repair, and what that gains."""

from dataclasses import dataclass
from typing import Literal

import polars as pl

from pipelines.analyses.paging import ALL, Page, Window, read_page
from pipelines.analyses.parts.due import HORIZON_MONTHS, DueDates, DueQuestion, due_dates
from pipelines.analyses.selection import Selection, selecting
from pipelines.warehouse.session import Session

Listing = Literal["own_stop", "at_repair", "unknown", "gone", "by_date"]
EFFORTS, _WORKLOAD_MONTHS = (50, 100, 500), 24
_WHICH = ("maker", "model", "build_date")
_COLUMNS = (
    *("wagon", "action", "due_date", "due_cause", "batch", "part", "catch_share", "run_risk", "next_repair_date"),
    *("next_repair_by", "diagnosed_date", "is_overdue", "interval_months", *_WHICH, "has_passports", "^.*_age_months$"),
    "due_if_cracks",
)
_ACTION, _DUE = pl.col("action"), pl.col("due_date")


@dataclass(frozen=True)
class WorkPlan:
    """`ordered` has the wagons with a date, the most pressing first. The counts are of the coming year.

    `gains` has, for the first so many wagons, the cracks to be caught, and what as many taken at random would give.
    """

    dates: DueDates
    ordered: pl.DataFrame
    own_stops: int
    at_repairs: int
    workload: pl.DataFrame
    gains: pl.DataFrame

    @property
    def due_within_year(self) -> int:
        return self.own_stops + self.at_repairs

    def __repr__(self) -> str:
        return f"WorkPlan({self.dates!r})"


def work_plan(session: Session, question: DueQuestion) -> WorkPlan:
    return plan_of(due_dates(session, question))


def plan_of(dates: DueDates) -> WorkPlan:
    repair, today = pl.col("next_repair_date"), pl.lit(dates.scope.as_of)
    action = (
        pl.when((pl.col("is_overdue") & (repair <= today)) | (repair < today)).then(pl.lit("repair_now"))
        .when("is_overdue").then(pl.lit("now"))
        .when(repair.is_null()).then(pl.lit("repair_unknown"))
        .when(repair > _DUE).then(pl.lit("own_stop"))
        .otherwise(pl.lit("at_repair"))
    )  # fmt: skip
    ordered = (
        dates.rows.drop_nulls("due_date")
        .with_columns(action=action)
        .sort(
            *(~pl.col("is_unfit"), pl.when("is_overdue").then(-pl.col("catch_share")), _ACTION == "at_repair"),
            *("due_date", "wagon"),
            nulls_last=True,
        )
        .select(_COLUMNS)
    )
    coming = ordered.filter(~pl.col("is_overdue")).select("due_date", is_own=_ACTION != "at_repair")
    in_a_year = coming.filter(today.dt.offset_by(f"{HORIZON_MONTHS}mo") >= _DUE)["is_own"]
    first = today.dt.month_start()
    months = pl.select(month=pl.date_range(first, first.dt.offset_by(f"{_WORKLOAD_MONTHS}mo"), "1mo"))
    due = coming.group_by(month=_DUE.dt.month_start()).agg(wagons=pl.len(), own_stops=pl.sum("is_own"))
    workload = months.join(due, on="month", how="left", maintain_order="left").fill_null(0)
    return WorkPlan(dates, ordered, int(in_a_year.sum()), int((~in_a_year).sum()), workload, _gains(ordered, dates))


def _gains(ordered: pl.DataFrame, dates: DueDates) -> pl.DataFrame:
    caught, wagons = ordered["catch_share"].cum_sum(), ordered.height
    efforts = pl.Series(sorted({min(effort, wagons) for effort in (*EFFORTS, dates.overdue)} - {0}), dtype=pl.Int64)
    whole = float(ordered["catch_share"].sum()) or 1
    gains = pl.DataFrame({"inspected": efforts, "caught": caught.gather(efforts - 1)})
    return gains.with_columns(caught_share=pl.col("caught") / whole, at_random=efforts * whole / max(wagons, 1))


def listed_wagons(plan: WorkPlan, listing: Listing, window: Window = ALL) -> Page:
    match listing:
        case "by_date":
            rows = plan.ordered.sort("due_date", "wagon")
        case "unknown":
            rows = plan.dates.rows.filter(_DUE.is_null()).sort("year_risk", "wagon", descending=[True, False])
            rows = rows.select("wagon", "year_risk", "batch", "next_repair_date", "next_repair_by", *_WHICH)
        case "gone":
            rows = plan.dates.gone.sort("wagon")
        case _:
            rows = plan.ordered.filter((_ACTION == "at_repair") == (listing == "at_repair"))
    return Page.of(rows, window)


def recorded_diagnostics(session: Session, selection: Selection, window: Window = ALL) -> Page:
    with selecting(session, selection):
        return read_page(session, "parts/diagnosed", window, wagon=None)


def list_sizes(plan: WorkPlan) -> dict[Listing, int]:
    in_time = int((plan.ordered["action"] == "at_repair").sum())
    return {
        "own_stop": plan.ordered.height - in_time,
        "at_repair": in_time,
        "unknown": plan.dates.unknown,
        "gone": plan.dates.gone.height,
    }
