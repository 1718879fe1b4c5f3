"""Saved studies: their wagons, their result and their progress against the plan."""

import datetime as dt
import json
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

import polars as pl

from pipelines.analyses.gamma.gamma import GammaResult, gamma_life
from pipelines.analyses.gamma.question import GammaQuestion
from pipelines.analyses.selection import Selection, current_numbers, find_fleet, selecting
from pipelines.analyses.studies.exposure import exposure, observing
from pipelines.analyses.studies.plan import YEAR_DAYS, Plan, PlanQuestion, plan_test
from pipelines.errors import RefusalError
from pipelines.intake.definitions.study import Study
from pipelines.intake.definitions.toml import checked
from pipelines.messages import Message
from pipelines.warehouse.session import Session

MOST_WAGONS = 20_000
RESULT_FILE = "result.json"
_COPIED = ("indicator", "after_repair", "required_years", "required_km", "confidence", "accounted")


@dataclass(frozen=True)
class SavedStudy:
    """`roster` lists the wagons by object number, as of the last save. Revision 0 is a study that was never saved."""

    study: Study
    revision: int = 0
    roster: list[str] = field(default_factory=list, repr=False)
    as_of: dt.date | None = None
    is_closed: bool = False

    @property
    def question(self) -> GammaQuestion:
        study = self.study
        lists: dict[str, Any] = {name: tuple(getattr(study, name)) for name in ("models", "makers", "wagons")}
        selection = Selection(
            study.fleet,
            self.as_of,
            study.observed_from,
            **lists,
            built_from=study.built_from,
            built_to=study.built_to,
            excluded=tuple(study.exclusions),
        )
        return GammaQuestion(
            selection,
            study.gamma,
            basis="km" if study.required_km and not study.required_years else "months",
            is_closed=self.is_closed,
            skips_no_mileage=study.skip_no_mileage,
            is_journal_complete=study.journal_complete,
            km_per_year=study.km_per_year,
            wear_limits=tuple(study.wear_limits),
            **{name: getattr(study, name) for name in _COPIED},
        )


def study_of(session: Session, name: str, question: GammaQuestion) -> SavedStudy:
    """The study that asks this question, not yet saved."""
    question.check()
    selection = question.selection
    table = {name: getattr(selection, name) for name in ("makers", "models", "built_from", "built_to", "observed_from")}
    table |= {name: getattr(question, name) for name in _COPIED}
    table |= {
        "name": name,
        "fleet": find_fleet(session, selection.fleet).name,
        "gamma": question.gamma_pct,
        "skip_no_mileage": question.skips_no_mileage,
        "journal_complete": question.is_journal_complete,
    }
    return SavedStudy(checked(Study, table, name), as_of=selection.as_of, is_closed=question.is_closed)


def list_studies(session: Session, fleet: str | None = None) -> list[SavedStudy]:
    """Open ones first."""
    rows = session.rows("studies/study")
    studies = [
        SavedStudy(
            Study.model_validate_json(row["definition"]),
            row["revision"],
            row["roster"],
            row["closed_on"],
            bool(row["closed_on"]),
        )
        for row in rows
    ]
    return [saved for saved in studies if fleet in (None, saved.study.fleet)]


def find_study(session: Session, name: str) -> SavedStudy:
    studies = {saved.study.name: saved for saved in list_studies(session)}
    if name not in studies:
        raise RefusalError("study.no_such_study", name=name, names=list(studies) or None)
    return studies[name]


def open_study(session: Session, name: str) -> SavedStudy:
    """For what is computed from today's records, or changed: a closed study has only what was frozen."""
    saved = find_study(session, name)
    if saved.is_closed:
        raise RefusalError("study.is_closed", name=name)
    return saved


def frozen_file(session: Session, study: str, name: str) -> bytes:
    content = session.value("studies/study_frozen_file", study=study, name=name)
    if content is None:
        raise RefusalError("study.not_frozen", name=study, file=name)
    return bytes(content)


def frozen_names(session: Session, study: str) -> list[str]:
    return [name for (name,) in session.run("studies/study_frozen_names", study=study)]


