"""The fleet's schedule of deep diagnostics."""

import streamlit as st

from dashboard import questions, show, tables
from dashboard.parts.due_charts import workload_chart
from dashboard.view import current_view
from pipelines.analyses.parts.due import due_dates, due_wagons
from pipelines.reports.parts.due import due_report, due_table

view = current_view()
top = st.container()
schedule = view.ask(due_dates, questions.due_question(view))
report = due_report(schedule)
with top:
    show.answer(view, report)
show.chart(view, "chart.workload", workload_chart(view, schedule.workload))
tables.paged(
    view,
    due_table,
    due_wagons,
    schedule,
    None,
    notes=[report.headline, *report.details, *report.notices, *report.sources],
)
show.evidence(view, report)
show.method(view, "due.method", report.sources)
