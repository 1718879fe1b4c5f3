"""The Weibull fit of a part, or of an uploaded life table."""

from functools import partial

import streamlit as st

from dashboard import controls, questions, show, tables
from dashboard.parts.fit_charts import probability_plot_chart, survival_chart
from dashboard.view import current_view
from pipelines.analyses.parts.fit import FitQuestion, fit_or_bound, part_failures
from pipelines.messages import Message
from pipelines.reports.parts.fit import fit_report
from pipelines.reports.report import Table

view = current_view()
top = st.container()
columns = st.columns([3, 2, 2, 2, 2], vertical_alignment="bottom")
with columns[0]:
    part = questions.part_or_table(view)
with columns[1]:
    age = controls.number(view, "at_age", 0)
with columns[2]:
    risk = controls.share(view, "fit_risk", 1)
with columns[3]:
    confidence = controls.share(view, "confidence", 90)
with columns[4]:
    shape = controls.optional_number(view, "shape")

sample = questions.sample(view, part)
with top:
    result = fit_or_bound(sample, FitQuestion(confidence, age, risk, shape), part)
    report = fit_report(result)
    show.answer(view, report)

left, right = st.columns(2)
with left:
    show.chart(
        view, "chart.probability_plot", probability_plot_chart(view, result), Message("chart.probability_plot_help")
    )
with right:
    show.chart(view, "chart.survival_curve", survival_chart(view, result), Message("chart.survival_help"))
show.evidence(view, report)
if part != "table":
    tables.paged(
        view,
        partial(Table.of, Message("fit.table.failures")),
        part_failures,
        view.selection,
        part,
        sample.unit,
        notes=report.sources,
    )
show.method(view, "fit.method", report.sources)
