"""When each wagon is due for deep diagnostics, and what that means for the fleet."""

import datetime as dt
from dataclasses import dataclass
from typing import Literal

import numpy as np
import polars as pl

from pipelines.analyses.paging import ALL, Page, Window, read_page
from pipelines.analyses.parts.laws import PartLaws, fleet_laws, preset_laws
from pipelines.analyses.parts.presets import CRITICAL_PARTS
from pipelines.analyses.selection import Scope, Selection, left_out_notices, selecting
from pipelines.errors import RefusalError, require_share
from pipelines.messages import Message
from pipelines.methods.parts.due import Forecast, MountedParts, expected_failures, wagon_risks
from pipelines.warehouse.session import Session

RiskOf = Literal["part", "wagon"]
Estimate = Literal["point", "lower"]
HORIZON_MONTHS, _WORKLOAD_MONTHS = 12, 24
_PASSPORTS = pl.Schema(
    dict.fromkeys(("own", "part", "location", "serial", "maker"), pl.String) | {"made_date": pl.Date}
)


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
    """`alike` has one row for each set of like wagons, and `parts` their parts; `due_wagons` lists them one by one.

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
    parts: pl.DataFrame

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
        found = session.frame("parts/due", as_of=scope.as_of)
        left_out = dict(found.drop_nulls("left_out").group_by("left_out").agg(pl.sum("wagons")).rows())
        notices, unknown = left_out_notices(left_out), left_out.get("diagnostics_unknown", 0)
        alike = found.filter(pl.col("left_out").is_null()).drop("left_out").with_columns(index=pl.int_range(pl.len()))
        if alike.is_empty() and unknown:
            raise RefusalError("due.all_unknown", count=unknown)
        if alike.is_empty():
            raise RefusalError("fit.nothing_watched", reasons=notices)
        parts = _mounted_parts(session, alike, laws, scope.as_of)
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
        parts=parts,
    )


def due_wagons(session: Session, schedule: DueDates, wagon: str | None = None, window: Window = ALL) -> Page:
    """Every wagon, or one; the earliest due first."""
    with selecting(session, schedule.question.selection), session.holding("due_dates", schedule.alike):
        return read_page(session, "parts/due_wagons", window, wagon=wagon)


def _mounted_parts(session: Session, alike: pl.DataFrame, laws: PartLaws, as_of: dt.date) -> pl.DataFrame:
    """One row a part that has a passport, and one for each kind of part that has none and so takes its wagon's age."""
    counts = [float(law.count) for law in laws.laws.values()]
    kinds = pl.DataFrame({"part": CRITICAL_PARTS, "kind": range(len(CRITICAL_PARTS)), "count": counts})
    size = alike.filter(pl.col("own") != "").height
    passports = session.frame("parts/due_passports", as_of=as_of) if size else pl.DataFrame(schema=_PASSPORTS)
    passports = passports.join(alike.select("own", "index"), on="own").drop("own").join(kinds, on="part")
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
