"""The first page: what needs attention, then the figures that a fleet is run by."""

import datetime as dt
from dataclasses import replace

import streamlit as st

from dashboard import controls, show, tables
from dashboard.fleet.overview_charts import pareto_chart, rates_chart, trend_chart
from dashboard.parts.compare_charts import MOST_GROUPS
from dashboard.view import current_view
from pipelines.analyses.fleet.overview import GROUPINGS, overview_figures
from pipelines.analyses.fleet.overview_attention import attention
from pipelines.messages import Message
from pipelines.operations.inbox import last_refresh
from pipelines.reports.fleet.overview import attention_report, group_table, overview_report

view = current_view()
needs = view.ask(attention, view.selection, dt.date.today(), last_refresh(view.warehouse.home))
show.headline(view, replace(attention_report(needs), details=[]))
for concern in needs.concerns:
    sentence, link = st.columns([2, 1], vertical_alignment="center")
    mark = ":red[:material/error:]" if concern.is_urgent else ":orange[:material/info:]"
    sentence.markdown(f"{mark} {view.markdown(concern.message)}")
    with link:
        show.link(view, concern.page, Message(f"page.title.{concern.page}"), **concern.choices)
for note in needs.unchecked:
    st.caption(view.markdown(note))

title, period = st.columns([2, 1], vertical_alignment="bottom")
with period:
    months = controls.choice(view, "period", [12, 3, 1, 36], lambda months: view.text("common.months", value=months))
overview = view.ask(overview_figures, view.selection, months)
report = overview_report(overview)
title.subheader(view.markdown(report.headline), anchor=False)
if report.details:
    st.info(" ".join(map(view.markdown, report.details)))
trends = {
    name: overview.trend[name].drop_nulls().to_list()
    for name, figure in overview.figures.items()
    if figure.value is not None and overview.trend[name].count()
}
show.figures(view, report.figures, trends)

left, right = st.columns(2)
with left:
    if overview.pareto.height:
        show.chart(view, "overview.pareto", pareto_chart(view, overview.pareto))
with right:
    if trends:
        place = st.container()
        name = controls.choice(view, "trend", list(trends), lambda name: view.text(f"term.{name}.name"))
        with place:
            show.chart(view, "overview.trend", trend_chart(view, overview.trend, name))

st.subheader(view.markdown("overview.compare"), anchor=False)
by = controls.choice(view, "compare", GROUPINGS, lambda by: view.text(f"overview.by.{by}"), as_row=True)
if (groups := overview.groups[by]).height:
    caption = Message(
        "overview.compare_depots" if by == "depot" else "overview.compare_help",
        shown=min(groups.height, MOST_GROUPS),
        total=groups.height,
    )
    show.chart(view, "overview.compare", rates_chart(view, groups, by), caption, is_titled=False)
    tables.table(view, group_table(overview, by), notes=report.sources, is_titled=False)
else:
    st.info(view.markdown("overview.no_groups", name=Message(f"column.{by}")))
show.notices(view, report.notices)
with st.expander(view.markdown("overview.tables")):
    for table in report.tables[:2]:
        tables.table(view, table, notes=report.sources)
show.method(view, "overview.method", report.sources)
