"""The flow of uncouplings: their laws, one repair period, and the trend with age."""

import streamlit as st

from dashboard import controls, show
from dashboard.fleet.flow_charts import enlarged_repair_chart, period_chart
from dashboard.fleet.recurrence_charts import mean_cumulative_chart
from dashboard.parts.check_fit_charts import histogram_chart
from dashboard.view import current_view
from pipelines.analyses.fleet.flow import diffusion_lives, fleet_flow, repair_period
from pipelines.analyses.fleet.recurrence import fleet_recurrence
from pipelines.reports.fleet.flow import flow_report, period_report
from pipelines.reports.fleet.recurrence import recurrence_report

view = current_view()
flow = view.ask(fleet_flow, view.selection)
report = flow_report(flow)
show.answer(view, report)
for column, (spell, fit) in zip(st.columns(2), flow.fits.items(), strict=False):
    with column:
        show.chart(
            view, f"flow.spell.{spell}", histogram_chart(view, fit.counts, f"chart.operating_{flow.basis}", fit.law)
        )


def _period() -> None:
    columns = st.columns(3)
    with columns[0]:
        length = (
            controls.number(view, "period_km", 160_000)
            if flow.basis == "km"
            else controls.number(view, "period_months", 36)
        )
    with columns[1]:
        first = controls.optional_number(view, "first")
    with columns[2]:
        between = controls.optional_number(view, "between")
    first, between = (
        flow.mean("first") if first is None else first,
        flow.mean("between") if between is None else between,
    )
    period = repair_period(first, between, length, flow.basis)
    show.headline(view, period_report(period, None))
    show.chart(view, "chart.period", period_chart(view, period))
    if period.enlarged_repair_km is None or period.curve is None:
        return
    show.chart(view, "chart.enlarged_repair_curve", enlarged_repair_chart(view, period, period.curve))
    columns = st.columns(3)
    with columns[0]:
        variation = controls.number(view, "variation", 0.5)
    with columns[1]:
        age = controls.number(view, "at_km", 50_000)
    with columns[2]:
        gamma = controls.number(view, "gamma", 90)
    show.evidence(view, period_report(period, diffusion_lives(period.enlarged_repair_km, variation, age, gamma)))


st.header(view.markdown("page.one_period"), anchor=False)
with view.refusals():
    _period()

st.header(view.markdown("page.with_age"), anchor=False)
with view.refusals():
    recurrence = view.ask(fleet_recurrence, view.selection)
    by_age = recurrence_report(recurrence)
    show.headline(view, by_age)
    show.chart(view, "recurrence.table.recurrence", mean_cumulative_chart(view, recurrence))
    report.notices.extend(by_age.notices)
    report.tables.extend(by_age.tables)
show.evidence(view, report)
show.method(view, "flow.method", report.sources)
