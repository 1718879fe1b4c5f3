"""γ-percent life: a verdict for each cohort, or one verdict with its ranking and the standard's tables."""

from dataclasses import replace
from functools import partial
from typing import Literal, get_args

import streamlit as st

from dashboard import controls, questions, show, tables
from dashboard.gamma.cohorts_charts import shares_chart
from dashboard.gamma.gamma_charts import ranking_chart
from dashboard.view import current_view
from pipelines.analyses.gamma.cohorts import By, cohorts, has_mixed_ages
from pipelines.analyses.gamma.gamma import STEPS, gamma_life, gamma_step
from pipelines.analyses.gamma.question import GammaQuestion
from pipelines.analyses.selection import filter_options
from pipelines.messages import Message
from pipelines.reports.gamma.cohorts import cohorts_report
from pipelines.reports.gamma.gamma import gamma_report, step_table

view = current_view()
top = st.container()


def _by_cohort(question: GammaQuestion, by: By) -> None:
    result = view.ask(cohorts, question, by)
    report = cohorts_report(result)
    with top:
        show.answer(view, report)
    if result.groups["share"].count():
        caption = Message("cohorts.caption", confidence=question.confidence)
        show.chart(view, "cohorts.chart", shares_chart(view, result), caption)
    chosen = [
        dict.fromkeys(("built_from", "built_to") if by == "build_year" else [by], str(name))
        for name in result.groups[by]
    ]
    links = {"ranking": [view.address.link("gamma", cohorts="none", **one) for one in chosen]}
    if view.visitor.may_write:
        links["new_study"] = [view.address.link("study", new="1", **one) for one in chosen]
    tables.table(view, report.tables[0], notes=[report.headline, *report.details, *report.sources], links=links)
    show.notices(view, report.notices)
    show.method(view, "gamma.method", report.sources)


def _as_one(question: GammaQuestion) -> None:
    result = view.ask(gamma_life, question)
    report = gamma_report(result)
    with top:
        show.answer(view, report)
        report = show.doubts(view, report)
    if not result.withheld:
        thinned = Message("chart.thinned", shown=result.ranking.height, total=result.wagons)
        caption = thinned if result.ranking.height < result.wagons else None
        show.chart(view, "chart.ranking", ranking_chart(view, result), caption)
    show.notices(view, report.notices)

    st.subheader(view.markdown("page.standard_tables"), anchor=False)
    steps = STEPS[:2] if result.withheld else STEPS
    step = controls.choice(view, "step", steps, lambda step: view.text(f"gamma.step.{step}"), as_row=True)
    tables.paged(
        view, partial(step_table, question, step), gamma_step, question, step, notes=report.sources, is_titled=False
    )
    show.evidence(view, replace(report, notices=[]))
    show.method(view, "gamma.method", report.sources)


years = view.ask(filter_options, view.selection.fleet or "")["build_year"]
options: list[By | Literal["none"]] = [*get_args(By)]
options.insert(len(options) if has_mixed_ages(years, view.selection) else 0, "none")
by = controls.choice(view, "cohorts", options, controls.words(view, "cohorts"), as_row=True)
if by == "none":
    _as_one(questions.gamma_question(view))
else:
    _by_cohort(questions.gamma_question(view), by)
