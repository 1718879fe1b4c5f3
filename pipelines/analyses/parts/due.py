"""When each wagon is due for deep diagnostics, and why."""

import datetime as dt
from dataclasses import dataclass
from typing import Literal

import numpy as np
import polars as pl

from pipelines.analyses.parts.compare import classed
from pipelines.analyses.parts.laws import PartLaws, PartModel, fleet_laws, preset_laws
from pipelines.analyses.parts.presets import CRITICAL_PARTS, PARTS_IN_A_WAGON
from pipelines.analyses.selection import Scope, Selection, left_out_notices, selecting
from pipelines.errors import RefusalError, require_share
from pipelines.messages import Message
from pipelines.methods.lifedata import Floats
from pipelines.methods.parts import due as method
from pipelines.warehouse.session import Session

RiskOf = Literal["part", "wagon"]
Estimate = Literal["point", "lower"]
HORIZON_MONTHS = 12
_OLDER_MONTHS = 18  # A part of the year before its wagon's build is no older part.
_DATED = ("due_date", "is_overdue", "part", "run_risk", "diagnosed_date", "interval_months", "due_cause", "catch_share")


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
    """`rows` has every wagon in the fleet; one with unknown diagnostics or an untested law has no `due_date`.

    `gone` lists the wagons that have left it, and `passports` the parts that have one. `if_cracks` are the dates
    if all that could be a crack were one; where that is sooner, a row has it in `due_if_cracks`.
    """

    question: DueQuestion
    scope: Scope
    laws: PartLaws
    rows: pl.DataFrame
    gone: pl.DataFrame
    passports: pl.DataFrame
    forecast: method.Forecast
    notices: list[Message]
    if_cracks: "DueDates | None" = None

    @property
    def overdue_if_cracks(self) -> int:
        """The wagons that are not overdue, but would be."""
        return self.rows.filter(~pl.col("is_overdue"), pl.col("due_if_cracks") < self.scope.as_of).height

    @property
    def wagons(self) -> int:
        return self.rows["due_date"].count()

    @property
    def unknown(self) -> int:
        return self.rows["due_date"].null_count()

    @property
    def overdue(self) -> int:
        return int(self.rows["is_overdue"].sum())

    @property
    def is_borrowed(self) -> bool:
        """A law of the thesis's, and not of this fleet's, sets most of the dates that matter: the overdue, else all."""
        rows = self.rows.filter("is_overdue") if self.overdue else self.rows
        return 2 * int(rows["is_borrowed"].sum()) > rows.height

    @property
    def has_own_record(self) -> bool:
        """Without one the thesis's laws still order the wagons, but say nothing of how many will crack."""
        return not self.laws.untested

    def __repr__(self) -> str:
        return f"DueDates({self.question!r}, {self.scope.version!r})"


def due_dates(session: Session, question: DueQuestion) -> DueDates:
    name = question.preset
    with session.meanwhile(lambda other: _read_wagons(other, question.selection)) as wagons:
        laws = preset_laws(name) if name else fleet_laws(session, question.selection, question.confidence)
        return _due_dates(question, laws, *wagons.result())


def due_dates_by(session: Session, question: DueQuestion, laws: PartLaws) -> DueDates:
    """By laws that may have been fitted to other wagons than those selected."""
    return _due_dates(question, laws, *_read_wagons(session, question.selection))


def _read_wagons(session: Session, selection: Selection) -> tuple[Scope, pl.DataFrame, pl.DataFrame]:
    """The selected wagons with their last diagnostics, and the passports of their parts."""
    with selecting(session, selection) as scope:
        found = session.frame("parts/due", as_of=scope.as_of)
        return scope, found, session.frame("parts/due_passports", as_of=scope.as_of)


