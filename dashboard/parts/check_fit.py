"""How far a part's fit can be trusted."""

import streamlit as st

from dashboard import questions, show
from dashboard.parts import compare_charts as charts
from dashboard.view import current_view
from pipelines.analyses.parts.check_fit import check_fit
from pipelines.reports.parts.check_fit import trust_report

view = current_view()
top = st.container()
with st.columns(3)[0]:
    part = questions.part_or_table(view)
sample = questions.sample(view, part)
trust = view.compute(check_fit, sample) if part != "table" else check_fit(sample)
report = trust_report(trust)
with top:
    show.answer(view, report)
show.chart(
    view,
    "chart.observed_and_expected",
    charts.histogram(view, trust.counts, "chart.time" if part == "table" else "chart.age", trust.checked),
)
show.evidence(view, report)
show.method(view, "method.trust", report.sources)
