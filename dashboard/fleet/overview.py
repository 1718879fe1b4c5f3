"""The first page: what needs attention, the figures that a fleet is run by, and who does better or worse."""

import datetime as dt
from contextlib import suppress
from dataclasses import replace
from functools import partial

import streamlit as st

from dashboard import controls, show, tables
from dashboard.fleet.overview_charts import pareto_chart, ratios_chart, trend_chart
from dashboard.parts.compare_charts import MOST_GROUPS
from dashboard.view import current_view
from pipelines.analyses.fleet.forecast import fleet_forecast
from pipelines.analyses.fleet.overview import overview_figures
from pipelines.analyses.fleet.overview_attention import attention
from pipelines.analyses.fleet.overview_groups import GROUPINGS, compared_groups, part_faults, wagons_behind
from pipelines.errors import RefusalError
from pipelines.messages import Message
from pipelines.operations.records.refresh_status import last_refresh
from pipelines.reports.fleet.forecast import outlook
from pipelines.reports.fleet.overview import attention_report, faults_table, groups_report, overview_report
from pipelines.reports.report import Table

view = current_view()


def _line(mark: str, message: Message, page: str, **choices: str) -> None:
    sentence, link = st.columns([2, 1], vertical_alignment="center")
    sentence.markdown(f"{mark} {view.markdown(message)}")
    with link:
        show.link(view, page, Message(f"page.title.{page}"), **choices)


needs = view.ask(attention, view.selection, dt.date.today(), last_refresh(view.warehouse.home))
show.headline(view, replace(attention_report(needs), details=[]))
for concern in needs.concerns:
    mark = ":red[:material/error:]" if concern.is_urgent else ":orange[:material/info:]"
    _line(mark, concern.message, concern.page, **concern.choices)
coming = st.container()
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


def _chosen(name: str, labels: dict[str, str]) -> str:
    """Nothing is chosen at first."""
    with st.columns(2)[0]:
        return controls.choice(view, name, ["", *labels], lambda key: labels.get(key, view.text("page.choose")))


def _wagons(by: str, name: str) -> None:
    if name:
        table = partial(Table.of, Message("overview.wagons_behind"))
        tables.paged(view, table, wagons_behind, overview.period, by, name, notes=report.sources, is_titled=False)


left, right = st.columns(2)
parts = overview.pareto["part"].to_list()
with left:
    if parts:
        pareto = pareto_chart(view, overview.pareto)
        show.chart(view, "overview.pareto", pareto, on_click=lambda place: view.address.go("of_part", parts[place]))
with right:
    if trends:
        place = st.container()
        name = controls.choice(view, "trend", list(trends), lambda name: view.text(f"term.{name}.name"))
        with place:
            show.chart(view, "overview.trend", trend_chart(view, overview.trend, name))
if parts and (part := _chosen("of_part", {part: view.text(f"value.part.{part}") for part in parts})):
    faults = view.ask(part_faults, overview.period, part)
    tables.table(view, faults_table(faults), notes=report.sources, is_titled=False)
    named = faults.select("fault_key", f"fault_{view.language}").drop_nulls()
    _wagons("fault", _chosen("of_fault", dict(named.iter_rows())))

st.subheader(view.markdown("overview.compare"), anchor=False)
by = controls.choice(view, "compare", GROUPINGS, lambda by: view.text(f"overview.by.{by}"), as_row=True)
groups = view.ask(compared_groups, overview.period, by)
compared = groups_report(groups, by)
show.headline(view, compared)
if ranked := groups["ratio"].count():
    caption = Message("overview.compare_help", shown=min(ranked, MOST_GROUPS), total=groups.height)
    show.chart(view, "overview.compare", ratios_chart(view, groups, by), caption, is_titled=False)
if groups.height:
    tables.table(view, compared.tables[0], notes=report.sources, is_titled=False)
    _wagons(by, _chosen("of_group", {str(name): str(name) for name in groups[by]}))
show.notices(view, report.notices)
with st.expander(view.markdown("overview.tables")):
    for table in report.tables:
        tables.table(view, table, notes=report.sources)
show.method(view, "overview.method", report.sources)

# Last, since it takes longest and the rest need not wait for it.
with coming, suppress(RefusalError):
    if year := outlook(view.ask(fleet_forecast, view.selection, 12)):
        _line(":blue[:material/calendar_month:]", year, "forecast")
