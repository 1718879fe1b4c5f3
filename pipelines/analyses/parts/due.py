"""When each wagon is due for deep diagnostics, and what that means for the fleet."""

import datetime as dt
from dataclasses import dataclass
from typing import Literal

import numpy as np
import polars as pl

from pipelines.analyses.paging import ALL, Page, Window, read_page
from pipelines.analyses.parts.laws import PartLaws, fleet_laws, preset_laws
from pipelines.analyses.parts.presets import CRITICAL_PARTS
from pipelines.analyses.selection import Scope, Selection, count_left_out, left_out_notices, selecting
from pipelines.errors import RefusalError, require_share
from pipelines.messages import Message
from pipelines.methods.parts.due import Forecast, MountedParts, expected_failures, wagon_risks
from pipelines.warehouse.session import Session

RiskOf = Literal["part", "wagon"]
Estimate = Literal["point", "lower"]
HORIZON_MONTHS, _WORKLOAD_MONTHS = 12, 24
# Wagons without passports that share a build date and a date of diagnostics are alike, and are computed once.
_ALIKE = ("build_date", "diagnosed_date", "own")
_WAGONS = """
    select *, if(wagon in (select wagon from stg_parts), wagon, '') as own from diagnosed where left_out is null
"""


@dataclass(frozen=True)
class DueQuestion:
    selection: Selection
    risk: float = 0.01
    risk_of: RiskOf = "part"
    estimate: Estimate = "point"
    preset: str | None = None
    confidence: float = 0.9


@dataclass(frozen=True)
class DueDates:
    """`alike` has one row for each set of like wagons; `due_wagons` lists them one by one.

    `unknown` counts the further wagons that have no date, because their last diagnostics are not on record.
    """

    question: DueQuestion
    scope: Scope
    laws: PartLaws
    wagons: int
    unknown: int
    overdue: int
    due_within_year: int
    workload: pl.DataFrame
    forecast: Forecast
    notices: list[Message]
    alike: pl.DataFrame

    @property
    def is_borrowed(self) -> bool:
        """Some wagon's date is set by a law of the thesis's, and not of this fleet's."""
        return any(self.laws.models[part].source in ("preset", "stand_in") for part in self.alike["part"].unique())

    def __repr__(self) -> str:
        return f"FleetSchedule({self.question!r}, {self.scope.version!r})"


def due_dates(session: Session, question: DueQuestion) -> DueDates:
    laws = (
        preset_laws(question.preset)
        if question.preset
        else fleet_laws(session, question.selection, question.confidence)
    )
    return due_dates_by(session, question, laws)


def due_dates_by(session: Session, question: DueQuestion, laws: PartLaws) -> DueDates:
    """By laws that may have been fitted to other wagons than those selected."""
    require_share("risk", question.risk)
    with selecting(session, question.selection) as scope:
        left_out = count_left_out(session, "diagnosed")
        notices, unknown = left_out_notices(left_out), left_out.get("diagnostics_unknown", 0)
        alike = _alike_wagons(session, scope.as_of)
        if alike.is_empty() and unknown:
            raise RefusalError("due.all_unknown", count=unknown)
        if alike.is_empty():
            raise RefusalError("fit.nothing_watched", reasons=notices)
        parts = mounted_parts(session, alike, laws, scope.as_of)
    rows = MountedParts(*(parts[name].to_numpy() for name in ("index", "kind", "age", "delay", "weight")))
    is_whole, is_lower = question.risk_of == "wagon", question.estimate == "lower"
    risks = wagon_risks(
        laws.laws, rows, alike["elapsed"].to_numpy(), question.risk, is_whole=is_whole, is_lower=is_lower
    )
    age_now = parts["age_now"].to_numpy()
    oldest = np.zeros((len(CRITICAL_PARTS), alike.height))
    np.maximum.at(oldest, (rows.kind, rows.wagon), age_now)
    alike = alike.with_columns(
        part=pl.Series(CRITICAL_PARTS).gather(rows.kind[risks.limiting]),
        interval_months=risks.interval,
        run_risk=risks.risk_so_far,
        **{f"{part}_age_months": ages for part, ages in zip(CRITICAL_PARTS, oldest, strict=True)},
    ).with_columns(due_date=_months_after(pl.col("diagnosed_date"), pl.col("interval_months")))
    alike = alike.with_columns(is_overdue=pl.col("due_date") < scope.as_of)
    weights = rows.weight * alike["wagons"].to_numpy()[rows.wagon]
    coming, today = alike.filter(~pl.col("is_overdue")), pl.lit(scope.as_of)
    return DueDates(
        question,
        scope,
        laws,
        wagons=int(alike["wagons"].sum()),
        unknown=unknown,
        overdue=int(alike.filter("is_overdue")["wagons"].sum()),
        due_within_year=int(
            coming.filter(pl.col("due_date") <= today.dt.offset_by(f"{HORIZON_MONTHS}mo"))["wagons"].sum()
        ),
        workload=_workload(coming, scope.as_of),
        forecast=expected_failures(laws.laws, rows.kind, age_now, weights, HORIZON_MONTHS, question.confidence),
        notices=list(dict.fromkeys([*_notices(question, laws, alike), *notices, *laws.notices, *scope.notices])),
        alike=alike,
    )


