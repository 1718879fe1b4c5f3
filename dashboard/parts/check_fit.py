"""How far a part's fit can be trusted."""

import streamlit as st

from dashboard import questions, show
from dashboard.parts.check_fit_charts import histogram_chart
from dashboard.view import current_view
from pipelines.analyses.parts.check_fit import check_fit
from pipelines.reports.parts.check_fit import check_fit_report

view = current_view()
top = st.container()
with st.columns(3)[0]:
    part = questions.part_or_table(view)
sample = questions.sample(view, part)
check = view.compute(check_fit, sample) if part != "table" else check_fit(sample)
report = check_fit_report(check)
with top:
    show.answer(view, report)
show.chart(
    view,
    "chart.observed_and_expected",
    histogram_chart(view, check.counts, "chart.time" if part == "table" else "chart.age", check.checked),
)
show.evidence(view, report)
show.method(view, "check_fit.method", report.sources)
