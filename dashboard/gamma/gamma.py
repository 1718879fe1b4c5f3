"""γ-percent life: the verdict, the ranking and the standard's tables."""

from functools import partial

import streamlit as st

from dashboard import controls, questions, show, tables
from dashboard.gamma.gamma_charts import ranking_chart
from dashboard.view import current_view
from pipelines.analyses.gamma.gamma import STEPS, gamma_life, gamma_step
from pipelines.messages import Message
from pipelines.reports.gamma.gamma import gamma_report, step_table

view = current_view()
top = st.container()
question = questions.gamma_question(view)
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
step = controls.choice(
    view, "step", STEPS[:2] if result.withheld else STEPS, lambda step: view.text(f"gamma.step.{step}"), as_row=True
)
tables.paged(
    view, partial(step_table, question, step), gamma_step, question, step, notes=report.sources, is_titled=False
)
for table in report.tables:
    tables.table(view, table, notes=report.sources)
show.method(view, "gamma.method", report.sources)