def _due_dates(
    question: DueQuestion, laws: PartLaws, scope: Scope, found: pl.DataFrame, passports: pl.DataFrame
) -> DueDates:
    require_share("risk", question.risk)
    gone = found.drop_nulls("left_out").select("wagon", "left_out", "maker", "model", "build_date")
    notices = left_out_notices(dict(gone["left_out"].value_counts().rows()))
    wagons = found.filter(pl.col("left_out").is_null()).with_columns(index=pl.int_range(pl.len()))
    if wagons.is_empty():
        raise RefusalError("due.none_in_fleet", reasons=notices)
    parts = {part: mounted_parts(wagons, passports, part, model) for part, model in laws.models.items()}
    rows = _dated(_with_risks(wagons, parts, laws, question), scope.as_of)
    notices = list(dict.fromkeys([*_notices(question, laws, rows), *notices, *laws.notices, *scope.notices]))
    if_cracks = _due_dates(question, laws.if_cracks, scope, found, passports) if laws.if_cracks else None
    worst = pl.lit(if_cracks.rows["due_date"] if if_cracks else None, pl.Date)
    rows = rows.with_columns(due_if_cracks=pl.when(worst < pl.col("due_date")).then(worst))
    forecast = _forecast(parts, laws, question)
    return DueDates(question, scope, laws, rows, gone, passports, forecast, notices, if_cracks)


def mounted_parts(wagons: pl.DataFrame, passports: pl.DataFrame, part: str, model: PartModel) -> pl.DataFrame:
    """One row a part of this kind that has a passport, and one a wagon for the rest of its set, which take its age."""
    of_wagon, size = wagons.select("index", "wagon", "maker", "build_year", wagon_age="age_now"), PARTS_IN_A_WAGON[part]
    listed = passports.filter(part=part).join(of_wagon, on="wagon")
    listed = listed.with_columns(weight=1 / pl.len().over("index").clip(size))
    rest = of_wagon.with_columns(wagons["age"], wagons["age_now"], delay=0.0, weight=1.0)
    if listed.height:
        sets = listed.group_by("index").agg(
            pl.col("set_foundry", "set_year", "set_age").first(), taken=pl.sum("weight")
        )
        rest = rest.join(sets, on="index", how="left").with_columns(weight=1 - pl.col("taken").fill_null(0))
        rest = rest.filter(pl.col("weight") > 1e-9).drop("taken")
    rows = pl.concat([listed, rest], how="diagonal").with_columns(stamp="foundry")
    rows = rows.sort("index", "location", nulls_last=True, maintain_order=True) if listed.height else rows
    if model.unit != "part":  # The laws know a wagon only by the foundry of most of its parts.
        rows = rows.with_columns(foundry="set_foundry", made_year="set_year")
    return classed(rows, model.batches)


def _mounted(rows: pl.DataFrame, model: PartModel, elapsed: Floats, lower_at_risk: float | None) -> method.Mounted:
    wagon, number, age, delay, weight = (
        rows[name].to_numpy() for name in ("index", "class_number", "age", "delay", "weight")
    )
    law = method.law_of_each_row([one.law for one in model.classes], number, age, lower_at_risk)
    return method.Mounted(wagon, law, age, delay, weight, elapsed)


def _with_risks(wagons: pl.DataFrame, parts: dict[str, pl.DataFrame], laws: PartLaws, ask: DueQuestion) -> pl.DataFrame:
    """With each wagon's interval and risk, and the class and age of the part that limits it."""
    elapsed, models = wagons["elapsed"].to_numpy(), list(laws.models.values())
    sets = point = [_mounted(rows, laws.models[part], elapsed, None) for part, rows in parts.items()]
    if ask.estimate == "lower":
        sets = [_mounted(rows, laws.models[part], elapsed, ask.risk) for part, rows in parts.items()]
    risks = method.wagon_risks(sets, ask.risk, is_whole=ask.risk_of == "wagon")
    number, age, ages = np.zeros(wagons.height, dtype=int), np.zeros(wagons.height), {}
    classes = [one for model in models for one in model.classes]
    first_class = np.cumsum([0, *(len(model.classes) for model in models)])
    for kind, ((part, rows), one) in enumerate(zip(parts.items(), sets, strict=True)):
        is_limiting, age_now = risks.limiting == kind, rows["age_now"].to_numpy()
        worst = one.worst_rows(risks.interval)[is_limiting]
        number[is_limiting] = first_class[kind] + rows["class_number"].to_numpy()[worst]
        age[is_limiting], ages[f"{part}_age_months"] = age_now[worst], np.maximum.reduceat(age_now, one.starts)
    about = pl.DataFrame(
        {
            "batch": pl.Series([one.batch and one.batch.name for one in classes], dtype=pl.String),
            "is_further": [bool(one.batch and one.batch.has_run_further) for one in classes],
            "is_of_foundry": [bool(one.batch and "foundry" in one.batch.keys) for one in classes],
            "is_borrowed": [one.source != "fit" for one in classes],
            "is_untested": [model.is_untested for model in models for _ in model.classes],
        }
    )
    ahead = [one.hazard_ahead(HORIZON_MONTHS) for one in point]
    catch = [
        method.cracks_to_catch(one.hazard_so_far, coming, model.service_share)
        for one, coming, model in zip(point, ahead, models, strict=True)
    ]
    return wagons.hstack(about[number]).with_columns(
        part=pl.Series(CRITICAL_PARTS).gather(risks.limiting),
        interval_months=risks.interval,
        run_risk=risks.risk_so_far,
        catch_share=-np.expm1(-np.sum(catch, axis=0)),
        year_risk=-np.expm1(-np.sum(ahead, axis=0)),
        part_age=age,
        **ages,
    )


