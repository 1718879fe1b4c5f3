"""The fleet's schedule of deep diagnostics."""

import streamlit as st

from dashboard import questions, show, tables
from dashboard.parts import repair_system_charts as charts
from dashboard.view import current_view
from pipelines.analyses.parts.due import due_wagons, fleet_schedule
from pipelines.reports.parts.due import due_report, due_table

view = current_view()
top = st.container()
schedule = view.ask(fleet_schedule, questions.due_question(view))
report = due_report(schedule)
with top:
    show.answer(view, report)
show.chart(view, "chart.workload", charts.workload(view, schedule.workload))
tables.paged(
    view,
    due_table,
    due_wagons,
    schedule,
    None,
    notes=[report.headline, *report.details, *report.notices, *report.sources],
)
show.evidence(view, report)
show.method(view, "method.due", report.sources)
