"""All that a study's documents say, gathered from one version of the data."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TypeVar

import polars as pl

from pipelines.analyses.gamma.gamma import STEPS, gamma_step
from pipelines.analyses.gamma.question import Basis, asking
from pipelines.analyses.paging import Page
from pipelines.analyses.records.statements import Statements, fleet_statements
from pipelines.analyses.studies.exposure import observing
from pipelines.analyses.studies.inspections import Inspections, inspections
from pipelines.analyses.studies.interval import IntervalQuestion, IntervalResult, interval_estimate
from pipelines.analyses.studies.restorations import Restorations, restoration_journal, restorations
from pipelines.analyses.studies.study import SavedStudy, StudyState, study_objects, study_state
from pipelines.analyses.studies.totals import operating_totals, restoration_totals
from pipelines.analyses.studies.wear import Wear, wear_forecast
from pipelines.errors import RefusalError
from pipelines.messages import Message
from pipelines.warehouse.session import Session

_Result = TypeVar("_Result")


@dataclass(frozen=True)
class StudyContents:
    """A part that the records cannot give is the message that says why.

    `steps` are the standard's tables on the question's basis. `rankings` has the last of them on each basis required.
    `unmarked_faults` come from files that do not say which failures were dangerous.
    """

    state: StudyState
    objects: pl.DataFrame
    steps: dict[int, Page]
    rankings: dict[Basis, Page]
    frequent_failures: pl.DataFrame
    inspections: Inspections
    wear: Wear | Message
    restorations: Restorations | Message
    restoration_journal: Page
    between_failures: IntervalResult | Message
    restoration_time: IntervalResult | Message
    statements: Statements
    unmarked_faults: pl.DataFrame


def _or_why_not(compute: Callable[[], _Result]) -> _Result | Message:
    try:
        return compute()
    except RefusalError as refusal:
        return refusal.message


def study_contents(session: Session, saved: SavedStudy) -> StudyContents:
    question, study = saved.question, saved.study
    objects = study_objects(session, saved)
    levels = (
        (study.mtbf_years, study.mtbf_acceptance_years) if study.mtbf_years and study.mtbf_acceptance_years else None
    )
    mtbf = IntervalQuestion("mtbf", gamma_pct=min(study.gamma, 99.9999), levels=levels, required=study.mtbf_years)
    hours = IntervalQuestion("restoration_time", required=study.restoration_hours)
    with observing(session, question):
        frequent = session.frame("studies/documents_frequent_faults")
    # A dangerous failure counts on an excluded wagon too.
    with asking(session, replace(question, selection=replace(question.selection, excluded=()))):
        unmarked = session.frame("studies/documents_unmarked")
    steps = {step: gamma_step(session, question, step) for step in STEPS}
    others = {basis: gamma_step(session, replace(question, basis=basis), STEPS[-1]) for basis in question.bases[1:]}
    return StudyContents(
        study_state(session, saved),
        objects,
        steps,
        {question.basis: steps[STEPS[-1]], **others},
        frequent,
        inspections(session, saved),
        _or_why_not(lambda: wear_forecast(session, question)),
        _or_why_not(lambda: restorations(session, question)),
        restoration_journal(session, question),
        _or_why_not(lambda: interval_estimate(operating_totals(session, question), mtbf)),
        _or_why_not(lambda: interval_estimate(restoration_totals(session, question), hours)),
        fleet_statements(session, study.fleet),
        unmarked,
    )