def _dated(wagons: pl.DataFrame, as_of: dt.date) -> pl.DataFrame:
    """A later repair that is not on record could only put a date off. So a doubtful date stands until it is past."""
    c, due = pl.col, _months_after(pl.col("diagnosed_date"), pl.col("interval_months"))
    cases = {
        "unfit": c("is_unfit"),
        "runs_further": c("is_further"),
        "bad_foundry": c("is_of_foundry"),
        "bad_batch": c("batch").is_not_null(),
        "older_parts": c("part_age") > c("age_now") + _OLDER_MONTHS,
    }
    wagons = wagons.with_columns(due_date=due).with_columns(
        due_date=pl.when("is_unfit").then(c("due_date").clip(upper_bound=as_of)).otherwise("due_date"),
        is_overdue=(c("due_date") < as_of) | c("is_unfit"),
        due_cause=pl.coalesce(*(pl.when(is_so).then(pl.lit(name)) for name, is_so in cases.items()), pl.lit("age")),
    )
    is_unknown = (c("certainty") == "unknown") | ((c("certainty") == "doubtful") & c("is_overdue"))
    is_dated = ~(is_unknown | c("is_untested")) | c("is_unfit")
    return wagons.with_columns(pl.when(is_dated).then(name).alias(name) for name in _DATED)


def _months_after(date: pl.Expr, months: pl.Expr) -> pl.Expr:
    """The last day within that many calendar months."""
    whole = months.floor().cast(pl.Int64)
    start, end = (date.dt.offset_by(pl.format("{}mo", whole + more)).cast(pl.Int32) for more in (0, 1))
    return (start + ((end - start) * (months - whole)).floor().cast(pl.Int32)).cast(pl.Date)


def _forecast(parts: dict[str, pl.DataFrame], laws: PartLaws, question: DueQuestion) -> method.Forecast:
    """A law of wagons already holds the odd older or newer part under them, so it is read at their sets' ages."""
    groups = []
    for part, rows in parts.items():
        model = laws.models[part]
        for number, one in enumerate(model.classes):
            age = pl.coalesce("set_age", "wagon_age") if model.unit == "wagon" else pl.col("age_now")
            own = rows.select(age, "weight", "class_number")
            ages, weights, _ = own.filter(class_number=number)
            groups.append((one.law, ages.to_numpy(), weights.to_numpy()))
    return method.expected_failures(groups, HORIZON_MONTHS, question.confidence)


def _notices(question: DueQuestion, laws: PartLaws, rows: pl.DataFrame) -> list[Message]:
    oldest = pl.col("part").replace_strict({part: model.oldest_months for part, model in laws.models.items()})
    counts = rows.drop_nulls("due_date").select(
        by_wagon_age=(~pl.col("has_passports")).sum(),
        by_passports=pl.col("has_passports").sum(),
        repair_unknown=(pl.col("certainty") != "known").sum(),
        beyond_data=(pl.col("age") + pl.col("interval_months") > oldest).sum(),
    )
    notices = [Message(f"due.{key}", count=count) for key, count in counts.row(0, named=True).items() if count]
    if any(law.cautious is None for law in laws.laws.values()) and not laws.untested:
        notices.append(Message("due.no_lower_bound" if question.estimate == "lower" else "due.forecast_too_narrow"))
    return notices