def due_wagons(session: Session, schedule: DueDates, wagon: str | None = None, window: Window = ALL) -> Page:
    """Every wagon, or one; the earliest due first."""
    ages = ", ".join(f"{part}_age_months" for part in CRITICAL_PARTS)
    query = f"""
        select wagon, due_date, is_overdue, part, run_risk, diagnosed_date, interval_months, maker, model, build_date,
            own != '' as has_passports, {ages}
        from ({_WAGONS}) join _alike using ({", ".join(_ALIKE)}) where $wagon is null or wagon = $wagon
    """
    with selecting(session, schedule.question.selection), session.holding("_alike", schedule.alike):
        return read_page(session, query, "due_date, wagon", window, wagon=wagon)


def _alike_wagons(session: Session, as_of: dt.date) -> pl.DataFrame:
    return session.frame(
        f"""
        select *, months_between(build_date, diagnosed_date) as age, months_between(build_date, $as_of) as age_now,
            months_between(diagnosed_date, $as_of) as elapsed
        from (
            select {", ".join(_ALIKE)}, count(*) as wagons, count(*) filter (where unknown_days > 90) as unknown
            from ({_WAGONS}) group by all
        )
        """,
        as_of=as_of,
    ).with_columns(index=pl.int_range(pl.len()))


def mounted_parts(session: Session, alike: pl.DataFrame, laws: PartLaws, as_of: dt.date) -> pl.DataFrame:
    """One row a part that has a passport, and one for each kind of part that has none and so takes its wagon's age."""
    counts = [float(law.count) for law in laws.laws.values()]
    kinds = pl.DataFrame({"part": CRITICAL_PARTS, "kind": range(len(CRITICAL_PARTS)), "count": counts})
    with session.holding("_own", alike.filter(pl.col("own") != "").select("own", "index", "diagnosed_date")):
        passports = session.frame(
            """
            select index, part, location, serial, maker, made_date,
                months_between(made_date, greatest(diagnosed_date, fitted_date)) as age,
                months_between(diagnosed_date, greatest(diagnosed_date, fitted_date)) as delay,
                months_between(made_date, $as_of) as age_now
            from passports join _own on wagon = own
            where fitted_date <= $as_of and coalesce(removed_date > $as_of, true)
            """,
            as_of=as_of,
        ).join(kinds, on="part")
    by_wagon = alike.select("index", "age", "age_now", delay=0.0).join(kinds.drop("part"), how="cross")
    rows = pl.concat(
        [by_wagon.join(passports, on=["index", "kind"], how="anti"), passports.drop("part")], how="diagonal"
    )
    return rows.sort("index", "kind", "location", maintain_order=True).with_columns(
        weight=pl.col("count") / pl.len().over("index", "kind")
    )


def _months_after(date: pl.Expr, months: pl.Expr) -> pl.Expr:
    """The last day within that many calendar months."""
    whole = months.floor().cast(pl.Int64)
    start, end = (date.dt.offset_by(pl.format("{}mo", whole + more)).cast(pl.Int32) for more in (0, 1))
    return (start + ((end - start) * (months - whole)).floor().cast(pl.Int32)).cast(pl.Date)


def _workload(coming: pl.DataFrame, as_of: dt.date) -> pl.DataFrame:
    first = pl.lit(as_of).dt.month_start()
    months = pl.select(month=pl.date_range(first, first.dt.offset_by(f"{_WORKLOAD_MONTHS}mo"), "1mo"))
    due = coming.group_by(month=pl.col("due_date").dt.month_start()).agg(pl.col("wagons").sum())
    return months.join(due, on="month", how="left", maintain_order="left").fill_null(0)


def _notices(question: DueQuestion, laws: PartLaws, alike: pl.DataFrame) -> list[Message]:
    oldest = pl.col("part").replace_strict({part: model.oldest_months for part, model in laws.models.items()})
    counts = {
        "due.by_wagon_age": alike.filter(own="")["wagons"].sum(),
        "due.by_passports": alike.filter(pl.col("own") != "")["wagons"].sum(),
        "due.repair_unknown": alike["unknown"].sum(),
        "due.beyond_data": alike.filter(pl.col("age") + pl.col("interval_months") > oldest)["wagons"].sum(),
    }
    notices = [Message(key, count=count) for key, count in counts.items() if count]
    if any(law.cautious is None for law in laws.laws.values()):
        notices.append(Message("due.no_lower_bound" if question.estimate == "lower" else "due.forecast_too_narrow"))
    return notices
