"""The safety parameter and its schedule."""

import streamlit as st

from dashboard import controls, questions, show
from dashboard.parts.schedule_charts import intervals_chart, residual_life_chart, residual_surface_chart
from dashboard.view import current_view
from pipelines.analyses.parts.presets import CRITICAL_PARTS
from pipelines.analyses.parts.schedule import residual_lives, safety_schedule
from pipelines.reports.parts.schedule import schedule_report

view = current_view()
top = st.container()
columns = st.columns([3, 2, 2, 2], vertical_alignment="bottom")
with columns[0]:
    laws = questions.part_laws(view)
with columns[1]:
    age = controls.number(view, "age", 22)
with columns[2]:
    risk = controls.share(view, "risk", 1)
with columns[3]:
    steps = controls.count(view, "steps", 30)

schedule = safety_schedule(laws, age, risk, steps)
report = schedule_report(schedule)
with top:
    show.answer(view, report)
show.chart(view, "chart.intervals", intervals_chart(view, schedule))
part = controls.choice(view, "part", CRITICAL_PARTS, controls.words(view, "part"), as_row=True)
left, right = st.columns(2)
with left:
    show.chart(view, "chart.residual_life", residual_life_chart(view, residual_lives(laws, part)))
with right:
    risks = [0.0025 * step for step in range(1, 21)]
    show.chart(view, "chart.residual_surface", residual_surface_chart(view, residual_lives(laws, part, risks)))
show.evidence(view, report)
show.method(view, "schedule.method", report.sources)