def frozen_result(session: Session, study: str) -> dict[str, Any]:
    result: dict[str, Any] = json.loads(frozen_file(session, study, RESULT_FILE))
    return result


def verdict_today(session: Session, saved: SavedStudy) -> Message | None:
    """How today's rules and records would judge a closed study, if not as it was closed."""
    try:
        verdict = gamma_life(session, saved.question, compares_lists=False).judgement.verdict_once_confirmed
    except RefusalError as refusal:
        return Message("study.today_refused", cause=refusal.message)
    if verdict == frozen_result(session, saved.study.name)["data"]["verdict"]:
        return None
    return Message("study.today_differs", verdict=Message(f"value.verdict.{verdict}"))


def roster(session: Session, saved: SavedStudy) -> list[str]:
    """10.1.1: objects are numbered by ascending wagon number, and keep their numbers. Later arrivals follow them."""
    with selecting(session, replace(saved.question.selection, as_of=None)):
        wagons = session.run("studies/study_roster", by_arrival=bool(saved.roster), most=MOST_WAGONS + 1)
    if len(wagons) > MOST_WAGONS:
        raise RefusalError("study.too_many_wagons", limit=MOST_WAGONS)
    numbered = current_numbers(session, find_fleet(session, saved.study.fleet), saved.roster)
    return list(dict.fromkeys([*numbered, *(wagon for (wagon,) in wagons)]))


def study_objects(session: Session, saved: SavedStudy) -> pl.DataFrame:
    """One row a test object, with its operating time in the test so far."""
    numbers = pl.DataFrame({"wagon": roster(session, saved)}).with_row_index("object_number", 1)
    with observing(session, saved.question):
        objects = session.frame("studies/study_objects")
    return numbers.join(objects, on="wagon", maintain_order="left")


@dataclass(frozen=True)
class StudyState:
    """`progress` has what the plan needs beside what the test has; it is None where no plan can be made."""

    saved: SavedStudy
    result: GammaResult
    plan: Plan | None
    progress: pl.DataFrame | None
    notices: list[Message]


def study_state(session: Session, saved: SavedStudy) -> StudyState:
    result, study = gamma_life(session, saved.question), saved.study
    notices = [Message("study.excluded", count=len(study.exclusions))] if study.exclusions else []
    plan = progress = None
    try:
        plan = plan_test(_plan_question(study))
    except RefusalError as refusal:
        notices.append(Message("study.no_plan", cause=refusal.message))
    if plan:
        with observing(session, saved.question):
            total = None
            with suppress(RefusalError):  # No wagon has run a day yet.
                run = exposure(session)
                total = run.km if plan.question.unit == "km" else run.years
        rows = {"wagons": (plan.wagons, result.wagons), f"total_{plan.question.unit}": (plan.total_time, total)}
        rows["finished"] = (result.wagons, result.wagons - result.judgement.running_short - result.judgement.unfinished)
        progress = pl.DataFrame(
            [(name, *pair) for name, pair in rows.items()],
            {"measure": pl.String, "needed": pl.Float64, "reached": pl.Float64},
            orient="row",
        ).with_columns(done_share=pl.col("reached") / pl.col("needed"))
        # The study's own plan knows its ε and duration, so it speaks for the sample's size.
        result.notices[:] = [notice for notice in result.notices if notice.key != "gamma.small_sample"]
        if result.wagons < plan.wagons:
            notices.append(Message("study.below_plan", count=result.wagons, needed=plan.wagons))
    return StudyState(saved, result, plan, progress, notices)


def _plan_question(study: Study) -> PlanQuestion:
    """By the standard. Unless the study says how long, the test lasts one required period."""
    asked = PlanQuestion("standard", study.confidence, study.error)
    if study.required_years:
        return replace(
            asked, required=study.required_years, days=YEAR_DAYS * (study.test_years or study.required_years)
        )
    if study.required_km and study.km_per_year:
        years = study.test_years or study.required_km / study.km_per_year * (1 + 1e-9)
        return replace(
            asked, required=study.required_km, days=YEAR_DAYS * years, km_per_day=study.km_per_year / YEAR_DAYS
        )
    raise RefusalError("study.plan_needs")
