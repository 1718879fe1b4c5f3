"""The safety parameter and its schedule."""

import streamlit as st

from dashboard import controls, questions, show
from dashboard.parts import fit_charts as charts
from dashboard.parts import repair_system_charts as maintenance
from dashboard.view import current_view
from pipelines.analyses.parts.presets import CRITICAL_PARTS
from pipelines.analyses.parts.schedule import residual_lives, safety_schedule
from pipelines.reports.parts.fit import schedule_report

view = current_view()
top = st.container()
columns = st.columns([3, 2, 2, 2], vertical_alignment="bottom")
with columns[0]:
    laws = questions.part_laws(view)
with columns[1]:
    age = controls.number(view, "age", 22)
with columns[2]:
    risk = controls.share(view, "risk", 1, 0.1)
with columns[3]:
    steps = int(controls.number(view, "steps", 30))

schedule = safety_schedule(laws, age, risk, steps)
report = schedule_report(schedule)
with top:
    show.answer(view, report)
show.chart(view, "chart.intervals", charts.intervals(view, schedule))
part = controls.choice(view, "part", CRITICAL_PARTS, controls.words(view, "part"), as_row=True)
left, right = st.columns(2)
with left:
    show.chart(view, "chart.residual_life", maintenance.residual_life(view, residual_lives(laws, part)))
with right:
    risks = [0.0025 * step for step in range(1, 21)]
    show.chart(view, "chart.residual_surface", maintenance.residual_surface(view, residual_lives(laws, part, risks)))
show.evidence(view, report)
show.method(view, "method.schedule", report.sources)
